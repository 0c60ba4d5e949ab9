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
from tailbook.support.jit import kernel
from tailbook.support.special import log

_SIMPLEX = (0.08, 0.04, 0.06, 0.03)
_TOLERANCE, _WIDTH, _MOST_STEPS = 1e-4, 1e-3, 1000
# A first fit has no estimate to fall back on, so it searches the whole range several times.
_FIRST_SEARCHES = 4
# It is searched again after this many days, or when the score rises: one day can fill a narrow minimum.
_SEARCH_DAYS, _SUSPECT_RISE = 20, 0.001


@kernel
def _path(garch: bool, x: Array, data: Array, n: int, alpha: float, state: Array) -> tuple[float, float]:
    """The mean FZ0 score of the first ``n`` days and the ratio of ES to VaR; ``state`` is filled for all days.

    The state is (VaR / exp(level))^2 for GARCH, and ln VaR otherwise.
    """
    beta, beyond, total = max(MOST_MEMORY - x[1] ** 2, 0.0), 0.0, 0.0
    if garch:
        share, h = min(x[2] ** 2 + 1e-6, 1.0), 1.0
        constant, reaction, scale = (1 - beta) * share, (1 - beta) * (1 - share), math.exp(2 * x[0])
        for t in range(data.shape[1]):
            state[t] = h
            if data[0, t] * abs(data[0, t]) > scale * h and t < n:
                beyond += data[0, t] / math.sqrt(scale * h) - 1
            h = beta * h + (constant + reaction * data[2, t])
        for t in range(n):
            total += log(state[t])
        total = total / 2 + n * x[0]
    else:
        reaction, delta, h = x[2] ** 2, x[3] ** 2 if x.size > 3 else 0.0, x[0]
        constant = (1 - beta) * x[0] - reaction * alpha * TYPICAL_DEPTH
        for t in range(data.shape[1]):
            state[t], push = h, constant + delta * data[2, t]
            if data[1, t] > h:
                depth = math.exp(min(data[1, t] - h, 50.0))
                push += reaction * depth
                beyond += (depth - 1) * (t < n)
            h = beta * h + push
        for t in range(n):
            total += state[t]
    ratio = 1 + beyond / (n * alpha)
    return math.log(ratio) + total / n, ratio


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
    garch: bool, rows: Array, windows: Any, box: Array, alpha: float, rng: np.random.Generator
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
        n, data, state = last - first, rows[:, first:until].copy(), np.empty(until - first)
        centre = data[2, :n].mean()
        for t in range(data.shape[1]):
            data[2, t] = data[2, t] / centre if garch else data[2, t] - centre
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
        for t in range(until - first):
            today = math.exp(x[0]) * math.sqrt(state[t]) if garch else math.exp(state[t])
            if t < n:
                residuals[w, t] = -data[0, t] / today
            else:
                var[first + t - windows[0, 1]] = today
    return fits, ratios, centres, settled, var, residuals
