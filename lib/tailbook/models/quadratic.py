"""The small dense algebra of the optimiser: a quadratic over a box, and the BFGS update."""

import math

import numpy as np

from tailbook.support.checks import Array
from tailbook.support.jit import search_step

_MOST_SWEEPS = 30


@search_step
def scratch_rows(parameters: int) -> int:
    """The rows of the ``scratch`` that these functions work in; it has a column for each parameter."""
    return parameters + 2


@search_step
def copy_into(target: Array, source: Array) -> None:
    """``target[:] = source``, without the shape checks that are slow to compile."""
    for i in range(source.size):
        target[i] = source[i]


@search_step
def dot(a: Array, b: Array) -> float:
    """The inner product of two short vectors."""
    total = 0.0
    for i in range(a.size):
        total += a[i] * b[i]
    return total


@search_step
def _solve_free(curvature: Array, side: Array, vector: Array, factor: Array) -> bool:
    """Solve in place by Cholesky, for the coordinates that are not held at a bound."""
    k = vector.size
    for i in range(k):
        for j in range(i + 1):
            value = curvature[i, j] if side[i] == 0 and side[j] == 0 else 1.0 if i == j else 0.0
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


@search_step
def best_step(
    curvature: Array, gradient: Array, x: Array, lower: Array, upper: Array, step: Array, scratch: Array
) -> float:
    """Maximise g'd - d'Bd / 2 over the box by an active-set method, and return the gain.

    The gain is NaN if B is not positive definite.
    """
    k = x.size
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
            move[i] = gradient[i] - dot(curvature[i], step)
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
        gain += step[i] * (gradient[i] - 0.5 * dot(curvature[i], step))
    return gain


@search_step
def bfgs_update(curvature: Array, step: Array, change: Array, scratch: Array) -> None:
    """Update B from a step and the fall in the gradient, with Powell's damping to keep B positive."""
    k = step.size
    image = scratch[0]
    for i in range(k):
        image[i] = dot(curvature[i], step)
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


@search_step
def _diagonalise(matrix: Array, vectors: Array) -> None:
    """Rotate a symmetric matrix until its diagonal has its eigenvalues (Jacobi); ``vectors`` is rotated alike.

    numba's eigh would take longer to compile than the rest of this file.
    """
    k = len(matrix)
    for _ in range(_MOST_SWEEPS):
        is_diagonal = True
        for p in range(k):
            for q in range(p):
                if abs(matrix[p, q]) > 1e-14:
                    is_diagonal, slant = False, (matrix[q, q] - matrix[p, p]) / (2 * matrix[p, q])
                    tangent = math.copysign(1 / (abs(slant) + math.sqrt(slant * slant + 1)), slant)
                    cos = 1 / math.sqrt(tangent * tangent + 1)
                    _rotate(matrix[p], matrix[q], cos, cos * tangent)
                    _rotate(matrix[:, p], matrix[:, q], cos, cos * tangent)
                    _rotate(vectors[p], vectors[q], cos, cos * tangent)
        if is_diagonal:
            return


@search_step
def _rotate(a: Array, b: Array, cos: float, sin: float) -> None:
    for i in range(a.size):
        a[i], b[i] = cos * a[i] - sin * b[i], sin * a[i] + cos * b[i]


@search_step
def make_positive(curvature: Array, scratch: Array) -> None:
    """Replace B's eigenvalues by their magnitudes, on the scale where its diagonal is one."""
    k = len(curvature)
    vectors, scale, size = scratch, scratch[k], scratch[k + 1]
    for i in range(k):
        scale[i] = math.sqrt(max(abs(curvature[i, i]), 1e-2))
        for j in range(i + 1):
            curvature[i, j] = curvature[j, i] = (
                0.5 * (curvature[i, j] + curvature[j, i]) / (scale[i] * scale[j])
            )
            vectors[i, j] = vectors[j, i] = scale[i] if i == j else 0.0
    _diagonalise(curvature, vectors)
    for m in range(k):
        size[m] = max(abs(curvature[m, m]), 1e-5)
    for i in range(k):
        for j in range(k):
            total = 0.0
            for m in range(k):
                total += vectors[m, i] * size[m] * vectors[m, j]
            curvature[i, j] = total
