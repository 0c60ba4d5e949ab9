"""Model risk as the distance from a (VaR, ES) forecast to its best multiple under an FZ score."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import maximum_filter1d

from tailbook.evaluation.record import Record
from tailbook.forecasting import Forecast
from tailbook.model_risk.inputs import dated_record
from tailbook.support.checks import Array, check_alpha, check_count, label
from tailbook.support.errors import InputError
from tailbook.support.jit import exact_kernel, kernel
from tailbook.support.signs import as_losses

# The columns of ``totals``: a window's sums of w VaR and of w ES, and its largest VaR / ES.
_VAR_SUM, _ES_SUM, _CLOSEST = range(3)


@kernel
def _on_the_constraint(
    ratio: Array, weight: Array, order: Any, first: int, last: int, totals: Array, alpha: float, degree: float
) -> float:
    """The best x1 when x2 = m x1. Between two ratios the score has one stationary point."""
    slope, level, upper, best, best_x = totals[_VAR_SUM], 0.0, np.inf, np.inf, 0.0
    scale = totals[_CLOSEST] * totals[_ES_SUM]
    for i in order:
        if first <= i < last:
            stationary = (1 - degree) * level / ((1 - degree) * scale + degree * slope)
            x = min(max(stationary, ratio[i], 1e-12), upper)
            score = (slope - scale + level / x) * x**degree
            score += scale * (x**degree / degree if degree else math.log(x))
            if score < best:
                best, best_x = score, x
            if ratio[i] <= 0:
                break
            slope, level, upper = slope - weight[i] / alpha, level + weight[i] * ratio[i] / alpha, ratio[i]
    return best_x


@kernel
def _solve(ratio: Array, weight: Array, order: Any, totals: Array, alpha: float, degree: float) -> Array:
    """Each window's multipliers."""
    result, window = np.empty((len(totals), 2)), ratio.size - len(totals) + 1
    for first in range(len(totals)):
        mass, moment, x1 = 0.0, 0.0, 0.0
        for i in order:
            if first <= i < first + window:
                x1 = ratio[i]
                if mass + weight[i] > alpha * totals[first, _VAR_SUM] * (1 + 1e-9):
                    break
                mass, moment = mass + weight[i], moment + weight[i] * x1
        x2 = (x1 * totals[first, _VAR_SUM] + (moment - x1 * mass) / alpha) / totals[first, _ES_SUM]
        if x1 > 0 and x2 < x1 * totals[first, _CLOSEST]:
            x1 = _on_the_constraint(ratio, weight, order, first, first + window, totals[first], alpha, degree)
            x2 = x1 * totals[first, _CLOSEST]
        result[first, 0], result[first, 1] = x1, x2
    return result


@exact_kernel
def _window_sums(values: Array, window: int, sums: Array) -> None:
    """Sum each window of fewer than two windows' values. Nothing is subtracted, so a vast value leaves no trace."""
    total = 0.0
    for t in range(window - 1, -1, -1):
        total += values[t]
        if t < sums.size:
            sums[t] = total
    total = 0.0
    for t in range(1, sums.size):
        total += values[window + t - 1]
        sums[t] += total


def _multipliers(
    r: Array, var: Array, es: Array, alpha: float, index: Any, window: int, degree: float
) -> Array:
    if not -np.inf < degree < 1:
        raise InputError(f"An FZ score is strictly consistent only for a degree below 1; got {degree}.")
    if (bad := var <= 0).any():
        raise InputError(f"A multiplier needs a positive VaR, and that at {label(index[bad][0])} is not.")
    w = (es[0] / es) ** (1 - degree)
    ratio, weight, weighted_es = -r / var, w * var, w * es
    closest = maximum_filter1d(var / es, window, origin=(window - 1) // 2)[window - 1 :]
    blocks = []
    # One sort serves a block of windows, each of which then reads only the largest ratios.
    for first in range(0, closest.size, window):
        days, totals = slice(first, first + 2 * window - 1), np.empty((min(window, closest.size - first), 3))
        _window_sums(weight[days], window, totals[:, _VAR_SUM])
        _window_sums(weighted_es[days], window, totals[:, _ES_SUM])
        totals[:, _CLOSEST] = closest[first : first + window]
        order = np.argsort(-ratio[days])
        blocks.append(_solve(ratio[days], weight[days], order, totals, alpha, float(degree)))
    found = np.concatenate(blocks)
    if (bad := found[:, 0] <= 0).any():
        raise InputError(
            f"The window that ends at {label(index[window - 1 :][bad][0])} has too few losses for a "
            "positive multiplier. Use a longer window or a smaller alpha."
        )
    return found


def _pairs(forecasts: Forecast | pd.DataFrame, alpha: float, least: int) -> tuple[Record, pd.Index]:
    record, index = dated_record(forecasts, alpha, least)
    if record.es is None:
        raise InputError(
            "An FZ score judges VaR and ES together, so it needs the column 'es', or a finite ES."
        )
    return record, index


def optimal_multipliers(
    forecasts: Forecast | pd.DataFrame, alpha: float, window: int = 2000, degree: float = 0
) -> pd.DataFrame:
    r"""The factors on VaR and ES that would have given the lowest mean FZ score in each window.

    Equation (3.3.2) of Zhang (2020), solved exactly. With losses :math:`L` and weights
    :math:`w = ES^{b - 1}`, :math:`x_1` is the upper :math:`\alpha`-quantile of :math:`L / VaR` weighted by
    :math:`w\,VaR`, and :math:`x_2 = \sum w (x_1 VaR + (L - x_1 VaR)^+ / \alpha) / \sum w\,ES`. If that
    would put ES below VaR on a day of the window, the best pair that does not is returned.

    Parameters
    ----------
    forecasts : Forecast or DataFrame
        A table needs the columns ``return``, ``var`` and ``es``.
    alpha : float
        The tail probability of the forecasts.
    window : int
        The days over which the score is averaged.
    degree : float
        The score's degree of homogeneity b, below 1; see :func:`tailbook.evaluation.fz_score`.

    Returns
    -------
    DataFrame
        Columns ``var`` and ``es``; above 1, risk was underestimated. A row is dated by the last day of its
        window, so ``.shift(1)`` gives multipliers known in advance.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> found = optimal_multipliers(tb.rolling_forecast(r, tb.EWMA()), 0.025, window=500)
    >>> print(found.iloc[-1].round(2).to_dict())
    {'var': 1.32, 'es': 1.46}
    """
    window = check_count(window, "window", 10)
    record, index = _pairs(forecasts, alpha, window)
    found = _multipliers(record.returns, record.var, record.es, record.alpha, index, window, degree)
    return pd.DataFrame(found, index[window - 1 :], ["var", "es"])


def score_model_risk(
    forecasts: Forecast | pd.DataFrame,
    alpha: float,
    window: int = 2000,
    evaluation: int = 250,
    degree: float = 0,
    *,
    truth: pd.DataFrame | None = None,
) -> pd.DataFrame:
    r"""The mean distance between forecasts and their optimal multiples (Zhang, 2020, section 3.3).

    The joint measure is the mean of :math:`\sqrt{(1 - x_1)^2 VaR^2 + (1 - x_2)^2 ES^2}` over the last
    ``evaluation`` days. Those of VaR and of ES are the means of :math:`|1 - x_1| VaR` and :math:`|1 - x_2| ES`.

    Parameters
    ----------
    forecasts, alpha, window, degree
        As for :func:`optimal_multipliers`.
    evaluation : int
        The days over which the distance is averaged.
    truth : DataFrame, optional
        The true ``var`` and ``es`` of a simulation. The distance is then taken to these, on the same
        days: the true model risk, which the measure estimates.

    Returns
    -------
    DataFrame
        Columns ``joint``, ``var`` and ``es`` in the units of the returns, dated by the last day averaged.
    """
    window, evaluation = check_count(window, "window", 10), check_count(evaluation, "evaluation")
    record, index = _pairs(forecasts, alpha, window + evaluation - 1)
    days, pairs = index[window - 1 :], np.column_stack([record.var, record.es])[window - 1 :]
    if truth is None:
        target = pairs * _multipliers(
            record.returns, record.var, record.es, record.alpha, index, window, degree
        )
    else:
        target = pd.DataFrame(truth).reindex(index=days, columns=["var", "es"]).to_numpy(float)
        if not np.isfinite(target).all():
            raise InputError("truth needs the columns 'var' and 'es', on the days of the forecasts.")
        target = np.column_stack([as_losses(pd.Series(column, days), "true risk") for column in target.T])
    gaps = np.abs(pairs - target)
    sums = np.cumsum(np.vstack([np.zeros(3), np.column_stack([np.hypot(*gaps.T), gaps])]), axis=0)
    means = (sums[evaluation:] - sums[:-evaluation]) / evaluation
    return pd.DataFrame(means, days[evaluation - 1 :], ["joint", "var", "es"])


def multiplier_gaps(
    returns: Any, forecasts: Any, alpha: float, window: int = 2000, degree: float = 0
) -> Array:
    r"""Each day's :math:`|1 - x_1| VaR` and :math:`|1 - x_2| ES`, from plain arrays and to one.

    These are the terms that :func:`score_model_risk` averages (Zhang, 2020, equation 3.3.5). With no dates or
    signs to read it is many times quicker, which serves simulations.

    Parameters
    ----------
    returns : array
        What happened on the forecast days.
    forecasts : array
        Two rows, VaR and ES, as positive losses.
    alpha, window, degree
        As for :func:`optimal_multipliers`.

    Returns
    -------
    array
        Two rows, VaR and ES, for the days from the end of the first window on.
    """
    r, pairs = np.asarray(returns, dtype=float), np.asarray(forecasts, dtype=float)
    if r.ndim != 1 or pairs.shape != (2, r.size) or r.size < check_count(window, "window", 10):
        raise InputError(
            f"Give at least {window:,} returns, and their VaR and ES as two rows; got the shapes {r.shape} and "
            f"{pairs.shape}. Use a shorter window or a longer series."
        )
    if not (np.isfinite(r).all() and np.isfinite(pairs).all() and (pairs[1] >= pairs[0]).all()):
        raise InputError("The returns, VaR and ES must be finite, with ES a positive loss of at least VaR.")
    found = _multipliers(r, pairs[0], pairs[1], check_alpha(alpha), np.arange(r.size), window, degree)
    return np.abs(1 - found.T) * pairs[:, window - 1 :]
