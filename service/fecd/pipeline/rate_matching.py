"""Rate matching: sending any selection of a word's bits, so as to fill exactly the room there is."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fecd import work
from fecd.algebra.field import gf
from fecd.decoders.base import Received
from fecd.decoders.frames import Attempt
from fecd.decoders.known_bits import certainty
from fecd.kernels.arrays import Integers, Soft, Symbols
from fecd.kernels.xor_runs import XorProgram, additions
from fecd.pipeline.stage import Stage
from fecd.streams import Stream
from fecd.tables import table

_SHORTEST_MEAN_RUN = 256
_MANY_FRAMES = 8
_STEPS_PER_BIT = 3


def from_ring(ring: Integers, start: int, count: int) -> Integers:
    """`count` entries of a circular buffer from `start` on, passing over the negative ones."""
    turned = np.roll(ring, -start)
    return np.resize(turned[turned >= 0], count)


class Selection(Stage):
    """From a frame of `length` bits, output bit i is input bit `places[i]`.

    On the way back, the soft values of a bit that was sent several times are added. Unsent bits are
    erased, except for `zeros`, which both ends know to be zero.
    """

    field, survives_padding = gf(2), False

    def __init__(self, length: int, places: Integers, zeros: Integers | Sequence[int] = ()) -> None:
        self._length, self._places = length, places.astype(np.int32)
        self._zeros = np.asarray(zeros, np.int32)
        self._repeats = bool(np.bincount(places, minlength=1).max() > 1)
        edges = [0, *(np.flatnonzero(np.diff(places) != 1) + 1).tolist(), len(places)]
        self._runs: list[tuple[slice, slice]] | None = None
        """Each stretch of the output that is a stretch of the input. Slices copy far faster."""
        if (len(edges) - 1) * _SHORTEST_MEAN_RUN <= len(places):
            self._runs = [
                (slice(a, b), slice(int(places[a]), int(places[b - 1]) + 1))
                for a, b in pairwise(edges)
            ]

    @table
    def _for_many_frames(self) -> XorProgram:
        """The selection as a program, which moves a bit of many frames in one step."""
        length, count = self._length, len(self._places)
        return XorProgram(
            [additions(length + np.arange(count), self._places)], length + count, count
        )

    def length(self, length: int) -> int:
        return len(self._places)

    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]:
        bits = source.whole()
        work.spend(len(bits) * len(self._places), "rate matching")
        if self._runs is None:
            is_many = len(bits) >= _MANY_FRAMES
            return Stream.of(
                self._for_many_frames(bits) if is_many else bits.take(self._places, axis=1)
            )
        parts = [bits[:, taken] for _, taken in self._runs]
        return Stream.of(np.hstack(parts) if len(parts) > 1 else parts[0])

    def _gathered(self, values: Soft) -> Soft:
        outgrows_bytes = self._repeats or len(self._zeros)
        whole = np.zeros(
            (len(values), self._length), np.float32 if outgrows_bytes else values.dtype
        )
        if self._runs is not None:
            for sent, taken in self._runs:
                whole[:, taken] += values[:, sent]
        elif not self._repeats:
            whole[:, self._places] = values
        else:
            order = np.argsort(self._places, kind="stable")
            places, starts = np.unique(self._places[order], return_index=True)
            whole[:, places] = np.add.reduceat(values[:, order], starts, axis=1, dtype=np.float32)
        return whole

    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        held = source.whole()
        held = held if held.doubtful is None else held.erasing(held.doubtful)
        work.spend(_STEPS_PER_BIT * len(held.symbols) * (length + source.length), "rate matching")
        soft = self._gathered(held.signs())
        if len(self._zeros):
            soft[:, self._zeros] = certainty(soft)
        return Stream.of(Received.from_soft(self.field, soft))
