"""Comparing a tree with its manifest: what has become of each file, and where its data is now."""

import stat
from collections.abc import Callable

from fecd.container.writing import Progress
from fecd.sidecar.findings import Condition, Finding, Link
from fecd.sidecar.judging import decide
from fecd.sidecar.manifest import NO_OWNER, Entry, Manifest, digest_of
from fecd.sidecar.renames import find_damaged_copies, find_whole_copies
from fecd.sidecar.restoring import NOTHING, Remnant
from fecd.sidecar.times import SEVERAL, Copies
from fecd.sidecar.tree import UNREADABLE, ObstructedError, Tree, TreeFile, reason_for
from fecd.storage import Readable, Salvaged


def examine_one(
    entry: Entry, source: Readable, chunk_size: int, hashed: Callable[[int], object] | None = None
) -> Finding:
    source = Salvaged(source)
    is_whole = source.size == entry.size and digest_of(source, hashed) == entry.digest
    content = source if is_whole else Remnant(entry, source, chunk_size)
    has_bad_sectors = bool(source.unreadable_ranges())
    condition: Condition = "sound" if is_whole and not has_bad_sectors else "damaged"
    return Finding(entry, condition, content, has_bad_sectors=has_bad_sectors)


def _has_other_access(was: Entry, now: Entry) -> bool:
    before, after = ((entry.mode, entry.user, entry.group) for entry in (was, now))
    return was.user != NO_OWNER and before != after


def _examine_path(
    tree: Tree, entry: Entry, chunk_size: int, hashed: Callable[[int], object]
) -> Finding:
    condition: Condition = "obstructed"
    reason = None
    try:
        now = tree.look(entry.path)
        if now is None:
            condition = "missing"
        elif now.is_folder and entry.is_folder:
            return Finding(entry, "sound", NOTHING, has_other_access=_has_other_access(entry, now))
        elif stat.S_ISREG(now.mode) and not entry.is_folder:
            finding = examine_one(entry, file := TreeFile(tree, now), chunk_size, hashed)
            finding.present, finding.has_other_access = file, _has_other_access(entry, now)
            if finding.condition != "sound":
                finding.changed, status = file, tree.status(entry.path)
                if status.st_nlink > 1:
                    finding.link = Link(status.st_dev, status.st_ino, entry.digest, status.st_nlink)
            return finding
    except ObstructedError:
        pass
    except UNREADABLE as error:
        if not entry.path:  # Without the root, there is nothing else to examine.
            raise
        condition, reason = "unreadable", reason_for(error)
    content = Remnant(entry, NOTHING, chunk_size) if entry.size else NOTHING
    return Finding(entry, condition, content, error=reason)


def examine(tree: Tree, manifest: Manifest, progress: Progress) -> list[Finding]:
    findings, done, size = [], 0, max(1, manifest.size)

    def advance(count: int) -> None:
        nonlocal done
        progress((done := done + count) / size)

    for entry in manifest.entries:
        end = done + entry.size
        findings.append(_examine_path(tree, entry, manifest.chunk_size, advance))
        advance(end - done)
    if all(finding.condition == "sound" for finding in findings):
        return findings
    strangers = find_whole_copies(tree, findings)
    copies = Copies(_unchanged(findings))
    find_damaged_copies(findings, strangers, copies, manifest.chunk_size)
    decide(findings, copies)
    return findings


def _unchanged(findings: list[Finding]) -> list[tuple[Entry, Entry]]:
    """The files that nobody edited, as they were and as they are: the sound ones, under any name.

    If none is sound, but several changed and all kept their sizes, those were hardly edited either.
    """
    whole = (f for f in findings if f.condition in ("sound", "renamed"))
    pairs = [(f.entry, file.entry) for f in whole if (file := f.present or f.copy)]
    changed = [(f.entry, f.changed.entry) for f in findings if f.changed]
    are_alike = len(changed) >= SEVERAL and all(was.size == now.size for was, now in changed)
    return pairs or (changed if are_alike else [])
