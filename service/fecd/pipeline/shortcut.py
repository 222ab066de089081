"""A fast way through the commonest pipeline: one block code, then only masks, markers and bit orders.

Such a frame is a codeword at a fixed place, with its bits perhaps reordered, plus a constant. So
whole bytes of frames can be turned into bare codewords and back in a pass or two, and the code's
own fast paths do the rest. A short binary code needs no pass to reorder its bits, because the
reordered words form a code too, whose tables are as fast.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from fecd.codes.base import BlockCode
from fecd.codes.linear import from_generator
from fecd.decoders.syndrome_table import SyndromeTable
from fecd.framing import decoding, encoding
from fecd.framing.codec import Codec
from fecd.framing.lengths import message_size
from fecd.framing.payloads import Packed
from fecd.kernels import bits
from fecd.kernels.arrays import Bytes, Integers, Symbols
from fecd.kernels.reorder import BitOrder
from fecd.pipeline.coding import Coding
from fecd.pipeline.known_bits import Pad
from fecd.pipeline.marker import MarkerInData
from fecd.pipeline.masks import Additive
from fecd.pipeline.permutation import Permutation, SymbolReversal, inverse
from fecd.pipeline.regroup import Regroup
from fecd.pipeline.stage import Stage
from fecd.storage import MemoryBlob
from fecd.streams import Stream

_LEAST_ROW_BYTES = 4096


def _sent(symbols: Symbols, stages: Sequence[Stage]) -> Symbols:
    stream = Stream.of(symbols[None])
    for stage in stages:
        stream = stage.forward(stream)
    return stream.whole().reshape(-1)


def _combined(orders: Sequence[Integers], size: int) -> Integers:
    """The order of `size` bits after each of these orders has been applied to its groups."""
    places = np.arange(size)
    for order in orders:
        places = places.reshape(-1, len(order))[:, order].ravel()
    return places


def _has_packed_table(codec: Codec) -> bool:
    decoder = codec.decoder()
    return isinstance(decoder, SyndromeTable) and decoder.has_packed_form


def _reordered(code: BlockCode, order: Integers) -> Codec:
    generator = code.generator_matrix[:, _combined([order], code.n)]
    return Codec(from_generator(code.field, generator, code.distance))


class Reordering(NamedTuple):
    forward: BitOrder
    backward: BitOrder
    mixes_bytes: bool

    @classmethod
    def of(cls, order: Integers) -> Self:
        return cls(BitOrder.of(order), BitOrder.of(inverse(order)), 8 % len(order) != 0)


@dataclass(frozen=True)
class Shortcut:
    codec: Codec
    constant: Bytes
    """What is sent for zero codewords, over a whole number of frames and of bytes."""
    reordering: Reordering | None
    word: slice | None
    """The bytes of a frame that hold the codeword and its fill, if a frame has other bits too."""
    harmless_bits: int = 8
    """With no more wrong bits than this beside the codeword, no marker can fail its frame."""
    only_decoder: str | None = None
    """If the codec is of the reordered words, the one decoder that is sure to treat them alike."""

    @classmethod
    def of(cls, stages: Sequence[Stage], frame: int | None) -> Self | None:
        first, *later = stages
        if not isinstance(first, Coding) or not isinstance(code := first.codec.code, BlockCode):
            return None
        codec, width, size = first.codec, code.field.bits, code.n + first.codec.fill
        pads = [stage for stage in later if isinstance(stage, Pad)]
        orders = [s.bit_order for s in later if isinstance(s, Permutation | SymbolReversal)]
        others = [stage for stage in later if isinstance(stage, Additive | MarkerInData | Regroup)]
        if frame != code.k or len(pads) + len(orders) + len(others) < len(later):
            return None
        group = math.lcm(*map(len, orders))
        if any(stage.field.bits not in (1, 8) for stage in stages) or size * width % group:
            return None
        if not BitOrder.serves(group):
            return None
        constant, order = _sent(code.field.zeros(size), later), _combined(orders, group)
        reordering = Reordering.of(order) if group > 1 else None
        if not (pads or codec.fill):
            frames = 8 * math.ceil(_LEAST_ROW_BYTES / (size * width))
            constant = bits.pack(np.tile(constant, frames), width)
            if reordering and _has_packed_table(codec):
                table = codec.decoder().name
                return cls(_reordered(code, order), constant, None, None, only_decoder=table)
            return cls(codec, constant, reordering, None)
        if codec.fill >= 8 or size * width % 8:
            return None
        if any(len(pad.bits) % math.lcm(8, group) for pad in pads):
            return None
        lead = sum(pad.lead * pad.field.bits for pad in pads) // 8
        harmless = min((len(pad.bits) // 4 for pad in pads), default=cls.harmless_bits)
        word = slice(lead, lead + size * width // 8)
        return cls(codec, bits.pack(constant, width), reordering, word, harmless)

    def _add_constant(self, data: Bytes, out: Bytes) -> None:
        size = len(self.constant)
        whole = len(data) // size * size
        rows = data[:whole].reshape(-1, size)
        np.bitwise_xor(rows, self.constant, out=out[:whole].reshape(rows.shape))
        np.bitwise_xor(data[whole:], self.constant[: len(data) - whole], out=out[whole:])

    def _packed(self, data: Bytes) -> Packed:
        return Packed(self.codec.code.field, MemoryBlob(data), 8 * len(data))

    def encode(self, data: Bytes, out: Bytes) -> None:
        place = out if self.word is None else out.reshape(-1, len(self.constant))[:, self.word]
        words = out if place.size == out.size else np.zeros(place.size, np.uint8)
        encoding.encode(self.codec, self._packed(data), lambda _: MemoryBlob(words))
        if self.reordering:
            self.reordering.forward.apply(words, words)
        if words is not out:
            place[...] = words.reshape(place.shape)
        if self.constant.any():
            self._add_constant(out, out)

    def _unscrambled(self, data: Bytes) -> Bytes:
        """The frames without the constant, and with their bits in the code's order."""
        frames, room = data, np.empty_like(data)
        if self.constant.any():
            self._add_constant(frames, room)
            frames = room
        if self.reordering:
            self.reordering.backward.apply(frames, room)
            frames = room
        return frames

    def _wrong_beside(self, frames: Bytes, word: slice) -> int | None:
        """The wrong symbols of markers, padding and fill; None if a marker may fail its frame."""
        fill = frames[:, word.stop - 1 : word.stop] & (1 << self.codec.fill) - 1
        beside = np.hstack([frames[:, : word.start], fill, frames[:, word.stop :]])
        if not beside.any():
            return 0
        wrong_bits = np.bitwise_count(beside).sum(axis=1)
        if wrong_bits.max() > self.harmless_bits:
            return None
        return int(wrong_bits.sum() if self.codec.code.field.q == 2 else np.count_nonzero(beside))

    def decode(self, data: Bytes, decoder: str) -> tuple[Bytes, int] | None:
        """The messages and the symbols corrected, unless some frame needs a closer look."""
        if self.only_decoder not in (None, decoder):
            return None
        words = self._unscrambled(data)
        wrong: int | None = 0
        if self.word is not None:
            frames = words.reshape(-1, len(self.constant))
            wrong = self._wrong_beside(frames, self.word)
            words = np.ascontiguousarray(frames[:, self.word]).reshape(-1)
        if wrong is None:
            return None
        options, packed = decoding.Options(decoder=decoder), self._packed(words)
        size = message_size(self.codec, packed, None)
        outcome = decoding.decode_uncounted(self.codec, packed, size, options, MemoryBlob.empty)
        message, found = outcome.message, outcome.summary
        assert isinstance(message, Packed)
        if found.failures:
            return None
        messages, corrected = message.blob.read(0, message.blob.size), wrong + found.corrected
        mixes_bytes = self.reordering and self.reordering.mixes_bytes
        if corrected and mixes_bytes and self.codec.code.field.q > 2:
            sent = np.zeros_like(data)  # the symbols that count are those of the channel
            self.encode(messages, sent)
            corrected = int(np.count_nonzero(sent != data))
        return messages, corrected
