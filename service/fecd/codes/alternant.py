"""The structure that BCH, Reed-Solomon and their relatives share, and their decoders need."""

from dataclasses import dataclass

from fecd.algebra.extensions import Extension
from fecd.codes.linear import LinearCode
from fecd.kernels.arrays import Symbols


@dataclass(frozen=True)
class Alternant:
    """Codewords c satisfy sum(c[j] * multipliers[j] * locators[j]^i) = 0 for i < `checks`.

    The locators are distinct, so the distance is at least `checks` + 1.
    """

    extension: Extension
    locators: Symbols
    multipliers: Symbols
    checks: int


class AlgebraicCode(LinearCode):
    """A code that may have such a structure."""

    alternant: Alternant | None = None
    is_whole_alternant = True
    """Whether every word that passes the alternant checks is a codeword."""

    @property
    def residue_length(self) -> int:
        return self.n

    def residues(self, words: Symbols) -> Symbols:
        """The last `residue_length` symbols of words in the same cosets, and zero before those."""
        return words
