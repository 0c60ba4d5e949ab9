"""A constant variance, sigma^2 = omega: the returns are independent and identically distributed."""

import math
from typing import Any

from tailbook.models.volatility.base import (
    BY_LOG_SIGMA,
    INVERSE_SIGMA,
    STABLE,
    Volatility,
    score_innovations,
)
from tailbook.models.volatility.family import family_coefficients, simulate_family
from tailbook.support.checks import Array
from tailbook.support.jit import lean_kernel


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
    coefficients[0] = free[0]
    for t in range(e.size):
        work[INVERSE_SIGMA, t] = 1 / math.sqrt(free[0])
    if e.size > n_fit:
        return STABLE
    loglik, total = score_innovations(density, theta, e, work, law_work, gradient), 0.0
    for t in range(e.size):
        total += work[BY_LOG_SIGMA, t]
    gradient[0] = 0.5 * total / free[0]
    return loglik - 0.5 * e.size * math.log(free[0])


CONSTANT = Volatility(
    _recursion,
    {"omega": (1e-10, 1e6)},
    ((1.0,),),
    lambda coefficients, scale, law: {"omega": coefficients.T[0] * scale**2},
    lambda params, law: family_coefficients(params["omega"], 0.0, 0.0, 0.0),
    simulate_family,
    is_linear_in_variance=True,
)
