"""The stage between two alphabets: the same bits, cut into symbols of another width."""

import numpy as np

from fecd.algebra.field import Field
from fecd.decoders.base import Received
from fecd.decoders.frames import Attempt
from fecd.kernels import bits
from fecd.kernels.arrays import Integers, Mask, Symbols
from fecd.pipeline.stage import Stage
from fecd.streams import Stream, read_padded


def regrouped_length(length: int, source: Field, target: Field) -> int:
    """How many of the target's symbols hold that many of the source's."""
    return -(-length * (source.bits or 1) // (target.bits or 1))


def to_bits(rows: Symbols, width: int) -> Symbols:
    if width == 1:
        return rows
    flat = np.unpackbits(bits.pack(rows.reshape(-1), width), count=rows.size * width)
    return flat.reshape(len(rows), -1)


def from_bits(rows: Symbols, width: int) -> Symbols:
    if width == 1:
        return rows
    return bits.unpack(np.packbits(rows), width, rows.size // width).reshape(len(rows), -1)


def as_symbols(pattern: Symbols, field: Field) -> Symbols:
    """A vector of bits as the field's symbols."""
    return from_bits(pattern[None], field.bits).reshape(-1)


def _covering(start: int, stop: int, width: int, other: int) -> tuple[int, int, slice]:
    """The symbols of the other width that hold these, and where among their bits these lie."""
    first, offset = divmod(start * width, other)
    return first, -(-stop * width // other), slice(offset, offset + (stop - start) * width)


def regrouped(source: Stream[Symbols], field: Field, target: Field, length: int) -> Stream[Symbols]:
    """The first `length` symbols of the target that the source's bits make. Zeros fill the last."""
    if field.bits == target.bits:
        return source.part(0, length)

    def read(start: int, stop: int) -> Symbols:
        first, last, wanted = _covering(start, stop, target.bits, field.bits)
        held = to_bits(read_padded(source, first, last), field.bits)
        return from_bits(held[:, wanted], target.bits)

    return Stream(length, read)


class Regroup(Stage):
    keeps_distance = keeps_places = True

    def __init__(self, field: Field, target: Field) -> None:
        self.field, self._target = field, target

    def length(self, length: int) -> int:
        return regrouped_length(length, self.field, self._target)

    def sources(self, places: Integers, length: int, depth: float | None) -> Integers:
        return np.asarray(places * (self._target.bits or 1) // (self.field.bits or 1))

    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]:
        return regrouped(source, self.field, self._target, self.length(source.length))

    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        width, other = self.field.bits, self._target.bits

        def read(start: int, stop: int) -> Received:
            first, last, wanted = _covering(start, stop, width, other)
            held = source.read(first, last)

            def regroup_marks(marks: Mask | None, each: int) -> Mask | None:
                """A symbol is marked if any of its bits is. Each mark stands for `each` bits."""
                if marks is None:
                    return None
                by_bit = marks.repeat(each, axis=1) if each > 1 else marks
                return from_bits(by_bit[:, wanted].view(np.uint8), width) > 0

            if held.erased is not None and held.soft is not None and other > 1:
                erased = regroup_marks(
                    held.soft == 0, 1
                )  # only some of a symbol's bits may be lost
            else:
                erased = regroup_marks(held.erased, other)
            return Received(
                from_bits(to_bits(held.symbols, other)[:, wanted], width),
                erased,
                None if held.soft is None else held.soft[:, wanted],
                doubtful=regroup_marks(held.doubtful, other),
            )

        return Stream(length, read)
