"""Stages that add a known pattern: a fixed mask, or a scrambler's sequence."""

from abc import abstractmethod
from dataclasses import replace
from typing import Literal

import numpy as np

from fecd.algebra.field import Field
from fecd.decoders.base import Received
from fecd.decoders.frames import Attempt
from fecd.errors import InvalidCodeError
from fecd.kernels.arrays import Soft, Symbols
from fecd.pipeline.regroup import as_symbols, to_bits
from fecd.pipeline.sequences import BitSequence
from fecd.pipeline.stage import Stage
from fecd.streams import Stream, read_padded
from fecd.tables import table

_TABLED_SYMBOLS = 1 << 16


def negated(soft: Soft, where: Symbols) -> Soft:
    """The soft values of bits that were inverted wherever `where` is 1."""
    signs = 1 - 2 * where.view(np.int8)
    flipped: Soft = (np.maximum(soft, -127) if soft.dtype == np.int8 else soft) * signs
    return flipped


class Additive(Stage):
    """Adding bits modulo 2 undoes itself, and changes only the sign of a soft value."""

    keeps_distance = keeps_places = True
    keeps_zero = False

    @abstractmethod
    def pattern(self, start: int, stop: int, length: int) -> Symbols:
        """What is added to these symbols of a frame of this length, as one row."""

    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]:
        def read(start: int, stop: int) -> Symbols:
            return source.read(start, stop) ^ self.pattern(start, stop, source.length)

        return Stream(source.length, read)

    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        def read(start: int, stop: int) -> Received:
            held, pattern = source.read(start, stop), self.pattern(start, stop, length)
            soft = held.soft
            if soft is not None:
                soft = negated(soft, to_bits(pattern, self.field.bits))
            return replace(held, symbols=held.symbols ^ pattern, soft=soft)

        return Stream(length, read)


class Xor(Additive):
    """A mask at one end of each frame. A last frame that is shorter than the mask takes that end of it."""

    def __init__(self, field: Field, mask: Symbols, at: Literal["start", "end"]) -> None:
        fill = -len(mask) % field.bits
        whole = np.pad(mask, (fill, 0) if at == "end" else (0, fill))
        self.field, self._mask, self._at = field, Stream.of(as_symbols(whole, field)[None]), at

    def reads_as_padded(self, short: int, long: int) -> bool:
        return short == long or (self._at == "start" and short >= self._mask.length)

    def check_frame(self, length: int) -> None:
        if self._mask.length > length:
            raise InvalidCodeError(
                f"the mask is longer than the frame, which has {length * self.field.bits} bits there"
            )

    def pattern(self, start: int, stop: int, length: int) -> Symbols:
        offset = length - self._mask.length if self._at == "end" else 0
        return read_padded(self._mask, start - offset, stop - offset)


class Scrambler(Additive):
    """A sequence that starts afresh with each frame."""

    survives_padding = False

    def __init__(self, field: Field, sequence: BitSequence) -> None:
        self.field, self._sequence = field, sequence

    def _symbols(self, start: int, stop: int) -> Symbols:
        width = self.field.bits
        return as_symbols(self._sequence(start * width, stop * width), self.field)[None]

    @table
    def _first_symbols(self) -> Symbols:
        return self._symbols(0, _TABLED_SYMBOLS)

    def pattern(self, start: int, stop: int, length: int) -> Symbols:
        if stop <= _TABLED_SYMBOLS:
            return self._first_symbols[:, start:stop]
        return self._symbols(start, stop)
