"""Concatenated codes: a chain of two codecs, seen as one code."""

import math
from fractions import Fraction

from fecd.codes.base import BlockCode, FrameCode
from fecd.decoders.base import Decoded, Decoder, Received
from fecd.framing.chain import Chain, recut, recut_length
from fecd.framing.codec import Codec
from fecd.kernels.arrays import Symbols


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
        k = recut_length(outer.k, outer.field, self._chain.field)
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
        middle = inner.messages(recut(codewords, self.field, inner.field).reshape(-1, inner.n))
        words = recut(middle.reshape(len(codewords), -1), inner.field, outer.field, outer.n)
        return recut(outer.messages(words), outer.field, self.field)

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
            recut_length(outer.k, outer.field, chain.field)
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
