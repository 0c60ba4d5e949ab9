"""The stationarity constraint of the GARCH family, turned into a box.

Every member has the form sigma^d = omega + a(u) |u|^d sigma^d + beta sigma^d, with u = z - shift and a
coefficient a(u) for rises and one for falls. Its persistence is E[a(u) |u|^d] + beta. The optimiser moves

    news    the first term of the persistence, in [0, LIMIT];
    memory  beta as a share of what is left below LIMIT, in [0, 1];
    falls   the coefficient for falls as a share of the two, in [0, 1].

An optimum on the stationarity limit, or with no response to rises, is then an ordinary bound.
"""

import math
from typing import Any

import numpy as np

from tailbook.support.checks import Array
from tailbook.support.jit import inner
from tailbook.support.special import exp, log

LIMIT = 0.999

# A double-exponential rule on each side of zero.
_STEPS = np.arange(-30, 37) * 0.1
_HALF_LINE = np.exp(np.sinh(_STEPS) + 0.3)
_NODES = np.concatenate([-_HALF_LINE, _HALF_LINE])
_WEIGHTS = np.tile(0.1 * np.cosh(_STEPS) * _HALF_LINE, 2)
QUADRATURE_NODES = _NODES.size


@inner
def news_moment(
    density: Any,
    theta: Array,
    falls: float,
    power: float,
    shift: float,
    nodes: Array,
    work: Array,
    moment: Array,
) -> None:
    """Fill ``moment`` with E[share(u) |u|^power], then its derivatives in ``falls``, ``power``, ``shift`` and theta."""
    for i in range(_NODES.size):
        nodes[i] = _NODES[i]  # a density takes an array that can be written
    density(nodes[: _NODES.size], theta, work)
    scratch = work[theta.size + 2]
    total = by_falls = by_power = by_shift = 0.0
    for i in range(_NODES.size):
        u = _NODES[i] - shift
        log_size = log(abs(u))
        mass = _WEIGHTS[i] * exp(work[0, i] + power * log_size)
        scratch[i] = mass * (falls if u < 0 else 1 - falls)
        total += scratch[i]
        by_falls -= math.copysign(mass, u)
        by_power += scratch[i] * log_size
        by_shift -= scratch[i] * power / u if u != 0 else 0.0
    moment[0], moment[1], moment[2], moment[3] = total, by_falls, by_power, by_shift
    for j in range(theta.size):
        by_theta = 0.0
        for i in range(_NODES.size):
            by_theta += scratch[i] * work[2 + j, i]
        moment[4 + j] = by_theta


@inner
def set_coefficients(free: Array, moment: float, coefficients: Array) -> tuple[float, float, float, float]:
    """Omega, the coefficients for rises and falls, and beta; also stored with the power and shift."""
    falls = free[3] if free.size > 3 else 0.5
    coefficients[0] = free[0]
    coefficients[1], coefficients[2] = free[1] * (1 - falls) / moment, free[1] * falls / moment
    coefficients[3] = free[2] * (LIMIT - free[1])
    coefficients[4] = free[4] if free.size > 4 else 2.0
    coefficients[5] = free[5] if free.size > 5 else 0.0
    return coefficients[0], coefficients[1], coefficients[2], coefficients[3]


@inner
def chain_to_free(
    free: Array, moment: Array, by_rises: float, by_falls: float, by_beta: float, gradient: Array
) -> None:
    """Carry derivatives in the coefficients over to the free parameters and to the law's."""
    falls = free[3] if free.size > 3 else 0.5
    by_news = ((1 - falls) * by_rises + falls * by_falls) / moment[0]
    gradient[1] = by_news - free[2] * by_beta
    gradient[2] = (LIMIT - free[1]) * by_beta
    if free.size > 3:
        by_moment = -by_news * free[1] / moment[0]
        gradient[3] = (by_falls - by_rises) * free[1] / moment[0]
        for j in range(3, free.size):
            gradient[j] += by_moment * moment[j - 2]
        for j in range(moment.size - 4):
            gradient[free.size + j] += by_moment * moment[4 + j]
