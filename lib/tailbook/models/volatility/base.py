"""What a volatility model declares, and the step that all their kernels share.

A recursion kernel runs forwards to get each day's sigma, calls ``score_innovations``, and runs
backwards to get the gradient (reverse-mode differentiation, so the cost does not grow with the
number of parameters). Given more residuals than ``n_fit`` it only runs forwards: that is a forecast.
In place of ln L it then returns ``STABLE`` or ``UNSTABLE``, for its filter on the first ``n_fit`` days.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from tailbook.laws.base import Innovations, Law
from tailbook.support.checks import Array
from tailbook.support.jit import exact_inner, inner

# Rows of the work array. BY_x holds the derivative of ln L with respect to each day's x.
LOG_SIGMA, INVERSE_SIGMA, Z, BY_RESIDUAL, BY_LOG_SIGMA, STATE, BY_STATE, MOMENT, SCRATCH = range(9)
WORK_ROWS = SCRATCH + 4
COEFFICIENTS = 6
STABLE, UNSTABLE = 0.0, 1.0
# Unsigned indices spare numba its check for negative ones.
_ONE, _TWO, _THREE = np.uint64(1), np.uint64(2), np.uint64(3)


@dataclass(frozen=True)
class Volatility:
    """A volatility model, for returns divided by their standard deviation.

    Attributes
    ----------
    recursion
        The likelihood kernel (``jit.RECURSION``).
    bounds
        The box of each free parameter, by name. Stationarity is part of the parametrisation.
    starts
        Starting points, one in each region where optima are known to lie.
    report
        Maps the kernel's coefficients, the scale of the data and the law to the usual parameters.
    coefficients
        The inverse of ``report`` at scale 1.
    simulate
        Kernel that turns innovations (days by paths) and the first sigmas into sigmas.
    nests
        The name of the model that this one extends, and the extra free values that recover it.
    retreats
        Narrower bounds, tried in turn by a climb that ends at an unstable filter. Within the last of them every
        filter is stable. A model that is stable within ``bounds`` has none.
    is_linear_in_variance
        Whether the expected variance of later days follows from the persistence alone.
    has_moment
        Whether the next sigma has a moment of some order, given the parameters and the law of the shocks.
    """

    recursion: Any
    bounds: dict[str, tuple[float, float]]
    starts: tuple[tuple[float, ...], ...]
    report: Callable[[Array, Any, Innovations], dict[str, Array]]
    coefficients: Callable[[Mapping[str, float], Innovations], Array]
    simulate: Any
    nests: tuple[str, tuple[float, ...]] | None = None
    retreats: tuple[dict[str, tuple[float, float]], ...] = ()
    is_linear_in_variance: bool = False
    has_moment: Callable[[Mapping[str, float], Law, int], bool] = lambda params, shocks, order: True


@exact_inner
def accumulate(beta: float, pushes: Array, state: float, states: Array) -> float:
    """Run state = beta * state + push, keep in ``states`` the state before each push, and return the last.

    Every fourth state is reached in one leap, so that the processor need not wait for the three between.
    """
    leap, whole = beta * beta * beta * beta, pushes.size // 4
    for block in range(whole):
        t = np.uint64(4 * block)
        a, b, c, d = pushes[t], pushes[t + _ONE], pushes[t + _TWO], pushes[t + _THREE]
        second = beta * state + a
        third = beta * second + b
        states[t], states[t + _ONE] = state, second
        states[t + _TWO], states[t + _THREE] = third, beta * third + c
        state = leap * state + (beta * (beta * (beta * a + b) + c) + d)
    for rest in range(4 * whole, pushes.size):
        states[rest], state = state, beta * state + pushes[rest]
    return state


@inner
def score_innovations(
    density: Any, theta: Array, residuals: Array, work: Array, law_work: Array, gradient: Array
) -> float:
    """The sum of ln f(z), from which the caller takes that of ln sigma to get ln L.

    Fills the BY_ rows and the law's end of ``gradient``.
    """
    n = residuals.size
    z = work[Z, :n]
    for t in range(n):
        z[t] = residuals[t] * work[INVERSE_SIGMA, t]
    density(z, theta, law_work)
    total = 0.0
    for t in range(n):
        total += law_work[0, t]
        work[BY_RESIDUAL, t] = law_work[1, t] * work[INVERSE_SIGMA, t]
        work[BY_LOG_SIGMA, t] = -1 - law_work[1, t] * z[t]
    for j in range(theta.size):
        slope = 0.0
        for t in range(n):
            slope += law_work[2 + j, t]
        gradient[gradient.size - theta.size + j] = slope
    return total
