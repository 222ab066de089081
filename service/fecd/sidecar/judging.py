"""Telling damage from what was done on purpose.

Where it cannot be told, a change counts as damage. A repair keeps what it replaces, so that guess
loses nothing, while new parity made over damage that passed for an edit would lose the original.
"""

from collections.abc import Collection

from fecd.sidecar import replacing
from fecd.sidecar.findings import Finding
from fecd.sidecar.manifest import Entry
from fecd.sidecar.restoring import Remnant
from fecd.sidecar.times import Copies, is_newer
from fecd.storage import Salvaged

_FOLDERS_THAT_SHOW_USE = 3


def decide(findings: list[Finding], copies: Copies) -> None:
    """Say what changed each file. `verify`, `repair` and the remaking of parity all go by this."""
    by_size_and_time = {(f.entry.size, f.entry.time): f for f in findings if f.condition != "sound"}
    for finding in findings:
        if not finding.changed:
            continue
        was, now = finding.entry, finding.changed.entry
        if now.time != was.time and (moved := by_size_and_time.get((now.size, now.time))):
            is_edit = not isinstance(moved.content, Remnant)  # Another file was moved here.
        elif copies.explain(was, now):
            is_edit = is_newer(was, now) and _is_resized(finding, now)
        else:
            is_edit = is_newer(was, now)
        finding.change = "edit" if is_edit else "damage"
        if is_edit and finding.present:
            finding.condition = "edited"


def _is_resized(finding: Finding, now: Entry) -> bool:
    """Whether its size has changed other than by a lost end, which is all that a disk does to it."""
    if now.size >= finding.entry.size:
        return now.size > finding.entry.size
    return isinstance(finding.content, Remnant) and not finding.content.may_be_cut_short


def left_to_the_user(unsound: list[Finding], added: Collection[bytes]) -> list[bool]:
    """Which files a repair restores only on request: if the tree is in use, all but plain damage.

    An old file beside new ones can do harm, as an old log does to a database.
    """
    absent = [finding.condition in ("missing", "renamed") for finding in unsound]
    rewritten = [_may_be_rewritten(finding) for finding in unsound]
    busy_folders = {path.rpartition(b"/")[0] for path in added if replacing.KEPT_SUFFIX not in path}
    is_in_use = (
        any(finding.condition == "edited" for finding in unsound)
        or len(busy_folders) >= _FOLDERS_THAT_SHOW_USE
        or (any(rewritten) and any(absent))
    )
    return [
        is_in_use and (finding.condition == "edited" or is_absent or is_rewritten)
        for finding, is_absent, is_rewritten in zip(unsound, absent, rewritten, strict=True)
    ]


def _may_be_rewritten(finding: Finding) -> bool:
    """Whether only a copy explains a file's new time, and it has more than blanks and stray bytes."""
    file = finding.present
    if not file or finding.condition != "damaged" or not is_newer(finding.entry, file.entry):
        return False
    return not finding.is_restorable or replacing.holds_other_data(Salvaged(file), finding.content)
