"""One codec's output as another's payload. The inner decoder's failures are the outer's erasures."""

from dataclasses import dataclass

import numpy as np

from fecd.algebra.field import Field, gf
from fecd.codes.convolutional import ConvolutionalCode
from fecd.codes.shortened import widened
from fecd.decoders.base import Decoded, Decoder, Received
from fecd.framing.codec import Codec
from fecd.framing.decoding import Options
from fecd.framing.frames import decode_frames, encode_frames
from fecd.framing.layout import Layout
from fecd.kernels import bits
from fecd.kernels.arrays import Integers, Mask, Symbols


def recut_length(length: int, source: Field, target: Field) -> int:
    """How many of the target's symbols hold that many of the source's."""
    return -(-length * (source.bits or 1) // (target.bits or 1))


def recut(rows: Symbols, source: Field, target: Field, length: int | None = None) -> Symbols:
    """The same bits as the target's symbols; zeros fill the last."""
    length = recut_length(rows.shape[1], source, target) if length is None else length
    if source.bits == target.bits:
        return rows[:, :length]
    flat = np.unpackbits(bits.pack(rows.reshape(-1), source.bits), count=rows.size * source.bits)
    size = length * target.bits
    wide = np.pad(flat.reshape(len(rows), -1), ((0, 0), (0, max(0, size - flat.size // len(rows)))))
    return bits.unpack(np.packbits(wide[:, :size]), target.bits, len(rows) * length).reshape(
        len(rows), length
    )


def _recut_mask(mask: Mask, source: Field, target: Field, length: int) -> Mask:
    return recut(source.array(mask * source.order), source, target, length) > 0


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
        first = recut_length(message_length, self.field, outer)
        word = Layout(self.outer, first).encoded_length
        second = recut_length(self.interleaver.length(word), outer, inner)
        return (
            first,
            word,
            second,
            recut_length(Layout(self.inner, second).encoded_length, inner, self.field),
        )

    def encode(self, messages: Symbols) -> Symbols:
        outer, inner = self.outer.code.field, self.inner.code.field
        words = encode_frames(self.outer, recut(messages, self.field, outer))
        if self.interleaver.cells:
            length = words.shape[1]
            words = widened(words, self.interleaver.places(length), self.interleaver.length(length))
        return recut(encode_frames(self.inner, recut(words, outer, inner)), inner, self.field)

    def _for_outer(
        self, received: Received, lengths: tuple[int, ...], options: Options
    ) -> tuple[Received, Symbols | None]:
        outer, inner, (_, word, second, _) = self.outer.code.field, self.inner.code.field, lengths
        symbols = recut(received.symbols, self.field, inner)
        erased = (
            None
            if received.erased is None
            else _recut_mask(received.erased, self.field, inner, symbols.shape[1])
        )
        found = decode_frames(self.inner, Received(symbols, erased, received.soft), second, options)
        spread = self.interleaver.length(word)
        middle = Received(recut(found.messages, inner, outer, spread))
        if found.failed.any():
            middle.erased = _recut_mask(found.doubtful, inner, outer, spread)
        if self.interleaver.cells:
            middle = middle.rearranged(lambda rows: rows[:, self.interleaver.places(word)])
        return middle, found.iterations

    def _result(self, received: Received, messages: Symbols, failed: Mask) -> Decoded:
        messages = recut(messages, self.outer.code.field, self.field, received.message_length)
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
