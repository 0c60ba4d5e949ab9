"""The small dense algebra of the optimiser: a quadratic over a box, and the BFGS update."""

import math

import numpy as np

from tailbook.support.checks import Array
from tailbook.support.jit import kernel
from tailbook.support.special import dot


@kernel
def copy_into(target: Array, source: Array) -> None:
    """``target[:] = source``, without the shape checks that are slow to compile."""
    flat_target, flat_source = target.ravel(), source.ravel()
    for i in range(flat_source.size):
        flat_target[i] = flat_source[i]


@kernel
def _solve_free(curvature: Array, side: Array, vector: Array, factor: Array) -> bool:
    """Solve in place by Cholesky, for the coordinates that are not held at a bound."""
    k = vector.size
    for i in range(k):
        for j in range(i + 1):
            value = curvature[i, j] if side[i] == 0 and side[j] == 0 else 1.0 * (i == j)
            for m in range(j):
                value -= factor[i, m] * factor[j, m]
            if i > j:
                factor[i, j] = value * factor[j, j]
            elif value > 0:
                factor[i, i] = 1 / math.sqrt(value)
            else:
                return False
        vector[i] = vector[i] if side[i] == 0 else 0.0
        for m in range(i):
            vector[i] -= factor[i, m] * vector[m]
        vector[i] *= factor[i, i]
    for i in range(k - 1, -1, -1):
        for m in range(i + 1, k):
            vector[i] -= factor[m, i] * vector[m]
        vector[i] *= factor[i, i]
    return True


@kernel
def best_step(curvature: Array, gradient: Array, x: Array, lower: Array, upper: Array, step: Array) -> float:
    """Maximise g'd - d'Bd / 2 over the box by an active-set method, and return the gain.

    The gain is NaN if B is not positive definite.
    """
    k = x.size
    scratch = np.empty((k + 2, k))
    side, move = scratch[k], scratch[k + 1]
    for i in range(k):
        step[i] = 0.0
        side[i] = 0.0
        if x[i] <= lower[i] and gradient[i] <= 0:
            side[i] = -1.0
        elif x[i] >= upper[i] and gradient[i] >= 0:
            side[i] = 1.0
    for _ in range(4 * k):
        for i in range(k):
            move[i] = gradient[i]
            for j in range(k):
                move[i] -= curvature[i, j] * step[j]
        if not _solve_free(curvature, side, move, scratch):
            return np.nan
        share, blocked = 1.0, -1
        for i in range(k):
            room = (upper[i] if move[i] > 0 else lower[i]) - x[i] - step[i]
            if abs(move[i]) * share > abs(room):
                share, blocked = abs(room / move[i]), i
        for i in range(k):
            step[i] += share * move[i]
        if blocked >= 0:
            side[blocked] = math.copysign(1.0, move[blocked])
            continue
        strongest, released = 1e-12, -1
        for i in range(k):
            if side[i] != 0 and lower[i] < upper[i]:
                pull = side[i] * (dot(curvature[i], step) - gradient[i]) / math.sqrt(curvature[i, i])
                if pull > strongest:
                    strongest, released = pull, i
        if released < 0:
            break
        side[released] = 0.0
    gain = 0.0
    for i in range(k):
        for j in range(k):
            gain -= 0.5 * step[i] * curvature[i, j] * step[j]
    return gain + dot(gradient, step)


@kernel
def bfgs_update(curvature: Array, step: Array, change: Array) -> None:
    """Update B from a step and the fall in the gradient, with Powell's damping to keep B positive."""
    k = step.size
    image = np.zeros(k)
    for i in range(k):
        for j in range(k):
            image[i] += curvature[i, j] * step[j]
    expected, observed = dot(step, image), dot(step, change)
    if not expected > 0:
        return
    if observed < 0.1 * expected:
        trust = 0.9 * expected / (expected - observed)
        for i in range(k):
            change[i] = trust * change[i] + (1 - trust) * image[i]
        observed = 0.1 * expected
    for i in range(k):
        for j in range(k):
            curvature[i, j] += change[i] * change[j] / observed - image[i] * image[j] / expected


@kernel
def make_positive(curvature: Array) -> None:
    """Replace B's eigenvalues by their magnitudes, on the scale where its diagonal is one."""
    k = curvature.shape[0]
    scale, scaled = np.empty(k), np.empty((k, k))
    for i in range(k):
        scale[i] = math.sqrt(max(abs(curvature[i, i]), 1e-2))
    for i in range(k):
        for j in range(k):
            scaled[i, j] = 0.5 * (curvature[i, j] + curvature[j, i]) / (scale[i] * scale[j])
    values, vectors = np.linalg.eigh(scaled)
    for i in range(k):
        for j in range(k):
            total = 0.0
            for m in range(k):
                total += vectors[i, m] * max(abs(values[m]), 1e-5) * vectors[j, m]
            curvature[i, j] = total * scale[i] * scale[j]
