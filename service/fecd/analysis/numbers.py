"""Exact counts and small probabilities."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

from fecd import work
from fecd.algebra.integers import log_choose

# Estimates for the budget.
_STEPS_PER_SHELL = 200
_BITS_PER_STEP = 4
_STEPS_PER_TERM = 1500
_FEWEST_TERMS, _MOST_TERMS = 8, 1024


def _decimal_steps(count: int) -> int:
    return 200 + count.bit_length() ** 2 // 300


def decimal(count: int) -> str:
    """A count as decimal text. It may be too large for a JSON number, and even for `str` of an int."""
    work.spend(_decimal_steps(count), "writing a count")
    return str(Decimal(count))


def decimals(counts: Sequence[int]) -> list[str]:
    """Each count as decimal text. If the whole list is too expensive, it refuses before starting."""
    digits = math.log10(2) * sum(count.bit_length() for count in counts)
    work.check_reply(int(digits), "ask about a smaller code")
    work.foresee(sum(map(_decimal_steps, counts)), "writing the counts")
    return [decimal(count) for count in counts]


def sphere_volumes(q: int, n: int, radius: int) -> list[int]:
    """The number of words within distance 0, 1, ... `radius` of a given word.

    >>> sphere_volumes(2, 23, 3)
    [1, 24, 277, 2048]
    """
    work.spend(
        radius * (_STEPS_PER_SHELL + radius * (n * q).bit_length() // _BITS_PER_STEP),
        "the size of a sphere",
    )
    volumes, shell = [1], 1
    for w in range(1, radius + 1):
        shell = shell * (n - w + 1) * (q - 1) // w
        volumes.append(volumes[-1] + shell)
    return volumes


def log_sum(logs: Iterable[float]) -> float:
    """The logarithm of a sum, from the logarithms of its terms.

    The terms must rise to one peak and then fall, because it stops at the first negligible one.
    """
    top, total, paid = -math.inf, 0.0, 0
    for count, term in enumerate(logs):
        if count >= paid:
            # Most sums are short, so each charge is for as many terms again as there have been.
            more = min(count + _FEWEST_TERMS, _MOST_TERMS)
            work.spend(_STEPS_PER_TERM * more, "summing probabilities")
            paid += more
        if term < top - 40:
            break
        total, top = (
            (total * math.exp(top - term) + 1, term)
            if term > top
            else (total + math.exp(term - top), top)
        )
    return top + math.log(total) if total else -math.inf


def more_than(t: int, n: int, p: float) -> float:
    """The probability of more than t errors among n symbols, accurate however small.

    >>> round(more_than(1, 7, 0.01), 6)
    0.002031
    """
    if t >= n or p in (0, 1):
        return float(t < n and p == 1)
    is_tail = t + 1 >= n * p
    weights = range(t + 1, n + 1) if is_tail else range(t, -1, -1)
    total = math.exp(
        log_sum(log_choose(n, w) + w * math.log(p) + (n - w) * math.log1p(-p) for w in weights)
    )
    return min(1.0, total if is_tail else 1 - total)


def any_of(count: int, p: float) -> float:
    """The probability that at least one of `count` independent events happens."""
    return 1.0 if p >= 1 else -math.expm1(count * math.log1p(-p))
