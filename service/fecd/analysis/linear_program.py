"""Delsarte's linear programming bound, in exact arithmetic."""

from fecd import work
from fecd.algebra.integers import prime_power
from fecd.codes.weights import krawtchouk


def _maximize(rows: list[list[int]], budget: float) -> int | None:
    """The floor of the largest sum of x >= 0 with row[1:] . x <= row[0], where each row[0] > 0.

    The simplex method on a tableau of integers with one common denominator, by which every update
    divides exactly. Bland's rule takes over on a degenerate step, so it cannot cycle.
    """
    width = len(rows[0])
    table, denominator, stalled = [[0] + [-1] * (width - 1), *rows], 1, False
    outside, inside = list(range(width)), list(range(width, width + len(table)))
    while entering := [j for j in range(1, width) if table[0][j] < 0]:
        steps = len(table) * width * (400 + (denominator.bit_length() // 30) ** 2 * 6)
        if (budget := budget - steps) < 0:
            return None
        work.spend(steps, "the linear program")
        column = min(entering, key=outside.__getitem__ if stalled else table[0].__getitem__)
        best = 0
        for i, row in enumerate(table):
            if i and row[column] > 0:
                gap = row[0] * table[best][column] - table[best][0] * row[column]
                if not best or (gap, inside[i]) < (0, inside[best]):
                    best = i
        pivot_row, pivot = table[best], table[best][column]
        for i, row in enumerate(table):
            if i != best:
                factor = row[column]
                table[i] = [
                    (a * pivot - factor * b) // denominator
                    for a, b in zip(row, pivot_row, strict=True)
                ]
                table[i][column] = -factor
        pivot_row[column], denominator, stalled = denominator, pivot, not pivot_row[0]
        outside[column], inside[best] = inside[best], outside[column]
    return table[0][0] // denominator


def delsarte(q: int, n: int, d: int, budget: float) -> int | None:
    """None if the budget is too small. A binary code may be taken to have only even distances.

    >>> delsarte(2, 15, 5, 1e9), delsarte(3, 11, 5, 1e9)
    (256, 729)
    """
    if n <= q and prime_power(q):
        return int(q ** (n - d + 1))  # Reed-Solomon codes reach the Singleton bound
    if q == 2:
        n, d = n + d % 2, d + d % 2
    distances = range(d, n + 1, 2 if q == 2 else 1)
    if n * n * len(distances) * 2000 * (q - 1).bit_length() > budget:
        return None
    values = list(krawtchouk(q, n, [0, *distances]))[1 : 1 + (n // 2 if q == 2 else n)]
    best = _maximize([[row[0], *(-value for value in row[1:])] for row in values], budget)
    return None if best is None else 1 + best
