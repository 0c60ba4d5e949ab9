"""The cdf, quantile and partial mean of a law that has only a density in closed form."""

import math
from abc import abstractmethod
from typing import Any

import numpy as np

from tailbook.laws.base import Innovations
from tailbook.support.checks import Array
from tailbook.support.jit import DENSITY, MATRIX, VECTOR, entry_point, kernel
from tailbook.support.special import exp

# With x = centre + width * sinh(u), even a power tail decays exponentially in u, so Gauss-Legendre
# panels that widen with the distance cover it.
_EDGES = np.array([0, 0.25, 0.6, 1.2, 2, 3, 4.5, 6, 8, 11, 16, 24, 36])
_POINTS, _MASSES = np.polynomial.legendre.leggauss(14)
_OFFSETS = (_EDGES[:-1, None] + np.diff(_EDGES)[:, None] * (_POINTS + 1) / 2).ravel()
_WEIGHTS = (np.diff(_EDGES)[:, None] * _MASSES / 2).ravel()
_GROWTH = np.exp(_OFFSETS)


@kernel
def _outer_tail(
    density: Any, theta: Array, centre: float, width: float, x: float, work: Array
) -> tuple[float, float, float]:
    """The mass and the partial mean beyond ``x``, away from zero, and the density at ``x``."""
    side, count = (-1.0 if x < 0 else 1.0), _GROWTH.size
    start = math.exp(side * math.asinh((x - centre) / width))
    points = np.empty(count + 1)
    for i in range(count):
        points[i] = centre + side * width * 0.5 * (start * _GROWTH[i] - 1 / (start * _GROWTH[i]))
    points[count] = x
    density(points, theta, work)
    mass = mean = 0.0
    for i in range(count):
        piece = _WEIGHTS[i] * width * 0.5 * (start * _GROWTH[i] + 1 / (start * _GROWTH[i])) * exp(work[0, i])
        mass += piece
        mean += piece * points[i]
    return mass, mean, exp(work[0, count])


@kernel
def _repeats(theta: Array, points: Array, i: int) -> bool:
    """Whether entry ``i`` asks what the one before did, as on the days between refits."""
    same = i > 0 and points[i] == points[i - 1]
    for j in range(theta.shape[1]):
        same = same and theta[i, j] == theta[i - 1, j]
    return same


@entry_point(DENSITY, MATRIX, VECTOR, VECTOR, VECTOR)
def _integrate(density: Any, theta: Array, centre: Array, width: Array, x: Array) -> Array:
    result, work = np.empty((2, x.size)), np.empty((theta.shape[1] + 3, _GROWTH.size + 1))
    mass = mean = 0.0
    for i in range(x.size):
        if not _repeats(theta, x, i):
            mass, mean, _ = _outer_tail(density, theta[i], centre[i], width[i], x[i], work)
        result[0, i] = mass if x[i] < 0 else 1 - mass
        result[1, i] = mean if x[i] < 0 else -mean
    return result


@kernel
def _strip(density: Any, theta: Array, start: float, end: float, work: Array) -> tuple[float, float]:
    """The mass from ``start`` to a point near it, by one panel, and the density at that point."""
    points = np.empty(_POINTS.size + 1)
    for i in range(_POINTS.size):
        points[i] = start + (end - start) * (_POINTS[i] + 1) / 2
    points[-1] = end
    density(points, theta, work)
    mass = 0.0
    for i in range(_POINTS.size):
        mass += _MASSES[i] * exp(work[0, i])
    return mass * (end - start) / 2, exp(work[0, _POINTS.size])


@entry_point(DENSITY, MATRIX, VECTOR, VECTOR, VECTOR)
def _invert(density: Any, theta: Array, centre: Array, width: Array, p: Array) -> Array:
    """Newton's method on the log of the tail mass, inside the bracket from Cantelli's inequality."""
    result, work = np.empty(p.size), np.empty((theta.shape[1] + 3, _GROWTH.size + 1))
    x = 0.0
    for i in range(p.size):
        if _repeats(theta, p, i):
            result[i] = x
            continue
        low, high = -math.sqrt((1 - p[i]) / p[i]), math.sqrt(p[i] / (1 - p[i]))
        x, before, mass, height = min(max(x, low), high), 0.0, 0.0, 1.0
        for _ in range(300):
            # After a short step, which changes the mass little, only the strip between is integrated.
            short = min(0.2 * math.hypot(width[i], x - centre[i]), 0.5 * mass / height)
            if x * before > 0 and abs(x - before) < short:
                added, height = _strip(density, theta[i], before, x, work)
                mass += added if x < 0 else -added
            else:
                mass, _, height = _outer_tail(density, theta[i], centre[i], width[i], x, work)
            step = math.log(mass / p[i]) if x < 0 else math.log((1 - p[i]) / mass)
            step *= mass / height
            if step > 0:
                high = x
            else:
                low = x
            before, x = x, x - step
            if abs(step) < 1e-8 * min(width[i], 1.0) + 1e-12 * abs(x):
                break
            if not low < x < high:
                x = math.sinh((math.asinh(low) + math.asinh(high)) / 2)
        result[i] = x
    return result


class IntegratedLaw(Innovations):
    """A law whose distribution function comes from quadrature of its density kernel."""

    @abstractmethod
    def _centre_and_width(self) -> tuple[Array, Array]:
        """The location and the width of the density's sharpest feature."""

    def _apply(self, routine: Any, points: Array) -> Array:
        shape, theta, flat = self._flatten(*self._centre_and_width(), points)
        result = routine(self.density, theta, *flat)
        return result.reshape(result.shape[:-1] + shape)

    def _cdf(self, x: Array) -> Array:
        return self._apply(_integrate, x)[0]

    def _partial_mean(self, x: Array) -> Array:
        return self._apply(_integrate, x)[1]

    def _quantile(self, p: Array) -> Array:
        return self._apply(_invert, p)
