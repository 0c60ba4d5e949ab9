"""APARCH (Ding, Granger and Engle, 1993) and the family GARCH of Hentschel (1995).

sigma^delta = omega + alpha (|u| - gamma u)^delta + beta sigma^delta, with u = e - shift * sigma and
everything on the right taken from the day before. APARCH has no shift.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from tailbook.laws.base import Innovations
from tailbook.models.volatility.base import (
    BY_LOG_SIGMA,
    BY_RESIDUAL,
    BY_STATE,
    INVERSE_SIGMA,
    LOG_SIGMA,
    MOMENT,
    SCRATCH,
    STABLE,
    STATE,
    UNSTABLE,
    Volatility,
    accumulate,
    score_innovations,
)
from tailbook.models.volatility.stationarity import LIMIT, chain_to_free, news_moment, set_coefficients
from tailbook.support.checks import Array
from tailbook.support.errors import InputError
from tailbook.support.jit import inner, kernel, lean_kernel
from tailbook.support.special import exp, log, sum_of_logs

_LOG_SIZE, _SIZE, _CARRY = SCRATCH, SCRATCH + 1, SCRATCH + 2
# After a shock of this many standard deviations, a stable filter's sigma is at most twice the shock.
_CRASH = 10.0

GARCH_BOUNDS = {"omega": (1e-10, 1e3), "news": (0.0, LIMIT), "memory": (0.0, 1.0)}
# Ordinary clustering; short memory; no clustering, with a variance that drifts; slow; very fast.
GARCH_STARTS = (
    (0.03, 0.09, 0.97),
    (0.6, 0.15, 0.3),
    (1e-4, 0.0, 0.999),
    (0.01, 0.02, 0.99),
    (0.15, 0.25, 0.82),
)


@inner
def _forward(coefficients: Array, e: Array, n_fit: int, work: Array) -> tuple[float, float]:
    """Fill the sigmas; return the starting state and its derivative in the power."""
    omega, rises, falls, beta, power, shift = coefficients
    for t in range(e.size):
        work[_LOG_SIZE, t] = log(abs(e[t]))
    for t in range(e.size):
        work[_SIZE, t] = exp(power * work[_LOG_SIZE, t])
    start = start_by_power = 0.0
    for t in range(n_fit):
        start += work[_SIZE, t] / n_fit
        start_by_power += work[_SIZE, t] * work[_LOG_SIZE, t] / n_fit
        work[_CARRY + 1, t] = work[_SIZE, t] / e[t] if e[t] != 0 else 0.0
    state = start
    if shift == 0:
        for t in range(e.size):
            work[_CARRY, t] = omega + (falls if e[t] < 0 else rises) * work[_SIZE, t]
        accumulate(beta, work[_CARRY, : e.size], state, work[STATE])
        for t in range(e.size):
            work[LOG_SIGMA, t] = log(work[STATE, t]) / power
    else:
        for t in range(e.size):
            work[STATE, t], work[LOG_SIGMA, t] = state, math.log(state) / power
            u = e[t] - shift * math.exp(work[LOG_SIGMA, t])
            work[_LOG_SIZE, t] = math.log(abs(u) + 1e-300)
            work[_SIZE, t] = math.exp(power * work[_LOG_SIZE, t])
            state = omega + beta * state + (falls if u < 0 else rises) * work[_SIZE, t]
    for t in range(e.size):
        work[INVERSE_SIGMA, t] = exp(-work[LOG_SIGMA, t])
    return start, start_by_power


@inner
def _is_stable(coefficients: Array, e: Array, n_fit: int, work: Array) -> bool:
    """After ``_forward``: whether sigma falls on a day with no shock, is bounded in a crash, and forgets its start.

    It forgets if the slopes of each day's state in the day before's have a product under 1 in size.
    """
    _, rises, falls, beta, power, shift = coefficients
    for z, most_growth in ((0.0, 1.0), (-_CRASH, 2 * _CRASH), (_CRASH, 2 * _CRASH)):
        if not beta + (falls if z < shift else rises) * abs(z - shift) ** power < most_growth**power:
            return False
    if shift == 0:  # every slope is beta
        return True
    for t in range(n_fit):
        u = e[t] * work[INVERSE_SIGMA, t] - shift
        news = (falls if u < 0 else rises) * work[_SIZE, t] / work[STATE, t]
        work[_CARRY, t] = abs(beta - shift * news / u) if u != 0 else beta
    return sum_of_logs(work[_CARRY, :n_fit]) < 0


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
    n, power, shift = e.size, free[4], free[5] if free.size > 5 else 0.0
    moment = work[MOMENT, : 4 + theta.size]
    news_moment(density, theta, free[3], power, shift, work[SCRATCH], law_work, moment)
    _, rises, falls, beta = set_coefficients(free, moment[0], coefficients)
    _, start_by_power = _forward(coefficients, e, n_fit, work)
    if n > n_fit:
        return STABLE if _is_stable(coefficients, e, n_fit, work) else UNSTABLE
    loglik = score_innovations(density, theta, e, work, law_work, gradient)

    for t in range(n):
        sigma = 1 / work[INVERSE_SIGMA, t]
        u, per_state = e[t] - shift * sigma, 1 / (power * work[STATE, t])
        response = (falls if u < 0 else rises) * power * work[_SIZE, t] / u if u != 0 else 0.0
        work[_CARRY, t] = beta - response * shift * sigma * per_state
        work[BY_STATE, t] = work[BY_LOG_SIGMA, t] * per_state
    later = 0.0
    for t in range(n - 1, -1, -1):
        own, work[BY_STATE, t] = work[BY_STATE, t], later  # from here on: by tomorrow's state
        later = own + work[_CARRY, t] * later

    by_omega = by_rises = by_falls = by_beta = by_shift = 0.0
    by_power = later * start_by_power
    for t in range(n):
        sigma, by_next = 1 / work[INVERSE_SIGMA, t], work[BY_STATE, t]
        u, by_weight = e[t] - shift * sigma, by_next * work[_SIZE, t]
        by_news = by_weight * (falls if u < 0 else rises)
        by_u = by_news * power / u if u != 0 else 0.0
        loglik -= work[LOG_SIGMA, t]
        by_omega += by_next
        by_beta += by_next * work[STATE, t]
        by_falls += by_weight if u < 0 else 0.0
        by_rises += 0.0 if u < 0 else by_weight
        by_shift -= by_u * sigma
        by_log_sigma = work[BY_LOG_SIGMA, t] - by_u * shift * sigma
        by_power += by_news * work[_LOG_SIZE, t] - by_log_sigma * work[LOG_SIGMA, t] / power
        work[BY_RESIDUAL, t] += by_u + later * power / n * work[_CARRY + 1, t]
    gradient[0], gradient[4] = by_omega, by_power
    if free.size > 5:
        gradient[5] = by_shift
    chain_to_free(free, moment, by_rises, by_falls, by_beta, gradient)
    return loglik


@kernel
def simulate_family(coefficients: Array, z: Array, first_sigma: Array) -> Array:
    """The sigmas that go with innovations ``z`` (days by paths), for any member of the family."""
    omega, rises, falls, beta, power, shift = coefficients
    sigma, state = np.empty(z.shape), np.empty(z.shape[1])
    for i in range(state.size):
        state[i] = first_sigma[i] ** power
    # Only the second loop is serial; the powers before and after it vectorise even for one path.
    shocks, cells = z.ravel(), sigma.ravel()
    for j in range(cells.size):
        u = shocks[j] - shift
        cells[j] = beta + (falls if u < 0 else rises) * (u * u if power == 2 else exp(power * log(abs(u))))
    for t in range(z.shape[0]):
        for i in range(state.size):
            sigma[t, i], state[i] = state[i], omega + state[i] * sigma[t, i]
    for j in range(cells.size):
        cells[j] = math.sqrt(cells[j]) if power == 2 else exp(log(cells[j]) / power)
    return sigma


def family_coefficients(
    omega: float, rises: float, falls: float, beta: float, power: float = 2.0, shift: float = 0.0
) -> Array:
    """The coefficients as the kernels take them, checked to keep the variance positive."""
    if not (omega > 0 and power > 0 and min(rises, falls, beta) >= 0):
        raise InputError("omega and delta must be positive, and no shock or lag may lower the variance.")
    return np.array([omega, rises, falls, beta, power, shift], dtype=float)


def _report_aparch(coefficients: Array, scale: Any, law: Innovations) -> dict[str, Array]:
    omega, rises, falls, beta, power, _ = coefficients.T
    larger = np.maximum(np.maximum(rises, falls), 1e-300)
    up, down = (rises / larger) ** (1 / power), (falls / larger) ** (1 / power)
    return {
        "omega": omega * scale**power,
        "alpha": larger * ((up + down) / 2) ** power,
        "beta": beta,
        "gamma": (down - up) / np.maximum(up + down, 1.0),
        "delta": power,
    }


def _report_fgarch(coefficients: Array, scale: Any, law: Innovations) -> dict[str, Array]:
    return _report_aparch(coefficients, scale, law) | {"shift": coefficients.T[5]}


def _coefficients(params: Mapping[str, float], law: Innovations) -> Array:
    alpha, gamma, power = params["alpha"], params["gamma"], params["delta"]
    if abs(gamma) > 1:
        raise InputError(f"gamma must lie between -1 and 1; got {gamma:g}.")
    rises, falls = alpha * (1 - gamma) ** power, alpha * (1 + gamma) ** power
    return family_coefficients(params["omega"], rises, falls, params["beta"], power, params.get("shift", 0.0))


APARCH = Volatility(
    _recursion,
    GARCH_BOUNDS | {"falls": (0.0, 1.0), "delta": (0.1, 3.5)},
    tuple((*start, 0.8, 1.5) for start in GARCH_STARTS),
    _report_aparch,
    _coefficients,
    simulate_family,
    nests=("gjr", (2.0,)),
    retreats=({"delta": (2.0, 2.0)},),
)
FGARCH = Volatility(
    _recursion,
    APARCH.bounds | {"delta": (0.1, 4.0), "shift": (-10.0, 10.0)},
    (
        (0.02, 0.1, 0.98, 0.6, 1.5, 0.5),
        (0.02, 0.25, 0.99, 0.3, 2.0, 1.5),
        (0.02, 0.06, 0.98, 0.5, 1.5, -0.3),
        (0.3, 0.2, 0.6, 0.6, 1.5, 0.2),
    ),
    _report_fgarch,
    _coefficients,
    simulate_family,
    nests=("aparch", (0.0,)),
    retreats=({"shift": (0.0, 0.0)}, {"shift": (0.0, 0.0), "delta": (2.0, 2.0)}),
)
