"""One pass over a window: the log-likelihood and its gradient, or the conditional means and sigmas.

The free vector is mu and ar1, then the volatility model's parameters, then the law's, each on the
optimiser's scale. A mean that lacks mu or ar1 has them fixed at zero by their bounds.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import typeof, types

from tailbook.laws.base import Scale
from tailbook.models.volatility.base import BY_RESIDUAL, COEFFICIENTS, INVERSE_SIGMA, WORK_ROWS
from tailbook.models.volatility.stationarity import QUADRATURE_NODES
from tailbook.support.checks import Array
from tailbook.support.jit import (
    DENSITY,
    MATRIX,
    RECURSION,
    VECTOR,
    WINDOWS,
    entry_point,
    lean_kernel,
    search_step,
)

_LOG, _RECIPROCAL = int(Scale.LOG), int(Scale.RECIPROCAL)


class Workspace(NamedTuple):
    """Arrays that passes reuse, so that a pass allocates nothing."""

    scales: Any
    theta: Array
    coefficients: Array
    residuals: Array
    work: Array
    law_work: Array
    passes: Any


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


WORKSPACE = typeof(workspace(np.zeros(0, np.int64), 0))
PASS = types.FunctionType(types.float64(RECURSION, DENSITY, WORKSPACE, VECTOR, types.int64, VECTOR, VECTOR))


@entry_point(*PASS.signature.args, how=lean_kernel, is_pointed_to=True)
def one_pass(
    recursion: Any, density: Any, space: Workspace, r: Array, n_fit: int, x: Array, gradient: Array
) -> float:
    """The log-likelihood of ``r`` at ``x``, or -inf where it overflows; fills ``gradient``.

    Given more returns than ``n_fit`` it only leaves each day's residual and sigma in ``space``, and returns
    ``STABLE`` or ``UNSTABLE``.
    """
    law_at, theta = x.size - space.theta.size, space.theta
    for j in range(theta.size):
        value, scale = x[law_at + j], space.scales[j]
        theta[j] = math.exp(value) if scale == _LOG else 1 / value if scale == _RECIPROCAL else value
    mu, ar1, e = x[0], x[1], space.residuals[: r.size]
    e[0] = r[0] - mu
    for t in range(r.size - 1):
        e[t + 1] = r[t + 1] - mu - ar1 * (r[t] - mu)
    loglik = recursion(
        x[2:law_at], theta, density, e, n_fit, space.work, space.law_work, space.coefficients, gradient[2:]
    )
    if r.size > n_fit:
        return loglik

    space.passes[0] += 1
    by_residual, total, by_ar1 = space.work[BY_RESIDUAL], 0.0, 0.0
    for t in range(r.size - 1):
        total += by_residual[t + 1]
        by_ar1 -= by_residual[t + 1] * (r[t] - mu)
    gradient[0], gradient[1] = -by_residual[0] - (1 - ar1) * total, by_ar1
    for j in range(theta.size):
        value, scale = theta[j], space.scales[j]
        gradient[law_at + j] *= value if scale == _LOG else -value * value if scale == _RECIPROCAL else 1.0
    for j in range(x.size):
        if not math.isfinite(loglik + gradient[j]):
            return -np.inf
    return loglik


@search_step
def read_forecasts(space: Workspace, r: Array, x: Array, mu: Array, sigma: Array) -> None:
    """After a pass, the means and sigmas of the last ``mu.size`` days of ``r``; the last return is not read."""
    for i in range(mu.size):
        t = r.size - mu.size + i
        mu[i] = x[0] + (x[1] * (r[t - 1] - x[0]) if t > 0 else 0.0)
        sigma[i] = 1 / space.work[INVERSE_SIGMA, t]


def evaluate(
    recursion: Any, density: Any, scales: Any, r: Array, x: Array
) -> tuple[float, Array, Array, Array, Array, Array]:
    """Ln L, its gradient, the law's parameters, the coefficients, and means and sigmas up to tomorrow."""
    space, gradient = workspace(scales, r.size + 1), np.zeros(x.size)
    loglik = one_pass(recursion, density, space, r, r.size, x, gradient)
    one_pass(recursion, density, space, np.append(r, 0.0), r.size, x, np.empty(x.size))
    mu = x[0] + x[1] * np.append(0, r - x[0])
    with np.errstate(divide="ignore"):
        sigma = 1 / space.work[INVERSE_SIGMA, : r.size + 1]
    return loglik, gradient, space.theta, space.coefficients, mu, sigma


@entry_point(PASS, RECURSION, DENSITY, WORKSPACE, VECTOR, MATRIX, WINDOWS, VECTOR, MATRIX, how=lean_kernel)
def _fill_residuals(
    one_pass: Any,
    recursion: Any,
    density: Any,
    space: Workspace,
    r: Array,
    free: Array,
    windows: Any,
    unused: Array,
    rows: Array,
) -> None:
    for w in range(len(windows)):
        first, n = windows[w, 0], windows[w, 1] - windows[w, 0]
        one_pass(recursion, density, space, r[first : first + n + 1], n, free[w], unused)
        for t in range(n):
            rows[w, t] = space.residuals[t] * space.work[INVERSE_SIGMA, t]


def residuals(recursion: Any, density: Any, scales: Any, r: Array, free: Array, windows: Any) -> Array:
    """The standardised residuals of each window (first, last, until) at its row of ``free``."""
    first, last, _ = windows[-1]
    space, rows = workspace(scales, last - first + 1), np.full((len(windows), last - first), np.inf)
    _fill_residuals(
        one_pass, recursion, density, space, np.append(r, 0.0), free, windows, np.empty(free.shape[1]), rows
    )
    return rows
