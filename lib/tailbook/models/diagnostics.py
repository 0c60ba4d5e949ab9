"""Checking a fit by its residuals, which should be independent draws from the fitted law."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from tailbook.laws import Law
from tailbook.support.display import new_figure, plottable

_TESTED_LAGS, _DRAWN_LAGS = 10, 40


def residual_tests(residuals: pd.Series) -> pd.DataFrame:
    """The tests of Ljung and Box (1978), Engle (1982) and Jarque and Bera (1980), from statsmodels."""
    from statsmodels.regression.linear_model import OLS  # slow to import
    from statsmodels.stats.diagnostic import acorr_ljungbox
    from statsmodels.stats.stattools import jarque_bera

    z, lags = residuals.to_numpy(), min(_TESTED_LAGS, len(residuals) // 5)
    squares = np.lib.stride_tricks.sliding_window_view(z**2, lags + 1)
    on_the_past = OLS(squares[:, -1], np.column_stack([np.ones(len(squares)), squares[:, :-1]])).fit()
    multiplier = len(squares) * on_the_past.rsquared
    rows = {
        f"Ljung-Box, {lags} lags": (*acorr_ljungbox(z, [lags]).iloc[0], "the shocks can be predicted"),
        f"Ljung-Box on squares, {lags} lags": (
            *acorr_ljungbox(z**2, [lags]).iloc[0],
            "their size can be predicted",
        ),
        f"ARCH-LM, {lags} lags": (
            multiplier,
            special.chdtrc(lags, multiplier),
            "their size can be predicted",
        ),
        "Jarque-Bera": (*jarque_bera(z)[:2], "they are not normal"),
    }
    return pd.DataFrame.from_dict(
        rows, "index", columns=["statistic", "p-value", "a small p-value means that"]
    )


def draw(name: str, mu: pd.Series, sigma: pd.Series, residuals: pd.Series, law: Law) -> Any:
    """The figure of :meth:`Fit.plot`."""
    figure, days, size = new_figure(9, 5.4), plottable(mu.index), len(residuals)
    axes = figure.subplot_mosaic([["path", "path"], ["law", "memory"]])
    axes["path"].plot(days, mu + sigma * residuals, color="0.7", lw=0.4, label="return")
    axes["path"].plot(days, mu + 2 * sigma, color="C0", lw=0.7, label="mean ± 2 sigma")
    axes["path"].plot(days, mu - 2 * sigma, color="C0", lw=0.7)
    axes["path"].set(title=f"{name}, in sample", ylabel="return")
    axes["path"].legend(ncols=2)

    axes["law"].plot(law.quantile((np.arange(size) + 0.5) / size), np.sort(residuals), ".", ms=3)
    axes["law"].axline((0, 0), slope=1, color="0.5", lw=0.8)
    axes["law"].set(title="Residuals against the fitted law", xlabel="quantile of the law", ylabel="residual")

    lags, chance = np.arange(1, min(_DRAWN_LAGS, size // 4) + 1), 1.96 / np.sqrt(size)
    axes["memory"].bar(lags, [(residuals**2).autocorr(lag) for lag in lags], lw=0)
    axes["memory"].axhspan(-chance, chance, color="0.9", zorder=0)
    axes["memory"].set(
        title="Squared residuals, with the band of chance", xlabel="lag in days", ylabel="autocorrelation"
    )
    return figure
