"""ARCH (Engle, 1982), GARCH (Bollerslev, 1986) and GJR (Glosten, Jagannathan and Runkle, 1993).

sigma^2 = omega + (alpha + gamma [e < 0]) e^2 + beta sigma^2, with the right side from the day before.
They are the family's members with power 2, and have their own kernel because they need no powers.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tailbook.laws.base import Innovations
from tailbook.models.volatility.base import (
    BY_LOG_SIGMA,
    BY_RESIDUAL,
    BY_STATE,
    INVERSE_SIGMA,
    MOMENT,
    SCRATCH,
    STABLE,
    STATE,
    Volatility,
    accumulate,
    score_innovations,
)
from tailbook.models.volatility.family import GARCH_BOUNDS, GARCH_STARTS, family_coefficients, simulate_family
from tailbook.models.volatility.stationarity import chain_to_free, news_moment, set_coefficients
from tailbook.support.checks import Array
from tailbook.support.jit import lean_kernel
from tailbook.support.special import inverse_root, sum_of_logs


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
    moment = work[MOMENT, : 4 + theta.size]
    moment[0] = 0.5
    if free.size > 3:
        news_moment(density, theta, free[3], 2.0, 0.0, work[SCRATCH], law_work, moment)
    omega, rises, falls, beta = set_coefficients(free, moment[0], coefficients)
    variance = 0.0
    for t in range(n_fit):
        variance += e[t] * e[t]
    variance /= n_fit
    for t in range(n):
        work[SCRATCH, t] = omega + (falls if e[t] < 0 else rises) * e[t] * e[t]
    accumulate(beta, work[SCRATCH, :n], variance, work[STATE])
    for t in range(n):
        work[INVERSE_SIGMA, t] = inverse_root(work[STATE, t])
    if n > n_fit:
        return STABLE
    loglik = score_innovations(density, theta, e, work, law_work, gradient)
    loglik -= 0.5 * sum_of_logs(work[STATE, :n])

    for t in range(n):
        work[SCRATCH, t] = 0.5 * work[BY_LOG_SIGMA, t] * work[INVERSE_SIGMA, t] ** 2
    # BY_STATE is by tomorrow's variance
    later = accumulate(beta, work[SCRATCH, :n][::-1], 0.0, work[BY_STATE, :n][::-1])
    by_omega = by_rises = by_falls = by_beta = 0.0
    for t in range(n):
        by_next = work[BY_STATE, t]
        by_omega += by_next
        by_beta += by_next * work[STATE, t]
        by_falls += by_next * min(e[t], 0.0) ** 2
        by_rises += by_next * max(e[t], 0.0) ** 2
        work[BY_RESIDUAL, t] += 2 * e[t] * (by_next * (falls if e[t] < 0 else rises) + later / n)
    gradient[0] = by_omega
    chain_to_free(free, moment, by_rises, by_falls, by_beta, gradient)
    return loglik


def _report_arch(coefficients: Array, scale: Any, law: Innovations) -> dict[str, Array]:
    return {"omega": coefficients.T[0] * scale**2, "alpha": coefficients.T[1]}


def _report_garch(coefficients: Array, scale: Any, law: Innovations) -> dict[str, Array]:
    return _report_arch(coefficients, scale, law) | {"beta": coefficients.T[3]}


def _report_gjr(coefficients: Array, scale: Any, law: Innovations) -> dict[str, Array]:
    return _report_garch(coefficients, scale, law) | {"gamma": coefficients.T[2] - coefficients.T[1]}


def _coefficients(params: Mapping[str, float], law: Innovations) -> Array:
    alpha = params["alpha"]
    return family_coefficients(
        params["omega"], alpha, alpha + params.get("gamma", 0.0), params.get("beta", 0.0)
    )


GARCH = Volatility(
    _recursion,
    GARCH_BOUNDS,
    GARCH_STARTS,
    _report_garch,
    _coefficients,
    simulate_family,
    nests=("arch", ()),
    is_linear_in_variance=True,
)
ARCH = replace(
    GARCH,
    bounds=GARCH_BOUNDS | {"memory": (0.0, 0.0)},
    starts=((0.8, 0.2, 0.0), (0.4, 0.7, 0.0)),
    report=_report_arch,
    nests=None,
)
GJR = replace(
    GARCH,
    bounds=GARCH_BOUNDS | {"falls": (0.0, 1.0)},
    starts=tuple((*start, 0.8) for start in GARCH_STARTS),
    report=_report_gjr,
    nests=("garch", (0.5,)),
)
