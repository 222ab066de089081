"""Generalized Hamming weights: the least support of a subcode of each dimension."""

import numpy as np

from fecd import work
from fecd.algebra import matrices
from fecd.algebra.field import Field
from fecd.algebra.integers import from_digits
from fecd.codes.base import BlockCode
from fecd.kernels.arrays import Mask, Symbols
from fecd.kernels.linear import pack_rows

_SHORT = 26
_WHAT = "the generalized Hamming weights"


def _by_subsets(supports: Mask, q: int, k: int) -> list[int]:
    """Count the words within every set of places."""
    n = supports.shape[1]
    work.reserve(14 << n, _WHAT)
    work.spend(3 * (n + k) << n, _WHAT)
    within = np.bincount(from_digits(supports, 2), minlength=1 << n).astype(np.uint32)
    for bit in range(n):
        halves = within.reshape(-1, 2, 1 << bit)
        halves[:, 1] += halves[:, 0]
    sizes = np.bitwise_count(np.arange(1 << n, dtype=np.uint32))
    return [int(sizes[within >= q**r].min()) for r in range(1, k + 1)]


def _by_unions(supports: Mask, k: int) -> list[int]:
    """A support that r words each made larger holds a subcode of dimension r."""
    words = level = np.unique(pack_rows(supports[1:].view(np.uint8)), axis=0)
    least = [int(np.bitwise_count(level).sum(axis=1).min())]
    for _ in range(k - 1):
        work.reserve(40 * len(level) * words.size, _WHAT)
        work.spend(1500 * len(level) * words.size, _WHAT)
        unions = level[:, None] | words
        level = np.unique(unions[(unions != level[:, None]).any(axis=2)], axis=0)
        least.append(int(np.bitwise_count(level).sum(axis=1).min()))
    return least


def _of_span(field: Field, basis: Symbols) -> list[int]:
    (k, n), supports = basis.shape, matrices.span(field, basis) != 0
    if not k:
        return []
    return _by_subsets(supports, field.q, k) if n <= _SHORT else _by_unions(supports, k)


def weight_hierarchy(code: BlockCode) -> list[int]:
    """By Wei's duality, the dual's weights d give the numbers n + 1 - d that are not the code's."""
    if code.distance == code.n - code.k + 1:
        return list(range(code.n - code.k + 1, code.n + 1))
    if 2 * code.k <= code.n:
        return _of_span(code.field, code.generator_matrix)
    missing = {code.n + 1 - weight for weight in _of_span(code.field, code.parity_check_matrix)}
    return [weight for weight in range(1, code.n + 1) if weight not in missing]
