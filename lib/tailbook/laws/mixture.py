"""A mixture of two normal laws with mean zero."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from tailbook.laws.base import Law
from tailbook.support.bisection import bisect
from tailbook.support.checks import Array


@dataclass(frozen=True, eq=False)
class NormalMixture(Law):
    """Standard deviation ``first`` with probability ``weight``, and ``second`` otherwise."""

    weight: Any
    first: Any
    second: Any

    @property
    def batch(self) -> tuple[int, ...]:
        return np.shape(self.weight)

    def take(self, days: Any) -> Self:
        return type(self)(self.weight[days], self.first[days], self.second[days])

    def _mix(self, part: Any) -> Array:
        return self.weight * part(self.first) + (1 - self.weight) * part(self.second)

    def _cdf(self, x: Array) -> Array:
        return self._mix(lambda sd: special.ndtr(x / sd))

    def _partial_mean(self, x: Array) -> Array:
        return self._mix(lambda sd: -sd * np.exp(-0.5 * (x / sd) ** 2) / np.sqrt(2 * np.pi))

    def _quantile(self, p: Array) -> Array:
        # It lies between the two parts' own quantiles.
        ends = special.ndtri(p) * self.first, special.ndtri(p) * self.second
        return bisect(lambda x: self._cdf(x) < p, np.minimum(*ends), np.maximum(*ends))
