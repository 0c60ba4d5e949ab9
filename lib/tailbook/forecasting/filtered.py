"""Two-step forecasters: a model filters the returns, and a second law is fitted to its residuals."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tailbook.forecasting.base import Forecaster, Prediction, Schedule, joined_chunks
from tailbook.forecasting.parametric import CHUNK_DAYS, fit_schedule, parametric_prediction
from tailbook.laws import LAWS, Law
from tailbook.laws.empirical import Empirical, ParetoTailed
from tailbook.laws.pareto import SHAPE_BOUNDS
from tailbook.laws.predictive import Predictive
from tailbook.models import Model
from tailbook.models.degeneracy import NO_FINITE_ES, SOUND, first_flags, flag_where, spike_flags
from tailbook.models.engine import Engine, rounded
from tailbook.support.cache import Arrays
from tailbook.support.checks import Array
from tailbook.support.errors import InputError, look_up
from tailbook.support.workers import run_tasks


@dataclass(frozen=True)
class Filtered(Forecaster):
    """The mean and volatility of ``model``, with a law of the shocks taken from each window's residuals."""

    model: Model = field(default_factory=Model)

    def __post_init__(self) -> None:
        if not isinstance(self.model, Model):
            raise InputError(f"The filter must be a tailbook.Model(...); got {self.model!r}.")

    @abstractmethod
    def _shocks(
        self, residuals: Array, schedule: Schedule, n_jobs: int | None
    ) -> tuple[Law, dict[str, Array], Any]:
        """The law of each day's shock; and, for each fit, its estimates and whether it converged."""

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        fits = fit_schedule(self.model, returns, schedule, n_jobs, residuals=True)
        first = parametric_prediction(self.model, returns, fits, schedule)
        shocks, params, converged = self._shocks(fits["residuals"], schedule, n_jobs)
        law = replace(first.law, innovations=shocks)
        flags = first_flags(first.flags, self._flags(returns, schedule, shocks.take(schedule.refit_days)))
        return Prediction(law, first.params | params, first.loglik, first.converged & converged, flags)

    def _flags(self, returns: Array, schedule: Schedule, shocks: Any) -> Any:
        """What is degenerate about each fit's second law."""
        return SOUND


def _empirical(residuals: Array, schedule: Schedule) -> Empirical:
    residuals.sort(axis=1)
    return Empirical(residuals, schedule.sizes, schedule.fit_of_day)


@dataclass(frozen=True)
class FHS(Filtered):
    r"""Filtered historical simulation (Barone-Adesi, Giannopoulos and Vosper, 1999).

    :math:`r_t = \mu_t + \sigma_t z`, with :math:`z` one of the window's standardised residuals.

    Parameters
    ----------
    model : Model
        The filter; by default GARCH with normal shocks.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> f = tb.rolling_forecast(r, FHS(tb.Model(volatility="gjr")))
    >>> print(f"{f.tomorrow.var(0.01):.1f}")
    5.5
    """

    def __str__(self) -> str:
        return f"{self.model} FHS"

    def _shocks(
        self, residuals: Array, schedule: Schedule, n_jobs: int | None
    ) -> tuple[Law, dict[str, Array], Any]:
        return _empirical(residuals, schedule), {}, True


@dataclass(frozen=True)
class EVT(Filtered):
    r"""Conditional extreme value theory (McNeil and Frey, 2000): FHS with a generalised Pareto lower tail.

    For the :math:`k` worst of :math:`n` residuals, beyond a threshold :math:`u`, the VaR of the shock is
    :math:`u + \beta ((n \alpha / k)^{-\xi} - 1) / \xi`. See :func:`tailbook.laws.fit_pareto`.

    Parameters
    ----------
    model : Model
        The filter.
    tail : float
        :math:`k / n`.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> f = tb.rolling_forecast(r, EVT(tb.Model(volatility="gjr"), tail=0.1))
    >>> print(f"{f.tomorrow.var(0.01):.1f}")
    6.1
    """

    tail: float = 0.1

    def __str__(self) -> str:
        return f"{self.model} EVT"

    def _shocks(
        self, residuals: Array, schedule: Schedule, n_jobs: int | None
    ) -> tuple[Law, dict[str, Array], Any]:
        law = ParetoTailed.fitted(_empirical(residuals, schedule), self.tail)
        at_refit = law.take(schedule.refit_days)
        return (
            law,
            {"threshold": at_refit.threshold, "tail_shape": at_refit.shape, "tail_scale": at_refit.scale},
            True,
        )

    def _flags(self, returns: Array, schedule: Schedule, shocks: Any) -> Any:
        # On its bound, the shape stands for a heavier tail still, and the bound alone sets ES.
        return flag_where(shocks.shape >= SHAPE_BOUNDS[1], NO_FINITE_ES)


def fit_shocks(
    residuals: Array, schedule: Schedule, innovations: str, rescale: bool, n_jobs: int | None
) -> tuple[Law, dict[str, Array], Any]:
    """Fit a law by maximum likelihood to each row of residuals; the result is as for ``Filtered._shocks``."""
    engine = Engine("constant" if rescale else "zero", "constant", innovations, unit_variance=not rescale)

    def fit_chunk(rows: slice) -> Arrays:
        last = np.cumsum(schedule.sizes[rows])
        joined = rounded(residuals[rows][np.isfinite(residuals[rows])])
        windows = np.column_stack([last - schedule.sizes[rows], last, last + 1])
        return engine.fit_windows(joined, 0.0, windows, forecasts=False)

    chunks = [slice(i, i + CHUNK_DAYS) for i in range(0, len(residuals), CHUNK_DAYS)]
    fits, day = joined_chunks(run_tasks(fit_chunk, chunks, innovations, n_jobs)), schedule.fit_of_day
    free = dict(zip(engine.free_names, fits["free"].T, strict=True))
    params = {f"shock_{name}": values for name, values in engine.law(fits["theta"]).params.items()}
    shocks = Predictive(free["mu"][day], np.sqrt(free["omega"][day]), engine.law(fits["theta"][day]))
    return shocks, params, fits["converged"] > 0


@dataclass(frozen=True)
class TwoStep(Filtered):
    """Estimate the filter, then fit another law to its residuals by maximum likelihood.

    With the filter ``Model("constant", "constant")`` this is a static law scaled by the window's mean and
    standard deviation (Christoffersen, 2012, chapter 6).

    Parameters
    ----------
    model : Model
        The filter.
    innovations : str
        The second law.
    rescale : bool
        Fit its location and scale as well, in place of 0 and 1.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> f = tb.rolling_forecast(r, TwoStep(tb.Model(), "std"), refit_every=250)
    >>> print(f"{f.tomorrow.var(0.01):.1f}")
    6.4
    """

    innovations: str = "std"
    rescale: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        look_up(LAWS, self.innovations, "innovation law")

    def __str__(self) -> str:
        return f"{self.model} then {self.innovations}"

    def _shocks(
        self, residuals: Array, schedule: Schedule, n_jobs: int | None
    ) -> tuple[Law, dict[str, Array], Any]:
        return fit_shocks(residuals, schedule, self.innovations, self.rescale, n_jobs)

    def _flags(self, returns: Array, schedule: Schedule, shocks: Any) -> Any:
        return spike_flags(returns, schedule.first, schedule.last, shocks.innovations)
