"""What a forecaster is given and what it returns."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from tailbook.laws.predictive import Predictive
from tailbook.models.degeneracy import SOUND
from tailbook.models.engine import standardise
from tailbook.support.cache import Arrays
from tailbook.support.checks import Array
from tailbook.support.errors import InputError
from tailbook.support.nudge import nudged

MAX_STORED = 200_000_000


@dataclass(frozen=True)
class Schedule:
    """Fit ``i`` uses ``returns[first[i]:last[i]]`` and serves the days ``last[i]:until[i]``.

    The last day served is the one after the data.
    """

    first: Any
    last: Any
    until: Any

    @classmethod
    def build(cls, days: int, window: int, refit_every: int, expanding: bool) -> "Schedule":
        last = np.arange(window, days + 1, refit_every)
        first = np.zeros_like(last) if expanding else last - window
        return cls(first, last, np.minimum(last + refit_every, days + 1))

    @property
    def fit_of_day(self) -> Any:
        """For each forecast day, the number of the fit that serves it."""
        return np.repeat(np.arange(len(self.last)), self.until - self.last)

    @property
    def refit_days(self) -> Any:
        """For each fit, the number of the first forecast day that it serves."""
        return self.last - self.last[0]

    @property
    def sizes(self) -> Any:
        """The number of days in each window."""
        return self.last - self.first

    @property
    def windows(self) -> Any:
        """A row (first, last, until) for each fit."""
        return np.column_stack([self.first, self.last, self.until])

    def chunks(self, days: int) -> list[Any]:
        """The fits as rows (first, last, until), in groups that each serve about this many days."""
        windows = self.windows
        size = max(1, days // int(self.until[0] - self.last[0]))
        return [windows[i : i + size] for i in range(0, len(windows), size)]

    def width(self, stored: bool) -> int:
        """The longest window; refused if all windows are to be ``stored`` and would not fit in memory."""
        if stored and self.sizes.max() * len(self.sizes) > MAX_STORED:
            raise InputError(
                f"This method keeps every window, and these come to over {MAX_STORED:,} values. "
                "Refit less often, or use a shorter window or series."
            )
        return int(self.sizes.max())

    def samples(self, returns: Array) -> Array:
        """Each window's returns as a row, padded on the right with infinity."""
        rows = np.full((len(self.last), self.width(stored=True)), np.inf)
        for row, first, last in zip(rows, self.first, self.last, strict=True):
            row[: last - first] = returns[first:last]
        return rows


def standardised_chunk(returns: Array, chunk: Any) -> tuple[Array, Any, float, float]:
    """The returns that a chunk of windows reads, standardised on its first window.

    Also its windows as positions in those returns, the scale, and the first window's scaled mean.
    """
    (start, end_of_first, _), last_day_served = chunk[0], chunk[-1, -1] - 1
    data, scale, centre = standardise(returns[start:last_day_served], slice(end_of_first - start))
    return nudged(data), chunk - start, scale, centre


def padded(rows: Array, width: int) -> Array:
    """The rows, filled up on the right with infinity."""
    missing = width - rows.shape[1]
    return np.pad(rows, [(0, 0), (0, missing)], constant_values=np.inf) if missing else rows


def joined_chunks(parts: list[Arrays]) -> Arrays:
    """The arrays of the same name in each chunk's result, end to end."""
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


@dataclass(frozen=True)
class Prediction:
    """The law of each forecast day, and the estimates, ln L, convergence and flag of each fit."""

    law: Predictive
    params: dict[str, Array] = field(default_factory=dict)
    loglik: Array | None = None
    converged: Any = None
    flags: Any = SOUND


class Forecaster(ABC):
    """A method that :func:`rolling_forecast` can run."""

    shortest_window: ClassVar[int] = 30

    @abstractmethod
    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction: ...
