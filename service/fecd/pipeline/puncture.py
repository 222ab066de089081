"""Puncturing, which raises the rate by leaving bits unsent."""

from fractions import Fraction

import numpy as np

from fecd.algebra.field import gf
from fecd.codes.shortened import widened
from fecd.decoders.base import Received
from fecd.decoders.frames import Attempt
from fecd.kernels.arrays import Integers, Mask, Symbols
from fecd.pipeline.stage import Stage
from fecd.streams import Stream


class Puncture(Stage):
    """Sends the bits that a repeating pattern marks. The others reach the decoder as erasures."""

    field = gf(2)

    def __init__(self, pattern: Mask) -> None:
        self._pattern, self._sent = pattern, np.flatnonzero(pattern)
        self.period = len(pattern)
        self.rate = Fraction(len(pattern), len(self._sent))
        taken = np.append(self._sent[1:], self.period + self._sent[0])
        self.thinning = float((taken / np.arange(1, len(taken) + 1)).max())

    def adds_whole_symbols(self, width: int) -> bool:
        return width == 1

    def length(self, length: int) -> int:
        periods, rest = divmod(length, len(self._pattern))
        return periods * len(self._sent) + int(np.searchsorted(self._sent, rest))

    def _is_sent(self, start: int, stop: int) -> Mask:
        return np.resize(np.roll(self._pattern, -(start % len(self._pattern))), stop - start)

    def _source_place(self, sent: int) -> int:
        periods, rest = divmod(sent, len(self._sent))
        return periods * len(self._pattern) + int(self._sent[rest])

    def sources(self, places: Integers, length: int, depth: float | None) -> Integers:
        periods, rest = np.divmod(places, len(self._sent))
        return np.asarray(periods * self.period + self._sent[rest])

    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]:
        def read(start: int, stop: int) -> Symbols:
            first, last = (min(self._source_place(end), source.length) for end in (start, stop))
            return source.read(first, last).compress(self._is_sent(first, last), axis=1)

        return Stream(self.length(source.length), read)

    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        def read(start: int, stop: int) -> Received:
            held, is_sent = (
                source.read(self.length(start), self.length(stop)),
                self._is_sent(start, stop),
            )
            whole = held.rearranged(lambda array: widened(array, is_sent, stop - start))
            whole.erased = whole.flags | ~is_sent
            return whole

        return Stream(length, read)
