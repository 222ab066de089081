"""The second half of a repair: writing what was damaged, in place or to an output."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from fecd.container import archive, writing
from fecd.container.joining import ShardSet
from fecd.container.recovery import Recovery
from fecd.container.renewal import renew
from fecd.errors import InvalidRequestError
from fecd.files.access import Access
from fecd.files.inputs import Salvage, Source, path_of
from fecd.files.outputs import Output, publish, publish_each
from fecd.files.replacing import replacement
from fecd.files.scratch import temporary
from fecd.library import parity_files, shard_files
from fecd.library.containers import Verification
from fecd.library.destinations import InMemory, Room, Target, destination
from fecd.library.reports import (
    BeyondRepairError,
    Repaired,
    RepairedFiles,
    RepairedShards,
    verification_of,
)
from fecd.library.watching import Warn, tell
from fecd.sidecar.inspection import Inspection
from fecd.sidecar.records import ParityFile
from fecd.sidecar.reports import FileReport
from fecd.sidecar.selection import Selection
from fecd.sidecar.tree import Tree, reason_for
from fecd.storage import Allocator

ONLY_IN_PLACE = "`only` picks among the files that a parity file repairs in place"


@dataclass
class Rewrite:
    """Writing what a verification found to be damaged, to wherever it belongs."""

    sources: Sequence[Source]
    salvage: Salvage
    output: Target | None
    force: bool
    files: ExitStack
    progress: writing.Progress

    def _hand_over(self, place: InMemory | Room | Output, result: Repaired) -> None:
        result.data = place.finish()
        if path := path_of(self.output):
            result.written = [path]

    def container(self, found: Recovery, report: Verification) -> Repaired:
        result, source = Repaired(**vars(report)), self.salvage.sources[0]
        if self.output is not None or (path := path_of(source)) is None:
            place = destination(self.output, [source], self.files, force=self.force)
            renew(found, place.allocate, self.progress)
            self._hand_over(place, result)
        elif report.status != "clean":
            if found.has_company() and not self.force:
                raise InvalidRequestError(
                    f"{path!r} holds more than its container, and those {report.size_change} bytes "
                    "would be dropped; give an output, or force the repair"
                )
            draft = replacement(path, self.files)
            renew(found, draft.allocate, self.progress)
            publish_each([draft], self.salvage.check_unchanged)
            result.written = [path]
        return result

    def protected_data(
        self, parity: ParityFile, given: Source | None, only: list[str] | None, warn: Warn | None
    ) -> RepairedFiles:
        source = parity_files.data_of(self.salvage, given)
        data, selection = parity_files.open_data(source, self.files), None
        if only is not None:
            if not isinstance(data, Tree) or self.output is not None:
                raise InvalidRequestError(ONLY_IN_PLACE)
            selection = Selection(only, data, parity.manifest)
        if self.output is None and (path := path_of(source)) and not isinstance(data, Tree):
            raise InvalidRequestError(
                f"{path!r} is not a regular file, so it cannot be replaced safely; give an output"
            )
        if (target := path_of(self.output)) and os.path.isfile(target):
            for own in filter(None, map(path_of, [*self.sources, source])):
                if os.path.realpath(own) == os.path.realpath(target):
                    raise InvalidRequestError(
                        f"the output would replace {own!r}; name another, or none to repair in place"
                    )
        scratch: Allocator = partial(temporary, files=self.files)
        if isinstance(self.output, Room):
            scratch = self.output.scratch
        inspection = Inspection(
            parity,
            data,
            scratch,
            lambda share: self.progress(share / 2),
            is_guess=given is None,
            own_path=path_of(self.salvage.sources[0]),
        )
        tell(warn, inspection.warnings())
        result = RepairedFiles(**vars(verification_of(inspection.report, self.salvage)))
        if isinstance(data, Tree) and self.output is None:
            inspection.write_files(
                data,
                force=self.force,
                only=selection,
                progress=lambda share: self.progress((2 + share) / 4),
            )
            result.written = [file.path for file in result.files if file.repaired]
            if not selection:
                self._parity_file(inspection, result)
            excused = () if self.force or selection else ("edited",)
            if any(f.is_lost and f.condition not in excused for f in result.files):
                raise BeyondRepairError(result)
        else:
            if result.status == "failed":
                raise BeyondRepairError(result)
            place = destination(self.output, [*self.sources, source], self.files, force=self.force)
            inspection.write_only_file(place.allocate)
            self._hand_over(place, result)
        self.progress(1)
        return result

    def _parity_file(self, inspection: Inspection, result: RepairedFiles) -> None:
        path = path_of(self.salvage.sources[0])
        if path and result.parity_damaged and result.status != "failed":
            try:
                draft = replacement(path, self.files)
                inspection.write_parity(
                    draft.allocate, lambda share: self.progress((3 + share) / 4)
                )
                publish_each([draft], self.salvage.check_unchanged)
                result.written.append(path)
            except (OSError, InvalidRequestError) as error:
                result.files.append(FileReport(path, "damaged", True, error=reason_for(error)))

    def shards(self, found: ShardSet, report: Verification) -> RepairedShards:
        result = RepairedShards(**vars(report))
        wanted, size = sorted([*result.damaged, *result.missing]), found.shard_size
        if self.output is None and all(map(path_of, self.sources)):
            result.written = shard_files.repair_in_place(
                found, result, self.salvage, self.sources, self.progress
            )
        elif self.output is None:
            rooms = {index: InMemory() for index in wanted}
            found.rewrite([(i, room.allocate(size)) for i, room in rooms.items()], self.progress)
            result.shards = {index: room.finish() for index, room in rooms.items()}
        elif (folder := path_of(self.output)) is not None:
            Path(folder).mkdir(parents=True, exist_ok=True)
            stem, access = shard_files.stem(found, self.salvage), Access.of(self.sources)
            result.written = [os.path.join(folder, archive.shard_name(stem, i)) for i in wanted]
            shard_files.check_no_shard_is_displaced(
                found, self.salvage, dict(zip(result.written, wanted, strict=True))
            )
            drafts = [Output(path, access, self.files, force=self.force) for path in result.written]
            found.rewrite(
                [(i, d.allocate(size)) for i, d in zip(wanted, drafts, strict=True)], self.progress
            )
            publish(drafts)
        else:
            place = destination(self.output, self.sources, self.files, force=self.force)
            members = archive.lay_out(wanted, size, place.allocate)
            found.rewrite(list(zip(wanted, members, strict=True)), self.progress)
            place.finish()
        return result
