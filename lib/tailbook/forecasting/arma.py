"""Rolling GARCH forecasts with an ARMA(1,1) mean."""

from dataclasses import dataclass, field, replace

from tailbook.forecasting.base import Forecaster, Prediction, Schedule
from tailbook.forecasting.filtered import Filtered
from tailbook.forecasting.parametric import Parametric
from tailbook.models import Model
from tailbook.models.moving_average import MovingAverageEngine
from tailbook.support.checks import Array
from tailbook.support.errors import InputError


class _ArmaModel(Model):
    @property
    def _engine(self) -> MovingAverageEngine:
        return MovingAverageEngine("ar1", self.volatility, self.innovations)


@dataclass(frozen=True)
class ARMA(Forecaster):
    r"""A GARCH forecaster with an ARMA(1,1) mean in place of its own (Box and Jenkins, 1970).

    :math:`\mu_t = \mu + \phi (r_{t-1} - \mu) + \theta (r_{t-1} - \mu_{t-1})`, starting at :math:`\mu` in each
    window. The mean, the volatility and the law are estimated together by maximum likelihood, and
    :math:`\phi` and :math:`\theta` are reported as ``ar1`` and ``ma1``.

    Where returns are nearly uncorrelated the two terms nearly cancel, and the likelihood has several peaks.
    The search has one starting point, with :math:`\phi = \theta = 0`. It follows the peaks that it finds from
    window to window, and may miss the highest.

    Parameters
    ----------
    forecaster : Model, FHS, EVT or TwoStep
        Its volatility must be ``"garch"``.
    """

    forecaster: Model | Filtered = field(default_factory=Model)

    def __post_init__(self) -> None:
        if not isinstance(self.forecaster, Model | Filtered) or self._model.volatility != "garch":
            raise InputError(
                f"ARMA takes a Model whose volatility is 'garch', or FHS, EVT or TwoStep on one; got {self.forecaster!r}."
            )

    @property
    def _model(self) -> Model:
        return self.forecaster if isinstance(self.forecaster, Model) else self.forecaster.model

    def __str__(self) -> str:
        return f"{self.forecaster}, with an ARMA(1,1) mean"

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        model = _ArmaModel("ar1", "garch", self._model.innovations)
        if isinstance(self.forecaster, Model):
            return Parametric(model)._predict(returns, schedule, n_jobs)
        return replace(self.forecaster, model=model)._predict(returns, schedule, n_jobs)
