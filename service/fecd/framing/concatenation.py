"""One codec's output as another's payload. The inner decoder's failures are the outer's erasures."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fecd.algebra.field import Field, gf
from fecd.codes.base import BlockCode, FrameCode
from fecd.codes.convolutional import ConvolutionalCode
from fecd.codes.shortened import widened
from fecd.decoders.base import Decoded, Decoder, Received
from fecd.framing.codec import Codec
from fecd.framing.decoding import Options
from fecd.framing.frames import decode_frames, encode_frames
from fecd.framing.layout import Layout
from fecd.kernels import bits
from fecd.kernels.arrays import Integers, Mask, Symbols


def _count(length: int, source: Field, target: Field) -> int:
    """How many of the target's symbols hold that many of the source's."""
    return -(-length * (source.bits or 1) // (target.bits or 1))


def _recut(rows: Symbols, source: Field, target: Field, length: int | None = None) -> Symbols:
    """The same bits as the target's symbols; zeros fill the last."""
    length = _count(rows.shape[1], source, target) if length is None else length
    if source.bits == target.bits:
        return rows[:, :length]
    flat = np.unpackbits(bits.pack(rows.reshape(-1), source.bits), count=rows.size * source.bits)
    size = length * target.bits
    wide = np.pad(flat.reshape(len(rows), -1), ((0, 0), (0, max(0, size - flat.size // len(rows)))))
    return bits.unpack(np.packbits(wide[:, :size]), target.bits, len(rows) * length).reshape(
        len(rows), length
    )


def _recut_mask(mask: Mask, source: Field, target: Field, length: int) -> Mask:
    return _recut(source.array(mask * source.order), source, target, length) > 0


@dataclass(frozen=True)
class Forney:
    """A convolutional interleaver that starts empty and is flushed; branch j holds j * `cells`."""

    branches: int = 1
    cells: int = 0

    def length(self, length: int) -> int:
        return length + (self.branches - 1) * self.cells * self.branches

    def places(self, length: int) -> Integers:
        steps = np.arange(length)
        return steps + steps % self.branches * self.cells * self.branches


@dataclass(frozen=True)
class Chain(Decoder):
    """Its symbols are those that both codes share, or else bits."""

    outer: Codec
    inner: Codec
    interleaver: Forney = Forney()
    name = "concatenated"

    @property
    def field(self) -> Field:
        outer, inner = self.outer.code.field, self.inner.code.field
        return inner if outer.q == inner.q else gf(2)

    @property
    def uses_soft(self) -> bool:  # type: ignore[override]
        return self.inner.decoder(soft=True).uses_soft

    def lengths(self, message_length: int) -> tuple[int, int, int, int]:
        """Of the outer message and word, the inner message, and what is sent."""
        outer, inner = self.outer.code.field, self.inner.code.field
        first = _count(message_length, self.field, outer)
        word = Layout(self.outer, first).encoded_length
        second = _count(self.interleaver.length(word), outer, inner)
        return (
            first,
            word,
            second,
            _count(Layout(self.inner, second).encoded_length, inner, self.field),
        )

    def encode(self, messages: Symbols) -> Symbols:
        outer, inner = self.outer.code.field, self.inner.code.field
        words = encode_frames(self.outer, _recut(messages, self.field, outer))
        if self.interleaver.cells:
            length = words.shape[1]
            words = widened(words, self.interleaver.places(length), self.interleaver.length(length))
        return _recut(encode_frames(self.inner, _recut(words, outer, inner)), inner, self.field)

    def _for_outer(
        self, received: Received, lengths: tuple[int, ...], options: Options
    ) -> tuple[Received, Symbols | None]:
        outer, inner, (_, word, second, _) = self.outer.code.field, self.inner.code.field, lengths
        symbols = _recut(received.symbols, self.field, inner)
        erased = (
            None
            if received.erased is None
            else _recut_mask(received.erased, self.field, inner, symbols.shape[1])
        )
        found = decode_frames(self.inner, Received(symbols, erased, received.soft), second, options)
        spread = self.interleaver.length(word)
        middle = Received(_recut(found.messages, inner, outer, spread))
        if found.failed.any():
            middle.erased = _recut_mask(found.doubtful, inner, outer, spread)
        if self.interleaver.cells:
            middle = middle.rearranged(lambda rows: rows[:, self.interleaver.places(word)])
        return middle, found.iterations

    def _result(self, received: Received, messages: Symbols, failed: Mask) -> Decoded:
        messages = _recut(messages, self.outer.code.field, self.field, received.message_length)
        return Decoded.of_parts(received, self.encode(messages), messages, failed)

    def decode(self, received: Received) -> Decoded:
        """A failed inner block may be mostly right, so the outer code is also tried without
        erasures: where it failed with them, or everywhere if it cannot fail."""
        options = Options(max_iterations=received.max_iterations)
        lengths = self.lengths(received.message_length)
        middle, iterations = self._for_outer(received, lengths, options)
        messages, failed, doubtful, _ = decode_frames(self.outer, middle, lengths[0], options)
        never_fails = isinstance(self.outer.code, ConvolutionalCode)
        if middle.erased is not None and (never_fails or failed.any()):
            again = decode_frames(self.outer, Received(middle.symbols), lengths[0], options)
            if never_fails:
                errors = [
                    self._result(received, m, failed).errors for m in (messages, again.messages)
                ]
                doubtful = (errors[1] < errors[0])[:, None]
            messages, failed = np.where(doubtful, again.messages, messages), failed & again.failed
        decoded = self._result(received, messages, failed)
        decoded.iterations = iterations
        return decoded


class _BlockChain(Decoder):
    name = Chain.name

    def __init__(self, chain: Chain, k: int) -> None:
        self._chain, self._k, self.uses_soft = chain, k, chain.uses_soft

    def decode(self, received: Received) -> Decoded:
        received.message_length = self._k
        decoded = self._chain.decode(received)
        decoded.failed_parts = None
        return decoded


class ConcatenatedBlocks(BlockCode):
    """A block is one outer word, as whole inner words; zeros fill the last."""

    def __init__(self, outer: BlockCode, inner: BlockCode) -> None:
        self._chain, self._outer, self._inner = Chain(Codec(outer), Codec(inner)), outer, inner
        k = _count(outer.k, outer.field, self._chain.field)
        super().__init__(self._chain.field, self._chain.lengths(k)[-1], k)
        self.is_linear = (
            outer.is_linear
            and inner.is_linear
            and (self.field.q == 2 or outer.field.modulus == inner.field.modulus)
        )

    def encode(self, messages: Symbols) -> Symbols:
        return self._chain.encode(messages)

    def messages(self, codewords: Symbols) -> Symbols:
        outer, inner = self._outer, self._inner
        middle = inner.messages(_recut(codewords, self.field, inner.field).reshape(-1, inner.n))
        words = _recut(middle.reshape(len(codewords), -1), inner.field, outer.field, outer.n)
        return _recut(outer.messages(words), outer.field, self.field)

    def own_decoders(self) -> list[Decoder]:
        return [_BlockChain(self._chain, self.k)]


class ConcatenatedStream(FrameCode):
    """The whole payload passes through the outer codec and then the inner, as one frame."""

    def __init__(self, chain: Chain) -> None:
        outer, inner = chain.outer.code, chain.inner.code
        rate = Fraction(
            outer.k * inner.k, (outer.n + chain.outer.fill) * (inner.n + chain.inner.fill)
        )
        super().__init__(chain.field, rate.denominator, rate.numerator)
        self._chain = chain
        self.usual_frame = (
            _count(outer.k, outer.field, chain.field)
            if isinstance(outer, BlockCode)
            else self.usual_frame
        )

    def word_length(self, message_length: int) -> int:
        return self._chain.lengths(message_length)[-1]

    def hides_length(self, message_length: int) -> bool:
        """Padding does no harm to an outer code that pads too. Whole bytes are taken as meant."""
        outer, width = self._chain.outer, self.field.bits or 8
        if isinstance(outer.code, BlockCode) and outer.last_block == "pad":
            return False
        shorter = message_length - (1 if message_length * width % 8 else 8 // math.gcd(8, width))
        now, then = self._chain.lengths(message_length), self._chain.lengths(max(shorter, 0))
        return now[-1] == then[-1] and now[1] != then[1]

    def encode(self, messages: Symbols) -> Symbols:
        return self._chain.encode(messages)

    def own_decoders(self) -> list[Decoder]:
        return [self._chain]
