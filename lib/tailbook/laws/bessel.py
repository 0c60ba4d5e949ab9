"""The Bessel function K of any real order above 2, for many arguments side by side in SIMD lanes."""

import math

import numpy as np

from tailbook.support.checks import Array
from tailbook.support.jit import kernel
from tailbook.support.special import exp, log

_LANES = 32
_STEP, _UP, _DOWN, _GROWN, _SHRUNK, _PEAK, _EXCESS, _TOTAL, _INVERSE, _OFFSET = range(10)
# 1 / k! for the even and for the odd k of expm1's series, highest first; enough for arguments up to 0.25.
_EVEN = tuple(1 / math.factorial(k) for k in range(12, 0, -2))
_ODD = tuple(1 / math.factorial(k) for k in range(13, 0, -2))


@kernel
def _start(v: float, y: Array, lanes: Array) -> None:
    """Centre the integrand of each ``y`` on its peak, and choose a step from its curvature there."""
    for i in range(y.size):
        curvature = math.sqrt(v * v + y[i] * y[i])
        step, even, odd = min(0.25, 0.6 / math.sqrt(curvature)), 0.0, 0.0
        for coefficient in _EVEN:
            even = (even + coefficient) * step * step
        for coefficient in _ODD:
            odd = odd * step * step + coefficient
        lanes[_STEP, i], lanes[_UP, i], lanes[_DOWN, i] = step, even + odd * step, even - odd * step
        lanes[_PEAK, i], lanes[_EXCESS, i] = curvature + v, y[i] * y[i] / (curvature + v)
        lanes[_GROWN, i] = lanes[_SHRUNK, i] = lanes[_OFFSET, i] = 0.0
        lanes[_TOTAL, i] = lanes[_INVERSE, i] = 1.0


@kernel
def _add_nodes(v: float, node: int, count: int, lanes: Array) -> float:
    """Add the nodes ``node`` steps to either side of each peak; return the weight of the heavier side."""
    added = 0.0
    for i in range(count):
        s = node * lanes[_STEP, i]
        grown = lanes[_GROWN, i] + lanes[_UP, i] * (1 + lanes[_GROWN, i])  # expm1(s)
        shrunk = lanes[_SHRUNK, i] + lanes[_DOWN, i] * (1 + lanes[_SHRUNK, i])  # expm1(-s)
        bend = 0.5 * lanes[_EXCESS, i] * grown * shrunk
        # The floor keeps lanes that are done clear of slow subnormal numbers.
        right, left = exp(max(bend + v * (s - grown), -200.0)), exp(max(bend - v * (s + shrunk), -200.0))
        lanes[_GROWN, i], lanes[_SHRUNK, i] = grown, shrunk
        lanes[_TOTAL, i] += right + left
        lanes[_INVERSE, i] += right * (1 + shrunk) + left * (1 + grown)
        lanes[_OFFSET, i] += s * (right - left)
        added += left
    return added


@kernel
def scaled_bessel(v: float, y: Array) -> Array:
    """Rows of ln(y^v K_v(y) e^y), of K_(v-1)(y) / (y K_v(y)), and of the first one's slope in v.

    By the trapezoid rule on 2 K_v(y) = integral of exp(v t - y cosh t).
    """
    result, lanes = np.empty((3, y.size)), np.empty((_OFFSET + 1, _LANES))
    for first in range(0, y.size, _LANES):
        part, node = y[first : first + _LANES], 1
        _start(v, part, lanes)
        while _add_nodes(v, node, part.size, lanes) > 1e-17:
            node += 1
        value, ratio, by_order = result[0, first:], result[1, first:], result[2, first:]
        for i in range(part.size):
            peak, total = lanes[_PEAK, i], lanes[_TOTAL, i]
            value[i] = log(0.5 * lanes[_STEP, i] * total) + v * log(peak) - v * v / (peak - v + part[i])
            ratio[i] = lanes[_INVERSE, i] / (total * peak)
            by_order[i] = log(peak) + lanes[_OFFSET, i] / total
    return result
