"""Elementary and special functions for the kernels.

Calls to the C library stop a loop from vectorising. ``log`` and ``exp`` here are branch-free, good
to a few units in the last place, and let the compiler work on several days at once.
"""

import math

import numpy as np

from tailbook.support.checks import Array
from tailbook.support.jit import exact_inner, inner

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_ONE_BITS = 0x3FF0000000000000
_MANTISSA = (1 << 52) - 1
_TWO_52_BITS = 0x4330000000000000
_ROUNDER = 1.5 * 2.0**52
_ATANH_SERIES = tuple(2 / k for k in range(19, 0, -2))
_TAYLOR = tuple(1 / math.factorial(k) for k in range(16))
_EXP_SERIES = _TAYLOR[12::-1]
NEAR_ZERO = 0.6


@exact_inner
def inverse_root(x: float) -> float:
    """1 / sqrt(x), for x from 1e-37 to 1e37. It starts in single precision, where both are several times quicker."""
    rough = np.float64(np.float32(1) / np.sqrt(np.float32(x)))
    error = 1 - x * rough * rough
    return rough + rough * error * (0.5 + 0.375 * error)


@exact_inner
def log(x: float) -> float:
    """The logarithm of a non-negative finite number; about -709 at zero."""
    bits = np.float64(x).view(np.int64) + (_ONE_BITS - _ROOT_HALF_BITS)
    exponent = np.int64(((bits >> 52) & 0x7FF) | _TWO_52_BITS).view(np.float64) - (2.0**52 + 1023)
    mantissa = np.int64((bits & _MANTISSA) + _ROOT_HALF_BITS).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    square, series = s * s, 0.0
    for coefficient in _ATANH_SERIES:
        series = series * square + coefficient
    return exponent * math.log(2.0) + s * series


@exact_inner
def log1p(x: float) -> float:
    """Ln(1 + x) for x above -1, with the rounding of the sum put back."""
    base = 1 + x
    return log(base) + (x - (base - 1)) / base


@exact_inner
def exp(x: float) -> float:
    """The exponential, with its argument clipped to [-700, 700]."""
    x = -700.0 if x < -700.0 else x
    x = 700.0 if x > 700.0 else x
    shifted = x * (1 / math.log(2.0)) + _ROUNDER
    k = shifted - _ROUNDER
    remainder, series = (x - k * _LN2_HIGH) - k * _LN2_LOW, 0.0
    for coefficient in _EXP_SERIES:
        series = series * remainder + coefficient
    return series * np.int64((np.float64(shifted).view(np.int64) + 1023) << 52).view(np.float64)


@exact_inner
def exp_near_zero(x: float) -> float:
    """The exponential for |x| up to ``NEAR_ZERO``. Terms are summed in pairs, for a loop that must wait."""
    c, x2 = _TAYLOR, x * x
    x4 = x2 * x2
    first = (c[0] + c[1] * x) + (c[2] + c[3] * x) * x2
    second = (c[4] + c[5] * x) + (c[6] + c[7] * x) * x2
    third = (c[8] + c[9] * x) + (c[10] + c[11] * x) * x2
    fourth = (c[12] + c[13] * x) + (c[14] + c[15] * x) * x2
    return (first + second * x4) + (third + fourth * x4) * (x4 * x4)


@inner
def dot(a: Array, b: Array) -> float:
    """The inner product of two short vectors."""
    total = 0.0
    for i in range(a.size):
        total += a[i] * b[i]
    return total


@inner
def sum_of_logs(x: Array) -> float:
    """The sum of ln x, for values between 1e-75 and 1e75; one logarithm serves a product of four."""
    quarter, total = x.size // 4, 0.0
    a, b, c, d = x, x[quarter:], x[2 * quarter :], x[3 * quarter :]
    for t in range(quarter):
        total += log(a[t] * b[t] * c[t] * d[t])
    for value in x[4 * quarter :]:
        total += log(value)
    return total


@inner
def digamma(x: float) -> float:
    """The derivative of ln Gamma for x > 0, by recurrence and the asymptotic series."""
    shift = 0.0
    while x < 12:
        shift -= 1 / x
        x += 1
    w = 1 / (x * x)
    series = w * (1 / 12 - w * (1 / 120 - w * (1 / 252 - w * (1 / 240 - w / 132))))
    return shift + math.log(x) - 0.5 / x - series
