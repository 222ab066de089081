"""Stages for bits that both ends know: padding, which is sent, and shortening, which is not."""

from typing import Literal

import numpy as np

from fecd.algebra.field import Field, gf
from fecd.decoders.base import Received
from fecd.decoders.frames import Attempt
from fecd.decoders.known_bits import certainty
from fecd.errors import InvalidCodeError, InvalidPayloadError
from fecd.kernels.arrays import Integers, Symbols
from fecd.pipeline.regroup import as_symbols
from fecd.pipeline.stage import Stage
from fecd.streams import Stream, read_padded, side_by_side


class Pad(Stage):
    """Adds fixed bits at one end of each frame. They are symbols of the field if they fill them."""

    keeps_distance = True

    def __init__(self, field: Field, pattern: Symbols, at: Literal["start", "end"]) -> None:
        self.field = gf(2) if len(pattern) % field.bits else field
        self.bits, self._added = pattern, as_symbols(pattern, self.field)
        self.lead = len(self._added) if at == "start" else 0
        self.survives_padding, self.keeps_zero = at == "start", not pattern.any()

    def adds_whole_symbols(self, width: int) -> bool:
        return len(self.bits) % width == 0

    def length(self, length: int) -> int:
        return length + len(self._added)

    def sources(self, places: Integers, length: int, depth: float | None) -> Integers:
        return places - self.lead

    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]:
        added, place = Stream.of(self._added[None]), 0 if self.lead else source.length

        def read(start: int, stop: int) -> Symbols:
            symbols = read_padded(source, start - self.lead, stop - self.lead)
            first, last = max(start, place), min(stop, place + added.length)
            if first < last:  # so the symbols are a padded copy
                symbols[:, first - start : last - start] = added.read(first - place, last - place)
            return symbols

        return Stream(self.length(source.length), read)

    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        return source.part(self.lead, length)


class Shorten(Stage):
    """Leaves out bits of each frame that are always zero. The receiver puts them back as certain."""

    field, keeps_distance, survives_padding = gf(2), True, False

    def __init__(self, positions: Integers) -> None:
        self._positions = positions

    def adds_whole_symbols(self, width: int) -> bool:
        return len(self._positions) % width == 0

    def check_frame(self, length: int) -> None:
        if self._positions[-1] >= length or len(self._positions) == length:
            raise InvalidCodeError(
                f"positions: they must lie among the frame's {length} bits, and leave some"
            )

    def length(self, length: int) -> int:
        return length - int(np.searchsorted(self._positions, length))

    def _within(self, start: int, stop: int) -> Integers:
        first, last = np.searchsorted(self._positions, [start, stop])
        return self._positions[first:last] - start

    def _source_place(self, sent: int) -> int:
        """That of the bit after the first `sent` that are sent, or of the zeros just before it."""
        return sent + int(np.searchsorted(self._positions - np.arange(len(self._positions)), sent))

    def forward(self, source: Stream[Symbols]) -> Stream[Symbols]:
        total = self.length(source.length)

        def read(start: int, stop: int) -> Symbols:
            first = self._source_place(start)
            last = source.length if stop == total else self._source_place(stop)
            bits, left_out = source.read(first, last), self._within(first, last)
            if (ones := bits[:, left_out].any(axis=0)).any():
                raise InvalidPayloadError(
                    f"the payload: bit {first + left_out[ones.argmax()]} of a frame is 1 where the "
                    "shorten stage leaves out a zero"
                )
            return np.delete(bits, left_out, axis=1)

        return Stream(total, read)

    def backward(self, source: Stream[Received], length: int, attempt: Attempt) -> Stream[Received]:
        def read(start: int, stop: int) -> Received:
            held = source.read(self.length(start), self.length(stop))
            places = np.full(stop - start, held.shape[1])
            places[np.delete(np.arange(stop - start), self._within(start, stop))] = range(
                held.shape[1]
            )
            soft = None if held.soft is None else certainty(held.soft)
            zero = Received(np.zeros((len(held.symbols), 1), np.uint8), None, soft)
            with_zero: Received = side_by_side(held, zero)
            return with_zero.rearranged(lambda array: array.take(places, axis=1))

        return Stream(length, read)
