"""A mixture of two normal laws with mean zero."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from tailbook.laws.base import Law
from tailbook.support.checks import Array

_MOST_STEPS = 60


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

    def _pdf(self, x: Array) -> Array:
        return self._mix(lambda sd: np.exp(-0.5 * (x / sd) ** 2) / (sd * np.sqrt(2 * np.pi)))

    def _partial_mean(self, x: Array) -> Array:
        return self._mix(lambda sd: -sd * np.exp(-0.5 * (x / sd) ** 2) / np.sqrt(2 * np.pi))

    def _quantile(self, p: Array) -> Array:
        # Newton's method on ln F in the lower tail, halving the bracket instead wherever a step would leave it.
        tail = np.minimum(p, 1 - p)
        ends = special.ndtri(tail) * self.first, special.ndtri(tail) * self.second
        low, high = np.minimum(*ends), np.maximum(*ends)
        x, moving = (low + high) / 2, low < high
        for _ in range(_MOST_STEPS):
            mass = self._cdf(x)
            low, high = np.where(mass < tail, x, low), np.where(mass < tail, high, x)
            with np.errstate(all="ignore"):
                newton = x - np.log(mass / tail) * mass / self._pdf(x)
            following = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
            # Each day stops on its own, whatever later days do.
            x, moving = np.where(moving, following, x), moving & (np.abs(following - x) > 1e-12 * np.abs(x))
            if not moving.any():
                break
        return np.where(p > 0.5, -x, x)
