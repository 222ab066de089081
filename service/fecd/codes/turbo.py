"""Turbo codes: two copies of a recursive encoder, the second reading the message in another order."""

import numpy as np

from fecd.codes.base import BlockCode
from fecd.codes.convolutional import ConvolutionalCode
from fecd.kernels.arrays import Integers, Symbols


class TurboCode(BlockCode):
    """Each step sends the message bit and each encoder's parity; then come their tails in turn.

    The constituent's first output is systematic, and it ends in a zero tail.
    """

    def __init__(self, constituent: ConvolutionalCode, order: Integers) -> None:
        outputs, k = constituent.trellis.n, len(order)
        self.stride = 2 * outputs - 1
        super().__init__(constituent.field, k * self.stride + 2 * constituent.tail * outputs, k)
        self.constituent, self.order = constituent, order.astype(np.int32)
        self.message_positions = np.arange(k) * self.stride

    def encode(self, messages: Symbols) -> Symbols:
        outputs, body = self.constituent.trellis.n, self.k * self.stride
        first, second = (
            self.constituent.encode(m) for m in (messages, messages.take(self.order, axis=1))
        )
        words, end = np.empty((len(messages), self.n), np.uint8), self.k * outputs
        streams = [(first, j) for j in range(outputs)] + [(second, j) for j in range(1, outputs)]
        for place, (sent, j) in enumerate(streams):
            words[:, place : body : self.stride] = sent[:, j:end:outputs]
        words[:, body:] = np.hstack([first[:, end:], second[:, end:]])
        return words

    def messages(self, codewords: Symbols) -> Symbols:
        return codewords[:, : self.k * self.stride : self.stride]


def quadratic_permutation(k: int, f1: int, f2: int) -> Integers:
    steps = np.arange(k)
    return (f1 % k + f2 % k * steps) % k * steps % k
