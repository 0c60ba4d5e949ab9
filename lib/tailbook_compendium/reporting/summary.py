"""Descriptive statistics of returns."""

from typing import Any

import pandas as pd
from scipy import stats

from tailbook.support.checks import as_returns


def describe(returns: Any) -> pd.Series:
    """The mean, median, extremes, standard deviation and shape of a series.

    Skewness and kurtosis are the moment ratios :math:`m_3 / m_2^{3/2}` and :math:`m_4 / m_2^2`, and
    Jarque and Bera's (1980) statistic is :math:`n (S^2 + (K - 3)^2 / 4) / 6`.
    """
    r = as_returns(returns, order_matters=False)
    return pd.Series(
        {
            "mean": r.mean(),
            "median": r.median(),
            "minimum": r.min(),
            "maximum": r.max(),
            "SD": r.std(),
            "skewness": stats.skew(r),
            "kurtosis": stats.kurtosis(r, fisher=False),
            "excess kurtosis": stats.kurtosis(r),
            "Jarque-Bera": stats.jarque_bera(r).statistic,
        }
    )
