"""Checking data against its parity file, and writing back what was damaged."""

import errno

from fecd.container.writing import Progress
from fecd.errors import InvalidRequestError
from fecd.sidecar import replacing
from fecd.sidecar.examining import Finding, examine, examine_one
from fecd.sidecar.manifest import Entry, digest_of
from fecd.sidecar.records import ParityFile
from fecd.sidecar.reports import FileReport, ParityReport
from fecd.sidecar.restoring import Restoration
from fecd.sidecar.tree import Tree, TreeFile
from fecd.sidecar.writing import Encoder
from fecd.storage import Allocator, Readable, Salvaged, copy, share_out

_OF_ONE_PLACE = {errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOENT}
"""Failures that need not stop other files: a closed folder, and what was to be made within it."""


class Inspection:
    """Finds the damage, and restores all that it can without changing any file."""

    def __init__(
        self, parity: ParityFile, data: Tree | Readable, scratch: Allocator, progress: Progress
    ) -> None:
        self._parity, self._data, manifest = parity, data, parity.manifest
        if isinstance(data, Tree):
            self._findings = examine(data, manifest, lambda share: progress(share / 2))
        elif manifest.entries[0].is_folder:
            raise InvalidRequestError(
                "this is the parity of a folder, which can be checked only where the folder is"
            )
        else:
            self._findings = [examine_one(manifest.entries[0], data, manifest.chunk_size)]
        self._scratch = scratch
        restoration = Restoration(parity, [finding.content for finding in self._findings])
        damage = restoration.run(scratch, lambda share: progress((1 + share) / 2))
        self._unsound = [finding for finding in self._findings if finding.condition != "sound"]
        files = [self._describe(finding) for finding in self._unsound]
        self.report = ParityReport(**vars(damage), parity_damaged=parity.is_damaged, files=files)
        if damage.status == "clean" and (files or parity.is_damaged):
            self.report.status = "corrected"

    def _describe(self, finding: Finding) -> FileReport:
        path = self._data.shown(finding.entry.path) if isinstance(self._data, Tree) else "data"
        found_at = finding.copy.shown if finding.copy else None
        return FileReport(
            path, finding.condition, finding.is_restorable, found_at, error=finding.error
        )

    def write_only_file(self, allocate: Allocator) -> None:
        """Write the restored data of a parity file that protects a single file."""
        root = self._findings[0]
        if root.entry.is_folder:
            raise InvalidRequestError("a folder is repaired in place, and not to an output")
        copy(root.content, out := allocate(root.entry.size))
        if digest_of(out) != root.entry.digest:
            raise InvalidRequestError("the data changed while it was being read")
        for file in self.report.files:
            file.repaired = True

    def write_files(self, tree: Tree, *, force: bool, progress: Progress) -> None:
        """Replace each file that can be restored, and note that in the report.

        If no content is there at all, the tree has moved or its disk is not mounted, and empty
        folders in its place would only be in the way.
        """
        filled = [finding for finding in self._findings if finding.entry.size]
        if filled and all(f.condition == "missing" and not f.is_restorable for f in filled):
            return
        chosen = [
            (finding, report)
            for finding, report in zip(self._unsound, self.report.files, strict=True)
            if report.restorable
            and report.condition not in ("obstructed", "unreadable")
            and (force or report.condition != "edited")
        ]
        self._detach({finding.present.entry for finding, _ in chosen if finding.present})
        protected = {finding.entry.path for finding in self._unsound}
        for done, (finding, report) in enumerate(chosen, 1):
            try:
                if finding.entry.is_folder:
                    replacing.make_folder(tree, finding.entry)
                else:
                    report.kept_as = _replace(tree, finding, protected)
                report.repaired = True
            except OSError as error:
                if error.errno not in _OF_ONE_PLACE:
                    raise
                report.error = error.strerror
            progress(done / len(chosen))

    def _detach(self, replaced: set[Entry]) -> None:
        """Copy what one file needs from another that is about to be replaced, as when two were swapped."""
        needy = [f for f in self._unsound if f.copy and f.copy.entry in replaced]
        rooms = share_out(self._scratch, [finding.entry.size for finding in needy])
        for finding, room in zip(needy, rooms, strict=True):
            copy(finding.content, room)
            finding.content = room

    def write_parity(self, allocate: Allocator, progress: Progress) -> None:
        """Make the parity file again, byte for byte. Every file must have been restorable."""
        layout, files = self._parity.layout, [(f.entry, f.content) for f in self._findings]
        encoder = Encoder(files, layout, self._parity.manifest.chunk_size, progress)
        if encoder.manifest != self._parity.manifest:
            raise InvalidRequestError("the data changed while its parity file was being repaired")
        encoder.write(layout, allocate)


def _replace(tree: Tree, finding: Finding, protected: set[bytes]) -> str | None:
    """Return the path at which the old file was kept, if it was.

    Rot leaves a file's time alone. With any other time, even one changed byte may be meant.
    """
    old, path = finding.present, finding.entry.path
    keep = old is not None and (
        old.entry.time != finding.entry.time
        or replacing.holds_other_data(Salvaged(old), finding.content)
    )
    present = old.entry if old else None
    aside = replacing.spare_name(tree, path, protected) if keep else None
    replacing.replace(tree, finding.entry, finding.content, present, aside)
    if new := tree.look(path):
        finding.content = TreeFile(tree, new)
    return tree.shown_beside(path, aside) if aside else None
