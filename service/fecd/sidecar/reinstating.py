"""Writing restored files back into their tree."""

import os
from collections.abc import Hashable, Sequence

from fecd.container.writing import Progress
from fecd.errors import InvalidRequestError
from fecd.sidecar import replacing
from fecd.sidecar.findings import Finding
from fecd.sidecar.reports import FileReport
from fecd.sidecar.times import is_same_time
from fecd.sidecar.tree import ObstructedError, Tree, TreeFile, reason_for
from fecd.storage import Allocator, Salvaged, copy_sparsely, share_out

_SHARE_FOR_KEEPING = 0.1


class Reinstatement:
    """One repair of a tree. A file that cannot be written does not stop the others."""

    def __init__(self, tree: Tree, unsound: Sequence[Finding], scratch: Allocator) -> None:
        self._tree, self._unsound, self._scratch = tree, unsound, scratch
        self._protected = {finding.entry.path for finding in unsound}
        self._kept_bytes = 0
        self._restored: dict[Hashable, bytes] = {}
        """The first path that was restored, for each file that has several."""

    def run(self, chosen: Sequence[tuple[Finding, FileReport]], progress: Progress) -> None:
        """Put each chosen file in its place, and note the outcome in its report."""
        self._detach([finding for finding, _ in chosen])
        for done, (finding, report) in enumerate(chosen, 1):
            try:
                if finding.entry.is_folder:
                    replacing.make_folder(self._tree, finding.entry)
                else:
                    report.kept_as = self._replace(finding)
                report.repaired = True
            except (OSError, InvalidRequestError, ObstructedError) as error:
                report.error = reason_for(error)
            progress(done / len(chosen))

    def _detach(self, chosen: list[Finding]) -> None:
        """Copy what one file needs from another that is about to be replaced, as when two were swapped."""
        replaced = {finding.present.entry for finding in chosen if finding.present}
        needy = [f for f in self._unsound if f.copy and f.copy.entry in replaced]
        rooms = share_out(self._scratch, [finding.entry.size for finding in needy])
        for finding, room in zip(needy, rooms, strict=True):
            copy_sparsely(finding.content, room)
            finding.content = room

    def _replace(self, finding: Finding) -> str | None:
        """Return the path at which the old file was kept, if it was."""
        tree, old, path = self._tree, finding.present, finding.entry.path
        aside = None
        if old and finding.link in self._restored:
            replacing.relink(tree, old.entry, self._restored[finding.link])
        else:
            if old and self._is_worth_keeping(finding, old):
                aside = replacing.spare_name(tree, path, self._protected)
            replacing.replace(
                tree, finding.entry, finding.content, old.entry if old else None, aside
            )
            if finding.link:
                self._restored[finding.link] = path
        if new := tree.look(path):
            finding.content = TreeFile(tree, new)
        return tree.shown_beside(path, aside) if aside else None

    def _is_worth_keeping(self, finding: Finding, old: TreeFile) -> bool:
        """Even one changed byte may be an edit that kept its time. So a file is dropped only if it
        looks like plain damage, and has bad sectors or would take much of the disk's free space."""
        if not is_same_time(finding.entry, old.entry):
            return True
        with self._tree.parent(old.entry.path) as (folder, _):
            disk = os.fstatvfs(folder)
        size = self._kept_bytes + self._tree.space_taken(old.entry.path)
        if (
            not finding.has_bad_sectors
            and size <= disk.f_bavail * disk.f_frsize * _SHARE_FOR_KEEPING
        ):
            self._kept_bytes = size
            return old.size > 0
        return replacing.holds_other_data(Salvaged(old), finding.content)
