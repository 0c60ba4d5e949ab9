"""Laws made from samples: the empirical law, and the same with a generalised Pareto lower tail."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from scipy import special

from tailbook.laws.base import Law, real_points
from tailbook.laws.pareto import SHAPE_BOUNDS, fit_lower_tails, tail_counts
from tailbook.support.checks import Array, as_returns
from tailbook.support.errors import InputError
from tailbook.support.jit import kernel


@kernel
def _sums_up_to(ordered: Array, rows: Any, x: Array) -> Array:
    """The count, sum and sum of squares of the values at or below each ``x``, and the count of ties."""
    result = np.empty((4, x.size))
    for i in range(x.size):
        row = ordered[rows[i]]
        count, total, squares = np.searchsorted(row, x[i], side="right"), 0.0, 0.0
        for j in range(count):
            total += row[j]
            squares += row[j] * row[j]
        result[0, i], result[1, i], result[2, i] = count, total, squares
        result[3, i] = count - np.searchsorted(row, x[i])
    return result


@dataclass(frozen=True, eq=False)
class Empirical(Law):
    """Equal weight on each value of a sample.

    The quantile is interpolated (definition 7 of Hyndman and Fan, 1996), ES is the mean of the values
    at or below it, and the PIT is the mid-rank among the sample and the outcome, so never 0 or 1.
    """

    ordered: Array  # one sorted sample a row, padded with infinity
    sizes: Any
    rows: Any  # the row of each day
    midpoints: bool = field(
        default=False, kw_only=True
    )  # definition 5: the k-th value is at level (k - 1/2) / n

    def __repr__(self) -> str:
        return f"{type(self).__name__}({np.max(self._size)} values)"

    @property
    def batch(self) -> tuple[int, ...]:
        return np.shape(self.rows)

    @property
    def _size(self) -> Any:
        return self.sizes[self.rows]

    def take(self, days: Any) -> Self:
        return replace(self, rows=self.rows[days]) if self.batch else self

    def _sums(self, x: Any) -> Array:
        rows, points = np.broadcast_arrays(self.rows, x)
        return _sums_up_to(self.ordered, rows.flatten(), points.flatten()).reshape(4, *rows.shape)

    def _cdf(self, x: Array) -> Array:
        return self._sums(x)[0] / self._size

    def _partial_mean(self, x: Array) -> Array:
        return self._sums(x)[1] / self._size

    def _quantile(self, p: Array) -> Array:
        if self.midpoints:
            p = np.clip((self._size * p - 0.5) / (self._size - 1), 0, 1)
        position = p * (self._size - 1)
        below = np.minimum(np.floor(position + 1e-9).astype(np.int64), self._size - 2)
        low, high = self.ordered[self.rows, below], self.ordered[self.rows, below + 1]
        return low + np.maximum(position - below, 0) * (high - low)

    def mean(self) -> Any:
        return self.partial_mean(np.inf)

    def pit(self, x: Any) -> Any:
        count, _, _, ties = self._sums(real_points(x))
        return ((count - ties / 2 + 0.5) / (self._size + 1))[()]

    def draw(self, uniforms: Any) -> Any:
        return self.ordered[self.rows, np.minimum((uniforms * self._size).astype(np.int64), self._size - 1)]

    def mirrored(self) -> Self:
        negated = np.where(np.isfinite(self.ordered), -self.ordered, np.inf)
        return replace(self, ordered=np.sort(negated, axis=1))

    def es(self, alpha: float) -> Any:
        count, total, _, _ = self._sums(-self.var(alpha))
        return -total / count

    def tail_sd(self, alpha: float) -> Any:
        count, total, squares, _ = self._sums(-self.var(alpha))
        return np.sqrt(np.maximum(squares / count - (total / count) ** 2, 0))


@dataclass(frozen=True, eq=False)
class ParetoTailed(Law):
    """An empirical law whose lowest ``share`` is replaced by a fitted generalised Pareto tail."""

    body: Empirical
    share: Any
    threshold: Any  # a loss
    shape: Any
    scale: Any

    @classmethod
    def fitted(cls, body: Empirical, tail: float) -> "ParetoTailed":
        """Fit the tail of each of the body's samples."""
        counts = tail_counts(body.sizes, tail)
        estimates = fit_lower_tails(body.ordered, counts)
        if np.isnan(estimates).any():
            raise InputError("In some window the worst losses are all equal, so they have no tail to fit.")
        return cls(body, (counts / body.sizes)[body.rows], *estimates[:, body.rows])

    def __repr__(self) -> str:
        return f"ParetoTailed({self.body!r})"

    @property
    def batch(self) -> tuple[int, ...]:
        return self.body.batch

    def take(self, days: Any) -> Self:
        if not self.batch:
            return self
        parts = (self.share, self.threshold, self.shape, self.scale)
        return type(self)(self.body.take(days), *(part[days] for part in parts))

    def _tail_mass(self, x: Array) -> Array:
        excess = np.maximum(-x - self.threshold, 0) / self.scale
        with np.errstate(divide="ignore"):
            return self.share * np.exp(-np.log1p(np.maximum(self.shape * excess, -1)) / self.shape)

    def _tail_quantile(self, p: Array) -> Array:
        return -self.threshold - self.scale * special.boxcox(self.share / p, self.shape)

    def _cdf(self, x: Array) -> Array:
        return np.where(x < -self.threshold, self._tail_mass(x), self.body._cdf(x))

    def _quantile(self, p: Array) -> Array:
        body = np.maximum(self.body._quantile(p), -self.threshold)
        return np.where(p < self.share, self._tail_quantile(p), body)

    def _partial_mean(self, x: Array) -> Array:
        loss = np.maximum(-x, self.threshold)
        tail = -self._tail_mass(x) * (loss + self.scale - self.shape * self.threshold) / (1 - self.shape)
        count, total, _, _ = self.body._sums(-self.threshold)
        replaced = total / self.body._size + self.threshold * (count / self.body._size - self.share)
        return tail + np.where(x < -self.threshold, 0, self.body._partial_mean(x) - replaced)

    def mean(self) -> Any:
        return self.partial_mean(np.inf)

    def pit(self, x: Any) -> Any:
        x = real_points(x)
        return np.where(x < -self.threshold, self._tail_mass(x), self.body.pit(x))[()]

    def draw(self, uniforms: Any) -> Any:
        return np.where(uniforms < self.share, self._tail_quantile(uniforms), self.body.draw(uniforms))[()]

    def mirrored(self) -> "ParetoTailed":
        other_side = self.fitted(self.body.mirrored(), np.max(self.share))
        if np.any(other_side.shape >= SHAPE_BOUNDS[1]):
            raise InputError(
                "In some window the gains are too heavy-tailed to have a reliable ES. "
                "Forecast minus the returns, which flags those days, or use FHS."
            )
        return other_side

    def _decay_rate(self, side: int) -> float:
        return 0.0 if side < 0 and self.shape > 0 else np.inf


def empirical_law(sample: Any, tail: float | None = None) -> Law:
    """The law of a sample, as ``FHS`` uses it; or with a generalised Pareto lower tail, as ``EVT`` does.

    Parameters
    ----------
    sample : Series or array
        Returns or standardised residuals.
    tail : float, optional
        The share of the sample that is replaced by the tail of :func:`tailbook.laws.fit_pareto`.

    Returns
    -------
    Law
        With ``cdf``, ``quantile`` and ``sample``, and the positive losses ``var``, ``es`` and ``expectile``.
        With a ``tail`` it also has ``threshold``, ``shape`` and ``scale``, and ``body``, the law without that tail.

    Examples
    --------
    >>> print(empirical_law([-4, -2, 0, 1, 5]).es(0.25))
    3.0
    """
    ordered = np.sort(as_returns(sample, "values of the sample", order_matters=False).to_numpy())
    if ordered.size < 2:
        raise InputError("An empirical law needs at least two values.")
    body = Empirical(ordered[None], np.array([ordered.size]), np.int64(0))
    return body if tail is None else ParetoTailed.fitted(body, tail)
