"""Forecasters with nothing to optimise: historical simulation, EWMA and Cornish-Fisher."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tailbook.forecasting.base import Forecaster, Prediction, Schedule
from tailbook.laws import law
from tailbook.laws.cubic import CubicOfNormal
from tailbook.laws.empirical import Empirical
from tailbook.laws.predictive import Predictive
from tailbook.models.degeneracy import OUTSIDE_DOMAIN, flag_where
from tailbook.support.checks import Array
from tailbook.support.errors import InputError, look_up
from tailbook.support.jit import kernel


@kernel
def window_moments(returns: Array, first: Array, last: Array) -> Array:
    """Each window's mean, standard deviation (divisor n - 1), skewness and excess kurtosis."""
    result = np.empty((4, first.size))
    for w in range(first.size):
        window, total = returns[first[w] : last[w]], 0.0
        for t in range(window.size):
            total += window[t]
        n, mean, m2, m3, m4 = window.size, total / window.size, 0.0, 0.0, 0.0
        for t in range(n):
            d = window[t] - mean
            m2, m3, m4 = m2 + d * d, m3 + d * d * d, m4 + d * d * d * d
        result[0, w], result[1, w] = mean, np.sqrt(m2 / (n - 1))
        result[2, w], result[3, w] = m3 / n / (m2 / n) ** 1.5, n * m4 / m2**2 - 3
    return result


@dataclass(frozen=True)
class HS(Forecaster):
    """Historical simulation: tomorrow's return is one of the window's, each equally likely.

    VaR is minus the interpolated sample quantile, and ES minus the mean of the returns at or below
    it (McNeil, Frey and Embrechts, 2015, section 9.2).

    Parameters
    ----------
    quantile : {"linear", "hazen"}
        As in ``numpy.quantile``: the k-th of n returns stands at level (k - 1) / (n - 1), or at (k - 1/2) / n.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> f = tb.rolling_forecast(r, HS(), window=250)
    >>> print(f"{f.tomorrow.var(0.01):.1f}")
    8.6
    """

    quantile: str = "linear"
    shortest_window = 10

    def __post_init__(self) -> None:
        look_up(dict.fromkeys(["linear", "hazen"]), self.quantile, "kind of quantile")

    def __str__(self) -> str:
        return "HS" if self.quantile == "linear" else f"HS {self.quantile}"

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        mean, sd = window_moments(returns, schedule.first, schedule.last)[:2]
        ordered, day = schedule.samples(returns), schedule.fit_of_day
        ordered.sort(axis=1)
        ordered -= mean[:, None]
        ordered /= sd[:, None]
        shocks = Empirical(ordered, schedule.sizes, day, midpoints=self.quantile == "hazen")
        return Prediction(Predictive(mean[day], sd[day], shocks))


@dataclass(frozen=True)
class EWMA(Forecaster):
    r"""RiskMetrics (J. P. Morgan, 1996): normal returns of mean zero, with an exponentially weighted variance.

    :math:`\sigma_t^2 = \lambda \sigma_{t-1}^2 + (1 - \lambda) r_{t-1}^2`, started at the first window's
    mean square.

    Parameters
    ----------
    decay : float
        :math:`\lambda`.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> f = tb.rolling_forecast(r, EWMA(decay=0.94))
    >>> print(f"{f.tomorrow.var(0.01):.1f}")
    7.3
    """

    decay: float = 0.94
    shortest_window = 10

    def __post_init__(self) -> None:
        if not 0 < self.decay < 1:
            raise InputError(f"decay must lie between 0 and 1, such as 0.94; got {self.decay}.")

    def __str__(self) -> str:
        return "EWMA"

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        window = schedule.last[0]
        squares = pd.Series(np.append(np.mean(returns[:window] ** 2), returns**2))
        variance = squares.ewm(alpha=1 - self.decay, adjust=False).mean().to_numpy()[window:]
        return Prediction(Predictive(np.zeros(variance.size), np.sqrt(variance), law("norm")))


@dataclass(frozen=True)
class CornishFisher(Forecaster):
    r"""The normal quantile, corrected for the window's skewness S and excess kurtosis K (Cornish and Fisher, 1938).

    :math:`q = z + S (z^2 - 1) / 6 + K (z^3 - 3z) / 24 - S^2 (2z^3 - 5z) / 36`, times the window's standard
    deviation, plus its mean. The forecast is the law of that cubic in a normal variate, which is the same
    where the cubic rises and is its rearrangement elsewhere (Chernozhukov, Fernández-Val and Galichon, 2010).
    A window on which the cubic falls anywhere between its 0.5% and 90% points is flagged; with no skewness,
    that is one with K above 8.
    """

    def __str__(self) -> str:
        return "Cornish-Fisher"

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        mean, sd, s, k = window_moments(returns, schedule.first, schedule.last)
        powers = np.array([-s / 6, 1 - k / 8 + 5 * s**2 / 36, s / 6, k / 24 - s**2 / 18])
        day, rises = schedule.fit_of_day, CubicOfNormal(powers).rises_between(0.005, 0.9)
        return Prediction(
            Predictive(mean[day], sd[day], CubicOfNormal(powers[:, day])),
            {"skewness": s, "excess_kurtosis": k},
            flags=flag_where(~rises, OUTSIDE_DOMAIN),
        )
