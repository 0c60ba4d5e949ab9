"""The forecasts and outcomes that a backtest reads, and what it answers."""

import html
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tailbook.evaluation import null
from tailbook.evaluation.histories import Histories
from tailbook.evaluation.vetting import checked_columns
from tailbook.forecasting import Forecast
from tailbook.forecasting.exceedance import is_exceeded
from tailbook.laws import Law
from tailbook.support.checks import Array, check_alpha, check_count

# With no predictive law, the default p-values take losses beyond VaR to be generalised Pareto with this
# shape and the forecast's own mean: a tail between the normal's and that of a t with 5 degrees of freedom.
ASSUMED_SHAPE = 0.1
# With only one of VaR and ES. It is that of a t with 8 degrees of freedom, and shapes only simulated losses.
_ASSUMED_ES_OVER_VAR = 1.3

Statistic = Callable[[Histories], Array]


class Result(NamedTuple):
    """The outcome of one test."""

    statistic: float
    p_value: float
    note: str = ""

    def _repr_html_(self) -> str:
        return html.escape(f"Statistic {self.statistic:.4g}, p-value {self.p_value:.4g}. {self.note}".strip())


def untestable(why: str) -> Result:
    """The result of a test that the data give nothing to work on: no evidence against the forecasts."""
    return Result(0.0, 1.0, f"Not informative: {why}.")


@dataclass(frozen=True, eq=False)
class Record:
    """Returns with their forecasts at one level; VaR and ES are positive losses."""

    returns: Array
    var: Array
    alpha: float
    es: Any = None
    pit: Any = None
    sigma: Any = None
    law: Law | None = None
    simulations: int = 10_000
    seed: int = 0
    remark: str = ""
    simulated: bool = False
    days: Any = None
    has_var: bool = True  # if not, ``var`` is assumed from ES, and serves only to simulate

    @classmethod
    def of(
        cls,
        forecasts: Forecast | pd.DataFrame,
        alpha: float,
        simulations: int = 10_000,
        seed: int = 0,
        simulated: bool = False,
        needs_var: bool = True,
    ) -> "Record":
        """Check a ``Forecast``, or a table with the columns return, var and optionally es, pit and sigma."""
        alpha = check_alpha(alpha)
        columns, remark = checked_columns(forecasts, alpha, needs_var)
        arrays = {name: values.to_numpy() for name, values in columns.items()}
        if "var" not in arrays:
            arrays["var"] = arrays["es"] / _ASSUMED_ES_OVER_VAR
        return cls(
            arrays.pop("return"),
            alpha=alpha,
            law=forecasts.law if isinstance(forecasts, Forecast) else None,
            simulations=check_count(simulations, "simulations", 100),
            seed=check_count(seed, "seed", 0) if simulated or isinstance(seed, int) else seed,
            remark=remark,
            simulated=simulated,
            days=columns["return"].index,
            has_var="var" in columns,
            **arrays,
        )

    def part(self, days: slice) -> "Record":
        """The record of those rows alone."""
        daily = {name: getattr(self, name) for name in ("returns", "var", "es", "pit", "sigma", "days")}
        kept = {name: values[days] for name, values in daily.items() if values is not None}
        return replace(self, law=None if self.law is None else self.law.take(days), **kept)

    @cached_property
    def hits(self) -> Any:
        """True on the days when the loss exceeded VaR."""
        return is_exceeded(self.returns, self.var)

    def history(self, in_tail: Any) -> Histories:
        """What happened, with the marked days as its tail."""
        days = np.flatnonzero(in_tail)
        pit = None if self.pit is None else self.pit[days]
        return Histories(1, in_tail.size, np.zeros_like(days), days, -self.returns[days], pit)

    @cached_property
    def exceedances(self) -> Histories:
        """What happened, with the days beyond VaR as its tail."""
        return self.history(self.hits)

    @cached_property
    def low_pits(self) -> Histories:
        """What happened, with the days whose PIT is below alpha as its tail."""
        return self.history(self.pit < self.alpha)

    @cached_property
    def tail_sd(self) -> Array:
        """The forecast standard deviation of the loss beyond VaR."""
        if self.law is None:
            return (self.es - self.var) / np.sqrt(1 - 2 * ASSUMED_SHAPE)
        return self.law.tail_sd(self.alpha)

    @property
    def tail_note(self) -> str:
        """Where simulated losses come from, if not from the forecasts' own law."""
        if self.law is not None:
            return ""
        family, matched = "Student t" if self.simulated else "Pareto", "VaR and ES" if self.has_var else "ES"
        return f"P-value simulated from a {family} tail matched to {matched}."

    def _tail_losses(self, days: Any, depth: Array) -> Array:
        if self.law is not None:
            return -self.law.take(days).draw(self.alpha * depth)
        width = np.abs(self.var) * (_ASSUMED_ES_OVER_VAR - 1) if self.es is None else self.es - self.var
        if self.simulated:
            es_over_var = 1 + np.median(width / np.maximum(np.abs(self.var), 1e-300))
            return self.var[days] + width[days] * null.student_excess(depth, self.alpha, es_over_var)
        return self.var[days] + width[days] * null.pareto_excess(depth, ASSUMED_SHAPE)

    @cached_property
    def null_tail(self) -> null.NullTail:
        """Simulated exceedances, for the tests whose p-value has no other source."""
        seed = null.seed_for(self.returns, self.seed) if self.simulated else self.seed
        return null.unordered_tails(self._tail_losses, self.returns.size, self.alpha, self.simulations, seed)

    @cached_property
    def _null(self) -> tuple[float, list[Histories]]:
        """The draw that breaks ties, and the simulated histories."""
        rng = np.random.default_rng(null.seed_for(self.returns, self.seed))
        size = self.returns.size, self.alpha, self.simulations
        return rng.random(), null.simulate_histories(self._tail_losses, *size, rng)

    def judge(
        self,
        asymptotic: Result,
        evidence: Statistic,
        observed: Histories,
        shuffle: bool = False,
        share: float = 0,
    ) -> Result:
        """The result as it is, or with its p-value simulated; large values of ``evidence`` reject.

        With ``shuffle`` the histories keep the observed number of tail days, so that only their timing is tested.
        With a ``share`` their tail is that share of the days, in place of alpha.
        """
        if not self.simulated:
            return asymptotic
        tie_breaker, batches = self._null
        if shuffle:
            rng = np.random.default_rng([*null.seed_for(self.returns, self.seed), 1])
            batches = [null.shuffled_histories(observed, self.simulations, rng)]
        elif share:
            rng = np.random.default_rng([*null.seed_for(self.returns, self.seed), 2])

            def losses(days: Any, depth: Array) -> Array:
                return self._tail_losses(days, depth * share / self.alpha)

            batches = null.simulate_histories(losses, self.returns.size, share, self.simulations, rng)
        simulated = np.concatenate([evidence(batch) for batch in batches])
        p_value, note = null.monte_carlo_p_value(evidence(observed)[0], simulated, tie_breaker)
        return Result(asymptotic.statistic, p_value, f"{asymptotic.note} {note}".strip())
