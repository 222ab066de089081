"""Erasures, held as ranges so that a long one costs nothing."""

from collections.abc import Sequence

import numpy as np

from fecd.errors import InvalidPayloadError, quote
from fecd.kernels.arrays import Mask

Erasure = int | Sequence[int]


class Erasures:
    """Disjoint, sorted ranges of symbol offsets."""

    def __init__(self, entries: Sequence[Erasure], length: int) -> None:
        """From offsets and [start, stop) pairs into data of `length` symbols."""
        pairs = [(e, e + 1) if isinstance(e, int) else (e[0], e[1]) for e in entries]
        for index, (start, stop) in enumerate(pairs):
            if not 0 <= start <= stop <= length:
                cause = f"lies outside the data, which has {length} symbols (offsets count from 0)"
                if start > stop:
                    cause = "ends before it starts; a pair is [start, stop), not [start, length]"
                raise InvalidPayloadError(f"erasures[{index}]: {quote(entries[index])} {cause}")
        starts, stops = np.sort(np.array(pairs, np.int64).reshape(-1, 2), axis=0).T
        gaps = np.flatnonzero(starts[1:] > stops[:-1])
        self._starts = np.concatenate([starts[:1], starts[gaps + 1]])
        self._stops = np.concatenate([stops[gaps], stops[-1:]])

    def mask(self, start: int, count: int) -> Mask | None:
        """Which of `count` symbols from `start` are erased, or None if none is."""
        first = np.searchsorted(self._stops, start, "right")
        last = np.searchsorted(self._starts, start + count)
        if first >= last:
            return None
        edges = np.column_stack([self._starts[first:last], self._stops[first:last]]).ravel()
        lengths = np.diff(np.clip(edges - start, 0, count), prepend=0, append=count)
        return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)


def ranges_of(mask: Mask) -> list[int | list[int]]:
    """
    >>> ranges_of(np.array([0, 1, 0, 1, 1, 1], bool))
    [1, [3, 6]]
    """
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [start if stop == start + 1 else [start, stop] for start, stop in edges]
