"""Comparing a tree with its manifest: what has become of each file, and where its data is now."""

import stat
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from fecd.container.writing import Progress
from fecd.sidecar.manifest import NO_OWNER, Entry, Manifest, digest_of
from fecd.sidecar.matching import matches
from fecd.sidecar.restoring import NOTHING, Remnant
from fecd.sidecar.times import Copies, is_newer, is_same_time
from fecd.sidecar.tree import UNREADABLE, ObstructedError, Tree, TreeFile, reason_for
from fecd.storage import Readable, Salvaged

Condition: TypeAlias = Literal[
    "sound", "damaged", "missing", "renamed", "edited", "obstructed", "unreadable"
]


class Link(NamedTuple):
    """What the names of one unsound file have in common, if it has several."""

    device: int
    inode: int
    digest: bytes
    names: int


@dataclass(slots=True)
class Finding:
    entry: Entry
    condition: Condition
    content: Readable
    """The file as it should be: a sound copy, or a `Remnant`."""
    present: TreeFile | None = None
    """The file that is at the entry's path."""
    copy: TreeFile | None = None
    """The file, at another path, that the content comes from."""
    error: str | None = None
    """Why an unreadable file could not be read."""
    link: Link | None = None
    has_other_access: bool = False
    """Whether its mode, user or group has changed."""
    has_bad_sectors: bool = False
    change: Literal["damage", "edit"] | None = None
    """What changed its content, under its own name or under a new one."""

    @property
    def is_restorable(self) -> bool:
        return not isinstance(self.content, Remnant) or self.content.is_restored

    @property
    def is_gone(self) -> bool:
        """Whether no trace of its content is left: it is not there, or it was emptied."""
        if self.copy or self.condition in ("sound", "unreadable"):
            return False
        return self.present is None or not self.present.size

    @property
    def shows_use(self) -> bool:
        """Whether it is an edit, or may be one that a repair could not undo."""
        is_doubtful = self.present is not None and is_newer(self.entry, self.present.entry)
        return self.condition == "edited" or (is_doubtful and not self.is_restorable)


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
    return was.user != NO_OWNER and (was.mode, was.user, was.group) != (
        now.mode,
        now.user,
        now.group,
    )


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
            if finding.condition != "sound" and (status := tree.status(entry.path)).st_nlink > 1:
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
    sound = [f for f in findings if f.condition == "sound"]
    copies = Copies((f.entry, f.present.entry) for f in sound if f.present)
    if any(isinstance(finding.content, Remnant) for finding in findings):
        strangers = _find_whole_copies(findings, list(_candidates(tree, findings)))
        _find_damaged_copies(findings, strangers, copies, manifest.chunk_size)
    for finding in findings:
        _decide(finding, copies)
    return findings


def _decide(finding: Finding, copies: Copies) -> None:
    """Tell damage from an edit. `verify`, `repair` and the remaking of parity all go by this.

    A newer time shows an edit, unless a copy gave such times to the sound files too. Then only
    growth does, since calling an edit damage loses nothing, and the reverse can.
    """
    file = finding.present or finding.copy
    if file and (finding.condition == "damaged" or isinstance(finding.content, Remnant)):
        was, now = finding.entry, file.entry
        is_edit = is_newer(was, now) and (now.size > was.size or not copies.explain(was, now))
        finding.change = "edit" if is_edit else "damage"
        if finding.present and finding.change == "edit":
            finding.condition = "edited"


def _candidates(tree: Tree, findings: list[Finding]) -> Iterator[TreeFile]:
    """The files that are not what the manifest says: of a tree, or beside a single file."""
    entries: Iterator[Entry]
    if findings[0].entry.is_folder:
        sound = {finding.entry.path for finding in findings if finding.condition == "sound"}
        entries = (entry for entry in tree.walk(strict=False) if entry.path not in sound)
    elif findings[0].condition == "missing":
        tree = tree.around()
        entries = tree.walk(strict=False, deep=False)
    else:
        return
    with suppress(FileNotFoundError):
        yield from (TreeFile(tree, entry) for entry in entries if stat.S_ISREG(entry.mode))


def _find_whole_copies(findings: list[Finding], candidates: list[TreeFile]) -> list[TreeFile]:
    """Find the content of damaged and missing files under other names, by its size and hash.

    Returns the new files that are still unaccounted for.
    """
    wanted = [f for f in findings if f.entry.size and isinstance(f.content, Remnant)]
    sizes = {finding.entry.size for finding in wanted}
    known = {finding.entry.path for finding in findings}
    digests = {}
    for file in candidates:
        if file.size in sizes:
            with suppress(*UNREADABLE):  # A stranger's file need not be readable.
                digests[file] = digest_of(file)
    whole = {f.entry.digest: f.present for f in findings if f.condition == "sound" and f.present}
    for file, digest in digests.items():
        whole.setdefault(digest, file)
    for finding in wanted:
        if (copy := whole.get(finding.entry.digest)) and copy.size == finding.entry.size:
            finding.copy = finding.content = copy
            if finding.condition == "missing" and copy.entry.path not in known:
                finding.condition = "renamed"
    protected = {finding.entry.digest for finding in findings}
    return [
        file
        for file in candidates
        if file.size and file.entry.path not in known and digests.get(file) not in protected
    ]


def _find_damaged_copies(
    findings: list[Finding], strangers: list[TreeFile], copies: Copies, chunk_size: int
) -> None:
    """A missing file was renamed if a new file has most of its chunks, or its size and its time."""
    missing = {
        f.entry: f for f in findings if f.condition == "missing" and isinstance(f.content, Remnant)
    }
    taken = set()
    for entry, files in matches(list(missing), strangers, chunk_size) if missing else ():
        finding = missing[entry]
        for file in files:
            with suppress(*UNREADABLE):
                remnant = Remnant(entry, Salvaged(file), chunk_size)
                has_its_time = is_same_time(entry, file.entry) or copies.explain(entry, file.entry)
                is_it = remnant.resembles_source or (file.size == entry.size and has_its_time)
                if is_it and file not in taken:
                    finding.condition, finding.copy, finding.content = "renamed", file, remnant
                    taken.add(file)
                    break
                if file is files[0] and (is_it or file.size == entry.size):
                    finding.content = remnant  # It may only be too damaged to be recognised.
