"""One pass over a window: the log-likelihood and its gradient, or the conditional means and sigmas.

The free vector is mu and ar1, then the volatility model's parameters, then the law's, each on the
optimiser's scale. A mean that lacks mu or ar1 has them fixed at zero by their bounds.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tailbook.laws.base import Scale
from tailbook.models.volatility.base import BY_RESIDUAL, COEFFICIENTS, INVERSE_SIGMA, WORK_ROWS
from tailbook.models.volatility.stationarity import QUADRATURE_NODES
from tailbook.support.checks import Array
from tailbook.support.jit import DENSITY, INDICES, MATRIX, RECURSION, VECTOR, entry_point, kernel

_LOG, _RECIPROCAL = int(Scale.LOG), int(Scale.RECIPROCAL)


class Workspace(NamedTuple):
    """Arrays that passes reuse, so that a pass allocates next to nothing."""

    scales: Any
    theta: Array
    coefficients: Array
    residuals: Array
    work: Array
    law_work: Array
    passes: Any


@kernel
def workspace(scales: Any, days: int) -> Workspace:
    """Room for windows of up to ``days`` days; ``scales`` has the ``Scale`` of each law parameter."""
    width = max(days, QUADRATURE_NODES)
    return Workspace(
        scales,
        np.empty(scales.size),
        np.zeros(COEFFICIENTS),
        np.empty(width),
        np.empty((WORK_ROWS, width)),
        np.empty((scales.size + 3, width)),
        np.zeros(1, np.int64),
    )


@kernel
def _run(
    recursion: Any, density: Any, space: Workspace, r: Array, n_fit: int, x: Array, gradient: Array
) -> float:
    law_at, theta = x.size - space.theta.size, space.theta
    for j in range(theta.size):
        value, scale = x[law_at + j], space.scales[j]
        theta[j] = math.exp(value) if scale == _LOG else 1 / value if scale == _RECIPROCAL else value
    mu, ar1, e = x[0], x[1], space.residuals[: r.size]
    e[0] = r[0] - mu
    for t in range(r.size - 1):
        e[t + 1] = r[t + 1] - mu - ar1 * (r[t] - mu)
    return recursion(
        x[2:law_at], theta, density, e, n_fit, space.work, space.law_work, space.coefficients, gradient[2:]
    )


@kernel
def loglik(recursion: Any, density: Any, space: Workspace, r: Array, x: Array, gradient: Array) -> float:
    """The log-likelihood of ``r`` at ``x``, or -inf where it overflows; fills ``gradient``."""
    space.passes[0] += 1
    value = _run(recursion, density, space, r, r.size, x, gradient)
    by_residual, total, by_ar1 = space.work[BY_RESIDUAL], 0.0, 0.0
    for t in range(r.size - 1):
        total += by_residual[t + 1]
        by_ar1 -= by_residual[t + 1] * (r[t] - x[0])
    gradient[0], gradient[1] = -by_residual[0] - (1 - x[1]) * total, by_ar1
    for j in range(space.theta.size):
        theta, scale = space.theta[j], space.scales[j]
        slope = theta if scale == _LOG else -theta * theta if scale == _RECIPROCAL else 1.0
        gradient[x.size - space.theta.size + j] *= slope
    for j in range(x.size):
        if not math.isfinite(value + gradient[j]):
            return -np.inf
    return value


@kernel
def predict(
    recursion: Any, density: Any, space: Workspace, r: Array, n_fit: int, x: Array, mu: Array, sigma: Array
) -> None:
    """The means and sigmas of the last ``mu.size`` days of ``r``; the last return is not read."""
    _run(recursion, density, space, r, n_fit, x, np.empty(x.size))
    for i in range(mu.size):
        t = r.size - mu.size + i
        mu[i] = x[0] + (x[1] * (r[t - 1] - x[0]) if t > 0 else 0.0)
        sigma[i] = 1 / space.work[INVERSE_SIGMA, t]


@entry_point(RECURSION, DENSITY, INDICES, VECTOR, VECTOR)
def evaluate(
    recursion: Any, density: Any, scales: Any, r: Array, x: Array
) -> tuple[float, Array, Array, Array, Array, Array]:
    """Ln L, its gradient, the law's parameters, the coefficients, and means and sigmas up to tomorrow."""
    space, gradient = workspace(scales, r.size + 1), np.zeros(x.size)
    value = loglik(recursion, density, space, r, x, gradient)
    padded, mu, sigma = np.zeros(r.size + 1), np.empty(r.size + 1), np.empty(r.size + 1)
    for t in range(r.size):
        padded[t] = r[t]
    predict(recursion, density, space, padded, r.size, x, mu, sigma)
    return value, gradient, space.theta, space.coefficients, mu, sigma


@entry_point(RECURSION, DENSITY, INDICES, VECTOR, MATRIX, INDICES, INDICES)
def residuals(
    recursion: Any, density: Any, scales: Any, r: Array, free: Array, first: Any, last: Any
) -> Array:
    """The standardised residuals of each window ``r[first:last]`` at its row of ``free``."""
    longest = last[-1] - first[-1]
    space, gradient = workspace(scales, longest), np.empty(free.shape[1])
    result = np.full((first.size, longest), np.inf)
    for w in range(first.size):
        n = last[w] - first[w]
        _run(recursion, density, space, r[first[w] : last[w]], n, free[w], gradient)
        for t in range(n):
            result[w, t] = space.residuals[t] * space.work[INVERSE_SIGMA, t]
    return result
