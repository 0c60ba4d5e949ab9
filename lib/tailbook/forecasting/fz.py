"""Models of VaR and ES alone, estimated by minimising the FZ0 score."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from tailbook.forecasting import fz_evolution, fz_search
from tailbook.forecasting.base import (
    Forecaster,
    Prediction,
    Schedule,
    joined_chunks,
    padded,
    standardised_chunk,
)
from tailbook.forecasting.parametric import CHUNK_DAYS
from tailbook.laws.empirical import Empirical
from tailbook.laws.predictive import Predictive
from tailbook.support.cache import Arrays
from tailbook.support.checks import Array, check_alpha
from tailbook.support.errors import InputError, look_up
from tailbook.support.workers import run_tasks

_NAMES = {"gas": "FZ1F", "garch": "GFZ", "hybrid": "Hybrid"}
# The lowest and highest starting points, with the level measured from a normal law's; see fz_evolution.
_BOXES = {
    "gas": [[-0.5, 0, 0], [0.6, 0.6, 0.65]],
    "garch": [[-0.5, 0, 0], [0.6, 0.6, 0.9]],
    "hybrid": [[-0.5, 0, 0, 0], [0.6, 0.6, 0.65, 0.4]],
}
_SMALLEST_MOVE = 0.01


class _LowerTail(Empirical):
    """Residuals that are moved and stretched to fit the losses, and so say nothing sound about gains."""

    def mirrored(self) -> Self:
        raise InputError(
            "An FZ model describes losses alone. For a short position, forecast minus the returns."
        )


@dataclass(frozen=True)
class FZ(Forecaster):
    r"""The semiparametric models of Patton, Ziegel and Chen (2019), which assume no law for the shocks.

    :math:`VaR_t = a s_t` and :math:`ES_t = b s_t`, with the parameters that minimise the window's mean FZ0
    score. With :math:`I_t` an exceedance and :math:`\lambda_t = -I_t r_t / (\alpha ES_t) - 1`:

    - ``gas`` (FZ1F): :math:`\ln s_{t+1} = \beta \ln s_t + \gamma \lambda_t`;
    - ``hybrid``: the same plus :math:`\delta (\ln |r_t| - m)`, with m the window's mean of :math:`\ln |r_t|`.
      A return counts as at least about a hundredth of a standard deviation;
    - ``garch`` (GFZ): :math:`s_{t+1}^2 = \omega + \beta s_t^2 + \gamma r_t^2`. The scale of s is arbitrary, so
      :math:`\omega` is set to give it the window's mean square.

    These models forecast one level only. At other levels, and for the PIT, the law is that of the window's
    :math:`r_t / s_t`, moved and stretched to the model's VaR and ES. The score has many local minima: each
    window starts from the last one's estimate, and a seeded search covers the whole range every 20 days and
    whenever the score rises. It finds a low minimum, not always the lowest.

    Parameters
    ----------
    dynamics : {"gas", "garch", "hybrid"}
    alpha : float
        The tail probability at which the model is estimated.
    """

    dynamics: str = "gas"
    alpha: float = 0.025

    def __post_init__(self) -> None:
        look_up(_NAMES, self.dynamics, "dynamics")
        if check_alpha(self.alpha) > 0.25:
            raise InputError(f"These models need a VaR well above zero, so alpha <= 0.25; got {self.alpha}.")

    def __str__(self) -> str:
        return f"{_NAMES[self.dynamics]} at {100 * self.alpha:g}%"

    def _fit_chunk(self, returns: Array, chunk: Array, width: int) -> Arrays:
        garch = self.dynamics == "garch"
        r, windows, scale, _ = standardised_chunk(returns, chunk)
        r = np.append(r, 0.0)
        driver = r**2 if garch else np.log(np.maximum(np.abs(r), _SMALLEST_MOVE))
        box = np.array(_BOXES[self.dynamics])
        box[:, 0] += np.log(-special.ndtri(self.alpha))
        rng = np.random.default_rng(0)  # One for each chunk, so that the workers cannot change a result.
        losses = np.maximum(-r, 0) ** 2 if garch else np.log(np.maximum(-r, 1e-300))
        points, ratio, centre, converged, var, residuals = fz_search.fit_windows(
            garch, r, np.array([losses, driver]), windows, box, self.alpha, rng
        )
        residuals = padded(residuals, width)
        fits = {"points": points, "ratio": ratio, "centre": centre, "converged": converged}
        return fits | {"var": var * scale, "residuals": residuals, "scale": np.full(len(chunk), scale)}

    def _report(self, fits: Arrays) -> dict[str, Array]:
        level, root_of_decay, root_of_third, *root_of_delta = fits["points"].T
        beta, third = np.maximum(fz_evolution.MOST_MEMORY - root_of_decay**2, 0), root_of_third**2
        ratio, centre, scale = fits["ratio"], fits["centre"], fits["scale"]
        if self.dynamics == "garch":
            share, a = np.minimum(third + 1e-6, 1), np.exp(level) / np.sqrt(centre)
            params = {"omega": (1 - beta) * share * centre * scale**2, "gamma": (1 - beta) * (1 - share)}
        else:
            a = scale * np.exp(level + third * self.alpha * (ratio - fz_evolution.TYPICAL_DEPTH) / (1 - beta))
            params = {"gamma": third * self.alpha * ratio}
        if self.dynamics == "hybrid":
            params["delta"] = root_of_delta[0] ** 2
        return {"a": a, "b": a * ratio, "beta": beta} | params

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        if schedule.sizes[0] * self.alpha < 5:
            raise InputError(
                f"{self} needs five exceedances a window: use {np.ceil(5 / self.alpha):.0f} days or more."
            )
        width, day = schedule.width(stored=True), schedule.fit_of_day
        parts = run_tasks(
            lambda chunk: self._fit_chunk(returns, chunk, width),
            schedule.chunks(CHUNK_DAYS),
            str(self),
            n_jobs,
        )
        fits = joined_chunks(parts)
        var, residuals = fits["var"], fits["residuals"]
        residuals.sort(axis=1)
        # Standardised, so that the forecast's mu and sigma are its mean and standard deviation.
        fz_search.standardise_rows(residuals, schedule.sizes)
        shocks = Predictive(np.zeros(day.size), np.ones(day.size), _LowerTail(residuals, schedule.sizes, day))
        law = shocks.matching(self.alpha, var, var * fits["ratio"][day])
        return Prediction(law, self._report(fits), None, fits["converged"] > 0)
