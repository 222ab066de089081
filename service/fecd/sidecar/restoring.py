"""Computing the lost chunks of files from their sound chunks and their parity."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, cycle

import numpy as np

from fecd import work
from fecd.container.columns import column_code
from fecd.container.recovery import Report
from fecd.container.writing import Progress, quietly
from fecd.kernels.arrays import Bytes, Integers, Mask
from fecd.sidecar import chunks
from fecd.sidecar.correction import ROUNDS, correct
from fecd.sidecar.locating import Search
from fecd.sidecar.manifest import Entry, digest_of
from fecd.sidecar.placement import SECTOR, Trust, runs
from fecd.sidecar.records import ParityFile
from fecd.storage import Allocator, Blob, MemoryBlob, Readable, read_into, share_out

NOTHING = MemoryBlob(b"")


class Remnant:
    """What is left of a damaged file, with a patch for the rest. It reads as the restored file."""

    def __init__(self, entry: Entry, source: Readable, chunk_size: int) -> None:
        self.entry, self.size, self._chunk_size = entry, entry.size, chunk_size
        self._search = Search(entry, source, chunk_size)
        self._placement = self._search.placement
        self.wanted: Mask = self._placement.trust != Trust.SOUND
        """The chunks that are neither sound in the source nor yet right in the patch."""
        self._patched = np.zeros_like(self.wanted)
        self.patch: Blob = NOTHING
        self.is_restored = False

    @property
    def resembles_source(self) -> bool:
        """Whether most of the shorter of the two is in the other, and not only a common header."""
        shorter = min(self.size, self._placement.source.size)
        return 2 * int(self._search.recognised.sum()) > -(-shorter // self._chunk_size)

    @property
    def may_be_cut_short(self) -> bool:
        """Whether the source could be a start of the file. A disk would end it with a sector."""
        placement, size = self._placement, self._placement.source.size
        start = slice(size // self._chunk_size)
        if size < self._chunk_size:
            return size % SECTOR == 0
        return not (placement.trust[start].any() or placement.shifts[start].any())

    def _ranges(self, chosen: Mask, offset: int, count: int) -> Iterator[slice]:
        found = runs(offset, count, self._chunk_size, chosen)
        return (run for run, chunk in found if chosen[chunk])

    def load(self, offset: int, data: Bytes, trust: Bytes) -> None:
        for run, chunk in runs(offset, len(data), self._chunk_size, self._patched):
            if self._patched[chunk]:
                read_into(self.patch, offset + run.start, data[run])
                trust[run] = Trust.SOUND
            else:
                self._placement.load(offset + run.start, data[run], trust[run])

    def read(self, offset: int, count: int) -> Bytes:
        count, placement = max(0, min(count, self.size - offset)), self._placement
        part = slice(offset // self._chunk_size, -(-(offset + count) // self._chunk_size))
        if not (placement.trust[part].any() or placement.shifts[part].any()):
            return placement.source.read(offset, count)  # All of it is sound, and where it was.
        data = np.empty(count, np.uint8)
        self.load(offset, data, np.empty_like(data))
        return data

    def start_patch(self, patch: Blob) -> None:
        """Take room full of zeros for the patch, and put into it the chunks that are blank."""
        self.patch, size = patch, self._chunk_size
        for value, indexes in chunks.blank_chunks(self.entry.table[: self.size // size], size):
            wanted = indexes[self.wanted[indexes]]
            for index in wanted.tolist() if value else ():
                patch.write(index * size, np.full(size, value, np.uint8))
            self.wanted[wanted], self._patched[wanted] = False, True

    def search_further(self) -> bool:
        """Whether a slower search of the source finds more sound chunks."""
        if is_better := self.wanted.any() and self._search.probe():
            self.wanted &= self._placement.trust != Trust.SOUND
        return bool(is_better)

    def offer(self, offset: int, data: Bytes) -> None:
        """Keep the wanted part of some corrected bytes, to be checked by `settle`."""
        for run in self._ranges(self.wanted, offset, len(data)):
            self.patch.write(offset + run.start, data[run])

    def settle(self) -> int:
        """Accept the chunks of the patch that pass their checks, and return how many do."""
        checks, wanted = self.entry.table["check"], np.flatnonzero(self.wanted)
        for index in wanted.tolist():
            work.spend(self._chunk_size, "checksumming")
            chunk = self.patch.read(index * self._chunk_size, self._chunk_size)
            if chunks.check(chunk) == checks[index]:
                self.wanted[index], self._patched[index] = False, True
        return len(wanted) - int(self.wanted.sum())

    def conclude(self) -> None:
        self.is_restored = not self.wanted.any() and digest_of(self) == self.entry.digest

    def wanted_ranges(self) -> list[slice]:
        return list(self._ranges(self.wanted, 0, self.size))


class Restoration:
    """The files as one stream. Each is a `Remnant`, or else is known to be sound."""

    def __init__(self, parity: ParityFile, files: Sequence[Readable]) -> None:
        self._parity, self._layout, self._files = parity, parity.layout, files
        self._starts = [0, *accumulate(file.size for file in files)]
        self._remnants = [
            (start, file)
            for start, file in zip(self._starts, files, strict=False)
            if isinstance(file, Remnant)
        ]

    def run(self, scratch: Allocator, progress: Progress) -> Report:
        """Restore all that can be. Only the patches are written, into room from `scratch`."""
        layout = self._layout
        shape = layout.stripes, layout.data_rows, layout.parity_rows
        report = Report("clean", self._starts[-1], layout.digest.hex(), *shape)
        report.size_change = self._parity.size_change
        report.damaged_bytes = sum(stop - start for start, stop in self._wanted_ranges())
        damaged = self._wanted_cells()
        unsound = np.vstack([damaged, self._parity.damaged_cells])
        report.damaged_rows = int(unsound.sum())
        margins = np.maximum(0, layout.parity_rows - unsound.sum(axis=0))
        self._share_out(scratch)
        self._decode(margins, progress)
        if sum(file.search_further() for _, file in self._remnants):
            self._decode(margins, quietly)
        report.margin_rows = int(margins.min())
        for start, file in self._remnants:
            file.conclude()
            if not file.is_restored:
                lost = file.wanted_ranges() or [slice(0, file.size)]
                report.lost_ranges += [(start + run.start, start + run.stop) for run in lost]
                report.status, report.margin_rows = "failed", 0
        report.unproven_bytes = report.lost_bytes
        return report

    def _decode(self, margins: Integers, progress: Progress) -> None:
        """Correct the stripes that hold wanted chunks, and set their margins.

        Each chunk that comes right leaves more parity for the others, so this goes on until
        neither way of erasing gains any.
        """
        idle_rounds = 0
        for erase_from in cycle(ROUNDS):
            stripes = np.flatnonzero(self._wanted_cells().any(axis=0)).tolist()
            if not stripes or idle_rounds == len(ROUNDS):
                return
            for done, stripe in enumerate(stripes, 1):
                margins[stripe] = self._correct(stripe, erase_from)
                progress(done / len(stripes))
            gained = sum(file.settle() for _, file in self._remnants)
            idle_rounds, progress = 0 if gained else idle_rounds + 1, quietly

    def _share_out(self, scratch: Allocator) -> None:
        needy = [file for _, file in self._remnants if file.wanted.any()]
        for file, room in zip(needy, share_out(scratch, [f.size for f in needy]), strict=True):
            file.start_patch(room)

    def _wanted_ranges(self) -> Iterator[tuple[int, int]]:
        for start, file in self._remnants:
            yield from ((start + run.start, start + run.stop) for run in file.wanted_ranges())

    def _wanted_cells(self) -> Mask:
        """For each data row and each stripe, whether any of its bytes are wanted."""
        layout = self._layout
        cells = np.zeros((layout.data_rows, layout.stripes), np.bool_)
        for start, stop in self._wanted_ranges():
            cells.reshape(-1)[start // layout.width : -(-stop // layout.width)] = True
        return cells

    def _spans(self, stripe: int) -> Iterator[tuple[Readable, int, tuple[int, slice]]]:
        """Each part of a file in this stripe: its offset in the file, and its row and columns."""
        for row in range(self._layout.data_rows):
            first = offset = self._layout.offset(row, stripe)
            while offset < (stop := min(first + self._layout.width, self._starts[-1])):
                index = bisect_right(self._starts, offset) - 1
                end = min(stop, self._starts[index + 1])
                place = row, slice(offset - first, end - first)
                yield self._files[index], offset - self._starts[index], place
                offset = end

    def _correct(self, stripe: int, erase_from: Trust) -> int:
        code = column_code(self._layout.data_rows, self._layout.parity_rows)
        work.reserve(5 * code.n * self._layout.width, "a stripe")
        rows, trust = np.zeros((2, code.n, self._layout.width), np.uint8)
        spans = list(self._spans(stripe))
        for file, offset, place in spans:
            if isinstance(file, Remnant):
                file.load(offset, rows[place], trust[place])
            else:
                rows[place] = file.read(offset, len(rows[place]))
        self._parity.load_parity(stripe, rows[code.k :], trust[code.k :])
        margin = correct(code, rows, trust, erase_from)
        for file, offset, place in spans:
            if isinstance(file, Remnant):
                file.offer(offset, rows[place])
        return margin
