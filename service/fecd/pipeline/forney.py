"""The convolutional interleaver of Forney and Ramsey, which spreads a burst over many blocks."""

import numpy as np

from fecd import work
from fecd.algebra.field import Field
from fecd.decoders.base import Received
from fecd.decoders.frames import Attempt
from fecd.kernels.arrays import Integers, Symbols
from fecd.pipeline.stage import Stage
from fecd.streams import Stream, read_padded

_STEPS_PER_BRANCH = 1000


class Forney(Stage):
    """Cells of `unit` symbols enter the branches in turn, and branch j holds j times `cells` of them.

    The branches start full of zeros, and zeros flush them at the end.
    """

    keeps_distance = True

    def __init__(self, field: Field, branches: int, cells: int, unit: int = 1) -> None:
        self.field, self._unit = field, unit
        self.period = branches * unit
        """The symbols in one turn of the branches."""
        self._step = cells * self.period
        self.delay = (branches - 1) * self._step

    def adds_whole_symbols(self, width: int) -> bool:
        return self.delay * self.field.bits % width == 0

    def length(self, length: int) -> int:
        return length + self.delay

    def sources(self, places: Integers, length: int, depth: float | None) -> Integers:
        """The zeros that fill and flush the branches are shared out among the other symbols."""
        return np.asarray(
            (places - places % self.period // self._unit * self._step) % max(length, 1)
        )

    def _moved(self, held: Symbols, start: int, lead: int, step: int) -> Symbols:
        """For each position from `start`, the held symbol that is `lead` plus its branch times `step`
        further on. `held` is longer than the result by the greatest delay."""
        count, period = held.shape[1] - self.delay, self.period
        work.spend(_STEPS_PER_BRANCH * min(period, count) + 2 * held.size, "interleaving")
        moved = np.empty((len(held), count, *held.shape[2:]), held.dtype)
        for first in range(min(period, count)):
            shift = lead + (start + first) % period // self._unit * step
            moved[:, first::period] = held[:, first + shift : count + shift : period]
        return moved

    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]:
        def read(start: int, stop: int) -> Symbols:
            held = read_padded(source, start - self.delay, stop)
            return self._moved(held, start, self.delay, -self._step)

        return Stream(self.length(source.length), read)

    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        def read(start: int, stop: int) -> Received:
            held = source.read(start, stop + self.delay)
            return held.rearranged(lambda array: self._moved(array, start, 0, self._step))

        return Stream(length, read)
