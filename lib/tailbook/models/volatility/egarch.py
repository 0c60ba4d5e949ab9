"""EGARCH (Nelson, 1991).

ln sigma^2 = omega + alpha z + gamma (|z| - E|z|) + beta ln sigma^2, with the right side from the day
before. The kernels centre |z| on a constant, and the difference from E|z| goes into omega.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tailbook.laws.base import Innovations, Law
from tailbook.models.volatility.base import (
    BY_LOG_SIGMA,
    BY_RESIDUAL,
    BY_STATE,
    INVERSE_SIGMA,
    LOG_SIGMA,
    SCRATCH,
    STABLE,
    UNSTABLE,
    Volatility,
    Z,
    score_innovations,
)
from tailbook.support.checks import Array
from tailbook.support.jit import exact_inner, kernel, lean_kernel
from tailbook.support.special import NEAR_ZERO, exp, exp_near_zero, sum_of_logs

_CENTRE = 0.8
_LOG_SIGMA_LIMIT = math.log(1e10)


@exact_inner
def _forward(level: float, beta: float, log_sigma: float, n: int, work: Array) -> bool:
    """Fill the sigmas, and say whether any was clipped.

    Each day waits for the day before's 1 / sigma, which is quicker to update than to compute afresh.
    """
    inverse, fall, clipped = 0.0, math.inf, False
    for t in range(n):
        if abs(fall) < NEAR_ZERO and abs(log_sigma) < _LOG_SIGMA_LIMIT:
            inverse *= exp_near_zero(fall)
        else:
            if not abs(log_sigma) < _LOG_SIGMA_LIMIT:
                log_sigma, clipped = math.copysign(_LOG_SIGMA_LIMIT, log_sigma), True
            inverse = math.exp(-log_sigma)
        work[LOG_SIGMA, t], work[INVERSE_SIGMA, t] = log_sigma, inverse
        fall = ((1 - beta) * log_sigma - level) - work[SCRATCH, t] * inverse
        log_sigma -= fall
    return clipped


@exact_inner
def _forgets_its_start(beta: float, n_fit: int, work: Array) -> bool:
    """Whether the slopes of each ln sigma in the day before's have a product under 1 in size."""
    for t in range(n_fit):
        work[BY_STATE, t] = abs(beta - work[SCRATCH, t] * work[INVERSE_SIGMA, t])
    return sum_of_logs(work[BY_STATE, :n_fit]) < 0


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
    n = e.size
    intercept, alpha, beta, gamma = free
    for j in range(4):
        coefficients[j] = free[j]
    start = 0.0
    for t in range(n_fit):
        start += e[t] * e[t] / n_fit
    for t in range(n):
        work[SCRATCH, t] = 0.5 * (alpha * e[t] + gamma * abs(e[t]))
    clipped = _forward(0.5 * (intercept - gamma * _CENTRE), beta, 0.5 * math.log(start), n, work)
    if n > n_fit:
        return STABLE if _forgets_its_start(beta, n_fit, work) else UNSTABLE
    if clipped:
        return -np.inf
    loglik = score_innovations(density, theta, e, work, law_work, gradient)

    later = 0.0
    for t in range(n - 1, -1, -1):
        work[BY_STATE, t] = later  # by tomorrow's ln sigma
        later = work[BY_LOG_SIGMA, t] + (beta - work[SCRATCH, t] * work[INVERSE_SIGMA, t]) * later
    by_intercept = by_alpha = by_beta = by_gamma = 0.0
    for t in range(n):
        z, half = work[Z, t], 0.5 * work[BY_STATE, t]
        loglik -= work[LOG_SIGMA, t]
        by_intercept += half
        by_alpha += half * z
        by_gamma += half * (abs(z) - _CENTRE)
        by_beta += 2 * half * work[LOG_SIGMA, t]
        response = alpha - gamma if z < 0 else alpha + gamma
        work[BY_RESIDUAL, t] += half * response * work[INVERSE_SIGMA, t] + later * e[t] / (n * start)
    gradient[0], gradient[1], gradient[2], gradient[3] = by_intercept, by_alpha, by_beta, by_gamma
    return loglik


@kernel
def _simulate(coefficients: Array, z: Array, first_sigma: Array) -> Array:
    intercept, alpha, beta, gamma = coefficients[:4]
    sigma, state = np.empty(z.shape), np.empty(z.shape[1])
    for i in range(state.size):
        state[i] = 2 * math.log(first_sigma[i])
    for t in range(z.shape[0]):
        for i in range(state.size):
            sigma[t, i] = exp(0.5 * state[i])
            state[i] = intercept + alpha * z[t, i] + gamma * (abs(z[t, i]) - _CENTRE) + beta * state[i]
    return sigma


def has_moment(params: Mapping[str, float], shocks: Law, order: int) -> bool:
    """Whether the next sigma, a multiple of exp((alpha z + gamma |z|) / 2), has this moment (Nelson, 1991)."""
    responses = {side: order * (params["gamma"] + side * params["alpha"]) / 2 for side in (-1, 1)}
    return all(response <= 0 or response < shocks._decay_rate(side) for side, response in responses.items())


def _off_centre(law: Innovations) -> Any:
    return -2 * law.partial_mean(0.0) - _CENTRE


def _report(coefficients: Array, scale: Any, law: Innovations) -> dict[str, Array]:
    intercept, alpha, beta, gamma = coefficients.T[:4]
    omega = intercept + gamma * _off_centre(law) + 2 * (1 - beta) * np.log(scale)
    return {"omega": omega, "alpha": alpha, "beta": beta, "gamma": gamma}


def _coefficients(params: Mapping[str, float], law: Innovations) -> Array:
    intercept = params["omega"] - params["gamma"] * _off_centre(law)
    return np.array([intercept, params["alpha"], params["beta"], params["gamma"]], dtype=float)


# With a negative gamma the recursion does not forget its start, and the likelihood is chaotic
# (Wintenberger, 2013), so that region is left out unless it is asked for.
EGARCH = Volatility(
    _recursion,
    {"omega": (-10.0, 10.0), "alpha": (-10.0, 10.0), "beta": (-0.9999, 0.9999), "gamma": (0.0, 10.0)},
    ((-0.01, -0.08, 0.97, 0.12), (-0.05, -0.05, 0.6, 0.2), (0.0, 0.0, 0.99, 0.05)),
    _report,
    _coefficients,
    _simulate,
    # A response to a shock's size pulls a wrong sigma back. A response to its sign can push it further away.
    retreats=({"gamma": (0.1, 10.0)}, {"alpha": (0.0, 0.0), "gamma": (0.0, 0.0)}),
    has_moment=has_moment,
)
EITHER_SIGN = replace(EGARCH, bounds=EGARCH.bounds | {"gamma": (-10.0, 10.0)}, retreats=())
