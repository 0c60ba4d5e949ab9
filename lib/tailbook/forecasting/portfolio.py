"""The variance-covariance forecast of a portfolio, with constant conditional correlations."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tailbook.forecasting.base import Forecaster, Prediction, Schedule
from tailbook.forecasting.filtered import fit_shocks
from tailbook.forecasting.forecast import Forecast, announced
from tailbook.forecasting.parametric import fit_schedule, parametric_prediction
from tailbook.forecasting.rolling import roll
from tailbook.laws.predictive import Predictive
from tailbook.models import Model
from tailbook.models.degeneracy import first_flags
from tailbook.support.checks import Array, as_table, by_column, check_count, check_returns
from tailbook.support.errors import InputError


@dataclass(frozen=True, eq=False)
class _ConstantCorrelation(Forecaster):
    factors: Array
    weights: Array
    model: Model

    def __str__(self) -> str:
        return f"CCC {self.model}"

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        fits = [fit_schedule(self.model, factor, schedule, n_jobs, residuals=True) for factor in self.factors]
        z = np.stack([fit["residuals"] for fit in fits], axis=1)
        z = (z - z.mean(axis=2, keepdims=True)) / z.std(axis=2, keepdims=True)
        correlation = z @ z.transpose(0, 2, 1) / z.shape[2]
        exposure = np.column_stack([fit["sigma"] for fit in fits]) * self.weights
        sigma = np.sqrt(np.einsum("ti,tij,tj->t", exposure, correlation[schedule.fit_of_day], exposure))
        refits = schedule.refit_days
        combined = np.einsum("wi,wit->wt", exposure[refits] / sigma[refits, None], z)
        shocks, params, converged = fit_shocks(combined, schedule, self.model.innovations, False, n_jobs)
        mu = np.column_stack([fit["mu"] for fit in fits]) @ self.weights
        converged &= np.all([fit["converged"] for fit in fits], axis=0)
        each = [
            parametric_prediction(self.model, r, fit, schedule)
            for r, fit in zip(self.factors, fits, strict=True)
        ]
        flags = first_flags(*(part.flags for part in each))
        return Prediction(Predictive(mu, sigma, shocks), params, None, converged, flags)


def portfolio_forecast(
    returns: pd.DataFrame,
    weights: Any,
    model: Model,
    window: int = 1000,
    refit_every: int = 1,
    n_jobs: int | None = None,
) -> Forecast:
    r"""Forecast a weighted sum of returns from a constant-correlation model (Bollerslev, 1990).

    ``model`` is fitted to each column, and :math:`R` is the correlation of their residuals. The variance is
    :math:`w' D_t R D_t w`, with the volatilities on the diagonal of :math:`D_t`. The shape of the law is
    then fitted to the portfolio's own combination of the residuals.

    Parameters
    ----------
    returns : DataFrame or array
        One column a risk factor.
    weights : sequence or mapping
        One for each column.
    model, window, refit_every, n_jobs
        As for :func:`rolling_forecast`.

    Returns
    -------
    Forecast
    """
    table = as_table(returns, "returns")
    shares = by_column(weights, table.columns)
    if not isinstance(model, Model):
        raise InputError(f"model must be a tailbook.Model(...); got {model!r}.")
    for name, column in table.items():
        check_returns(column, f"returns of {name}")
        if (column.rolling(min(check_count(window, "window", 2), len(column))).std() == 0).any():
            raise InputError(f"The returns of {name} are constant over a whole window. Remove that column.")
    forecaster = _ConstantCorrelation(table.to_numpy().T.copy(), shares, model)
    return announced(roll(table @ shares, forecaster, window, refit_every, n_jobs, expanding=False))
