"""Whether two linear codes are the same, or the same once their positions are permuted."""

from collections import Counter

import numpy as np

from fecd import work
from fecd.algebra import matrices
from fecd.codes.base import BlockCode
from fecd.kernels.arrays import Symbols, Words64

_MIX = np.uint64(0x9E3779B97F4A7C15)


def _comparable(first: BlockCode, second: BlockCode) -> bool:
    a, b = ((code.field.q, code.field.modulus, code.n, code.k) for code in (first, second))
    return a == b


def _contains(code: BlockCode, words: Symbols) -> bool:
    return not code.syndromes(words).any()


def are_equal(first: BlockCode, second: BlockCode) -> bool:
    return _comparable(first, second) and _contains(second, first.generator_matrix)


def _hashed(values: Words64) -> Words64:
    mixed = (values + np.uint64(1)) * _MIX
    return np.asarray((mixed ^ mixed >> np.uint64(29)) * _MIX ^ mixed >> np.uint64(32))


class _Search:
    """Pairs positions one at a time. Each word has a label, a hash of its symbols at the paired
    positions and of its content, and each position a signature, a hash of the labels that meet its
    symbols. Only positions of one signature can correspond, and that prunes almost everything."""

    def __init__(self, first: BlockCode, second: BlockCode) -> None:
        self._codes = first, second
        # A permutation maps a code to another just when it maps their duals, so take the smaller.
        name = "generator_matrix" if 2 * first.k <= first.n else "parity_check_matrix"
        work.reserve(
            40 * first.n * first.field.q ** min(first.k, first.n - first.k, 64), "comparing codes"
        )
        books = (matrices.span(first.field, getattr(code, name)) for code in self._codes)
        self._books = [_hashed(book.astype(np.uint64)) for book in books]

    def run(self) -> list[int] | None:
        labels = [_hashed(book.sum(axis=1)) for book in self._books]
        pending: list[tuple[dict[int, int], list[Words64]]] = [({}, labels)]
        while pending:
            paired, labels = pending.pop()
            if paired:
                newest = next(reversed(paired.items()))
                labels = [
                    _hashed(old + book[:, j])
                    for old, book, j in zip(labels, self._books, newest, strict=True)
                ]
            work.spend(4 * self._books[0].size + 100_000, "comparing codes")
            ours, theirs = (
                (label @ book).tolist() for label, book in zip(labels, self._books, strict=True)
            )
            if sorted(ours) != sorted(theirs):
                continue
            if free := [i for i in range(len(ours)) if i not in paired]:
                sizes, taken = Counter(ours[i] for i in free), set(paired.values())
                i = min(free, key=lambda position: sizes[ours[position]])
                options = (j for j, sign in enumerate(theirs) if sign == ours[i] and j not in taken)
                pending += [(paired | {i: j}, labels) for j in options][::-1]
                continue
            order = sorted(paired, key=paired.__getitem__)
            if _contains(self._codes[1], self._codes[0].generator_matrix[:, order]):
                return order
        return None


def find_permutation(first: BlockCode, second: BlockCode) -> list[int] | None:
    """Positions such that `word[positions]` is in the second code for each word of the first."""
    if are_equal(first, second):
        return list(range(first.n))
    return _Search(first, second).run() if _comparable(first, second) else None
