"""Where the pieces of a damaged file now lie, and how far each of its bytes can be trusted."""

from collections.abc import Iterator
from enum import IntEnum
from functools import reduce
from itertools import pairwise
from operator import or_

import numpy as np

from fecd.kernels.arrays import Bytes, Integers, Mask
from fecd.storage import Readable

SECTOR = 512
BLANKS = 0, 0xFF
_LONG_GAP = 4


class Trust(IntEnum):
    SOUND = 0
    DOUBTFUL = 1
    """Its piece fails its checksum, but most of the piece's bytes are likely to be right."""
    BLANK = 2
    """It is in a blank sector, but of the kind that the file may be full of when it is sound."""
    SUSPECT = 3
    """Likely to be wrong: it is in the other kind of blank sector, or its piece was not found."""
    MISSING = 4


def runs(offset: int, count: int, size: int, *marks: Integers) -> Iterator[tuple[slice, int]]:
    """Cut a range of bytes wherever a mark changes. Each piece of `size` bytes has one of each mark.

    Yields each run, counted from `offset`, and the number of its first piece.
    """
    first, end = offset // size, -(-(offset + count) // size)
    if first >= end:
        return
    changes = reduce(or_, (mark[first + 1 : end] != mark[first : end - 1] for mark in marks))
    edges = [first, *(first + 1 + at for at in changes.nonzero()[0].tolist()), end]
    for low, high in pairwise(edges):
        yield slice(max(0, low * size - offset), min(count, high * size - offset)), low


class Placement:
    """The pieces of a file, all of one size but for the last, as they lie in a damaged `source`."""

    def __init__(self, source: Readable, size: int, piece_size: int) -> None:
        self.source, self.size, self.piece_size = source, size, piece_size
        count = -(-size // piece_size)
        self.shifts = np.zeros(count, np.int64)
        """How far each piece has moved."""
        self.trust = np.full(count, Trust.DOUBTFUL, np.uint8)
        self.usual_blank: int | None = None
        """The one of `BLANKS` that fills more of the source's sectors, if that is known."""

    def gaps(self, found: Mask) -> Iterator[tuple[slice, int, int]]:
        """Each run of pieces that were not found, with the shifts before it and after it."""
        edges = np.flatnonzero(np.diff(found, prepend=True, append=True)).reshape(-1, 2)
        for start, stop in edges.tolist():
            before = self.shifts[start - 1] if start else 0
            after = self.shifts[stop] if stop < len(found) else self.source.size - self.size
            yield slice(start, stop), int(before), int(after)

    def interpolate(self, found: Mask) -> None:
        """Place each piece that was not found as the last one before it that was.

        That is a poor guess where the next one has moved differently, or many in a row are lost.
        """
        for gap, before, after in self.gaps(found):
            self.shifts[gap] = before
            if before != after or gap.stop - gap.start >= _LONG_GAP:
                self.trust[gap] = Trust.SUSPECT

    def load(self, offset: int, data: Bytes, trust: Bytes) -> None:
        """Fill `data` with the best guess at the bytes from this offset, and `trust` with its worth."""
        for run, piece in runs(offset, len(data), self.piece_size, self.shifts, self.trust):
            start = offset + run.start + int(self.shifts[piece])
            self._load_run(start, int(self.trust[piece]), data[run], trust[run])

    def _load_run(self, offset: int, level: int, data: Bytes, trust: Bytes) -> None:
        start, stop = max(0, offset), min(offset + len(data), self.source.size)
        if stop - start < len(data):
            data[:], trust[:] = 0, Trust.MISSING
        if start >= stop:
            return
        present = slice(start - offset, stop - offset)
        trust[present] = level
        if level != Trust.DOUBTFUL:
            data[present] = self.source.read(start, stop - start)
            return
        skipped = start % SECTOR
        sectors = self.source.read(start - skipped, stop - start + skipped + -stop % SECTOR)
        wanted = slice(skipped, skipped + stop - start)
        data[present] = sectors[wanted]
        for value in BLANKS:
            if (blank := filled_blocks(sectors, SECTOR, value)).any():
                level = Trust.BLANK if value == self.usual_blank else Trust.SUSPECT
                trust[present][blank.repeat(SECTOR)[wanted]] = level


def filled_blocks(data: Bytes, size: int, value: int) -> Mask:
    """Which blocks hold nothing but this one of `BLANKS`."""
    extreme = np.minimum if value else np.maximum
    filled: Mask = extreme.reduceat(data, np.arange(0, len(data), size)) == value
    return filled
