"""Forecasts of the whole law of a return."""

from functools import partial
from typing import TYPE_CHECKING

from tailbook._moved import moved_submodule
from tailbook.forecasting.aggregation import equal_weighted, factor_sum, sum_of_prices, volume_weighted
from tailbook.forecasting.arma import ARMA
from tailbook.forecasting.average import average
from tailbook.forecasting.filtered import EVT, FHS, TwoStep
from tailbook.forecasting.forecast import Forecast
from tailbook.forecasting.fz import FZ
from tailbook.forecasting.multi_day import multi_day_forecast
from tailbook.forecasting.overlapping import overlapping_forecast
from tailbook.forecasting.portfolio import portfolio_forecast
from tailbook.forecasting.rolling import rolling_forecast
from tailbook.forecasting.sequential import Sequential
from tailbook.forecasting.simple import EWMA, HS, CornishFisher
from tailbook.forecasting.switching import MarkovGARCH
from tailbook.forecasting.tails import filtered_tails, historical_tails
from tailbook.forecasting.unbiased import Unbiased, bootstrap_unbiased_var, unbiased_level
from tailbook.laws.empirical import empirical_law

__all__ = [
    "ARMA",
    "EVT",
    "EWMA",
    "FHS",
    "FZ",
    "HS",
    "CornishFisher",
    "Forecast",
    "MarkovGARCH",
    "Sequential",
    "TwoStep",
    "Unbiased",
    "average",
    "bootstrap_unbiased_var",
    "empirical_law",
    "equal_weighted",
    "factor_sum",
    "filtered_tails",
    "historical_tails",
    "multi_day_forecast",
    "overlapping_forecast",
    "portfolio_forecast",
    "rolling_forecast",
    "sum_of_prices",
    "unbiased_level",
    "volume_weighted",
]

if not TYPE_CHECKING:
    __getattr__ = partial(moved_submodule, __name__)
