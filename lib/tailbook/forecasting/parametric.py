"""Rolling maximum-likelihood fits of a ``Model``."""

from dataclasses import dataclass

import numpy as np

from tailbook.forecasting.base import (
    Forecaster,
    Prediction,
    Schedule,
    joined_chunks,
    padded,
    standardised_chunk,
)
from tailbook.laws.predictive import Predictive
from tailbook.models import Model
from tailbook.models.degeneracy import spike_flags
from tailbook.support.cache import Arrays
from tailbook.support.checks import Array
from tailbook.support.workers import run_tasks

# Chunks are counted from the first forecast day, so neither workers nor later data move them.
CHUNK_DAYS = 250


def fit_schedule(
    model: Model,
    returns: Array,
    schedule: Schedule,
    n_jobs: int | None,
    residuals: bool = False,
    *,
    thorough: bool = True,
) -> Arrays:
    """Run the engine over a schedule. ``scale`` is, for each fit, what its returns were divided by.

    With ``residuals``, that entry has each window's standardised residuals as a row, padded with infinity.
    If it is not ``thorough``, the windows make one chunk, and the first one's estimate is the only fresh start.
    """
    width = schedule.width(stored=residuals)

    def fit_chunk(chunk: Array) -> Arrays:
        data, windows, scale, centre = standardised_chunk(returns, chunk)
        starts = None if thorough else model._engine.fit_windows(data, centre, windows[:1])["free"]
        found = model._engine.fit_windows(data, centre, windows, starts)
        scaled = {"mu": found["mu"] * scale, "sigma": found["sigma"] * scale}
        if residuals:
            scaled["residuals"] = padded(model._engine.residuals(data, found["free"], windows), width)
        return found | scaled | {"scale": np.full(len(chunk), scale)}

    if not thorough:
        return fit_chunk(schedule.windows)
    return joined_chunks(run_tasks(fit_chunk, schedule.chunks(CHUNK_DAYS), str(model), n_jobs))


def parametric_prediction(model: Model, returns: Array, fits: Arrays, schedule: Schedule) -> Prediction:
    """The forecasts that use the fitted innovation law."""
    engine = model._engine
    return Prediction(
        Predictive(fits["mu"], fits["sigma"], engine.law(fits["theta"][schedule.fit_of_day])),
        engine.report(fits["free"], fits["theta"], fits["coefficients"], fits["scale"]),
        fits["loglik"] - schedule.sizes * np.log(fits["scale"]),
        fits["converged"] > 0,
        spike_flags(returns, schedule.first, schedule.last, engine.law(fits["theta"])),
    )


@dataclass(frozen=True)
class Parametric(Forecaster):
    """A ``Model`` as a forecaster."""

    model: Model

    def __str__(self) -> str:
        return str(self.model)

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        fits = fit_schedule(self.model, returns, schedule, n_jobs)
        return parametric_prediction(self.model, returns, fits, schedule)
