"""A model fitted to one sample."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from tailbook.models import degeneracy, diagnostics
from tailbook.models.engine import standardise
from tailbook.models.simulation import Paths, Process
from tailbook.models.specification import Specification
from tailbook.support.checks import Array, Seed, check_count
from tailbook.support.display import Summary
from tailbook.support.errors import DegenerateWarning, warn
from tailbook.support.ledger import LEDGER

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BOUND_MEANINGS = {
    ("news", "lower"): "no response to shocks",
    ("news", "upper"): "persistence",
    ("memory", "lower"): "beta",
    ("memory", "upper"): "persistence",
    ("falls", "lower"): "no response to falls",
    ("falls", "upper"): "no response to rises",
}


class Fit:
    """The result of :meth:`Model.fit`.

    Attributes
    ----------
    params : Series
        The estimates, in the units of the returns.
    loglik : float
    converged : bool
    flag : str
        Why the fit is degenerate, as in :attr:`Forecast.flags`; empty if it is sound.
    at_bound : list of str
        The constraints that bind; ``"stability"`` if the bounds were narrowed to keep the filter stable.
    next_mean, next_sigma : float
        The forecast for the day after the sample.
    mu, sigma, residuals : Series
        The in-sample conditional means and standard deviations, and (returns - mu) / sigma.
    law : Law
        The fitted law of the residuals.
    """

    flag = ""  # for a fit that version 0.1.0 pickled

    def __init__(self, model: Specification, returns: pd.Series) -> None:
        self.model, self._engine = model, model._engine
        self._data, self._scale, centre = standardise(returns.to_numpy())
        found = self._engine.fit_sample(self._data, centre)
        retreat = int(found["retreat"][0])
        self._free, self._box = found["free"][0], self._engine.boxes(centre)[retreat]
        self.converged = bool(found["converged"][0])
        LEDGER.count(1, not self.converged)

        final = self._engine.evaluate(self._data, self._free)
        self.loglik = float(final.loglik - len(returns) * np.log(self._scale))
        self.params = self._params_at(self._free)
        self.law = self._engine.law(final.theta)
        self.next_mean = float(final.mu[-1] * self._scale)
        self.next_sigma = float(final.sigma[-1] * self._scale)
        self.mu = pd.Series(final.mu[:-1] * self._scale, returns.index, name="mu")
        self.sigma = pd.Series(final.sigma[:-1] * self._scale, returns.index, name="sigma")
        self.residuals = ((returns - self.mu) / self.sigma).rename("residuals")
        binding = {
            _BOUND_MEANINGS.get((name, "upper" if value > low else "lower"), name): None
            for name, value, (low, high) in zip(self._engine.free_names, self._free, self._box.T, strict=True)
            if low < high and not low < value < high
        }
        self.at_bound = [*binding, "stability"] if retreat else list(binding)
        self.flag = self._diagnose(returns.to_numpy())

    @property
    def degenerate(self) -> bool:
        """Whether the fit has a flag."""
        return bool(self.flag)

    @property
    def aic(self) -> float:
        r"""Akaike's (1974) criterion, :math:`-2 \ln L + 2k` for k parameters; lower is better."""
        return -2 * self.loglik + 2 * len(self.params)

    @property
    def bic(self) -> float:
        r"""Schwarz's (1978) criterion, :math:`-2 \ln L + k \ln n` for n returns; lower is better."""
        return float(-2 * self.loglik + len(self.params) * np.log(len(self._data)))

    def _diagnose(self, returns: Array) -> str:
        spike = degeneracy.spike_flags(returns, np.array([0]), np.array([returns.size]), self.law)
        tomorrow = self.next_mean, np.array([self.next_sigma]), self.law.var(0.01)
        size = degeneracy.size_flags(returns, returns.size, *tomorrow)
        return degeneracy.first_flags(spike, size)[0]

    def _params_at(self, free: Array) -> pd.Series:
        at = self._engine.evaluate(self._data, free)
        values = self._engine.report(free, at.theta, at.coefficients, self._scale)
        return pd.Series({name: float(value) for name, value in values.items()}, name="estimate")

    def _profile(self, free: Array) -> tuple[Array, Array, Array]:
        """The gradient, each day's log-likelihood and the usual parameters."""
        at = self._engine.evaluate(self._data, free)
        z = (self._data - at.mu[:-1]) / at.sigma[:-1]
        daily = self._engine.law(at.theta).logpdf(z) - np.log(at.sigma[:-1])
        return at.gradient, daily, self._params_at(free).to_numpy()

    @cached_property
    def std_errors(self) -> pd.Series:
        r"""Robust standard errors, from :math:`H^{-1} (\sum_t s_t s_t') H^{-1}`.

        Bollerslev and Wooldridge (1992). Binding constraints (``at_bound``) are treated as known;
        a parameter that they fix has no standard error, and gets NaN.
        """
        room = np.minimum(self._free - self._box[0], self._box[1] - self._free)
        inside = np.flatnonzero(room > 0)
        slopes = []
        for i in inside:
            # A wide step in the mean averages over the kinks of a GED likelihood.
            width = 0.5 / np.sqrt(len(self._data)) if self._engine.free_names[i] in ("mu", "ar1") else 1e-5
            step = np.eye(len(room))[i] * min(width, room[i] / 2)
            above, below = self._profile(self._free + step), self._profile(self._free - step)
            slopes.append([(a - b) / (2 * step[i]) for a, b in zip(above, below, strict=True)])
        errors = np.zeros(len(self.params))
        if slopes:
            hessian, scores, jacobian = (np.array(part) for part in zip(*slopes, strict=True))
            hessian = (hessian[:, inside] + hessian[:, inside].T) / 2
            errors = np.linalg.norm(jacobian.T @ np.linalg.pinv(hessian, 1e-13) @ scores, axis=1)
        return pd.Series(np.where(errors > 0, errors, np.nan), self.params.index, name="std_error")

    def simulate(self, days: int, paths: int = 1, seed: Seed = None) -> Paths:
        """Simulate the ``days`` that follow the sample; each array of the result is days by paths."""
        z = self.law.sample((check_count(days, "days"), check_count(paths, "paths")), seed)
        return Process(self._engine, self.params).run(z, self.next_mean, self.next_sigma)

    def forecast(self, horizon: int = 1, *, paths: int = 50_000, seed: Seed = 0) -> pd.DataFrame:
        r"""The mean and the volatility of each of the next ``horizon`` days, as seen from the end of the sample.

        The volatility of day h is :math:`\sqrt{E\,\sigma_{T+h}^2}`. Up to GJR it is exact:
        :math:`E\,\sigma_{T+h+1}^2 = \omega + p\,E\,\sigma_{T+h}^2`, with p the persistence (Bollerslev, 1986).
        For the other recursions it is a mean over simulated paths.

        Parameters
        ----------
        horizon : int
        paths, seed : int
            Of that simulation.

        Returns
        -------
        DataFrame
            Indexed from 1 to ``horizon``, with the columns ``mean`` and ``sigma``. Each row is for one
            day; :func:`~tailbook.forecasting.multi_day_forecast` forecasts their sum.
        """
        steps, paths = np.arange(check_count(horizon, "horizon")), check_count(paths, "paths", 100)
        mu, ar1 = self.params.get("mu", 0.0), self.params.get("ar1", 0.0)
        if self._engine.dynamics.is_linear_in_variance:
            free = dict(zip(self._engine.free_names, self._free, strict=True))
            decay = (free.get("news", 0.0) + self.params.get("beta", 0.0)) ** steps
            variance = decay * self.next_sigma**2 + self.params["omega"] * (np.cumsum(decay) - decay)
        else:
            variance = np.mean(self.simulate(horizon, paths, seed).sigma ** 2, axis=1)
        if horizon > 1 and not self._engine.dynamics.has_moment(self.params, self.law, 2):
            warn(
                f"Beyond one day {self.model} has no finite variance, so these sigmas describe only the simulated "
                "paths. Use GJR, or normal or GED shocks.",
                DegenerateWarning,
            )
        table = {"mean": mu + ar1**steps * (self.next_mean - mu), "sigma": np.sqrt(variance)}
        return pd.DataFrame(table, pd.Index(steps + 1, name="days ahead"))

    def summary(self) -> Summary:
        """The estimates with their t-ratios, the information criteria, and tests of the residuals.

        Returns
        -------
        Summary
            It prints as text and shows as HTML; its ``tables`` are DataFrames, by title.
        """
        t_ratio = self.params / self.std_errors
        estimates = self._estimates().assign(
            **{"t-ratio": t_ratio, "p-value": 2 * special.ndtr(-t_ratio.abs())}
        )
        tables = {
            "Estimates": estimates,
            "Tests of the residuals": diagnostics.residual_tests(self.residuals),
        }
        criteria = f"AIC {self.aic:.2f}, BIC {self.bic:.2f}"
        return Summary(self._heading(), tables, [criteria, *self._remarks()])

    def plot(self) -> "Figure":
        """Draw the returns with the volatility, and two checks of the residuals: their law and their memory."""
        return diagnostics.draw(str(self.model), self.mu, self.sigma, self.residuals, self.law)

    def _estimates(self) -> pd.DataFrame:
        return pd.DataFrame({"estimate": self.params, "robust s.e.": self.std_errors})

    def _heading(self) -> str:
        status = "converged" if self.converged else "NOT CONVERGED"
        if self.degenerate:
            status += f", DEGENERATE ({self.flag})"
        return f"{self.model} on {len(self._data):,} returns: log-likelihood {self.loglik:.2f}, {status}"

    def _remarks(self) -> list[str]:
        remarks = [f"next day: mean {self.next_mean:.4g}, sigma {self.next_sigma:.4g}"]
        if self.at_bound:
            remarks.append(f"on a bound: {', '.join(self.at_bound)}")
        return remarks

    def __repr__(self) -> str:
        table = self._estimates().to_string(float_format="{:.4g}".format, na_rep="at bound")
        return "\n".join([self._heading(), table, *self._remarks()])

    def _repr_html_(self) -> str:
        return Summary(self._heading(), {"Estimates": self._estimates()}, self._remarks())._repr_html_()
