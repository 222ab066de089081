"""Descriptions of duadic and quadratic residue codes."""

import math
from collections.abc import Callable
from typing import Any, Literal

from fecd.algebra.field import Field
from fecd.algebra.integers import cyclotomic_coset, prime_factors
from fecd.codes import cyclic, duadic
from fecd.descriptions.base import PolynomialDescription, Resolved
from fecd.errors import InvalidCodeError, nearest_passing, nearest_valid, neighbours


class _Splitting(PolynomialDescription):
    even_like: bool = False
    """Keep only the words whose symbols add up to zero, so that k is (n - 1) / 2 and not (n + 1) / 2."""

    def checked_length(self, rule: str, is_valid: Callable[[int], bool]) -> int:
        if not is_valid(n := self.length()):
            raise InvalidCodeError(
                f"n: it must be {rule}, and {n} is not; {nearest_passing(n, is_valid)}"
            )
        return n

    def split_by(self, field: Field, a: int, known: int = 1, **members: Any) -> Resolved:
        n = self.length()
        generator = duadic.duadic_generator(field, n, a, even_like=self.even_like)
        code = cyclic.cyclic(field, n, generator, systematic=self.systematic)
        code.known_distance = max(code.known_distance, known)
        return self.block(self.ordered(code), generator, **members)


class QuadraticResidue(_Splitting):
    """The cyclic code of prime length n whose zeros are the squares modulo n."""

    family: Literal["quadratic_residue"]

    def resolve(self) -> Resolved:
        field = self.alphabet()
        n = self.checked_length(
            f"an odd prime modulo which {field.q} is a square",
            lambda n: prime_factors(n) == [n] and duadic.is_duadic_length(field.q, n),
        )
        square_root_bound = math.isqrt(n - 1) + 1
        return self.split_by(field, duadic.primitive_root(n), square_root_bound)


class Duadic(_Splitting):
    """A cyclic code whose zeros are one of two halves that `multiplier` swaps."""

    family: Literal["duadic"]
    multiplier: int | None = None
    """By default the least that gives a splitting."""

    def resolve(self) -> Resolved:
        field = self.alphabet()
        n = self.checked_length(
            f"an odd number modulo which {field.q} is a square of a unit",
            lambda n: duadic.is_duadic_length(field.q, n),
        )
        valid = duadic.splitting_multipliers(field.q, n)
        a = valid[0] if self.multiplier is None else self.multiplier % n
        if min(cyclotomic_coset(a, field.q, n)) not in valid:
            every = (member for least in valid for member in cyclotomic_coset(least, field.q, n))
            raise InvalidCodeError(
                f"multiplier: {a} does not swap two halves of the cyclotomic cosets modulo {n}; "
                + nearest_valid(neighbours(a, every))
            )
        return self.split_by(field, a, multiplier=a)
