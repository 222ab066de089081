"""Giving erasures to a bounded decoder that corrects only errors."""

from abc import abstractmethod

import numpy as np

from fecd.codes.base import BlockCode
from fecd.decoders.base import Decoded, Decoder, Received
from fecd.decoders.syndrome_search import SyndromeSearch
from fecd.kernels.arrays import Symbols


class ErrorsOnly(Decoder):
    def __init__(self, code: BlockCode, distance: int | None) -> None:
        self._code, self.distance = code, distance

    @abstractmethod
    def _correct(self, symbols: Symbols) -> Decoded: ...

    def decode(self, received: Received) -> Decoded:
        decoded = self._correct(received.symbols)
        if received.erased is not None and len(rows := np.flatnonzero(received.erased.any(axis=1))):
            other = self._with_erasures(received.rows(rows))
            decoded.words[rows], decoded.errors[rows] = other.words, other.errors
        return decoded

    def _with_erasures(self, received: Received) -> Decoded:
        if self._code.field.q != 2 or self.distance is None:
            return SyndromeSearch(self._code, self.distance).decode(received)
        # All zeros or all ones is right in at least half the erasures, which is within the radius.
        assert received.erased is not None
        trials = []
        for filled in (received.symbols & ~received.erased, received.symbols | received.erased):
            found = self._correct(filled)
            trial = Decoded.compare(received, found.words, found.failed)
            trials.append(trial.within(received, self.distance))
        trials[0].update(np.arange(len(received.symbols)), trials[1])
        return trials[0]
