"""The law of a return: a law of shocks, moved to a mean and stretched to a volatility."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tailbook.laws.base import Law
from tailbook.support.checks import Array


@dataclass(frozen=True, eq=False, repr=False)
class Predictive(Law):
    """The law of ``mu + sigma * Z``, where Z follows ``innovations``."""

    mu: Any
    sigma: Any
    innovations: Law

    def __repr__(self) -> str:
        if self.batch:
            return f"Predictive(one law for each of {self.batch[0]} days)"
        return f"Predictive({self.mu:.4g} + {self.sigma:.4g} * {self.innovations!r})"

    @property
    def batch(self) -> tuple[int, ...]:
        return np.shape(self.mu)

    def take(self, days: Any) -> Self:
        if not self.batch:
            return self
        shocks = self.innovations.take(days) if self.innovations.batch else self.innovations
        return type(self)(self.mu[days], self.sigma[days], shocks)

    def _standard(self, x: Any) -> Array:
        return (np.asarray(x, dtype=float) - self.mu) / self.sigma

    def _cdf(self, x: Array) -> Array:
        return self.innovations._cdf(self._standard(x))

    def _quantile(self, p: Array) -> Array:
        return self.mu + self.sigma * self.innovations._quantile(p)

    def _partial_mean(self, x: Array) -> Array:
        return self.mu * self._cdf(x) + self.sigma * self.innovations._partial_mean(self._standard(x))

    def _sample(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        return self.mu + self.sigma * self.innovations._sample(shape, rng)

    def mean(self) -> Any:
        return self.mu + self.sigma * self.innovations.mean()

    def pit(self, x: Any) -> Any:
        return self.innovations.pit(self._standard(x))

    def draw(self, uniforms: Any) -> Any:
        return self.mu + self.sigma * self.innovations.draw(uniforms)

    def var(self, alpha: float) -> Any:
        return self.sigma * self.innovations._by_fit(lambda law: law.var(alpha)) - self.mu

    def es(self, alpha: float) -> Any:
        return self.sigma * self.innovations._by_fit(lambda law: law.es(alpha)) - self.mu

    def tail_sd(self, alpha: float) -> Any:
        return self.sigma * self.innovations._by_fit(lambda law: law.tail_sd(alpha))

    def expectile(self, alpha: float) -> Any:
        return self.sigma * self.innovations.expectile(alpha) - self.mu

    def mirrored(self) -> Self:
        return type(self)(-self.mu, self.sigma, self.innovations.mirrored())

    def _decay_rate(self, side: int) -> float:
        return self.innovations._decay_rate(side) / self.sigma

    def matching(self, alpha: float, var: Any, es: Any) -> Self:
        """The same law, moved and stretched to have this VaR and ES; only moved, if either tail has no width."""
        edge = self.innovations.var(alpha)
        width = self.innovations.es(alpha) - edge
        usable = (width > 1e-12) & (es > var)
        sigma = np.where(usable, (es - var) / np.where(usable, width, 1), self.sigma)
        return type(self)(sigma * edge - var, sigma, self.innovations)
