"""A compiled quasi-Newton climb over a box, which can start from a known curvature."""

from functools import partial
from typing import Any

import numpy as np
from numba import types

from tailbook.models.likelihood import PASS, WORKSPACE, Workspace
from tailbook.models.quadratic import best_step, bfgs_update, copy_into, dot, make_positive, scratch_rows
from tailbook.support.checks import Array
from tailbook.support.jit import DENSITY, MATRIX, RECURSION, VECTOR, lean_kernel, search_step

# A climb ends when the quadratic model promises less than this much log-likelihood.
TOLERANCE = 1e-7
# GED and power-ARCH likelihoods have kinks, where the gradient never vanishes. There a climb ends
# when a fresh start from measured curvature gains less than this.
KINK_TOLERANCE = 1e-5
MAX_STEPS = 600
# After this many updates the curvature is no longer trusted to declare the end.
TRUSTED_STEPS = 12


# The rows of a climb's ``vectors``: the line search's best point and its trial, each with its gradient; and so on.
_BEST, _BEST_SLOPE, _TRIAL, _TRIAL_SLOPE, _SLOPE, _STEP, _CHANGE = range(7)
CLIMB = types.FunctionType(
    types.Tuple([types.float64, types.boolean])(
        PASS, RECURSION, DENSITY, WORKSPACE, VECTOR, MATRIX, VECTOR, MATRIX, MATRIX
    )
)


def room_to_climb(parameters: int) -> Array:
    """The ``vectors`` of :func:`climb`, followed by the scratch rows of its algebra."""
    return np.zeros((_CHANGE + 1 + scratch_rows(parameters), parameters))


@search_step
def _measure_curvature(
    one_pass: Any,
    recursion: Any,
    density: Any,
    space: Workspace,
    r: Array,
    box: Array,
    x: Array,
    vectors: Array,
    out: Array,
) -> None:
    """Minus the Hessian, by differences of the gradient."""
    k, slope, moved = x.size, vectors[_SLOPE], vectors[_TRIAL_SLOPE]
    for i in range(k):
        here, width = x[i], 1e-6 if x[i] + 1e-6 < box[1, i] else -1e-6
        usable = box[0, i] < box[1, i]
        if usable:
            x[i] += width
            usable = one_pass(recursion, density, space, r, r.size, x, moved) > -np.inf
            x[i] = here
        for j in range(k):
            out[i, j] = (slope[j] - moved[j]) / width if usable else 1.0 if i == j else 0.0
    for i in range(k):
        # The curvature across a binding bound says nothing about the optimum, and is often negative.
        if (x[i] <= box[0, i] and slope[i] <= 0) or (x[i] >= box[1, i] and slope[i] >= 0):
            for j in range(k):
                if j != i:
                    out[i, j] = out[j, i] = 0.0


@search_step
def _line_search(
    one_pass: Any,
    recursion: Any,
    density: Any,
    space: Workspace,
    r: Array,
    box: Array,
    x: Array,
    value: float,
    rise: float,
    vectors: Array,
) -> float:
    """Look for a weak Wolfe point along the step; return ln L at the best point."""
    step, trial, trial_slope = vectors[_STEP], vectors[_TRIAL], vectors[_TRIAL_SLOPE]
    best, length, short, long = value, 1.0, 0.0, np.inf
    for _ in range(24):
        clipped = False
        for i in range(x.size):
            trial[i] = x[i] + length * step[i]
            if step[i] != 0 and not box[0, i] + 1e-14 < trial[i] < box[1, i] - 1e-14:
                trial[i], clipped = box[1, i] if step[i] > 0 else box[0, i], True
        reached = one_pass(recursion, density, space, r, r.size, trial, trial_slope)
        if reached > best and reached >= value + 1e-4 * length * rise:
            best, short = reached, length
            copy_into(vectors[_BEST], trial)
            copy_into(vectors[_BEST_SLOPE], trial_slope)
            if clipped or dot(trial_slope, step) < 0.9 * rise:
                break
            length = 3 * length if long == np.inf else (short + long) / 2
        elif short > 0:
            long, length = length, (short + length) / 2
        else:
            parabola = 0.5 * rise * length / (rise * length - (reached - value))
            long, length = length, length * min(max(parabola, 0.1), 0.5)
        if (long - short) * rise < 0.1 * TOLERANCE:
            break
    return best


@partial(lean_kernel, fastmath=False, forceinline=False)
def climb(
    one_pass: Any,
    recursion: Any,
    density: Any,
    space: Workspace,
    r: Array,
    box: Array,
    x: Array,
    curvature: Array,
    vectors: Array,
) -> tuple[float, bool]:
    """Move ``x`` to a local maximum; return ln L there and whether the climb converged.

    ``curvature`` is read and updated; a zero in its corner means that it is unknown.
    """
    slope, step, change, scratch = vectors[_SLOPE], vectors[_STEP], vectors[_CHANGE], vectors[_CHANGE + 1 :]
    value = one_pass(recursion, density, space, r, r.size, x, slope)
    if value == -np.inf:
        return value, False
    measure, measured_at, updates = curvature[0, 0] == 0, -np.inf, 0
    for _ in range(MAX_STEPS):
        if measure:
            if value - measured_at < KINK_TOLERANCE:
                return value, True
            _measure_curvature(one_pass, recursion, density, space, r, box, x, vectors, curvature)
            make_positive(curvature, scratch)
            measured_at, updates = value, 0
        gain = best_step(curvature, slope, x, box[0], box[1], step, scratch)
        if not gain > TOLERANCE:
            if updates <= TRUSTED_STEPS and gain == gain:
                return value, True
            measure = True
            continue
        reached = _line_search(
            one_pass, recursion, density, space, r, box, x, value, dot(slope, step), vectors
        )
        measure = reached - value < 0.01 * TOLERANCE
        if reached > value:
            for i in range(x.size):
                step[i] = vectors[_BEST, i] - x[i]
                change[i] = slope[i] - vectors[_BEST_SLOPE, i] if box[0, i] < box[1, i] else 0.0
                x[i], slope[i] = vectors[_BEST, i], vectors[_BEST_SLOPE, i]
            bfgs_update(curvature, step, change, scratch)
            value, updates = reached, updates + 1
    return value, False
