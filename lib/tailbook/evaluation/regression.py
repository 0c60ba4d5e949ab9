"""The ES regression backtest, and the quantile regression behind it."""

from typing import Any

import numpy as np
from scipy import stats

from tailbook.evaluation.histories import Histories
from tailbook.evaluation.record import Record, Result, untestable
from tailbook.support.checks import Array
from tailbook.support.jit import kernel

_ON_THE_LINE, _MOST_TURNS = 1e-11, 100
# Simulated histories reach this many standard errors past the tail, so that a fitted line stays among their days.
_REACH = 12
_USUAL_VAR_OVER_ES = 0.8


@kernel
def _best_move(residual: Array, lift: Array, weight: Array, cost: float, crossing: Array) -> float:
    """The s that minimises cost * s + sum(weight * max(residual - s * lift, 0)), found kink by kink."""
    for side in (1.0, -1.0):
        slope, move = side * cost, 0.0
        for t in range(residual.size):
            rate, is_on = side * lift[t], abs(residual[t]) < _ON_THE_LINE
            if (rate < 0) if is_on else (residual[t] > 0):
                slope -= weight[t] * rate
            crossing[t] = residual[t] / rate if residual[t] * rate > 0 and not is_on else np.inf
        while slope < -_ON_THE_LINE:
            nearest, distance = -1, np.inf
            for t in range(residual.size):
                if crossing[t] < distance:
                    nearest, distance = t, crossing[t]
            if nearest < 0:
                break
            move, crossing[nearest] = distance, np.inf
            slope += weight[nearest] * abs(lift[nearest])
        if move > 0:
            return side * move
    return 0.0


@kernel
def _quantile_lines(
    edges: Any,
    x: Array,
    residuals: Array,
    weights: Array,
    cost: float,
    cost_of_x: float,
    work: Array,
    lines: Array,
) -> None:
    """For each history, the line a + b x with the lowest weighted tick loss (Koenker and Bassett, 1978).

    The line is first raised to a point, and then turned about the last point that it met, until that gains nothing.
    """
    for history in range(len(lines)):
        first, last = edges[history], edges[history + 1]
        residual, weight, lift, pivot = residuals[first:last], weights[first:last], work[0], -1
        for turn in range(_MOST_TURNS if last > first else 0):
            level, tilt = (-x[first + pivot], 1.0) if turn else (1.0, 0.0)
            for t in range(residual.size):
                lift[t] = level + tilt * x[first + t]
            move = _best_move(residual, lift, weight, level * cost + tilt * cost_of_x, work[1])
            if turn and move == 0:
                break
            lines[history, 0] += move * level
            lines[history, 1] += move * tilt
            closest = np.inf
            for t in range(residual.size):
                residual[t] -= move * lift[t]
                if lift[t] != 0 and abs(residual[t]) < closest:
                    pivot, closest = t, abs(residual[t])


class _Regression:
    """Losses regressed on ES forecasts, in units of the mean ES; first their quantile, and then their ES."""

    def __init__(self, record: Record) -> None:
        self.alpha, self.unit = record.alpha, record.es.mean()
        self.es = record.es / self.unit
        # The FZ0 score of returns less their maximum, as in the R package esback, gives the days these weights.
        self.weight = 1 / (self.es + max(record.returns.max(), 0) / self.unit)
        self.varies = np.ptp(self.es) > 1e-9
        self.x = (self.es - 1) / self.es.std() if self.varies else np.zeros(self.es.size)
        self.design = np.array([np.ones(self.x.size), self.x] if self.varies else [np.ones(self.x.size)])
        self.weighted = self.design * self.weight**2

    def excess(self, tail: Histories) -> tuple[Array, Array]:
        """Each history's change to the starting quantile line, and each listed day's loss beyond the result."""
        residuals = tail.loss / self.unit - _USUAL_VAR_OVER_ES * self.es[tail.day]
        lines, work = np.zeros((tail.size, 2)), np.empty((2, tail.counts.max()))
        costs = self.alpha * self.weight.sum(), self.alpha * self.weight @ self.x
        edges = np.append(0, np.cumsum(tail.counts))
        _quantile_lines(edges, self.x[tail.day], residuals, self.weight[tail.day], *costs, work, lines)
        return lines, np.maximum(residuals, 0)

    def moments(self, tail: Histories) -> Array:
        """For each history, the weighted sums that are zero if its ES line is that of the forecasts."""
        lines, excess = self.excess(tail)
        of_line = lines @ (self.weighted @ np.array([np.ones(self.x.size), self.x]).T).T
        of_excess = (
            np.column_stack([tail.total(row[tail.day] * excess) for row in self.weighted]) / self.alpha
        )
        return of_line + of_excess + (_USUAL_VAR_OVER_ES - 1) * self.weighted @ self.es

    def distance(self, tail: Histories) -> Array:
        """The size of those sums, for errors whose standard deviation is the day's ES."""
        moments, scaled = self.moments(tail), self.weighted * self.es
        return np.sum(moments * np.linalg.solve(scaled @ scaled.T, moments.T).T, axis=1)


def es_regression(record: Record) -> Result:
    r"""Is the ES of the loss equal to its forecast? (Bayer and Dimitriadis, 2022, the strict test).

    The quantile :math:`q_t` and the ES of the loss are each a line in the forecast :math:`ES_t`, so no VaR is
    needed. The second line is fitted to :math:`q_t + (L_t - q_t)^+ / \alpha`, and a Wald test asks whether it has
    intercept 0 and slope 1. A simulated p-value ranks the same distance without dividing it by the sample's own
    variance, which a few tail days estimate too poorly.
    """
    if (record.es <= 0).any():
        return untestable("it divides by ES, which is not positive on every day")
    n, model = record.returns.size, _Regression(record)
    if record.alpha * n < 2:
        return untestable("it needs two expected exceedances")
    observed = record.history(np.ones(n, dtype=bool))
    ((level, tilt),), excess = model.excess(observed)
    response = _USUAL_VAR_OVER_ES * model.es + level + tilt * model.x + excess / record.alpha
    fitted = np.linalg.solve(model.weighted @ model.design.T, model.weighted @ response) @ model.design
    variance = np.mean(((response - fitted) / model.es) ** 2)
    if not variance > 1e-12:
        return untestable("no loss lies beyond the fitted quantile")
    wald = model.distance(observed)[0] / variance
    note = f"The losses have {fitted.mean():.2f} times the forecast ES on average."
    result = Result(wald, stats.chi2.sf(wald, len(model.design)), note)
    if record.simulated:
        result = result._replace(note=f"{note} {record.tail_note}")
    share = min(record.alpha + _REACH * np.sqrt(record.alpha / n), max(0.5, 1.5 * record.alpha))
    return record.judge(result, model.distance, observed, share=share)
