"""The engine of GARCH with an ARMA(1,1) mean: a moving-average term between the AR(1) mean and the recursion."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tailbook.models.engine import Engine
from tailbook.models.volatility.base import BY_RESIDUAL, SCRATCH, accumulate
from tailbook.models.volatility.garch import GARCH
from tailbook.support.cache import Arrays
from tailbook.support.checks import Array
from tailbook.support.jit import kernel, lean_kernel

_MA1 = 2  # its place in the free vector, after mu and ar1
_LIMIT = 0.9999
_garch = GARCH.recursion


@lean_kernel
def _recursion(
    free: Array,
    theta: Array,
    density: Any,
    e: Array,
    n_fit: int,
    work: Array,
    law_work: Array,
    coefficients: Array,
    gradient: Array,
) -> float:
    """Turn the AR(1) residuals ``e`` into ARMA ones where they lie, and run GARCH on those."""
    n, ma1 = e.size, free[0]
    neighbour = work[SCRATCH, :n]
    accumulate(-ma1, e, 0.0, neighbour)
    for t in range(n):
        e[t] -= ma1 * neighbour[t]
    loglik = _garch(free[1:], theta, density, e, n_fit, work, law_work, coefficients, gradient[1:])
    if n > n_fit:
        return 0.0

    # A residual also moves every later one, so the same filter runs backwards over the slopes.
    by_residual, by_ma1 = work[BY_RESIDUAL, :n], 0.0
    accumulate(-ma1, by_residual[::-1], 0.0, neighbour[::-1])
    for t in range(n):
        by_residual[t] -= ma1 * neighbour[t]
        by_ma1 -= neighbour[t] * e[t]
    gradient[0] = by_ma1
    return loglik


@kernel
def _means(r: Array, free: Array, windows: Any) -> Array:
    """The mean of each day that a window (first, last, until) serves."""
    first_day = windows[0, 1]
    means = np.empty(windows[-1, 2] - first_day)
    for w in range(len(windows)):
        mu, ar1, ma1 = free[w, 0], free[w, 1], free[w, _MA1]
        mean = mu
        for t in range(windows[w, 0] + 1, windows[w, 2]):
            mean = mu + (ar1 + ma1) * r[t - 1] - ar1 * mu - ma1 * mean
            if t >= windows[w, 1]:
                means[t - first_day] = mean
    return means


@dataclass(frozen=True)
class MovingAverageEngine(Engine):
    """An engine with an AR(1) mean and GARCH, whose free vector also has ``ma1``. It serves rolling fits only."""

    @property
    def _plain(self) -> Engine:
        return Engine(self.mean, self.volatility, self.innovations)

    @property
    def _kernels(self) -> tuple[Any, Any, Any]:
        return _recursion, *self._plain._kernels[1:]

    def box(self, centre: float) -> Array:
        return np.insert(self._plain.box(centre), _MA1, (-_LIMIT, _LIMIT), axis=1)

    def starts(self, centre: float) -> Array:
        # One start, ordinary clustering with no ARMA terms: each further peak would have to be followed daily.
        return np.insert(self._plain.starts(centre)[:1], _MA1, 0.0, axis=1)

    def fit_windows(
        self, r: Array, centre: float, windows: Any, starts: Array | None = None, *, forecasts: bool = True
    ) -> Arrays:
        fits = super().fit_windows(r, centre, windows, starts, forecasts=forecasts)
        return fits | {"mu": _means(r, fits["free"], np.array(windows, dtype=np.int64, order="C"))}

    def report(self, free: Array, theta: Array, coefficients: Array, scale: Any) -> dict[str, Array]:
        return super().report(free, theta, coefficients, scale) | {"ma1": free.T[_MA1]}
