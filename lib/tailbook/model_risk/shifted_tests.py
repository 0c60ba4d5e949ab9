"""Compiled backtests of one window whose forecasts are raised step by step.

Only the days in the tail matter to these tests, so a window is a short list of them. Each function
says whether its test passes; ``tailbook.evaluation`` has the same statistics with p-values.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tailbook.support.checks import Array
from tailbook.support.jit import kernel

UC, CC, Z2, RESIDUALS, KUPIEC, INDEPENDENCE, CHRISTOFFERSEN, BERKOWITZ = range(8)


class Limits(NamedTuple):
    """The level of the tests, and its critical values for chi-squared with one and two degrees of freedom."""

    level: float
    one: float
    two: float


class Tail(NamedTuple):
    """The days in the tail. Day j's PIT after k steps is ``pit[start[j] + k]``, while it stays there."""

    days: Any
    loss: Array
    var: Array
    es: Array
    start: Any
    pit: Array
    normal: Array  # the PITs as normal quantiles


@kernel
def _neighbours(days: Any, weight: Array, n: int) -> tuple[float, float, float, float]:
    """The sum of ``weight``, the sum of its products on consecutive days, and its first and last value."""
    total = pairs = first = last = 0.0
    for j in range(days.size):
        total += weight[j]
        if j and days[j] == days[j - 1] + 1:
            pairs += weight[j] * weight[j - 1]
        first += weight[j] * (days[j] == 0)
        last += weight[j] * (days[j] == n - 1)
    return total, pairs, first, last


@kernel
def _du_escanciano(conditional: bool, days: Any, h: Array, n: int, alpha: float, limit: float) -> bool:
    total, pairs, first, last = _neighbours(days, h, n)
    mean = alpha / 2
    if not conditional:
        return total - n * mean <= math.sqrt(limit * n * alpha * (1 / 3 - alpha / 4))
    covariance = (pairs - mean * (2 * total - first - last)) / (n - 1) + mean**2
    variance = mean**2 - 2 * mean * total / n
    for value in h:
        variance += value * value / n
    return pairs == 0 or n * covariance**2 <= limit * variance**2


@kernel
def _bernoulli(ones: float, total: float) -> float:
    return (
        ones * math.log(ones / total) + (total - ones) * math.log1p(-ones / total)
        if 0 < ones < total
        else 0.0
    )


@kernel
def _coverage(test: int, days: Any, hits: Array, n: int, alpha: float, limits: Limits) -> bool:
    x, pairs, first, last = _neighbours(days, hits, n)
    ratio = 2 * (_bernoulli(x, n) - x * math.log(alpha) - (n - x) * math.log1p(-alpha))
    if test == KUPIEC:
        return x <= n * alpha or ratio <= limits.one
    before, after = x - last, x - first
    chain = _bernoulli(pairs, before) + _bernoulli(after - pairs, n - 1 - before)
    runs = 2 * (chain - _bernoulli(after, n - 1))
    if test == INDEPENDENCE:
        return pairs == 0 or runs <= limits.one
    return (x <= n * alpha and pairs == 0) or ratio + runs <= limits.two


@kernel
def _berkowitz(m: int, s1: float, s2: float, n: int, cutoff: float, limit: float) -> bool:
    """From the count, sum and sum of squares of the tail's normal quantiles, by Newton's method."""
    shift, precision, null, best = 0.0, 1.0, 0.0, np.inf
    step_shift = step_precision = 0.0
    for iteration in range(200):
        a, p = shift + step_shift, precision + step_precision
        edge = a - p * cutoff
        above = 0.5 * math.erfc(-edge / math.sqrt(2))
        value = np.inf
        if p > 0 and above > 0:
            value = (
                0.5 * (p * p * s2 - 2 * a * p * s1 + m * a * a) - m * math.log(p) - (n - m) * math.log(above)
            )
        if value > best:
            step_shift, step_precision = step_shift / 2, step_precision / 2
            continue
        null = null if iteration else value
        if 2 * (null - value) > limit:
            return False
        if best - value < 1e-10:
            break
        shift, precision, best = a, p, value
        mills = math.exp(-0.5 * edge * edge) / (math.sqrt(2 * math.pi) * above)
        hazard, bend = (n - m) * mills, (n - m) * mills * (mills + edge)
        g1, g2 = m * a - p * s1 - hazard, p * s2 - a * s1 - m / p + hazard * cutoff
        h11, h12, h22 = m + bend, -s1 - bend * cutoff, s2 + m / p**2 + bend * cutoff**2
        determinant = h11 * h22 - h12 * h12
        step_shift, step_precision = (h12 * g2 - h22 * g1) / determinant, (h12 * g1 - h11 * g2) / determinant
    return True


@kernel
def _resample(residuals: Array, uniforms: Array, lines: Array) -> int:
    """Each resample's t-statistic is ``lines[0] - C * lines[1]``. Column 0 is the sample itself.

    The others are centred. Returns the number of columns filled, which is 0 if there is nothing to test.
    """
    m, filled, low, high = residuals.size, 0, np.inf, -np.inf
    for value in residuals:
        low, high = min(low, value), max(high, value)
    inside = False
    for value in residuals:
        inside = inside or low < value < high
    for b in range(len(uniforms) + 1 if inside else 0):
        origin, total, squares = residuals[int(uniforms[b - 1, 0] * m) if b else 0], 0.0, 0.0
        for j in range(1, m):
            value = residuals[int(uniforms[b - 1, j] * m) if b else j] - origin
            total, squares = total + value, squares + value * value
        if squares > 0:
            lines[1, filled] = math.sqrt(m * (m - 1) / (squares - total * total / m))
            lines[0, filled] = (origin + total / m) * lines[1, filled]
            filled += 1
    for row in range(2):
        total = 0.0
        for b in range(1, filled):
            total += lines[row, b]
        for b in range(1, filled):
            lines[row, b] -= total / (filled - 1)
    return filled


@kernel
def _residual_test(lines: Array, filled: int, correction: float, level: float) -> bool:
    observed, beyond = lines[0, 0] - correction * lines[1, 0], 1
    if filled == 0 or observed <= 0:
        return True
    for b in range(1, filled):
        beyond += lines[0, b] - correction * lines[1, b] >= observed
    return beyond >= level * filled


@kernel
def first_passes(
    tail: Tail,
    windows: Any,
    tests: Any,
    n: int,
    alpha: float,
    cutoff: float,
    step: float,
    shift_var: bool,
    limits: Limits,
    uniforms: Array,
) -> Any:
    """For each window (first day, first and end position in ``tail``), the steps to pass each test, and all."""
    found = np.full((len(windows), tests.size + 1), -1)
    lines, work = np.zeros((2, len(uniforms) + 1)), np.empty(tail.days.size)
    z2_limit = n * alpha * (1 + 0.7 * math.sqrt(6.25 / (n * alpha)))
    for w in range(len(windows)):
        low, m = windows[w, 1], windows[w, 2] - windows[w, 1]
        days, resampled, filled, k = tail.days[low : low + m] - windows[w, 0], -1, 0, 0
        while found[w, -1] < 0:
            correction, all_pass = k * step, True
            for i in range(tests.size):
                if found[w, i] >= 0 and not all_pass:
                    continue
                test, count, total, s1, s2 = tests[i], 0, 0.0, 0.0, 0.0
                reads_pit, reads_es = test in (UC, CC), test in (Z2, RESIDUALS)
                raised = correction if shift_var or not reads_es else 0.0
                for j in range(low, low + m):
                    hit, at = tail.loss[j] > tail.var[j] + raised, tail.start[j] + k
                    u = min(tail.pit[at], alpha) if at < tail.start[j + 1] else alpha
                    if reads_pit:
                        work[j - low] = (alpha - u) / alpha
                    elif test == Z2 and hit:
                        total += tail.loss[j] / (tail.es[j] + correction)
                    elif test == RESIDUALS and hit:
                        work[count], count = tail.loss[j] - tail.es[j], count + 1
                    elif test == BERKOWITZ and u < alpha:
                        count, total = count + 1, total + math.log(alpha / u)
                        s1, s2 = s1 + tail.normal[at], s2 + tail.normal[at] ** 2
                    elif test in (KUPIEC, INDEPENDENCE, CHRISTOFFERSEN):
                        work[j - low] = hit
                if reads_pit:
                    passes = _du_escanciano(test == CC, days, work[:m], n, alpha, limits.one)
                elif test == Z2:
                    passes = total <= z2_limit
                elif test == RESIDUALS:
                    if count != resampled:
                        filled, resampled = _resample(work[:count], uniforms, lines), count
                    passes = _residual_test(lines, filled, correction, limits.level)
                elif test == BERKOWITZ:
                    passes = total <= n * alpha or _berkowitz(count, s1, s2, n, cutoff, limits.two)
                else:
                    passes = _coverage(test, days, work[:m], n, alpha, limits)
                if passes and found[w, i] < 0:
                    found[w, i] = k
                all_pass = all_pass and passes
            if all_pass:
                found[w, -1] = k
            k += 1
    return found
