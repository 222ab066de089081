"""Finding the chunks of a file in what is left of it, even where they have moved."""

from collections import defaultdict
from heapq import heapify, heappop, heappush
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from fecd import work
from fecd.sidecar import chunks
from fecd.sidecar.guessing import place_unsound
from fecd.sidecar.manifest import Entry
from fecd.sidecar.placement import BLANKS, SECTOR, Placement, Trust, filled_blocks, runs
from fecd.storage import Readable

_WINDOW = 1 << 18
_FILTER_SIZE = 1 << 22
_STEPS_PER_OFFSET = 10
_SPARE_PROBES = 6
_CONVINCING_RUN = 32
_BYTES_PER_PROBE = 1 << 28


class Search:
    """Looks for each chunk where it was, then from the end of the file, and last by its anchor.

    The result is `placement`, which has a best guess for the chunks that are sound nowhere.
    """

    def __init__(self, entry: Entry, source: Readable, chunk_size: int) -> None:
        self._table, self._source, self._chunk_size = entry.table, source, chunk_size
        self.placement = Placement(source, entry.size, chunk_size)
        self._trust, self._shifts = self.placement.trust, self.placement.shifts
        self._anchored = np.empty((0, 2), np.int64)
        """The index and shift of each chunk whose anchor was seen in just one place."""
        self._is_repetitive = False
        if entry.size and source.size:
            self._in_place()
            self._follow(len(self._table) - 1, source.size - entry.size)
            self._by_anchors()
        self.recognised = place_unsound(self.placement, self._table, self._anchored)
        """The chunks that are sound, or whose anchors were seen."""

    def _in_place(self) -> None:
        size = min(self._source.size, self.placement.size)
        step, blanks = max(_WINDOW, self._chunk_size), np.zeros(len(BLANKS), np.int64)
        for start in range(0, size, step):
            data = self._source.read(start, min(step, size - start))
            seen = chunks.checks(data, self._chunk_size)
            part = slice(first := start // self._chunk_size, first + len(seen))
            self._trust[part][seen == self._table["check"][part]] = Trust.SOUND
            blanks += [filled_blocks(data, SECTOR, value).sum() for value in BLANKS]
        self.placement.usual_blank = BLANKS[blanks.argmax()]

    def _is_at(self, index: int, shift: int) -> bool:
        """Whether a chunk that is still wanted is sound at this shift."""
        start = index * self._chunk_size
        if not 0 <= index < len(self._table) or not self._trust[index] or start + shift < 0:
            return False
        size = min(self._chunk_size, self.placement.size - start)
        work.spend(size + 10_000, "checksumming")
        check = chunks.check(self._source.read(start + shift, size))
        return bool(check == self._table["check"][index])

    def _try(self, index: int, shift: int) -> bool:
        if is_there := self._is_at(index, shift):
            self._trust[index], self._shifts[index] = Trust.SOUND, shift
        return is_there

    def _follow(self, index: int, shift: int) -> None:
        """Try a chunk and its neighbours on both sides, which have most likely moved with it."""
        self._try(index, shift)
        for step in (-1, 1):
            neighbour = index + step
            while self._try(neighbour, shift):
                neighbour += step

    def _unclaimed(self) -> list[list[int]]:
        """The start and stop of each range of the source that is in no sound chunk."""
        sound = np.flatnonzero(self._trust == Trust.SOUND)
        starts = np.sort(sound * self._chunk_size + self._shifts[sound])
        gaps = np.c_[np.r_[0, starts + self._chunk_size], np.r_[starts, self._source.size]]
        ranges: list[list[int]] = gaps[gaps[:, 0] < gaps[:, 1]].tolist()
        return ranges

    def _by_anchors(self) -> None:
        """Each anchor is tried once in a window, so that repetitive data costs no more than other data.

        Of the chunks that share an anchor, the next one from where it was seen is tried.
        """
        wanted = np.flatnonzero(self._trust)
        if not len(wanted):
            return
        wanted = wanted[np.argsort(self._table["anchor"][wanted], kind="stable")]
        anchors = self._table["anchor"][wanted]
        keys = anchors.astype(np.int64) << 31 | wanted
        low_bits = min(_FILTER_SIZE, 256 << len(anchors).bit_length()) - 1
        may_be_wanted = np.zeros(low_bits + 1, np.bool_)
        may_be_wanted[anchors & low_bits] = True
        anchored = [self._anchored]
        for first, stop in self._unclaimed():
            for start in range(first, stop, _WINDOW):
                everywhere = self._anchors_at(start, min(_WINDOW, stop - start))
                offsets = np.flatnonzero(may_be_wanted[everywhere & low_bits])
                seen, firsts, counts = np.unique(
                    everywhere[offsets], return_index=True, return_counts=True
                )
                low, high = np.searchsorted(anchors, seen), np.searchsorted(anchors, seen, "right")
                places = start + offsets[firsts]
                nearest = np.searchsorted(
                    keys, seen.astype(np.int64) << 31 | places // self._chunk_size
                )
                indexes = wanted[np.minimum(nearest, high - 1)]
                shifts = places - indexes * self._chunk_size - self._table["anchor_offset"][indexes]
                hits = np.c_[indexes, shifts]
                for index, shift in hits[low < high].tolist():
                    if shift and self._trust[index]:
                        self._follow(index, shift)
                is_single = (high - low == 1) & (counts == 1)
                self._is_repetitive |= bool(((low < high) & ~is_single).any())
                anchored.append(hits[is_single])
        self._anchored = np.concatenate(anchored)

    def _anchors_at(self, start: int, count: int) -> NDArray[np.uint32]:
        work.spend(_STEPS_PER_OFFSET * count, "searching for moved data")
        window = np.zeros(count + chunks.ANCHOR_SIZE - 1, np.uint8)
        data = self._source.read(start, len(window))
        window[: len(data)] = data
        return chunks.anchors_everywhere(window)

    def probe(self) -> bool:
        """Search by brute force where anchors repeat too much to be of use. True if that finds any.

        A chunk that was found in a short run may be a copy from elsewhere, so it is sought again.
        """
        if not self._is_repetitive:
            return False
        was_sound = self._trust == Trust.SOUND
        for run, _ in runs(0, len(was_sound), 1, self._shifts, was_sound):
            if run.stop - run.start < _CONVINCING_RUN:
                self._trust[run] = Trust.DOUBTFUL
        self._probe_unclaimed()
        self._trust[was_sound] = Trust.SOUND
        place_unsound(self.placement, self._table, self._anchored)
        return bool((was_sound != (self._trust == Trust.SOUND)).any())

    def _probe_unclaimed(self) -> None:
        """Probe the middle of the longest range that is left, until too many probes have failed."""
        size, by_check = self._chunk_size, defaultdict(list)
        for index in np.flatnonzero(self._trust).tolist():
            by_check[int(self._table["check"][index])].append(index)
        ranges = [(start - stop, start, stop) for start, stop in self._unclaimed()]
        heapify(ranges)
        tries = _SPARE_PROBES
        while ranges and tries and -ranges[0][0] >= 3 * size:
            _, start, stop = heappop(ranges)
            middle = start + (stop - start - size) // (2 * size) * size
            low, high, before = middle, middle + size, self._trust.copy()
            if best := self._longest_run_near(middle, by_check):
                self._follow(*best)
            if best and len(placed := np.flatnonzero(before != self._trust) * size + best[1]):
                low, high = min(low, int(placed[0])), max(high, int(placed[-1]) + size)
            tries += 1 if high - low >= _CONVINCING_RUN // 4 * size else -1
            for first, last in (start, low), (high, stop):
                heappush(ranges, (first - last, first, last))

    def _longest_run_near(
        self, middle: int, by_check: dict[int, list[int]]
    ) -> tuple[int, int] | None:
        """Some chunk starts in every chunk's length of sound data, so try that many offsets.

        Return the index and the shift of the chunk that has the most others after it. With so many
        tries a check can match by chance, so it needs at least one.
        """
        size, best, longest = self._chunk_size, None, 0
        first = max(0, middle - size // 2)
        data = self._source.read(first, 2 * size)
        offsets = np.argsort(np.abs(first + np.arange(size) - middle), kind="stable")
        for offset in offsets[: _BYTES_PER_PROBE // size].tolist():
            work.spend(size, "searching for moved data")
            alike = by_check.get(chunks.check(data[offset : offset + size]), [])
            if wanted := [index for index in alike if self._trust[index]]:
                index = min(wanted, key=lambda one: abs(one * size - middle))
                shift = first + offset - index * size
                there = (self._is_at(index + 1 + n, shift) for n in range(_CONVINCING_RUN))
                if (length := sum(takewhile(bool, there))) > longest:
                    best, longest = (index, shift), length
                if longest == _CONVINCING_RUN:
                    break
        return best
