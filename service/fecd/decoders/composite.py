"""Decoders that work through the decoders of a code's parts."""

import numpy as np

from fecd import work
from fecd.codes.composite import DirectSum, Interleaved, Plotkin, columns_of, from_columns
from fecd.decoders.adapters import Adapter
from fecd.decoders.base import FAILED, Decoded, Decoder, Received


class Bounded(Decoder):
    """Make a bounded decoder from one that always reaches `distance`, by failing any word beyond it."""

    def __init__(self, inner: Decoder, distance: int, name: str) -> None:
        self._inner, self.name, self.is_practical = inner, name, inner.is_practical
        self.distance: int = distance

    @property
    def cost(self) -> work.Cost:
        return self._inner.cost

    def decode(self, received: Received) -> Decoded:
        hard = Received(received.symbols, received.erased)
        return self._inner.decode(hard).within(received, self.distance)


def of_columns(received: Received, width: int) -> Received:
    return received.rearranged(lambda array: columns_of(array, width))


class InterleavedDecoder(Adapter[Interleaved]):
    """Each codeword has the inner decoder's radius to itself, which is the point of interleaving."""

    def __init__(self, code: Interleaved, inner: Decoder) -> None:
        super().__init__(code, inner)
        self.distance, self.guarantee = None, inner.assured or None
        self.is_blockwise = True

    @property
    def cost(self) -> work.Cost:
        return self.inner.cost * self.code.depth

    @property
    def burst_length(self) -> int | None:
        length = self.inner.burst_length
        return length and length * self.code.depth

    def decode(self, received: Received) -> Decoded:
        depth = self.code.depth
        decoded = self.inner.decode(of_columns(received, depth))
        errors = decoded.errors.reshape(-1, depth)
        totals = np.where(errors.min(axis=1) < 0, FAILED, errors.sum(axis=1)).astype(np.int32)
        counts = (
            None
            if decoded.iterations is None
            else decoded.iterations.reshape(-1, depth).max(axis=1)
        )
        return Decoded(from_columns(decoded.words, depth), totals, iterations=counts)


class PairDecoder(Decoder):
    def __init__(self, first: Decoder, second: Decoder) -> None:
        self.first, self.second = first, second
        self.is_practical = first.is_practical and second.is_practical

    @property
    def cost(self) -> work.Cost:
        return self.first.cost * 2 + self.second.cost


class DirectSumDecoder(PairDecoder):
    name = "componentwise"

    def __init__(self, code: DirectSum, first: Decoder, second: Decoder) -> None:
        super().__init__(first, second)
        self._split = code.first.n

    def decode(self, received: Received) -> Decoded:
        left = self.first.decode(received.rearranged(lambda array: array[:, : self._split]))
        right = self.second.decode(received.rearranged(lambda array: array[:, self._split :]))
        return Decoded.compare(
            received, np.hstack([left.words, right.words]), left.failed | right.failed
        )


class PlotkinDecoder(PairDecoder):
    """Decode the (u, u + v) construction.

    The difference of the two halves is a noisy copy of v, which is decoded first. Subtracting v
    leaves two noisy copies of u. Both are decoded, and the result nearer to the received word wins.

    The construction is from Plotkin, "Binary codes with specified minimum distance", 1960.
    """

    name = "componentwise"

    def __init__(self, code: Plotkin, first: Decoder, second: Decoder) -> None:
        super().__init__(first, second)
        self._field = code.field

    def decode(self, received: Received) -> Decoded:
        field, (left, right) = self._field, np.hsplit(received.symbols, 2)
        lost = [None, None] if received.erased is None else np.hsplit(received.erased, 2)
        either = None if received.erased is None else np.logical_or(*np.hsplit(received.erased, 2))
        v = self.second.decode(Received(field.subtract(right, left), either))
        trials = []
        for copy, erased in zip((left, field.subtract(right, v.words)), lost, strict=True):
            u = self.first.decode(Received(copy, erased))
            words = np.hstack([u.words, field.add(u.words, v.words)])
            trials.append(Decoded.compare(received, words, u.failed | v.failed))
        better = np.flatnonzero(trials[0].failed | (trials[1].errors < trials[0].errors))
        trials[0].update(better, Decoded(trials[1].words[better], trials[1].errors[better]))
        return trials[0]
