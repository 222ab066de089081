"""Finding the content of damaged and missing files under other names."""

import stat
from collections.abc import Iterator
from contextlib import suppress

from fecd.sidecar.findings import Finding
from fecd.sidecar.manifest import Entry, digest_of
from fecd.sidecar.matching import matches
from fecd.sidecar.restoring import Remnant
from fecd.sidecar.times import Copies, is_same_time
from fecd.sidecar.tree import UNREADABLE, Tree, TreeFile
from fecd.storage import Salvaged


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


def find_whole_copies(tree: Tree, findings: list[Finding]) -> list[TreeFile]:
    """Find the content of damaged and missing files under other names, by its size and hash.

    Returns the new files that are still unaccounted for.
    """
    wanted = [f for f in findings if f.entry.size and isinstance(f.content, Remnant)]
    candidates = list(_candidates(tree, findings)) if wanted else []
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


def find_damaged_copies(
    findings: list[Finding], strangers: list[TreeFile], copies: Copies, chunk_size: int
) -> None:
    """A missing file was renamed if a new file has most of its chunks, or its size and its time."""
    missing: dict[Entry, Finding] = {}
    taken: set[TreeFile | None] = set()
    for finding in findings if strangers else ():
        # One of several equal files has a whole copy in another, and may still have been renamed.
        if (
            finding.entry.size
            and not finding.present
            and (finding.condition == "missing" or finding.copy in taken)
        ):
            missing[finding.entry] = finding
        elif finding.condition == "renamed":
            taken.add(finding.copy)
    for entry, files in matches(list(missing), strangers, chunk_size) if missing else ():
        finding = missing[entry]
        for file in files:
            with suppress(*UNREADABLE):
                remnant = Remnant(entry, Salvaged(file), chunk_size)
                has_its_time = is_same_time(entry, file.entry) or copies.explain(entry, file.entry)
                is_it = remnant.resembles_source or (file.size == entry.size and has_its_time)
                if is_it and file not in taken:
                    finding.condition, finding.changed = "renamed", file
                    taken.add(file)
                    if not finding.copy:
                        finding.copy, finding.content = file, remnant
                    break
                if not finding.copy and file is files[0] and (is_it or file.size == entry.size):
                    finding.content = remnant  # It may only be too damaged to be recognised.
