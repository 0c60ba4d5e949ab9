"""Fitting a run of windows, each from the optima of the one before.

On short windows the likelihood has several peaks, and the highest changes as the window moves. So
the search follows every peak that is near the top, and looks for new ones from fresh starting points
at intervals.
"""

from typing import Any

import numpy as np

from tailbook.models.likelihood import predict, workspace
from tailbook.models.optimiser import climb
from tailbook.models.quadratic import copy_into
from tailbook.models.volatility.base import COEFFICIENTS
from tailbook.support.checks import Array
from tailbook.support.jit import DENSITY, INDICES, MATRIX, RECURSION, VECTOR, entry_point, kernel

MAX_PEAKS = 4
# A peak this far below the highest, in log-likelihood, is no longer followed.
MARGIN = 3.0


@kernel
def _days_between_restarts(window: int) -> float:
    """Eight days on a 250-day window; longer windows change more slowly and have fewer peaks."""
    return 8 * (window / 250) ** 2


@kernel
def _keep_distinct(
    points: Array, curvatures: Array, values: Array, settled: Array, count: int, law_at: int
) -> int:
    """Move the peaks worth following to the front, highest first, and count them."""
    kept = 0
    while kept < min(count, MAX_PEAKS):
        best = kept
        for i in range(kept + 1, count):
            # Among equals, a climb that converged is preferred.
            if values[i] + 1e-4 * settled[i] > values[best] + 1e-4 * settled[best]:
                best = i
        if kept > 0 and not values[best] > values[0] - MARGIN:
            break
        values[kept], values[best] = values[best], values[kept]
        settled[kept], settled[best] = settled[best], settled[kept]
        for j in range(points.shape[1]):
            points[kept, j], points[best, j] = points[best, j], points[kept, j]
            for m in range(points.shape[1]):
                curvatures[kept, j, m], curvatures[best, j, m] = (
                    curvatures[best, j, m],
                    curvatures[kept, j, m],
                )
        for i in range(kept + 1, count):
            distance = 0.0
            for j in range(points.shape[1]):
                distance += abs(points[i, j] - points[kept, j]) * (1.0 if j < law_at else 0.1)
            if distance < 0.004 or values[kept] - values[i] < 1e-5 or not settled[i]:
                values[i] = -np.inf
        kept += 1
    return kept


@entry_point(RECURSION, DENSITY, INDICES, VECTOR, MATRIX, MATRIX, INDICES, INDICES, INDICES)
def fit_windows(
    recursion: Any,
    density: Any,
    scales: Any,
    r: Array,
    box: Array,
    starts: Array,
    first: Any,
    last: Any,
    until: Any,
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """Fit each ``r[first:last]`` and forecast the days ``last:until``.

    Returns the free vectors, the law's parameters, the coefficients, rows of (ln L, converged,
    passes), and the means and sigmas of the forecast days.
    """
    k, slots, longest = box.shape[1], MAX_PEAKS + len(starts), 0
    for w in range(first.size):
        longest = max(longest, until[w] - first[w])
    space, law_at = workspace(scales, longest), k - scales.size
    points, curvatures = np.empty((slots, k)), np.empty((slots, k, k))
    values, settled = np.empty(slots), np.empty(slots)
    free, theta = np.empty((first.size, k)), np.empty((first.size, scales.size))
    coefficients, outcome = np.empty((first.size, COEFFICIENTS)), np.empty((first.size, 3))
    mu, sigma = np.empty(until[-1] - last[0]), np.empty(until[-1] - last[0])
    count, restarted = np.int64(0), last[0]
    for w in range(first.size):
        window, space.passes[0] = r[first[w] : last[w]], 0
        restart = w == 0 or last[w] - restarted >= _days_between_restarts(window.size)
        for i in range(count):
            values[i], settled[i] = climb(recursion, density, space, window, box, points[i], curvatures[i])
        count = _keep_distinct(points, curvatures, values, settled, count, law_at)
        if restart or not settled[0]:
            for start in range(len(starts)):
                copy_into(points[count], starts[start])
                curvatures[count, 0, 0] = 0.0
                values[count], settled[count] = climb(
                    recursion, density, space, window, box, points[count], curvatures[count]
                )
                count += 1
            count, restarted = _keep_distinct(points, curvatures, values, settled, count, law_at), last[w]
        days = slice(last[w] - last[0], until[w] - last[0])
        predict(
            recursion, density, space, r[first[w] : until[w]], window.size, points[0], mu[days], sigma[days]
        )
        copy_into(free[w], points[0])
        copy_into(theta[w], space.theta)
        copy_into(coefficients[w], space.coefficients)
        outcome[w, 0], outcome[w, 1], outcome[w, 2] = values[0], settled[0], space.passes[0]
    return free, theta, coefficients, outcome, mu, sigma
