"""Descriptions of cyclic and Golay codes."""

from typing import Literal

from fecd.algebra import polynomials
from fecd.algebra.field import Field
from fecd.codes import cyclic
from fecd.codes.extended import ExtendedCode
from fecd.descriptions.base import PolynomialDescription, Resolved, agree
from fecd.descriptions.notation import Polynomial, parse_polynomial
from fecd.errors import InvalidCodeError, nearest_valid, neighbours, quote
from fecd.kernels.arrays import Symbols

_GOLAY_FIELDS = {11: 3, 12: 3, 23: 2, 24: 2}
_PERIOD_SEARCH = 1 << 17


def _period(field: Field, generator: Symbols) -> int | None:
    """The least n for which the generator divides x^n - 1, if it is small: 1/g repeats with it."""
    degree = len(generator) - 1
    if degree > 64:
        return None
    series, _ = polynomials.divide(
        field, polynomials.cyclic_modulus(field, _PERIOD_SEARCH), generator
    )
    text = polynomials.padded(series, _PERIOD_SEARCH).astype(">u2").tobytes()
    repeat = text.find(text[: 2 * degree], 2)
    return repeat // 2 if repeat > 0 and repeat % 2 == 0 else None


class Cyclic(PolynomialDescription):
    """Any cyclic code, from a divisor of x^n - 1."""

    family: Literal["cyclic"]
    generator_polynomial: Polynomial

    def resolve(self) -> Resolved:
        field, n = self.alphabet(), self.length()
        generator = parse_polynomial("generator_polynomial", field, self.generator_polynomial)
        spelled = polynomials.spell(generator)
        if not 1 < len(generator) <= n:
            raise InvalidCodeError(
                f"generator_polynomial: {quote(spelled)} must have a degree from 1 to n - 1 = {n - 1}"
            )
        if not polynomials.divides_cyclic_modulus(field, generator, n):
            detail = f"generator_polynomial: {quote(spelled)} does not divide x^{n}-1 over {field}"
            if generator[-1] and (period := _period(field, generator)):
                lengths = range(period, n + period + 1, period)
                usable = neighbours(n, (m for m in lengths if m >= len(generator)))
                detail += f"; for n, {nearest_valid(usable)}"
            raise InvalidCodeError(detail)
        code = cyclic.cyclic(field, n, generator, systematic=self.systematic)
        return self.block(self.ordered(code), generator, generator_polynomial=spelled)


class Golay(PolynomialDescription):
    """The binary (23, 24) and ternary (11, 12) Golay codes."""

    family: Literal["golay"]

    def resolve(self) -> Resolved:
        n = self.length()
        if n not in _GOLAY_FIELDS:
            raise InvalidCodeError(
                f"n: Golay codes have length 23, 24, 11 or 12, not {n}; "
                + nearest_valid(neighbours(n, _GOLAY_FIELDS))
            )
        q = _GOLAY_FIELDS[n]
        agree("q", self.q, q, f"n = {n}")
        perfect = cyclic.golay(self.alphabet(q).q, systematic=self.systematic)
        code = self.ordered(perfect)
        if n > perfect.n:
            code = ExtendedCode(code, distance=8 if q == 2 else 6)
        return self.block(code, perfect.generator)
