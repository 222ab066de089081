"""Decoding the compact disc's code: C1 mends stray errors and flags the rest for C2 to fill."""

import numpy as np

from fecd.codes import circ
from fecd.codes.polynomial import PolynomialCode
from fecd.decoders.base import FAILED, Decoded, Decoder, Received
from fecd.decoders.berlekamp_massey import BerlekampMassey
from fecd.kernels.arrays import Integers, Mask


def _decoder(code: PolynomialCode) -> Decoder:
    assert code.alternant is not None
    return BerlekampMassey(code, code.alternant)


def _cautious(decoder: Decoder, received: Received) -> Decoded:
    """Two corrections would leave no check over, and pass one garbled word in a hundred or two."""
    decoded = decoder.decode(received)
    is_bold = (decoded.errors > 0) & (2 * decoded.errors + received.erasure_counts > 2)
    decoded.errors[is_bold] = FAILED
    decoded.words[decoded.failed] = received.symbols[decoded.failed]
    return decoded


def _undelayed(words: Received, streams: int, delays: Integers) -> Received:
    width = len(delays)
    return words.rearranged(
        lambda array: circ.undelayed(array.reshape(streams, -1, width), delays).reshape(-1, width)
    )


class CircDecoder(Decoder):
    name = "circ"

    def __init__(self, code: circ.Circ) -> None:
        self._code, self._c1, self._c2 = code, _decoder(code.c1), _decoder(code.c2)

    def decode(self, received: Received) -> Decoded:
        count = len(received.symbols)
        sent = Received(received.symbols.reshape(count, -1, 32) ^ circ.INVERTED, received.erased)
        first = _cautious(self._c1, _undelayed(sent, count, circ.OUTPUT_DELAYS))

        def flagging(doubtful: Mask) -> Received:
            words = Received(first.words[:, :28], doubtful.repeat(28).reshape(-1, 28))
            return _undelayed(words, count, circ.CROSS_DELAYS)

        outer = flagging(first.failed)
        second = self._c2.decode(outer)
        if len(rows := np.flatnonzero(second.failed)):  # C1 may have mended a word wrongly
            second.update(rows, self._c2.decode(flagging(first.errors != 0).rows(rows)))
        if len(rows := np.flatnonzero(second.failed)):  # most of a flagged word may be right
            second.update(rows, _cautious(self._c2, Received(outer.symbols[rows])))

        messages = self._code.frames_of(second.words.reshape(count, -1, 28)).reshape(count, -1)
        lost = self._code.frames_of(second.failed.repeat(28).reshape(count, -1, 28)).max(axis=2)
        return Decoded.of_parts(received, self._code.encode(messages), messages, lost)
