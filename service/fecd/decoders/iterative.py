"""What the iterative decoders share."""

from abc import abstractmethod

import numpy as np

from fecd.codes.base import BlockCode, Code
from fecd.decoders.base import Decoded, Decoder, Received
from fecd.kernels.arrays import Counts, Soft, Symbols
from fecd.kernels.iterative import UNIT
from fecd.kernels.soft import quantize


def typical_llr(code: Code) -> float:
    """The size of a soft value about where a good code of this rate starts to work.

    Input may have any scale, so it is brought to this one. On a better channel that understates
    its certainty, which costs little.
    """
    return float(3.16 * (4 ** max(code.k / code.n, 0.1) - 1))


def levels(code: Code, received: Received, limit: int) -> Soft:
    return quantize(received.signs(), round(UNIT * typical_llr(code)), max(limit, 128))[0]


class IterativeDecoder(Decoder):
    uses_soft = True
    default_iterations: int

    def __init__(self, code: BlockCode) -> None:
        self._code = code

    @abstractmethod
    def _iterate(self, received: Received, most: int) -> tuple[Symbols, Counts]:
        """Codewords, and the iterations c that each took; -1 - c where it did not converge."""

    def decode(self, received: Received) -> Decoded:
        """A word that arrives as a codeword takes no iteration."""
        code, count = self._code, len(received.symbols)
        words, counts = code.encode(code.messages(received.symbols)), np.zeros(count, np.int32)
        rows = np.flatnonzero(Decoded.compare(received, words).errors + received.erasure_counts)
        most = (
            self.default_iterations if received.max_iterations is None else received.max_iterations
        )
        if most and len(rows):
            words[rows], counts[rows] = self._iterate(
                received if len(rows) == count else received.rows(rows), most
            )
        elif len(rows):
            counts[rows] = -1
        decoded = Decoded.compare(received, words, counts < 0)
        decoded.iterations = np.where(counts < 0, -1 - counts, counts)
        return decoded
