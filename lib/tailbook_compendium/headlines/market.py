"""One series under one researcher's choices: its forecasts, and the days on which they are judged."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tailbook.evaluation import fz_score, qlike_score, tick_score
from tailbook.forecasting import EWMA, HS, Forecast, Sequential, Unbiased
from tailbook.forecasting.filtered import Filtered
from tailbook.forecasting.rolling import roll
from tailbook.models import Model
from tailbook.support.checks import as_returns

FEWEST_DAYS = 100  # a sample or a calendar year with fewer is not judged
TOO_SHORT, BROKEN_DOWN = "too short", "degenerate on nearly every day, as with stale prices"
_STRESS_MEMORY, _STRESS_SHARE = 60, 0.2


class Choices(NamedTuple):
    """What a researcher chooses: the days in each estimation, the tail probability, the days between fits, the mean."""

    window: int
    level: float
    refit_every: int
    mean: str


class NotJudged(Exception):
    """The series leaves too few days to judge. The message says why."""


@dataclass
class Market:
    """A series of percent returns, to be judged from ``first`` to ``last``.

    ``forecasts`` is a store, which may be shared among markets of the same series.
    """

    name: str
    returns: pd.Series
    choices: Choices
    first: Any = None
    last: Any = None
    forecasts: dict[Any, Forecast] = field(default_factory=dict)
    days_judged: int = 0
    days_flagged: int = 0

    def model(self, volatility: str, law: str) -> Model:
        """That model, with the chosen mean."""
        return Model(self.choices.mean, volatility, law)

    def forecast(self, forecaster: Any, window: int | None = None) -> Forecast:
        """Rolling forecasts of the whole series. A method with nothing to optimise moves its window daily."""
        window = window or self.choices.window
        if len(self.returns) < window + FEWEST_DAYS:
            raise NotJudged(TOO_SHORT)
        key = (
            forecaster,
            window,
            1 if isinstance(forecaster, HS | EWMA | Unbiased) else self.choices.refit_every,
        )
        if key not in self.forecasts:
            method = Sequential(forecaster) if isinstance(forecaster, Model | Filtered) else forecaster
            # It gives no warning: a Trial leaves degenerate days out, and counts them.
            self.forecasts[key] = roll(as_returns(self.returns), method, key[1], key[2], 1, False)
        return self.forecasts[key]

    def trial(self, forecasts: Mapping[Any, Forecast]) -> "Trial":
        """The forecasts on the judged days that all of them cover."""
        flags = pd.concat([f.degenerate for f in forecasts.values()], axis=1, join="inner")
        is_flagged = flags.loc[self.first : self.last].any(axis=1)
        if (~is_flagged).sum() < FEWEST_DAYS:
            raise NotJudged(TOO_SHORT if len(is_flagged) < FEWEST_DAYS else BROKEN_DOWN)
        self.days_judged, self.days_flagged = int((~is_flagged).sum()), int(is_flagged.sum())
        return Trial(self.returns, dict(forecasts), is_flagged, self.choices.level)


class Trial:
    """Several forecasts on the same days, none of them degenerate. Each table has a column for each forecast."""

    def __init__(
        self, history: pd.Series, forecasts: dict[Any, Forecast], is_flagged: pd.Series, level: float
    ) -> None:
        self.history, self.forecasts, self.level = history, forecasts, level
        self.days, self._flagged_days = is_flagged.index[~is_flagged], is_flagged.index[is_flagged]
        self.returns = history[self.days]

    def table(self, daily: Callable[[Forecast], pd.Series]) -> pd.DataFrame:
        """Any daily quantity of a forecast."""
        return pd.DataFrame({name: daily(f)[self.days] for name, f in self.forecasts.items()})

    def var(self, level: float | None = None) -> pd.DataFrame:
        return self.table(lambda f: f.var(level or self.level))

    def es(self, level: float | None = None) -> pd.DataFrame:
        return self.table(lambda f: f.es(level or self.level))

    def excess_rate(self, var: Any) -> Any:
        """A daily term whose mean is the rate of exceedances less the level, in percentage points."""
        return 100 * (var.lt(-self.returns, axis=0) - self.level)

    def tick(self) -> pd.DataFrame:
        """The tick loss, in percent of its mean over the table, so that every series has the same weight."""
        return in_percent(self.var().apply(lambda var: tick_score(self.returns, var, self.level)))

    def fz0(self) -> pd.DataFrame:
        """A hundred times the FZ0 score."""
        es = self.es()
        return 100 * self.var().apply(lambda var: fz_score(self.returns, var, es[var.name], self.level))

    def qlike(self, variance: pd.DataFrame) -> pd.DataFrame:
        """A hundred times the QLIKE score, against the squared return."""
        return 100 * variance.apply(lambda h: qlike_score(self.returns**2, h))

    @property
    def is_stressed(self) -> pd.Series:
        """The fifth of the days whose 60 days before were the most volatile. A day's own return plays no part."""
        recent = (self.history**2).rolling(_STRESS_MEMORY).mean().shift()[self.days]
        return recent > recent.quantile(1 - _STRESS_SHARE)

    def by_year(self, measure: Callable[[slice], float]) -> pd.Series:
        """The measure of each calendar year, which is given as a slice of ``days``, entered on each day of that year.

        A year with a degenerate forecast, or with fewer than 100 judged days, is left out.
        """
        values = np.full(len(self.days), np.nan)
        for year in self._whole_years:
            values[year] = measure(year)
        return pd.Series(values, self.days)

    @cached_property
    def _whole_years(self) -> list[slice]:
        years, firsts, counts = np.unique(self.days.year, return_index=True, return_counts=True)
        is_whole = (counts >= FEWEST_DAYS) & ~np.isin(years, self._flagged_days.year)
        return [
            slice(first, first + count)
            for first, count in zip(firsts[is_whole], counts[is_whole], strict=True)
        ]


def in_percent(table: Any) -> Any:
    """The values, as percentages of their overall mean."""
    return 100 * table / table.to_numpy().mean()
