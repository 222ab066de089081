"""The structure that BCH, Reed-Solomon and their relatives share, and their decoders need."""

from dataclasses import dataclass, replace

import numpy as np

from fecd import work
from fecd.algebra.extensions import Extension
from fecd.algebra.field import Field
from fecd.kernels.arrays import Symbols


def difference_products(field: Field, points: Symbols) -> Symbols:
    """For each point, the product of its differences from all the others."""
    work.spend(10 * len(points) ** 2, "the dual's multipliers")
    logs = [field.log(np.delete(field.subtract(x, points), j)).sum() for j, x in enumerate(points)]
    return field.exp(logs)


@dataclass(frozen=True)
class Alternant:
    """Codewords c satisfy sum(c[j] * multipliers[j] * locators[j]^i) = 0 for i < `checks`.

    The locators are distinct, so the distance is at least `checks` + 1.
    """

    extension: Extension
    locators: Symbols
    multipliers: Symbols
    checks: int

    def matrix(self) -> Symbols:
        """The checks, over the large field."""
        work.reserve(40 * self.checks * len(self.locators), "the alternant checks")
        field = self.extension.large
        powers = field.power(self.locators, np.arange(self.checks)[:, None])
        return field.multiply(powers, self.multipliers)

    def reversed(self) -> "Alternant":
        return replace(self, locators=self.locators[::-1], multipliers=self.multipliers[::-1])

    def dual(self) -> "Alternant":
        """Of a generalized Reed-Solomon code, which is one whose locators lie in its alphabet."""
        field, locators = self.extension.large, self.locators
        scales = field.multiply(self.multipliers, difference_products(field, locators))
        return replace(
            self, multipliers=field.divide(1, scales), checks=len(locators) - self.checks
        )

    def extended(self) -> "Alternant | None":
        """With an overall check, if that is the power before the first."""
        if not np.array_equal(self.locators, self.multipliers):
            return None
        locators = np.pad(self.locators, (0, 1))
        return Alternant(self.extension, locators, np.ones_like(locators), self.checks + 1)
