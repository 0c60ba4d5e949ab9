"""The law whose every quantile is a weighted mean of the same quantile of other laws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Self

import numpy as np
from scipy import special

from tailbook.laws.base import Law
from tailbook.support.bisection import bisect
from tailbook.support.checks import Array

_FARTHEST = 8.0  # a normal quantile: levels nearer 1 than this cannot be told from it


@dataclass(frozen=True, eq=False)
class QuantileAverage(Law):
    """Its VaR and ES are the weighted means of those of ``laws``, at every level."""

    laws: Sequence[Law]
    weights: Array

    def __repr__(self) -> str:
        return f"QuantileAverage({len(self.laws)} laws)"

    @property
    def batch(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(law.batch for law in self.laws))

    def take(self, days: Any) -> Self:
        return replace(self, laws=[law.take(days) for law in self.laws])

    def _mean_of(self, measure: Callable[[Law], Any]) -> Any:
        return sum(weight * measure(law) for weight, law in zip(self.weights, self.laws, strict=True))

    def _quantile(self, p: Array) -> Array:
        return self._mean_of(lambda law: law._quantile(p))

    def _cdf(self, x: Array) -> Array:
        edge = np.full(np.broadcast_shapes(self.batch, np.shape(x)), _FARTHEST)
        return special.ndtr(bisect(lambda z: self._quantile(special.ndtr(z)) <= x, -edge, edge))

    def _partial_mean(self, x: Array) -> Array:
        level = self._cdf(x)

        def integral_of_quantiles(law: Law) -> Array:
            edge = law._quantile(level)
            return law._partial_mean(edge) + edge * (level - law._cdf(edge))

        return self._mean_of(integral_of_quantiles)

    def mean(self) -> Any:
        return self._mean_of(lambda law: law.mean())

    def es(self, alpha: float) -> Any:
        return self._mean_of(lambda law: law.es(alpha))

    def expectile(self, alpha: float) -> Any:
        return np.where(np.isinf(self.es(alpha)), np.inf, super().expectile(alpha))[()]

    def pit(self, x: Any) -> Any:
        # An empirical law leaves room for an outcome beyond its sample, and so does an average of such laws.
        room = reduce(np.minimum, (law.pit(-np.inf) for law in self.laws))
        return np.clip(self.cdf(x), room, 1 - room)[()]

    def mirrored(self) -> Self:
        return replace(self, laws=[law.mirrored() for law in self.laws])
