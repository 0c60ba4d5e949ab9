"""Fitting a run of windows, each from the optima of the one before.

On short windows the likelihood has several peaks, and the highest changes as the window moves. So
the search follows every peak that is near the top, and looks for new ones from fresh starting points
at intervals. A peak whose filter is unstable is never kept: that climb is made again within narrower bounds.
"""

import time
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numba import typeof, types

from tailbook.models import optimiser
from tailbook.models.likelihood import PASS, WORKSPACE, Workspace, one_pass, read_forecasts, workspace
from tailbook.models.quadratic import copy_into
from tailbook.models.volatility.base import COEFFICIENTS, STABLE
from tailbook.support.checks import Array
from tailbook.support.jit import (
    DENSITY,
    MATRIX,
    RECURSION,
    VECTOR,
    WINDOWS,
    entry_point,
    lean_kernel,
    search_step,
)
from tailbook.support.machine_code import is_wanted_on_disk

MAX_PEAKS = 4
# A peak this far below the highest, in log-likelihood, is no longer followed.
MARGIN = 3.0


class Peaks(NamedTuple):
    """The points being followed, a row each, with their curvature, ln L and whether their climb converged.

    ``retreats`` numbers the box in which each climb ended, and ``origin`` is where the current climb began.
    """

    points: Array
    curvatures: Array
    values: Array
    settled: Array
    retreats: Array
    origin: Array

    @classmethod
    def room(cls, peaks: int, k: int) -> "Peaks":
        values, settled, retreats = np.empty((3, peaks))
        return cls(np.empty((peaks, k)), np.empty((peaks, k, k)), values, settled, retreats, np.empty(k))


class Fits(NamedTuple):
    """A row for each window: its free vector, its law's parameters, and so on. ``mu`` and ``sigma`` are by day."""

    free: Array
    theta: Array
    coefficients: Array
    loglik: Array
    converged: Array
    passes: Array
    retreat: Array
    mu: Array
    sigma: Array

    @classmethod
    def room(cls, windows: int, days: int, k: int, law_parameters: int) -> "Fits":
        tables = [np.empty((windows, width)) for width in (k, law_parameters, COEFFICIENTS)]
        return cls(*tables, *np.empty((4, windows)), *np.empty((2, days)))


@search_step
def _days_between_restarts(window: int) -> float:
    """Eight days on a 250-day window; longer windows change more slowly and have fewer peaks."""
    return 8 * (window / 250) * (window / 250)


@search_step
def _keep_distinct(peaks: Peaks, count: int, law_at: int) -> int:
    """Move the peaks worth following to the front, highest first, and count them."""
    points, curvatures, values, settled, retreats, _ = peaks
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
        retreats[kept], retreats[best] = retreats[best], retreats[kept]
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


@search_step
def _move_into(box: Array, point: Array, nearest: Array) -> None:
    for j in range(point.size):
        nearest[j] = min(max(point[j], box[0, j]), box[1, j])


_PEAKS, _FITS = typeof(Peaks.room(2, 2)), typeof(Fits.room(2, 2, 2, 2))


@entry_point(
    *(
        optimiser.CLIMB,
        PASS,
        RECURSION,
        DENSITY,
        WORKSPACE,
        VECTOR,
        types.float64[:, :, ::1],
        MATRIX,
        WINDOWS,
        _PEAKS,
        MATRIX,
        _FITS,
    ),
    how=partial(lean_kernel, fastmath=False),
)
def _follow_peaks(
    climb: Any,
    one_pass: Any,
    recursion: Any,
    density: Any,
    space: Workspace,
    r: Array,
    boxes: Array,
    starts: Array,
    windows: Any,
    peaks: Peaks,
    vectors: Array,
    fits: Fits,
) -> None:
    points, curvatures, values, settled, retreats, origin = peaks
    law_at, first_day = origin.size - space.theta.size, windows[0, 1]
    count, restarted = np.int64(0), first_day
    for w in range(len(windows)):
        first, last, until = windows[w, 0], windows[w, 1], windows[w, 2]
        window, space.passes[0], climbed = r[first:last], 0, np.int64(0)
        for is_afresh in (False, True):
            if is_afresh:
                if count and settled[0] and last - restarted < _days_between_restarts(window.size):
                    break
                for start in range(len(starts)):
                    copy_into(points[count + start], starts[start])
                    curvatures[count + start, 0, 0] = 0.0
                climbed, count, restarted = count, count + len(starts), last
            for i in range(climbed, count):
                x = points[i]
                copy_into(origin, x)
                for retreat in range(len(boxes)):
                    values[i], settled[i] = climb(
                        one_pass, recursion, density, space, window, boxes[retreat], x, curvatures[i], vectors
                    )
                    retreats[i] = retreat
                    if retreat == len(boxes) - 1:
                        break
                    if (
                        one_pass(recursion, density, space, r[first : last + 1], window.size, x, vectors[0])
                        == STABLE
                    ):
                        break
                    _move_into(boxes[retreat + 1], origin, x)
                    curvatures[i, 0, 0] = 0.0
            count = _keep_distinct(peaks, count, law_at)
        mu, sigma = (
            fits.mu[last - first_day : until - first_day],
            fits.sigma[last - first_day : until - first_day],
        )
        one_pass(recursion, density, space, r[first:until], window.size, points[0], vectors[0])
        read_forecasts(space, r[first:until], points[0], mu, sigma)
        copy_into(fits.free[w], points[0])
        copy_into(fits.theta[w], space.theta)
        copy_into(fits.coefficients[w], space.coefficients)
        fits.loglik[w], fits.converged[w], fits.passes[w] = values[0], settled[0], space.passes[0]
        fits.retreat[w] = retreats[0]


class _Uncompiled:
    """The same search run as Python, with only the passes compiled. It rounds alike, so the result is the same.

    The first few single fits on a new machine take less time that way than compiling the search would.
    """

    seconds_left = 1.5

    def is_quicker(self) -> bool:
        return self.seconds_left > 0 and is_wanted_on_disk(optimiser.climb)

    def follow_peaks(self, recursion: Any, density: Any, *problem: Any) -> None:
        one_pass.prepare(recursion, density)
        began = time.thread_time()
        with np.errstate(all="ignore"):
            _follow_peaks.compiled.py_func(optimiser.climb.py_func, one_pass, recursion, density, *problem)
        self.seconds_left -= time.thread_time() - began


_UNCOMPILED = _Uncompiled()


def fit_windows(
    recursion: Any, density: Any, scales: Any, r: Array, boxes: Array, starts: Array, windows: Any
) -> Fits:
    """For each row (first, last, until) of ``windows``, fit ``r[first:last]`` and forecast the days ``last:until``.

    ``boxes`` holds the model's bounds, and then those of each retreat.
    """
    k, (first, last, until) = boxes.shape[2], windows.T
    space, peaks = workspace(scales, (until - first).max()), Peaks.room(MAX_PEAKS + len(starts), k)
    fits, vectors = Fits.room(len(windows), until[-1] - last[0], k, scales.size), optimiser.room_to_climb(k)
    problem = recursion, density, space, r, boxes, starts, windows, peaks, vectors, fits
    if len(windows) == 1 and _UNCOMPILED.is_quicker():
        _UNCOMPILED.follow_peaks(*problem)
    else:
        _follow_peaks(optimiser.climb, one_pass, *problem)
    return fits
