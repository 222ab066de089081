"""Checking data against its parity file, and writing back what was damaged."""

import os
import stat
from collections import Counter
from collections.abc import Iterator

from fecd.container.writing import Progress
from fecd.errors import InvalidRequestError, UncorrectableError
from fecd.sidecar.examining import examine, examine_one
from fecd.sidecar.exclusions import excluding
from fecd.sidecar.findings import Finding
from fecd.sidecar.judging import left_to_the_user
from fecd.sidecar.manifest import digest_of
from fecd.sidecar.records import ParityFile
from fecd.sidecar.reinstating import Reinstatement
from fecd.sidecar.reports import FileReport, ParityReport
from fecd.sidecar.restoring import Restoration
from fecd.sidecar.selection import Selection
from fecd.sidecar.tree import Tree
from fecd.sidecar.writing import Encoder
from fecd.storage import Allocator, Readable, copy_sparsely


class Inspection:
    """Finds the damage, and restores all that it can without changing any file."""

    def __init__(
        self,
        parity: ParityFile,
        data: Tree | Readable,
        scratch: Allocator,
        progress: Progress,
        *,
        is_guess: bool = False,
        own_path: str | None = None,
    ) -> None:
        """`is_guess` says that nobody named the data, so that it may well be somewhere else.

        `own_path` is that of the parity file, which may lie in the tree.
        """
        self._parity, self._data, manifest = parity, data, parity.manifest
        if isinstance(data, Tree):
            self._findings = examine(data, manifest, lambda share: progress(share / 2))
        elif manifest.entries[0].is_folder:
            raise InvalidRequestError(
                "this is the parity of a folder, which can be checked only where the folder is"
            )
        else:
            self._findings = [examine_one(manifest.entries[0], data, manifest.chunk_size)]
        self._scratch, self._is_guess = scratch, is_guess
        files = [finding for finding in self._findings if not finding.entry.is_folder]
        self._is_absent = all(
            f.condition in ("missing", "obstructed") and not f.copy for f in files or self._findings
        )
        if self._is_absent and is_guess and manifest.entries[0].is_folder:
            raise UncorrectableError(
                f"{self._absence()}; name that same path to rebuild it there",
                lost_ranges=[(0, manifest.size)],
                lost_bytes=manifest.size,
                lost_files=[self._shown(finding) for finding in files],
            )
        restoration = Restoration(parity, [finding.content for finding in self._findings])
        damage = restoration.run(scratch, lambda share: progress((1 + share) / 2))
        self._unsound = [finding for finding in self._findings if finding.condition != "sound"]
        added = self._added(own_path)
        reports = list(map(self._describe, self._unsound, left_to_the_user(self._unsound, added)))
        self.report = ParityReport(
            **vars(damage), parity_damaged=parity.is_damaged, files=reports, unprotected=len(added)
        )
        if damage.status == "clean" and (reports or parity.is_damaged):
            self.report.status = "corrected"

    def _added(self, own_path: str | None) -> list[bytes]:
        """The files that are new, and that were not excluded or only renamed."""
        if not isinstance(tree := self._data, Tree) or self._findings[0].condition != "sound":
            return []
        renamed = (f.changed or f.copy for f in self._unsound if f.condition == "renamed")
        known = {f.entry.path for f in [*self._findings, *renamed] if f}
        known.add(tree.path_to(os.path.realpath(own_path)) if own_path else b"")
        entries = tree.walk(excluding(self._parity.manifest.excluded), strict=False)
        return [e.path for e in entries if stat.S_ISREG(e.mode) and e.path not in known]

    def _absence(self) -> str:
        return (
            f"nothing that this parity file protects is at {self._shown(self._findings[0])!r}; "
            "if it is elsewhere, give its `data` too"
        )

    def _describe(self, finding: Finding, on_request: bool) -> FileReport:
        found_at = finding.copy.shown if finding.copy else None
        return FileReport(
            self._shown(finding),
            finding.condition,
            finding.is_restorable,
            found_at,
            error=finding.error,
            on_request=on_request,
        )

    def warnings(self) -> Iterator[str]:
        """What a user should know, beyond the state of each file's content."""
        if self._is_absent and self._is_guess:
            yield self._absence()
        names = Counter(finding.link for finding in self._unsound)
        for finding in self._unsound:
            if finding.link and names.pop(finding.link, finding.link.names) < finding.link.names:
                yield (
                    f"{self._shown(finding)!r} has hard links that the parity file does not protect; "
                    "a repair does not reach them, so link them again after it"
                )
        for finding in self._unsound:
            if finding.changed and finding.change == "damage" and not finding.present:
                yield (
                    f"{finding.changed.shown!r} looks like {self._shown(finding)!r}, renamed and "
                    "damaged; a repair restores only the old name, so move that over it afterwards"
                )
        if altered := [finding for finding in self._findings if finding.has_other_access]:
            yield (
                f"{len(altered)} file(s) have another mode or owner than they had, such as "
                f"{self._shown(altered[0])!r}; a repair does not change that"
            )
        spare, rows = self.report.margin_rows, self.report.parity_rows
        if any(file.on_request for file in self.report.files) and 2 * spare < rows:
            yield (
                f"with the edits since, only {spare} of {rows} parity rows are left for new damage; "
                "make the parity again"
            )

    def _shown(self, finding: Finding) -> str:
        return self._data.shown(finding.entry.path) if isinstance(self._data, Tree) else "data"

    def write_only_file(self, allocate: Allocator) -> None:
        """Write the restored data of a parity file that protects a single file."""
        root = self._findings[0]
        if root.entry.is_folder:
            raise InvalidRequestError("a folder is repaired in place, and not to an output")
        copy_sparsely(root.content, out := allocate(root.entry.size))
        if digest_of(out) != root.entry.digest:
            raise InvalidRequestError("the data changed while it was being read")
        for file in self.report.files:
            file.repaired = True

    def write_files(
        self, tree: Tree, *, force: bool, only: Selection | None, progress: Progress
    ) -> None:
        """Replace each file that can and should be restored, and note that in the report.

        If no content is there at all, the tree has moved or its disk is not mounted, and empty
        folders in its place would only be in the way.
        """
        if self._is_absent and self.report.status == "failed" and not only:
            return
        pairs = list(zip(self._unsound, self.report.files, strict=True))
        if only:
            links = {f.link for f in self._unsound if f.link and f.entry.path in only}
            pairs = [(f, report) for f, report in pairs if f.entry.path in only or f.link in links]
            self.report.files[:] = [report for _, report in pairs]
        chosen = [
            (finding, report)
            for finding, report in pairs
            if report.restorable
            and report.condition not in ("obstructed", "unreadable")
            and (force or only or not report.on_request)
        ]
        Reinstatement(tree, self._unsound, self._scratch).run(chosen, progress)

    def write_parity(self, allocate: Allocator, progress: Progress) -> None:
        """Make the parity file again, byte for byte. Every file must have been restorable."""
        layout, files = self._parity.layout, [(f.entry, f.content) for f in self._findings]
        manifest = self._parity.manifest
        encoder = Encoder(files, layout, manifest.chunk_size, manifest.excluded, progress)
        if encoder.manifest != manifest:
            raise InvalidRequestError("the data changed while its parity file was being repaired")
        encoder.write(layout, allocate)
