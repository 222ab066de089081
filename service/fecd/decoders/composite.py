"""Decoders that work through the decoders of a code's parts."""

from collections.abc import Callable

import numpy as np

from fecd.codes.composite import DirectSum, Interleaved, Plotkin, Product, columns_of, from_columns
from fecd.decoders.adapters import Adapter
from fecd.decoders.base import FAILED, Decoded, Decoder, Received
from fecd.kernels.arrays import Symbols
from fecd.kernels.search import distances

_ROUNDS = 8


class Bounded(Decoder):
    """Holds a decoder that always reaches `distance`, and often goes further, to just that."""

    def __init__(self, inner: Decoder, distance: int, name: str) -> None:
        self._inner, self.name, self.is_practical = inner, name, inner.is_practical
        self.distance: int = distance

    def decode(self, received: Received) -> Decoded:
        hard = Received(received.symbols, received.erased)
        return self._inner.decode(hard).within(received, self.distance)


def _of_columns(received: Received, width: int) -> Received:
    return received.rearranged(lambda array: columns_of(array, width))


def _of_rows(received: Received, width: int) -> Received:
    return received.rearranged(lambda array: array.reshape(-1, width, *array.shape[2:]))


class InterleavedDecoder(Adapter[Interleaved]):
    """Each codeword has the inner decoder's radius to itself, which is the point of interleaving."""

    def __init__(self, code: Interleaved, inner: Decoder) -> None:
        super().__init__(code, inner)
        self.distance, self.guarantee = None, inner.assured or None

    def decode(self, received: Received) -> Decoded:
        depth = self.code.depth
        decoded = self.inner.decode(_of_columns(received, depth))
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
    """The halves differ by v. Without v they are two copies of u, and one of them is good enough."""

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


def generalized_minimum_distance(
    outer: Decoder, symbols: Symbols, costs: Symbols, inner_distance: int
) -> Decoded:
    """Forney's method. Each symbol came from an inner word at a cost of 2e + s, or of
    `inner_distance` if that failed. Erase ever cheaper ones, until a result passes the test that at
    most one codeword can."""
    assert outer.distance is not None
    result = Decoded(symbols.copy(), np.full(len(symbols), FAILED, np.int32))
    for threshold in sorted({inner_distance, *np.unique(costs).tolist()} - {0}, reverse=True):
        if not len(rows := np.flatnonzero(result.failed)):
            break
        trial = outer.decode(Received(symbols[rows], costs[rows] >= threshold))
        charged = np.where(
            trial.words == symbols[rows], costs[rows], 2 * inner_distance - costs[rows]
        )
        trial.errors[charged.sum(axis=1) >= inner_distance * outer.distance] = FAILED
        result.update(rows, trial)
    return result


def inner_costs(received: Received, decoded: Decoded, distance: int) -> Symbols:
    return np.where(decoded.failed, distance, 2 * decoded.errors + received.erasure_counts)


class ProductDecoder(PairDecoder):
    """Reaches the product of the two distances, which decoding rows and then columns does not."""

    name = "generalized_minimum_distance"

    def __init__(self, code: Product, first: Decoder, second: Decoder) -> None:
        super().__init__(first, second)
        self._code = code
        self.distance: int = (first.distance or 1) * (second.distance or 1)

    def decode(self, received: Received) -> Decoded:
        inner, count, distance = self._code.second, len(received.symbols), self.second.distance or 1
        rows = _of_rows(received, inner.n)
        found = self.second.decode(rows)
        symbols = columns_of(inner.messages(found.words).reshape(count, -1), inner.k)
        costs = inner_costs(rows, found, distance).reshape(count, -1).repeat(inner.k, axis=0)
        columns = generalized_minimum_distance(self.first, symbols, costs, distance)
        words = inner.encode(from_columns(columns.words, inner.k).reshape(-1, inner.k))
        failed = columns.errors.reshape(count, -1).min(axis=1) < 0
        return Decoded.compare(received, words.reshape(count, -1), failed).within(
            received, self.distance
        )


class IterativeProductDecoder(PairDecoder):
    """Rows and columns in turn. It has no guarantee, but mends far more scattered errors."""

    name = "iterative"

    def __init__(self, code: Product, first: Decoder, second: Decoder) -> None:
        super().__init__(first, second)
        self._code = code

    @staticmethod
    def _sweep(decoder: Decoder, lines: Received, back: Callable[[Symbols], Symbols]) -> Received:
        found = decoder.decode(lines)
        failed = found.failed[:, None]
        erased = None if lines.erased is None else back(lines.erased & failed)
        return Received(back(np.where(failed, lines.symbols, found.words)), erased)

    def decode(self, received: Received) -> Decoded:
        code, width, now = self._code, self._code.second.n, received
        for _ in range(_ROUNDS):
            before = now
            now = self._sweep(self.second, _of_rows(now, width), lambda a: a.reshape(-1, code.n))
            now = self._sweep(self.first, _of_columns(now, width), lambda a: from_columns(a, width))
            if np.array_equal(now.symbols, before.symbols) and np.array_equal(
                now.erasure_counts, before.erasure_counts
            ):
                break
        failed = distances(code.encode(code.messages(now.symbols)), now.symbols) > 0
        return Decoded.compare(received, now.symbols, failed | (now.erasure_counts > 0))
