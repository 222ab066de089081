"""Noisy channels. Each takes frames of symbols, one a row, and gives what arrives."""

import math
from dataclasses import dataclass

import numpy as np

from fecd.algebra.field import Field
from fecd.decoders.base import Received
from fecd.errors import InvalidRequestError
from fecd.framing.codec import Codec
from fecd.framing.layout import Layout, Run
from fecd.framing.payloads import symbol_count
from fecd.kernels import bits
from fecd.kernels.arrays import Mask, Symbols


@dataclass(frozen=True)
class Link:
    """The frames' structure and a source of chance."""

    field: Field
    runs: list[Run]
    fill: int
    length: int
    rate: float
    random: np.random.Generator

    @classmethod
    def of(cls, codec: Codec, message_size: int, random: np.random.Generator) -> "Link":
        """For frames that each hold the encoding of one message of this size."""
        field = codec.code.field
        layout = Layout(codec, symbol_count(field, message_size))
        length = layout.encoded_length
        rate = max(message_size, 1) / max(length * (field.bits or 1), 1)
        return cls(field, layout.runs(), codec.fill, length, rate, random)

    def send(self, channel: str, parameter: float, words: Symbols) -> Received:
        """Each channel is the method of its name."""
        arrived: Received = getattr(self, channel)(words, parameter)
        return arrived

    def _changed(self, words: Symbols, where: Mask) -> Received:
        """Each chosen symbol becomes another, all others being equally likely."""
        arrived = words.copy()
        noise = self.random.integers(1, self.field.q, np.count_nonzero(where))
        arrived[where] = self.field.add(words[where], noise)
        return Received(arrived)

    def _bits(self, words: Symbols, channel: str) -> Symbols:
        if not self.field.bits:
            raise InvalidRequestError(
                f'channel: "{channel}" acts on bits, and symbols of {self.field} are not made of '
                'them; use "symmetric"'
            )
        packed = bits.pack(words.reshape(-1), self.field.bits)
        return np.unpackbits(packed, count=words.size * self.field.bits).reshape(len(words), -1)

    def errors(self, words: Symbols, per_block: int) -> Received:
        """Exactly that many in each block, or all of a short last one."""
        longest = max((run.word_length - self.fill for run in self.runs), default=per_block)
        if per_block > longest:
            raise InvalidRequestError(
                f"channel.per_block: {per_block} is more than the {longest} symbols of a block"
            )
        where = np.zeros(words.shape, np.bool_)
        for run in self.runs:
            chosen = np.zeros((len(words), run.blocks, run.word_length), np.bool_)
            sent = chosen[..., : run.word_length - self.fill]
            sent[..., :per_block] = True
            sent[...] = self.random.permuted(sent, axis=2)
            where[:, run.word_start :][:, : chosen[0].size] = chosen.reshape(len(words), -1)
        return self._changed(words, where)

    def symmetric(self, words: Symbols, p: float) -> Received:
        return self._changed(words, self.random.random(words.shape) < p)

    def bsc(self, words: Symbols, p: float) -> Received:
        sent = self._bits(words, "bsc")
        flipped = np.packbits(sent ^ (self.random.random(sent.shape) < p))
        return Received(bits.unpack(flipped, self.field.bits, words.size).reshape(words.shape))

    def erasure(self, words: Symbols, p: float) -> Received:
        """Erased symbols arrive as zeros."""
        erased = self.random.random(words.shape) < p
        return Received(words * ~erased, erased)

    def burst(self, words: Symbols, length: int) -> Received:
        """One run of changed symbols in each frame."""
        size = words.shape[1]
        if length > size:
            raise InvalidRequestError(
                f"channel.length: {length} is more than the {size} symbols of the data"
            )
        offsets = np.arange(size) - self.random.integers(0, size - length + 1, (len(words), 1))
        return self._changed(words, (offsets >= 0) & (offsets < length))

    def awgn(self, words: Symbols, ebn0_db: float) -> Received:
        """BPSK, with true log-likelihood ratios; Eb is the energy sent for each message bit."""
        sent = self._bits(words, "awgn")
        variance = 1 / (2 * self.rate * 10 ** (ebn0_db / 10))
        llr = self.random.standard_normal(sent.shape, np.float32)
        llr *= math.sqrt(variance)
        llr += 1 - 2 * sent.view(np.int8)
        llr *= 2 / variance
        return Received.from_soft(self.field, llr)
