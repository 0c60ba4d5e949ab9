"""Rolling fits made in one sequence, for when the cores are busy with other series."""

from dataclasses import dataclass
from typing import Any

from tailbook.forecasting.base import Forecaster, Prediction, Schedule
from tailbook.forecasting.filtered import Filtered
from tailbook.forecasting.parametric import Parametric
from tailbook.models import Model
from tailbook.support.checks import Array
from tailbook.support.errors import InputError


class _Unbroken(Schedule):
    def chunks(self, days: int) -> list[Any]:
        return [self.windows]


@dataclass(frozen=True)
class Sequential(Forecaster):
    """The same forecaster, with each fit started from the optima of the one before.

    :func:`rolling_forecast` otherwise starts afresh every 250 days, so that cores can share the work. With long
    windows and few refits, those starts take most of the time. Here the search starts afresh only as often as the
    window's length calls for, and uses one core. Where the likelihood has several peaks, it may end on another.

    Parameters
    ----------
    forecaster : Model, FHS, EVT or TwoStep
    """

    forecaster: Model | Filtered

    def __post_init__(self) -> None:
        if not isinstance(self.forecaster, Model | Filtered):
            raise InputError(f"Sequential takes a Model, FHS, EVT or TwoStep; got {self.forecaster!r}.")

    def __str__(self) -> str:
        return str(self.forecaster)

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        inner = Parametric(self.forecaster) if isinstance(self.forecaster, Model) else self.forecaster
        return inner._predict(returns, _Unbroken(schedule.first, schedule.last, schedule.until), n_jobs)
