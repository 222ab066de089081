"""A systematic code with some message symbols fixed at zero and never sent."""

import numpy as np

from fecd.algebra.matrices import complement
from fecd.codes.base import BlockCode
from fecd.kernels.arrays import Integers, Symbols


def spread(rows: Symbols, kept: Integers, width: int, fill: float = 0) -> Symbols:
    """Wider rows, with these values at the `kept` positions."""
    wider = np.full((len(rows), width), fill, rows.dtype)
    wider[:, kept] = rows
    return wider


class ShortenedCode(BlockCode):
    def __init__(self, base: BlockCode, positions: Integers) -> None:
        """`positions` are among the base's message positions."""
        assert base.message_positions is not None
        super().__init__(base.field, base.n - len(positions), base.k - len(positions))
        self.base = base
        self.is_linear = base.is_linear
        self.shortens_from_end = base.shortens_from_end
        self.kept = complement(positions, base.n)
        places = np.full(base.n, -1)
        places[self.kept] = np.arange(self.n)
        places = places[base.message_positions]
        self._free = np.flatnonzero(places >= 0)
        self.message_positions = places[self._free]

    @classmethod
    def to_length(cls, base: BlockCode, k: int) -> "ShortenedCode":
        """For a last message of only k symbols."""
        assert base.message_positions is not None
        missing = slice(k, None) if base.shortens_from_end else slice(base.k - k)
        return cls(base, base.message_positions[missing])

    @property
    def distance(self) -> int | None:
        return self.base.distance

    def encode(self, messages: Symbols) -> Symbols:
        return self.base.encode(spread(messages, self._free, self.base.k))[:, self.kept]

    def messages(self, codewords: Symbols) -> Symbols:
        return self.salvage(codewords)

    def _parity_checks(self) -> Symbols:
        return self.base.parity_check_matrix[:, self.kept]
