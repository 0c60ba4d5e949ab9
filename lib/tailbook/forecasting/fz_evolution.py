"""A search of the whole range of an FZ model's parameters, by differential evolution (Storn and Price, 1997).

The FZ0 score has many local minima, so one descent ends wherever it began. Here a population of points moves
together. It is scored several times faster than its points one by one, since the loops over points vectorise.

A point is (level, sqrt(0.999 - beta), root of the reaction, sqrt(delta)). For GARCH the third entry is the
root of the constant's share in the long-run variance. The first row of ``data`` is the loss, squared for GARCH
and as a logarithm otherwise, with a gain counted as almost no loss. The second is the driver: the squared return
over its mean, or the centred ln |return|. It has at least one day more than is scored.
"""

import math
from typing import Any

import numpy as np

from tailbook.support.checks import Array
from tailbook.support.jit import inner, kernel
from tailbook.support.special import exp, log

MOST_MEMORY = 0.999
# A typical mean of loss / VaR on exceedance days. It only centres the level, which keeps the search short.
TYPICAL_DEPTH = 1.3
_POINTS, _ELITE, _GENERATIONS, _TOLERANCE = 64, 12, 40, 1e-4
# One logarithm serves the product of this many variances, which is too few to overflow.
_DAYS_PER_LOG = 16


@kernel
def _garch_scores(points: Array, data: Array, n: int, alpha: float) -> Array:
    """The mean FZ0 score of the first ``n`` days at each column of ``points``."""
    size = points.shape[1]
    beta, constant, reaction, squared_var = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    beyond, total, product = np.zeros(size), np.zeros(size), np.ones(size)
    for j in range(size):
        beta[j], squared_var[j] = max(MOST_MEMORY - points[1, j] ** 2, 0.0), exp(2 * points[0, j])
        share = min(points[2, j] ** 2 + 1e-6, 1.0)
        constant[j] = (1 - beta[j]) * share * squared_var[j]
        reaction[j] = (1 - beta[j]) * (1 - share) * squared_var[j]
    exceeded = True
    for t in range(n):
        loss, driver, next_loss = data[0, t], data[1, t], data[0, t + 1]
        if exceeded:
            for j in range(size):
                beyond[j] += max(math.sqrt(loss / squared_var[j]) - 1, 0.0)
        count = 0
        for j in range(size):
            product[j] *= squared_var[j]
            squared_var[j] = beta[j] * squared_var[j] + constant[j] + reaction[j] * driver
            count += next_loss > squared_var[j]
        exceeded = count > 0
        if (t + 1) % _DAYS_PER_LOG == 0 or t + 1 == n:
            for j in range(size):
                total[j] += log(product[j]) / 2
                product[j] = 1.0
    for j in range(size):
        total[j] = log(1 + beyond[j] / (n * alpha)) + total[j] / n
    return total


@kernel
def _gas_scores(points: Array, data: Array, n: int, alpha: float) -> Array:
    """The same for the one-factor model, and for the hybrid if the points have a fourth entry."""
    size = points.shape[1]
    beta, constant, reaction, log_var = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    beyond, pushed, delta = np.zeros(size), np.zeros(size), np.zeros(size)
    for j in range(size):
        log_var[j], reaction[j] = points[0, j], points[2, j] ** 2
        beta[j] = max(MOST_MEMORY - points[1, j] ** 2, 0.0)
        constant[j] = (1 - beta[j]) * log_var[j] - reaction[j] * alpha * TYPICAL_DEPTH
        delta[j] = points[3, j] ** 2 if len(points) > 3 else 0.0
    exceeded, driven = True, 0.0
    for t in range(n):
        log_loss, driver, next_loss, count = data[0, t], data[1, t], data[0, t + 1], 0
        if exceeded:
            for j in range(size):
                depth = exp(min(max(log_loss - log_var[j], 0.0), 50.0))
                push = reaction[j] * depth if log_loss > log_var[j] else 0.0
                beyond[j] += depth - 1
                pushed[j] += push
                log_var[j] = beta[j] * log_var[j] + constant[j] + delta[j] * driver + push
                count += next_loss > log_var[j]
        else:  # Most days exceed no point's VaR, and need no exponential.
            for j in range(size):
                log_var[j] = beta[j] * log_var[j] + constant[j] + delta[j] * driver
                count += next_loss > log_var[j]
        exceeded, driven = count > 0, driven + driver
    scores = np.empty(size)
    for j in range(size):
        # Summing the recursion over the days gives the sum of ln VaR.
        total = (n * constant[j] + delta[j] * driven + pushed[j] + points[0, j] - log_var[j]) / (1 - beta[j])
        scores[j] = log(1 + beyond[j] / (n * alpha)) + total / n
    return scores


@inner
def _rank(scores: Array, order: Any) -> None:
    """Fill ``order`` as argsort would, which takes seconds to compile."""
    for j in range(scores.size):
        place = j
        while place > 0 and scores[order[place - 1]] > scores[j]:
            order[place], place = order[place - 1], place - 1
        order[place] = j


@kernel
def evolve(garch: bool, box: Array, data: Array, n: int, alpha: float, rng: np.random.Generator) -> Array:
    """The best point of a population that starts between the two rows of ``box``, and is free to leave it."""
    entries = box.shape[1]
    points, trials = np.empty((entries, _POINTS)), np.empty((entries, _POINTS))
    scores, order = np.full(_POINTS, np.inf), np.empty(_POINTS, np.int64)
    for i in range(entries):
        for j in range(_POINTS):
            points[i, j] = trials[i, j] = box[0, i] + (box[1, i] - box[0, i]) * rng.random()
    for _ in range(_GENERATIONS):
        tried = _garch_scores(trials, data, n, alpha) if garch else _gas_scores(trials, data, n, alpha)
        for j in range(_POINTS):
            if tried[j] < scores[j]:
                scores[j] = tried[j]
                for i in range(entries):
                    points[i, j] = trials[i, j]
        _rank(scores, order)
        if scores[order[_POINTS // 2]] - scores[order[0]] < _TOLERANCE:
            break
        # A trial is one of the best points, moved by part of the difference between any two.
        for j in range(_POINTS):
            parent, part = order[int(_ELITE * rng.random())], 0.3 + 0.6 * rng.random()
            first, second = int(_POINTS * rng.random()), int(_POINTS * rng.random())
            for i in range(entries):
                moved = points[i, parent] + part * (points[i, first] - points[i, second])
                trials[i, j] = moved if i == 0 else abs(moved)  # All but the level are square roots.
    return points[:, order[0]].copy()
