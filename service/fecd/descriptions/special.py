"""Descriptions of simplex codes, lexicodes and symmetry codes."""

from typing import Annotated, Literal

from pydantic import Field as Spec

from fecd.codes.lexicode import lexicode
from fecd.codes.simplex import SimplexCode, simplex_length
from fecd.codes.symmetry import is_symmetry_length, pless_symmetry
from fecd.descriptions.base import BlockDescription, FieldBlockDescription, Resolved
from fecd.descriptions.notation import check_length
from fecd.errors import InvalidCodeError, nearest_passing, nearest_valid, neighbours


class Simplex(FieldBlockDescription):
    """The dual of a Hamming code: length (q^k - 1) / (q - 1), and every nonzero word of weight q^(k-1)."""

    family: Literal["simplex"]

    def resolve(self) -> Resolved:
        field = self.alphabet()
        dimensions = {simplex_length(field.q, k): k for k in range(2, 22)}
        if self.k is None and self.length() not in dimensions:
            raise InvalidCodeError(
                f"n: no simplex code over {field} has length {self.n}; "
                + nearest_valid(neighbours(self.length(), dimensions))
            )
        if (k := self.k or dimensions[self.length()]) < 2:
            raise InvalidCodeError(f"k: 1 leaves no checks; {nearest_valid([2])}")
        check_length("k: the length", simplex_length(field.q, min(k, 200)))
        return self.block(SimplexCode(field, k))


class Lexicode(BlockDescription):
    """The binary code that takes, in dictionary order, each word at distance d from all before it."""

    family: Literal["lexicode"]
    q: Literal[2] = 2
    d: Annotated[int, Spec(ge=2, le=64)]

    def resolve(self) -> Resolved:
        if self.d > self.length():
            raise InvalidCodeError(f"d: {self.d} is more than n, so only the zero word fits")
        return self.block(lexicode(self.length(), self.d))


class PlessSymmetry(BlockDescription):
    """Ternary and self-dual, of length 12, 24, 36, 48, 60, 84 and so on."""

    family: Literal["pless_symmetry"]
    q: Literal[3] = 3

    def resolve(self) -> Resolved:
        if not is_symmetry_length(n := self.length()):
            raise InvalidCodeError(
                f"n: it must be 2p + 2 for an odd prime power p that is 2 modulo 3, and {n} is not; "
                + nearest_passing(n, is_symmetry_length)
            )
        return self.block(pless_symmetry(n))
