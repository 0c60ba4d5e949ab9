"""Model risk of variance forecasts: how far they must be moved to score best (Zhang, 2020, chapter 4)."""

from typing import Any

import numpy as np
import pandas as pd

from tailbook.evaluation.scores import proxy_and_variance
from tailbook.support.checks import Array, check_count, label
from tailbook.support.errors import InputError, look_up, warn
from tailbook.support.jit import kernel

# An adjusted variance keeps at least this share of the window's smallest forecast. Without a floor,
# QLIKE falls without limit whenever the proxy is zero on the day of that forecast.
_FLOOR = 0.01


def _checked(proxy: Any, variance: Any) -> tuple[Array, Array, pd.Index]:
    """The proxy, the forecasts and their days."""
    series = proxy_and_variance(proxy, variance, order_matters=True)
    (s, h), days = (values.to_numpy(copy=True) for values in series), series[0].index
    if (h <= 0).any():
        raise InputError(f"The variance forecast is not positive at {label(days[h <= 0][0])}.")
    if not 1 / 50 < s.mean() / h.mean() < 50:
        warn(
            f"The proxy averages {s.mean():.3g} and the forecasts {h.mean():.3g}. Check that both are "
            "variances, not standard deviations, and in the same units."
        )
    return s, h, days


@kernel
def _slope_and_curvature(s: Array, h: Array, shift: float) -> tuple[float, float]:
    slope, curvature = 0.0, 0.0
    for t in range(s.size):
        inverse = 1 / (h[t] + shift)
        slope += inverse * (1 - s[t] * inverse)
        curvature += inverse * inverse * (2 * s[t] * inverse - 1)
    return slope, curvature


@kernel
def _minimum_between(s: Array, h: Array, low: float, high: float, guess: float) -> float:
    """Newton's method, with bisection, for a score that falls at ``low`` and rises at ``high``."""
    tolerance = 1e-7 * (high - low)
    shift = guess if low < guess < high else (low + high) / 2
    for _ in range(100):
        slope, curvature = _slope_and_curvature(s, h, shift)
        step = slope / curvature if curvature > 0 else np.inf
        if abs(step) < tolerance:
            return shift - step
        low, high = (shift, high) if slope < 0 else (low, shift)
        shift = shift - step if low < shift - step < high else (low + high) / 2
    return shift


@kernel
def _qlike_shifts(s: Array, h: Array, smallest: Array, window: int) -> Array:
    """The shift with the lowest QLIKE in each window, whose smallest forecast is ``smallest``.

    The score is not convex, so its slope is tracked on a grid that doubles from the floor to beyond
    the largest proxy, and every local minimum between two grid points is compared. While the
    smallest forecast stays the same so does the grid, and a day's update costs one term in and one out.
    """
    result, best = np.empty(smallest.size), 0.0
    ladder = _FLOOR * 2.0 ** np.arange(int(np.log2(max(s.max() / h.min(), 1) / _FLOOR)) + 2)
    grid, slopes, found = np.empty(ladder.size), np.empty(ladder.size), np.empty(ladder.size)
    for i in range(smallest.size):
        sw, hw, count = s[i : i + window], h[i : i + window], 0
        afresh = i % window == 0 or smallest[i] != smallest[i - 1]
        for k in range(ladder.size):
            if afresh:
                grid[k] = smallest[i] * (ladder[k] - 1)
                slopes[k] = _slope_and_curvature(sw, hw, grid[k])[0]
            else:
                new, old = 1 / (hw[-1] + grid[k]), 1 / (h[i - 1] + grid[k])
                slopes[k] += new * (1 - sw[-1] * new) - old * (1 - s[i - 1] * old)
            if slopes[k] >= 0 and (k == 0 or slopes[k - 1] < 0):
                found[count] = grid[0] if k == 0 else _minimum_between(sw, hw, grid[k - 1], grid[k], best)
                count += 1
        best, lowest = found[0], np.inf
        for k in range(count if count > 1 else 0):
            score = np.sum(np.log(hw + found[k]) + sw / (hw + found[k]))
            if score < lowest:
                best, lowest = found[k], score
        result[i] = best
    return result


def _windows(values: Array, window: int) -> Any:
    return pd.Series(values, copy=False).rolling(window)


def best_adjustments(s: Array, h: Array, window: int, score: str, form: str) -> Array:
    """The ``adjustment`` of :func:`volatility_model_risk`, from a checked proxy and checked forecasts."""

    def mean(values: Array) -> Array:
        return _windows(values, window).mean().to_numpy()[window - 1 :]

    qlike = look_up({"qlike": True, "mse": False}, score, "score")
    if look_up({"additive": False, "multiplicative": True}, form, "form"):
        return np.maximum(mean(s / h) if qlike else mean(s * h) / mean(h * h), _FLOOR)
    smallest = _windows(h, window).min().to_numpy(copy=True)[window - 1 :]
    if not qlike:
        return np.maximum(mean(s - h), (_FLOOR - 1) * smallest)
    return _qlike_shifts(s, h, smallest, window)


def volatility_model_risk(
    proxy: Any,
    variance: Any,
    window: int = 500,
    evaluation: int = 250,
    *,
    score: str = "qlike",
    form: str = "additive",
    average: str = "mae",
) -> pd.DataFrame:
    r"""The model risk of anyone's variance forecasts :math:`h_t` (Zhang, 2020, equations 4.2.5 to 4.2.8).

    :math:`c_t` is the constant that, added to the forecasts of the ``window`` days up to :math:`t`,
    minimises their mean score against the proxy. The model risk is the mean of :math:`|c_t|` over the
    last ``evaluation`` days. No adjusted forecast falls below 1% of the window's smallest forecast.

    Each row uses the proxy of its own day, so it is a judgement after the fact. To improve a
    forecast, apply the previous day's ``adjustment``.

    Parameters
    ----------
    proxy : Series or array
        An unbiased measure of each day's variance: the squared return, or a realised variance.
    variance : Series or array
        The forecasts for the same days, in the same units.
    window, evaluation : int
    score : {"qlike", "mse"}
        :math:`\ln h + s^2 / h` or :math:`(s^2 - h)^2`, with :math:`s^2` the proxy.
    form : {"additive", "multiplicative"}
        The latter seeks a factor :math:`c_t`, and averages :math:`|c_t h_t - h_t|`.
    average : {"mae", "rmse"}
        The mean of the absolute changes, or their root mean square (section 4.6).

    Returns
    -------
    DataFrame
        From the last day of the first window: the ``adjustment`` :math:`c_t`, the ``adjusted``
        forecast, the ``model_risk``, and its ``ratio`` to the mean forecast of the same days. The last
        two are NaN until ``evaluation`` adjustments exist.

    Examples
    --------
    >>> risk = volatility_model_risk([1.0, 3.0] * 5, [1.6] * 10, window=4, evaluation=3)
    >>> print(risk.iloc[-1].round(2).to_dict())
    {'adjustment': 0.4, 'adjusted': 2.0, 'model_risk': 0.4, 'ratio': 0.25}
    """
    s, h, days = _checked(proxy, variance)
    power = look_up({"mae": 1, "rmse": 2}, average, "average")
    needed = check_count(window, "window", 2) + check_count(evaluation, "evaluation") - 1
    if len(h) < needed:
        raise InputError(
            f"A window of {window} days and an evaluation of {evaluation} need {needed} forecasts; got {len(h)}."
        )
    adjustment, h = best_adjustments(s, h, window, score, form), h[window - 1 :]
    adjusted = h + adjustment if form == "additive" else h * adjustment
    risk = _windows(np.abs(adjusted - h) ** power, evaluation).mean().to_numpy() ** (1 / power)
    ratio = risk / _windows(h, evaluation).mean().to_numpy()
    columns = {"adjustment": adjustment, "adjusted": adjusted, "model_risk": risk, "ratio": ratio}
    return pd.DataFrame(columns, days[window - 1 :])


def mincer_zarnowitz(proxy: Any, variance: Any) -> pd.Series:
    r"""Regress the proxy on the forecast, :math:`s_t^2 = a + b h_t + e_t` (Mincer and Zarnowitz, 1969).

    Parameters
    ----------
    proxy, variance : Series or array
        As for :func:`volatility_model_risk`.

    Returns
    -------
    Series
        The ``intercept``, the ``slope``, the ``adjusted_r2``, and the ``p_value`` of a Wald test of
        :math:`a = 0` and :math:`b = 1`, with Newey-West errors of :math:`4 (n / 100)^{2/9}` lags.
    """
    from statsmodels.regression.linear_model import OLS  # slow to import

    s, h, _ = _checked(proxy, variance)
    if len(h) < 30 or np.ptp(h) == 0 or np.ptp(s) == 0:
        raise InputError("The regression needs at least 30 days, over which both series vary.")
    unit, lags = h.mean(), int(4 * (len(h) / 100) ** (2 / 9))
    design = np.column_stack([np.ones(len(h)), h / unit])
    fit = OLS(s / unit, design).fit(cov_type="HAC", cov_kwds={"maxlags": lags})
    test = fit.wald_test((np.eye(2), [0, 1]), scalar=True)
    values = [unit * fit.params[0], fit.params[1], fit.rsquared_adj, float(test.pvalue)]
    return pd.Series(values, ["intercept", "slope", "adjusted_r2", "p_value"])
