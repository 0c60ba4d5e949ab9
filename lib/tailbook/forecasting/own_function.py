"""A user's own function as a forecaster."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tailbook.forecasting.base import Forecaster, Prediction, Schedule
from tailbook.forecasting.parts import one_day
from tailbook.laws.daily import one_a_day
from tailbook.laws.predictive import Predictive
from tailbook.support.checks import Array, label
from tailbook.support.errors import InputError


@dataclass(frozen=True, eq=False)
class OwnFunction(Forecaster):
    """Calls ``function`` on a copy of each window in turn, since it may not be safe to run in threads."""

    function: Callable[[pd.Series], Any]
    days: pd.Index
    shortest_window = 2

    def __post_init__(self) -> None:
        try:
            inspect.signature(self.function).bind(None)
        except TypeError:
            raise InputError(f"{self} must take one argument, the window of returns.") from None
        except ValueError:  # a built-in function may have no signature
            pass

    def __str__(self) -> str:
        name = getattr(self.function, "__name__", "")
        return name if name.isidentifier() else "your function"

    def _next_day(self, window: pd.Series) -> Predictive:
        where = f"the window that ends at {label(window.index[-1])}"
        try:
            parts = self.function(window)
        except Exception as error:
            error.add_note(f"This arose in {self}, on {where}.")
            raise
        return one_day(parts, f"The result of {self} on {where}")

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        series, day = pd.Series(returns, self.days), schedule.fit_of_day
        windows = zip(schedule.first, schedule.last, strict=True)
        fits = [self._next_day(series.iloc[first:last].copy()) for first, last in windows]
        mu, sigma = np.array([(fit.mu, fit.sigma) for fit in fits])[day].T
        return Prediction(Predictive(mu, sigma, one_a_day([fit.innovations for fit in fits]).take(day)))
