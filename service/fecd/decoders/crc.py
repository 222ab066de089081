"""Checking a CRC. It corrects nothing, not even an erasure."""

import numpy as np

from fecd.codes.crc import CrcCode
from fecd.decoders.base import FAILED, Decoded, Decoder, Received
from fecd.kernels.arrays import Bytes
from fecd.kernels.search import distances


class CrcCheck(Decoder):
    name = "check"
    distance = 1

    def __init__(self, code: CrcCode) -> None:
        self._code = code

    def decode(self, received: Received) -> Decoded:
        messages = self._code.salvage(received.symbols)
        words = self._code.encode(messages)
        return Decoded(words, distances(words, received.symbols), messages).within(received, 1)

    def decode_packed(self, data: Bytes, count: int, stride: int) -> tuple[Bytes, int] | None:
        message, check = np.split(data, [len(data) - self._code.width // 8])
        expected = np.packbits(self._code.checks(message[None], 8 * len(message)))
        return message, 0 if np.array_equal(expected, check) else FAILED
