"""A compiled quasi-Newton climb over a box, which can start from a known curvature."""

from typing import Any

import numpy as np

from tailbook.models.likelihood import Workspace, loglik
from tailbook.models.quadratic import best_step, bfgs_update, copy_into, make_positive
from tailbook.support.checks import Array
from tailbook.support.jit import kernel
from tailbook.support.special import dot

# A climb ends when the quadratic model promises less than this much log-likelihood.
TOLERANCE = 1e-7
# GED and power-ARCH likelihoods have kinks, where the gradient never vanishes. There a climb ends
# when a fresh start from measured curvature gains less than this.
KINK_TOLERANCE = 1e-5
MAX_STEPS = 600
# After this many updates the curvature is no longer trusted to declare the end.
TRUSTED_STEPS = 12


@kernel
def _measure_curvature(
    recursion: Any, density: Any, space: Workspace, r: Array, box: Array, x: Array, slope: Array, out: Array
) -> None:
    """Minus the Hessian by differences of the gradient, made positive definite."""
    k = x.size
    moved = np.empty(k)
    for i in range(k):
        here, width = x[i], 1e-6 if x[i] + 1e-6 < box[1, i] else -1e-6
        usable = box[0, i] < box[1, i]
        if usable:
            x[i] += width
            usable = loglik(recursion, density, space, r, x, moved) > -np.inf
            x[i] = here
        for j in range(k):
            out[i, j] = (slope[j] - moved[j]) / width if usable else 1.0 * (i == j)
    for i in range(k):
        # The curvature across a binding bound says nothing about the optimum, and is often negative.
        if (x[i] <= box[0, i] and slope[i] <= 0) or (x[i] >= box[1, i] and slope[i] >= 0):
            for j in range(k):
                if j != i:
                    out[i, j] = out[j, i] = 0.0
    make_positive(out)


@kernel
def _line_search(
    recursion: Any,
    density: Any,
    space: Workspace,
    r: Array,
    box: Array,
    x: Array,
    value: float,
    rise: float,
    step: Array,
    found: Array,
) -> float:
    """Look for a weak Wolfe point; the best point and its gradient go in the first two rows of ``found``."""
    trial, trial_slope = found[2], found[3]
    best, length, short, long = value, 1.0, 0.0, np.inf
    for _ in range(24):
        clipped = False
        for i in range(x.size):
            trial[i] = x[i] + length * step[i]
            if step[i] != 0 and not box[0, i] + 1e-14 < trial[i] < box[1, i] - 1e-14:
                trial[i], clipped = box[1, i] if step[i] > 0 else box[0, i], True
        reached = loglik(recursion, density, space, r, trial, trial_slope)
        if reached > best and reached >= value + 1e-4 * length * rise:
            best, short = reached, length
            copy_into(found[0], trial)
            copy_into(found[1], trial_slope)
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


@kernel
def climb(
    recursion: Any, density: Any, space: Workspace, r: Array, box: Array, x: Array, curvature: Array
) -> tuple[float, bool]:
    """Move ``x`` to a local maximum; return ln L there and whether the climb converged.

    ``curvature`` is read and updated; a zero in its corner means that it is unknown.
    """
    k = x.size
    found, slope, step = np.empty((4, k)), np.zeros(k), np.empty(k)
    value = loglik(recursion, density, space, r, x, slope)
    if value == -np.inf:
        return value, False
    measure, measured_at, updates = curvature[0, 0] == 0, -np.inf, 0
    for _ in range(MAX_STEPS):
        if measure:
            if value - measured_at < KINK_TOLERANCE:
                return value, True
            _measure_curvature(recursion, density, space, r, box, x, slope, curvature)
            measured_at, updates = value, 0
        gain = best_step(curvature, slope, x, box[0], box[1], step)
        if not gain > TOLERANCE:
            if updates <= TRUSTED_STEPS and gain == gain:
                return value, True
            measure = True
            continue
        reached = _line_search(recursion, density, space, r, box, x, value, dot(slope, step), step, found)
        measure = reached - value < 0.01 * TOLERANCE
        if reached > value:
            for i in range(k):
                step[i] = found[0, i] - x[i]
                found[2, i] = slope[i] - found[1, i] if box[0, i] < box[1, i] else 0.0
                x[i], slope[i] = found[0, i], found[1, i]
            bfgs_update(curvature, step, found[2])
            value, updates = reached, updates + 1
    return value, False
