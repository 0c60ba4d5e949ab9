"""Minimising the FZ0 score of a VaR recursion, compiled.

ES is a fixed multiple of VaR, and the best multiple is the mean of x / VaR, with x = VaR + (L - VaR)^+ / alpha.
What is left to minimise is the logarithm of that mean plus the mean of ln VaR. It jumps wherever a day
becomes an exceedance, so the descent uses no derivatives (Nelder and Mead, 1965). It starts from the last
window's estimate, and from the best point of ``fz_evolution``, which also says what a point and ``data`` hold.
"""

import math
from typing import Any

import numpy as np

from tailbook.forecasting.fz_evolution import MOST_MEMORY, TYPICAL_DEPTH, evolve
from tailbook.support.checks import Array
from tailbook.support.jit import exact_inner, exact_kernel, kernel
from tailbook.support.special import exp, sum_of_logs

_SIMPLEX = (0.08, 0.04, 0.06, 0.03)
_TOLERANCE, _WIDTH, _MOST_STEPS = 1e-4, 1e-3, 1000
# A first fit has no estimate to fall back on, so it searches the whole range several times.
_FIRST_SEARCHES = 4
# It is searched again after this many days, or when the score rises: one day can fill a narrow minimum.
_SEARCH_DAYS, _SUSPECT_RISE = 20, 0.001
_ONE, _TWO, _THREE = (np.uint64(k) for k in (1, 2, 3))  # an unsigned index needs no check of its sign


@exact_inner
def _recursion(garch: bool, x: Array, alpha: float) -> tuple[float, float, float, float, float]:
    """The first state; and beta, the constant, and the weights of the driver and of an exceedance's depth.

    The state is VaR^2 for GARCH, and ln VaR otherwise.
    """
    beta = max(MOST_MEMORY - x[1] ** 2, 0.0)
    if garch:
        share, start = min(x[2] ** 2 + 1e-6, 1.0), math.exp(2 * x[0])
        return start, beta, (1 - beta) * share * start, (1 - beta) * (1 - share) * start, 0.0
    reaction, delta = x[2] ** 2, x[3] ** 2 if x.size > 3 else 0.0
    return x[0], beta, (1 - beta) * x[0] - reaction * alpha * TYPICAL_DEPTH, delta, reaction


@exact_inner
def _depth(garch: bool, loss: float, h: float) -> float:
    """A loss over its VaR, from both on the scale of the state."""
    return math.sqrt(loss / h) if garch else math.exp(min(loss - h, 50.0))


@exact_kernel
def _path(garch: bool, x: Array, data: Array, n: int, alpha: float, scratch: Array) -> tuple[float, float]:
    """The mean FZ0 score of the first ``n`` days, and the ratio of ES to VaR.

    Four days with no exceedance are passed in one leap, so that the processor need not wait for those between.
    """
    h, beta, constant, weight, reaction = _recursion(garch, x, alpha)
    losses, drivers, square = data[0], data[1], beta * beta
    beyond, total, blocks = 0.0, 0.0, (n + 3) // 4
    for block in range(blocks):
        t, is_calm, merged = np.uint64(4 * block), False, 0.0
        if 4 * block + 4 <= n:
            a, c = constant + weight * drivers[t], constant + weight * drivers[t + _TWO]
            ab = beta * a + (constant + weight * drivers[t + _ONE])
            cd = beta * c + (constant + weight * drivers[t + _THREE])
            second, third = beta * h + a, square * h + ab
            fourth = beta * third + c
            is_calm = (
                losses[t] <= h
                and losses[t + _ONE] <= second
                and losses[t + _TWO] <= third
                and losses[t + _THREE] <= fourth
            )
            if is_calm:
                merged = (h * second) * (third * fourth) if garch else (h + second) + (third + fourth)
                h = square * square * h + (square * ab + cd)
        if not is_calm:
            merged = 1.0 if garch else 0.0
            for day in range(4 * block, min(4 * block + 4, n)):
                merged, push = merged * h if garch else merged + h, constant + weight * drivers[day]
                if losses[day] > h:
                    depth = _depth(garch, losses[day], h)
                    beyond, push = beyond + depth - 1, push + reaction * depth
                h = beta * h + push
        scratch[np.uint64(block)], total = merged, total + merged
    ratio = 1 + beyond / (n * alpha)
    return math.log(ratio) + (sum_of_logs(scratch[:blocks]) / 2 if garch else total) / n, ratio


@kernel
def _fill_var(garch: bool, x: Array, data: Array, alpha: float, var: Array) -> None:
    """The VaR of every day of ``data``."""
    h, beta, constant, weight, reaction = _recursion(garch, x, alpha)
    for t in range(var.size):
        var[t], push = h, constant + weight * data[1, t]
        if not garch and data[0, t] > h:
            push += reaction * _depth(garch, data[0, t], h)
        h = beta * h + push
    for t in range(var.size):
        var[t] = math.sqrt(var[t]) if garch else exp(var[t])


@kernel
def _descend(garch: bool, x: Array, data: Array, n: int, alpha: float, state: Array) -> tuple[float, bool]:
    """Move ``x`` to a local minimum; return the score there and whether the simplex closed."""
    k = x.size
    points, scores, trial = np.empty((k + 1, k)), np.empty(k + 1), np.empty((3, k))
    for i in range(k + 1):
        for j in range(k):
            points[i, j] = x[j] + _SIMPLEX[j] * (i == j + 1)
        scores[i] = _path(garch, points[i], data, n, alpha, state)[0]
    for _ in range(_MOST_STEPS):
        best, worst, runner_up, width = scores.argmin(), scores.argmax(), -np.inf, 0.0
        for j in range(k):
            x[j], trial[0, j] = points[best, j], 0.0
        for i in range(k + 1):
            runner_up = runner_up if i == worst else max(runner_up, scores[i])
            for j in range(k):
                width = max(width, abs(points[i, j] - x[j]))
                trial[0, j] += points[i, j] / k * (i != worst)
        if scores[worst] - scores[best] < _TOLERANCE or width < _WIDTH:
            return scores[best], True
        for j in range(k):
            trial[1, j] = 2 * trial[0, j] - points[worst, j]
        score, chosen = _path(garch, trial[1], data, n, alpha, state)[0], 1
        if not scores[best] <= score < runner_up:
            reach = 2.0 if score < scores[best] else 0.5 if score < scores[worst] else -0.5
            for j in range(k):
                trial[2, j] = trial[0, j] + reach * (trial[0, j] - points[worst, j])
            second = _path(garch, trial[2], data, n, alpha, state)[0]
            if second < min(score, scores[worst]):
                score, chosen = second, 2
            elif reach < 1:
                chosen = 0
        for i in range(k + 1):
            if chosen and i == worst:
                scores[i] = score
                for j in range(k):
                    points[i, j] = trial[chosen, j]
            elif not chosen and i != best:
                for j in range(k):
                    points[i, j] = (points[i, j] + x[j]) / 2
                scores[i] = _path(garch, points[i], data, n, alpha, state)[0]
    return _path(garch, x, data, n, alpha, state)[0], False


@kernel
def fit_windows(
    garch: bool, r: Array, rows: Array, windows: Any, box: Array, alpha: float, rng: np.random.Generator
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """Fit windows (first, last, until) in turn, each from the last estimate and at intervals from all of ``box``.

    Returns each fit's point, its ES / VaR, the mean of its driver and whether it converged;
    the VaR of each day served; and each window's returns over their VaR, padded with infinity.
    """
    k, longest = box.shape[1], windows[-1, 1] - windows[-1, 0]
    fits, var = np.empty((len(windows), k)), np.empty(windows[-1, 2] - windows[0, 1])
    ratios, centres, settled = np.empty(len(windows)), np.empty(len(windows)), np.empty(len(windows))
    residuals = np.full((len(windows), longest), np.inf)
    x, last_score, searched = box[0].copy(), np.inf, 0
    for w in range(len(windows)):
        first, last, until = windows[w, 0], windows[w, 1], windows[w, 2]
        n, data, state = last - first, np.empty((2, until - first)), np.empty(until - first)
        losses, drivers, centre = rows[0, first:until], rows[1, first:until], 0.0
        for t in range(n):
            centre += drivers[t] / n
        for t in range(until - first):
            data[0, t], data[1, t] = losses[t], drivers[t] / centre if garch else drivers[t] - centre
        best, converged, searches = np.inf, False, _FIRST_SEARCHES
        if w > 0:
            best, converged = _descend(garch, x, data, n, alpha, state)
            searches = 1 if last - searched >= _SEARCH_DAYS or best > last_score + _SUSPECT_RISE else 0
        for _ in range(searches):
            rival, searched = evolve(garch, box, data, n, alpha, rng), last
            score, closed = _descend(garch, rival, data, n, alpha, state)
            if score < best:
                x, best, converged = rival, score, closed
        for j in range(k):
            fits[w, j] = x[j]
        settled[w], last_score = converged, best
        ratios[w], centres[w] = _path(garch, x, data, n, alpha, state)[1], centre
        _fill_var(garch, x, data, alpha, state)
        window = r[first:last]
        for t in range(n):
            residuals[w, t] = window[t] / state[t]
        for t in range(n, until - first):
            var[first + t - windows[0, 1]] = state[t]
    return fits, ratios, centres, settled, var, residuals


@kernel
def standardise_rows(rows: Array, sizes: Any) -> None:
    """Give the first ``sizes`` values of each row a mean of 0 and a mean square of 1."""
    for i in range(len(rows)):
        row, mean, square = rows[i, : sizes[i]], 0.0, 0.0
        for t in range(row.size):
            mean += row[t] / row.size
        for t in range(row.size):
            square += (row[t] - mean) ** 2 / row.size
        for t in range(row.size):
            row[t] = (row[t] - mean) / math.sqrt(square)
