"""Pless's ternary self-dual symmetry codes."""

import numpy as np

from fecd import work
from fecd.algebra.field import gf
from fecd.algebra.integers import prime_power
from fecd.codes.linear import SystematicCode


def is_symmetry_length(n: int) -> bool:
    """n = 2p + 2 for an odd prime power p that is 2 modulo 3.

    >>> [n for n in range(90) if is_symmetry_length(n)]
    [12, 24, 36, 48, 60, 84]
    """
    return n > 0 and n % 12 == 0 and bool(prime_power(n // 2 - 1))


def pless_symmetry(n: int) -> SystematicCode:
    """G = [I | S], where S is the quadratic character of j - i, with a border for infinity first."""
    work.reserve(8 * n * n, "the generator matrix")
    field = gf(n // 2 - 1)
    elements = np.arange(field.q)
    character = np.where(elements > 0, 1 + field.log(elements) % 2, 0)
    border = gf(3).zeros(n // 2, n // 2)
    border[0, 1:], border[1:, 0] = 1, character[field.negate(1)]
    border[1:, 1:] = character[field.subtract(elements, elements[:, None])]
    return SystematicCode(gf(3), border)
