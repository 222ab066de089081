"""A payload as a sequence of symbols that is read and written a piece at a time."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from fecd.algebra.field import Field
from fecd.decoders.base import Received
from fecd.errors import InvalidPayloadError
from fecd.framing import soft_input
from fecd.kernels import bits
from fecd.kernels.arrays import Soft, Symbols
from fecd.kernels.soft import center_bytes, largest_magnitude
from fecd.storage import Blob

SoftFormat: TypeAlias = Literal["llr_f32", "llr_i8", "soft_u8"]


@dataclass
class Packed:
    """Bits, top bit first, cut into symbols. Zeros follow the last."""

    field: Field
    blob: Blob
    size: int
    """In bits. Every payload measures itself in bits if symbols are made of them, else in symbols."""
    may_have_fill: bool = False

    @classmethod
    def of_bytes(cls, field: Field, blob: Blob, key: str) -> "Packed":
        require_bits(field, key)
        return cls(field, blob, 8 * blob.size, may_have_fill=True)

    def read(self, start: int, count: int) -> Symbols:
        byte, offset = divmod(start * self.field.bits, 8)
        data = self.blob.read(byte, bits.byte_count(offset + count * self.field.bits))
        return bits.unpack(data, self.field.bits, count, offset)

    def write(self, start: int, symbols: Symbols) -> None:
        """`start` must fall on a byte boundary. Whatever passes `size` is dropped."""
        byte, width = start * self.field.bits // 8, self.field.bits
        if width == 8 and 8 * (byte + symbols.size) <= self.size:
            self.blob.write(byte, symbols)
        elif width == 1:
            self.blob.write(byte, np.packbits(symbols.reshape(-1)[: self.size - start]))
        else:
            self.write_bytes(byte, bits.pack(symbols.reshape(-1), width))

    def write_bytes(self, byte: int, data: Symbols) -> None:
        data = data[: self.blob.size - byte]
        if 8 * (byte + len(data)) > self.size:
            data = data.copy()
            data[-1] &= 0xFF << -self.size % 8 & 0xFF
        self.blob.write(byte, data)


@dataclass
class Listed:
    """Symbols in an array. Zeros follow the last."""

    field: Field
    symbols: Symbols
    may_have_fill = False

    @property
    def size(self) -> int:
        return len(self.symbols) * (self.field.bits or 1)

    def read(self, start: int, count: int) -> Symbols:
        part = self.symbols[start : start + count]
        return part if len(part) == count else np.pad(part, (0, count - len(part)))

    def write(self, start: int, symbols: Symbols) -> None:
        room = self.symbols[start : start + symbols.size]
        room[:] = symbols.reshape(-1)[: len(room)]


@dataclass
class SoftValues:
    """One confidence for each bit."""

    field: Field
    blob: Blob
    format: SoftFormat
    positive: int = 0
    """The bit that a positive value stands for."""
    may_have_fill: bool = True

    def __post_init__(self) -> None:
        require_bits(self.field, "soft input")
        self._width = 4 if self.format == "llr_f32" else 1
        self.size, extra = divmod(self.blob.size, self._width)
        if extra:
            raise InvalidPayloadError(
                f"the body: {self.blob.size} bytes are not a whole number of 4-byte llr_f32 values"
            )

    def values(self, start: int, count: int) -> Soft:
        data = self.blob.read(start * self._width, count * self._width)
        if self.format == "soft_u8":
            return center_bytes(data)
        if self.format == "llr_i8":
            small = data.view(np.int8)
            return -np.maximum(small, -127) if self.positive else small
        values = data.view("<f4")
        values = values if values.flags.aligned else values.copy()
        largest = largest_magnitude(values)
        if math.isnan(largest):
            raise InvalidPayloadError(
                f"soft input: value {start + np.isnan(values).argmax()} is NaN"
            )
        if largest and not soft_input.ORDINARY[0] < largest < soft_input.ORDINARY[1]:
            values = soft_input.in_range(values)
        elif not start:
            soft_input.refuse_wrapped(values, largest)
        signed: Soft = -values if self.positive else values
        return signed

    def receive(self, start: int, blocks: int, length: int) -> Received:
        width = self.field.bits
        values = self.values(start * width, blocks * length * width)
        return Received.from_soft(self.field, values.reshape(blocks, length * width))


Hard: TypeAlias = Packed | Listed
Payload: TypeAlias = Hard | SoftValues


def require_bits(field: Field, key: str) -> None:
    if not field.bits:
        raise InvalidPayloadError(
            f"{key}: symbols of {field} are not made of bits, so this code takes and gives only "
            f'"symbols", a list of integers in 0..{field.order}'
        )


def symbol_count(field: Field, size: int) -> int:
    """The symbols that hold a payload of this size."""
    return -(-size // (field.bits or 1))


def all_symbols(payload: Hard) -> Symbols:
    return payload.read(0, symbol_count(payload.field, payload.size))
