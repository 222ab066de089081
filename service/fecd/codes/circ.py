"""CIRC, the cross-interleaved Reed-Solomon code of the compact disc (Huffman and Pless 2003,
ch. 5).

A frame of 24 bytes is encoded by the (28, 24) code C2. Each byte of that word is delayed by a
different number of frames, and the (32, 28) code C1 encodes the result. The delays spread a burst
of errors over many C2 words, so that each has few enough to correct.
"""

import numpy as np

from fecd.algebra import matrices
from fecd.algebra.extensions import Extension
from fecd.algebra.field import gf
from fecd.codes.base import FrameCode
from fecd.codes.bch_reed_solomon import Roots
from fecd.kernels.arrays import Integers, Symbols
from fecd.streams import Stream, read_padded

FRAME, SENT_FRAME = 24, 32
# A frame holds six left and six right audio samples of two bytes each: L0 R0 L1 R1 ... R5.
# C2 takes the even samples first (L0 L2 L4 R0 R2 R4), and then the odd ones.
_ORDER = np.array(
    [
        4 * s + 2 * c + b
        for first in (0, 1)
        for c in (0, 1)
        for s in range(first, 6, 2)
        for b in (0, 1)
    ]
)
_DATA, _PARITY = np.r_[0:12, 16:28], np.r_[12:16]
SAMPLE_DELAYS = np.repeat([2, 0], 12)
CROSS_DELAYS = 4 * np.arange(28)
OUTPUT_DELAYS = np.tile([1, 0], 16)
INVERTED = np.repeat(np.array([0, 255, 0, 255], np.uint8), [12, 4, 12, 4])
DELAY = 2 + 108 + 1
"""The most frames by which a sample is sent late."""


def delayed(frames: Symbols, delays: Integers) -> Symbols:
    """Delays each column by its own number of frames, which run along the middle axis.

    The delay lines start with zeros and are flushed at the end, so the result has more frames.
    """
    out = np.zeros((len(frames), frames.shape[1] + delays.max(), len(delays)), frames.dtype)
    for column, delay in enumerate(delays):
        out[:, delay : delay + frames.shape[1], column] = frames[:, :, column]
    return out


def undelayed(frames: Symbols, delays: Integers) -> Symbols:
    """The inverse of `delayed`."""
    count = frames.shape[1] - delays.max()
    return np.stack([frames[:, d : d + count, column] for column, d in enumerate(delays)], axis=2)


class Circ(FrameCode):
    """Encodes a payload as one stream, followed by silent frames until its last sample has been
    sent.
    """

    def __init__(self) -> None:
        super().__init__(field := gf(256), SENT_FRAME, FRAME)
        roots = Roots(Extension(field, field), 1, 0)
        self.c1, self.c2 = roots.code(32, 5), roots.code(28, 5)
        checks = self.c2.parity_check_matrix
        middle = matrices.product(
            field, matrices.inverse(field, checks[:, _PARITY]), checks[:, _DATA]
        )
        self._c2_parity = matrices.LinearMap(field, middle.T)

    def word_length(self, message_length: int) -> int:
        return (-(-message_length // FRAME) + DELAY) * SENT_FRAME

    def delay_reach(self) -> int:
        return (DELAY + 1) * SENT_FRAME

    def part_length(self) -> int:
        return FRAME

    depths = (DELAY + 1) // 2

    def sources(self, places: Integers, message_length: int, depth: float | None) -> Integers:
        """A check of C2 is made from two frames, and one of C1 from every other one of them all."""
        frames, columns = np.divmod(places, SENT_FRAME)
        delays = np.r_[CROSS_DELAYS, np.full(4, 2 * round((depth or 0) * (DELAY // 2)))]
        delays[_DATA] += SAMPLE_DELAYS
        delays[_PARITY] += 2 * round(depth or 0)
        return np.asarray(
            (frames - (delays + OUTPUT_DELAYS)[columns]) * FRAME % max(message_length, 1)
        )

    def encode_stream(self, messages: Stream[Symbols]) -> Stream[Symbols]:
        def read(start: int, stop: int) -> Symbols:
            first, last = start // SENT_FRAME - DELAY, -(-stop // SENT_FRAME)
            sent = self._flushed(read_padded(messages, first * FRAME, last * FRAME))
            return sent[:, start - first * SENT_FRAME : stop - first * SENT_FRAME]

        return Stream(self.word_length(messages.length), read)

    def _flushed(self, messages: Symbols) -> Symbols:
        """Encodes whole frames, starting with empty delay lines and flushing them at the end."""
        count = len(messages)
        frames = messages.reshape(count, -1, FRAME)
        data = delayed(frames[:, :, _ORDER], SAMPLE_DELAYS).reshape(-1, FRAME)
        outer = np.hstack([data[:, :12], self._c2_parity(data), data[:, 12:]]).reshape(
            count, -1, 28
        )
        inner = self.c1.encode(delayed(outer, CROSS_DELAYS).reshape(-1, 28)).reshape(
            count, -1, SENT_FRAME
        )
        return (delayed(inner, OUTPUT_DELAYS) ^ INVERTED).reshape(count, -1)

    @staticmethod
    def frames_of(outer_words: Symbols) -> Symbols:
        """Extracts the message frames from C2's words, or from any array with a value for each
        symbol.
        """
        return undelayed(outer_words[:, :, _DATA], SAMPLE_DELAYS)[:, :, np.argsort(_ORDER)]
