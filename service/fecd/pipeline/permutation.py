"""Stages that reorder each group of symbols: a given order, a reversal, or a block interleaver."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fecd.algebra.field import Field
from fecd.decoders.base import Received
from fecd.decoders.frames import Attempt
from fecd.errors import InvalidCodeError
from fecd.kernels.arrays import Integers, Symbols
from fecd.kernels.bits import translate
from fecd.pipeline.regroup import from_bits, to_bits
from fecd.pipeline.stage import Stage
from fecd.streams import Stream, T


def inverse(order: Integers) -> Integers:
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return places


class Permutation(Stage):
    """Symbol i of each group's output is symbol `order[i]` of its input.

    A short last group is pruned: the places that it lacks are passed over.
    """

    keeps_distance, survives_padding = True, False

    def __init__(self, field: Field, order: Integers) -> None:
        self.field, self.order = field, order

    @property
    def bit_order(self) -> Integers:
        return np.ravel(self.order[:, None] * self.field.bits + np.arange(self.field.bits))

    def check_frame(self, length: int) -> None:
        if length % len(self.order):
            width, unit = (self.field.bits, "bits") if self.field.bits else (1, "symbols")
            raise InvalidCodeError(
                f"it reorders {len(self.order) * width} {unit} at a time, and the frame has "
                f"{length * width} there, which is no multiple of that"
            )

    def sources(self, places: Integers, length: int, depth: float | None) -> Integers:
        offsets, rest = places % len(self.order), length % len(self.order)
        pruned = np.resize(self.order[self.order < rest], len(self.order))
        moved = np.where(places < length - rest, self.order[offsets], pruned[offsets])
        return np.asarray(places - offsets + moved)

    def _moved(self, rows: Symbols, arrange: Callable[[Integers], Integers]) -> Symbols:
        size, other_axes = len(self.order), rows.shape[2:]
        groups, rest = divmod(rows.shape[1], size)
        whole = rows[:, : groups * size].reshape(len(rows), groups, size, *other_axes)
        moved = whole.take(arrange(self.order), axis=2).reshape(
            len(rows), groups * size, *other_axes
        )
        if not rest:
            return moved
        last = rows[:, groups * size :].take(arrange(self.order[self.order < rest]), axis=1)
        return np.hstack([moved, last])

    def _by_groups(self, source: Stream[T], move: Callable[[T], T]) -> Stream[T]:
        def read(start: int, stop: int) -> T:
            size = len(self.order)
            first, last = start - start % size, min(stop + -stop % size, source.length)
            return move(source.read(first, last))[:, start - first : stop - first]

        return Stream(source.length, read)

    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]:
        return self._by_groups(source, lambda rows: self._moved(rows, np.asarray))

    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        return self._by_groups(
            source, lambda held: held.rearranged(lambda a: self._moved(a, inverse))
        )


class SymbolReversal(Stage):
    """Reverses the bits of each symbol, by a table."""

    keeps_distance = keeps_places = True

    def __init__(self, field: Field) -> None:
        symbols = field.array(np.arange(field.q))[:, None]
        self.field, self._table = (
            field,
            from_bits(to_bits(symbols, field.bits)[:, ::-1], field.bits)[:, 0],
        )

    @property
    def bit_order(self) -> Integers:
        return np.arange(self.field.bits)[::-1]

    def _reversed(self, rows: Symbols) -> Symbols:
        return translate(rows, self._table) if self.field.q == 256 else self._table.take(rows)

    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]:
        return source.map(self._reversed)

    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        def restored(held: Received) -> Received:
            soft = held.soft
            if soft is not None:
                soft = soft.reshape(*held.shape, self.field.bits)[:, :, ::-1].reshape(soft.shape)
            return replace(held, symbols=self._reversed(held.symbols), soft=soft)

        return source.map(restored)
