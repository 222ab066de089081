"""Differential coding, after which the polarity of the channel no longer matters."""

from collections.abc import Iterator

import numpy as np

from fecd.algebra.field import gf
from fecd.decoders.base import Received
from fecd.decoders.frames import Attempt
from fecd.kernels.arrays import Mask, Symbols
from fecd.pipeline.masks import negated
from fecd.pipeline.stage import Stage
from fecd.streams import Stream, side_by_side


def differences(held: Received) -> Received:
    """Each bit but the first, plus the one before it. A sum is as weak as the weaker of its terms."""

    def either(marks: Mask | None) -> Mask | None:
        return None if marks is None else marks[:, 1:] | marks[:, :-1]

    symbols, soft = held.symbols[:, 1:] ^ held.symbols[:, :-1], held.soft
    if soft is not None:
        sizes = np.abs(np.maximum(soft, -127) if soft.dtype == np.int8 else soft)
        soft = negated(np.minimum(sizes[:, 1:], sizes[:, :-1]), symbols)
    return Received(symbols, either(held.erased), soft, doubtful=either(held.doubtful))


def _zero_before(held: Received) -> Received:
    """The known bit before the first. It need be no surer than that one, with which it is summed."""
    first = held[:, :1]
    soft = None if first.soft is None else negated(first.soft, first.symbols)
    return Received(np.zeros_like(first.symbols), None, soft)


class Differential(Stage):
    """Sends each bit plus the bit sent before it. The bit before the first is zero."""

    field, survives_padding = gf(2), False

    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]:
        def pieces() -> Iterator[Symbols]:
            last = np.zeros((1, 1), np.uint8)
            for piece in source.pieces():
                sent = np.bitwise_xor.accumulate(piece, axis=1) ^ last
                last = sent[:, -1:]
                yield sent

        return Stream.in_order(source.length, pieces)

    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        def read(start: int, stop: int) -> Received:
            held = source.read(max(start - 1, 0), stop)
            return differences(held if start else side_by_side(_zero_before(held), held))

        return Stream(length, read)
