"""A field inside a larger one."""

import numpy as np

from fecd import work
from fecd.algebra import polynomials
from fecd.algebra.field import Field, gf
from fecd.algebra.integers import cyclotomic_coset, digits, splitting_size
from fecd.kernels.alternant import NOT_IN_ALPHABET
from fecd.kernels.arrays import Mask, Symbols


class Extension:
    """GF(q) in GF(q^m): the small field's x goes to its polynomial's root of least logarithm."""

    def __init__(self, small: Field, large: Field) -> None:
        self.small, self.large = small, large
        self.degree = large.m // small.m
        self.embed = large.array(np.arange(small.q))
        if small.m > 1 and small is not large:
            members = large.exp(np.arange(0, large.order, large.order // small.order))
            modulus = large.array(digits(small.modulus, small.p, small.m + 1))
            root = members[polynomials.evaluate(large, modulus, members) == 0][0]
            basis = large.power(root, np.arange(small.m)[::-1])
            self.embed = large.sum(large.multiply(digits(self.embed, small.p, small.m), basis))
        self.project = np.full(large.q, NOT_IN_ALPHABET, np.uint16)
        self.project[self.embed] = np.arange(small.q)

    def restrict(self, rows: Symbols) -> tuple[Symbols, Mask]:
        """The rows in the small field, and which of them do not lie in it."""
        projected = self.project[rows].clip(max=self.small.order)
        return self.small.array(projected), (self.embed[projected] != rows).max(axis=1)

    def expand(self, checks: Symbols) -> Symbols:
        """Checks over the small field that say the same: the traces of their multiples by a basis."""
        large, (height, width) = self.large, checks.shape
        work.reserve(16 * self.degree * checks.size + 200 * large.q, "the subfield's checks")
        conjugates = large.power(
            np.arange(large.q)[:, None], self.small.q ** np.arange(self.degree)
        )
        traces = self.small.array(self.project[large.sum(conjugates)])
        multiples = large.multiply(large.exp(np.arange(self.degree))[:, None], checks[:, None])
        return self.small.array(traces[multiples].reshape(height * self.degree, width))

    def polynomial_with_roots(self, roots: Symbols) -> Symbols:
        """The monic polynomial over the small field with these roots, closed under conjugation."""
        return self.small.array(self.project[polynomials.from_roots(self.large, roots)])

    def conjugates(self, exponent: int) -> Symbols:
        """The conjugates of alpha^exponent over the small field."""
        return self.large.exp(cyclotomic_coset(exponent, self.small.q, self.large.order))

    def minimal_polynomial(self, exponent: int) -> Symbols:
        """That of alpha^exponent.

        >>> polynomials.spell(Extension(gf(2), gf(16)).minimal_polynomial(3))
        'x^4+x^3+x^2+x+1'
        """
        return self.polynomial_with_roots(self.conjugates(exponent))


def splitting_field(field: Field, n: int) -> Extension | None:
    """Where x^n - 1 has n distinct roots, if such a field is in range."""
    size = splitting_size(field.q, n)
    return None if size is None else Extension(field, field if size == field.q else gf(size))
