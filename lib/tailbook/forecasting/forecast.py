"""The result of a rolling forecast."""

import datetime
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tailbook.laws.predictive import Predictive
from tailbook.models.degeneracy import explain
from tailbook.support.checks import aligned, label
from tailbook.support.errors import InputError
from tailbook.support.signs import as_losses


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """One-day-ahead forecasts, each indexed by the day it is for and made from earlier days only.

    Attributes
    ----------
    name : str
        The forecaster.
    returns : Series
        What happened on the forecast days.
    law : Law
        Each day's predictive law, from which any risk measure or simulation follows with no refit.
    tomorrow : Law
        The predictive law for the day after the data: ``tomorrow.var(0.01)``, ``tomorrow.es(0.025)``.
    params : DataFrame
        The estimates in use on each day.
    loglik : Series
        The log-likelihood of the window behind each day; NaN for a method that has no likelihood.
    converged : Series
        False where that fit failed from every starting point; the best point found is then used.
    flags : Series
        Why each day's forecast is degenerate: ``"stale prices"``, ``"collapsed"``, ``"exploded"``,
        ``"outside its domain"`` or ``"no finite ES"``; empty where it is sound.
    tomorrow_flag : str
        The same for ``tomorrow``.
    """

    name: str
    returns: pd.Series
    law: Predictive
    tomorrow: Predictive
    params: pd.DataFrame
    loglik: pd.Series
    converged: pd.Series
    _next_params: dict[str, float] = field(default_factory=dict)
    flags: pd.Series = field(default_factory=lambda: pd.Series(dtype=object, name="flag"))
    tomorrow_flag: str = ""

    def __post_init__(self) -> None:
        days = self.returns.index
        if len(self.flags) != len(days):
            object.__setattr__(self, "flags", self.flags.reindex(days, fill_value=""))
        elif not self.flags.index.equals(days):
            object.__setattr__(self, "flags", self.flags.set_axis(days))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A forecast that version 0.1.0 pickled has no flags.
        vars(self).update({"flags": pd.Series("", state["returns"].index, object, "flag")} | state)

    def __len__(self) -> int:
        return len(self.returns)

    def __repr__(self) -> str:
        first, last = (
            f"{d:%Y-%m-%d}" if isinstance(d, pd.Timestamp) else d for d in self.returns.index[[0, -1]]
        )
        status = f"{(~self.converged).sum()} unconverged"
        if flagged := self.degenerate.sum():
            status += f", {flagged:,} DEGENERATE"
        return f"Forecast({self.name}: {len(self):,} days, {first} to {last}, {status})"

    def _daily(self, values: Any, name: str) -> pd.Series:
        return pd.Series(values, self.returns.index, name=name, copy=True)

    @property
    def degenerate(self) -> pd.Series:
        """True on the days that have a flag. Leave such forecasts out of rankings."""
        return self._daily(self.flags.to_numpy() != "", "degenerate")

    @property
    def caution(self) -> str:
        """Which forecasts are degenerate, why, and what to do, in words; empty if none is."""
        flags, when = self.flags[self.degenerate.to_numpy()], []
        if len(flags):
            when.append(f"{len(flags):,} of {len(self):,} days, first at {label(flags.index[0])}")
        if self.tomorrow_flag:
            when.append("the day after the data")
        return (
            f"degenerate on {', and on '.join(when)}. {explain([*flags, self.tomorrow_flag])}" if when else ""
        )

    @property
    def mu(self) -> pd.Series:
        """The conditional mean."""
        return self._daily(self.law.mu, "mu")

    @property
    def sigma(self) -> pd.Series:
        """The conditional standard deviation."""
        return self._daily(self.law.sigma, "sigma")

    @cached_property
    def pit(self) -> pd.Series:
        """The forecast distribution function at the realised return; uniform if the model is right."""
        return self._daily(self.law.pit(self.returns.to_numpy()), "pit")

    def var(self, alpha: float) -> pd.Series:
        r"""Value at Risk at tail probability ``alpha``, a positive loss: :math:`-F_t^{-1}(\alpha)`."""
        return self._daily(self.law.var(alpha), "var")

    def es(self, alpha: float) -> pd.Series:
        r"""Expected Shortfall, a positive loss: :math:`-E[r_t \mid r_t \le F_t^{-1}(\alpha)]`."""
        return self._daily(self.law.es(alpha), "es")

    def expectile(self, alpha: float) -> pd.Series:
        """Minus the ``alpha``-expectile (EVaR), a positive loss; see :meth:`Law.expectile`."""
        return self._daily(self.law.expectile(alpha), "expectile")

    def adjusted(self, alpha: float, var: pd.Series, es: pd.Series) -> "Forecast":
        """The forecasts with each day's law moved and stretched to a new VaR and ES, so that the PITs follow.

        ``var`` and ``es`` are at level ``alpha`` and cover one run of the forecast days; missing values
        before and after it are dropped. ``tomorrow`` is left as it was.
        """
        var, es = aligned(var=pd.Series(var).dropna(), es=pd.Series(es).dropna())
        days = self.returns.index.get_indexer(var.index)
        if days[0] < 0 or (np.diff(days) != 1).any():
            raise InputError(f"var and es must be indexed by consecutive days of {self!r}.")
        var, es = (
            as_losses(risk, name, self.returns.iloc[days]) for name, risk in [("var", var), ("es", es)]
        )
        if (es < var * (1 - 1e-12)).any():
            raise InputError("ES is smaller than VaR on some days. Raise it there, as in es.clip(lower=var).")
        part = self.between(*var.index[[0, -1]])
        if np.isinf(part.law.es(alpha)).any():
            raise InputError(
                "These forecasts have no finite ES, so they cannot be stretched to one. Use FHS."
            )
        return replace(
            part, name=f"{self.name}, adjusted", law=part.law.matching(alpha, var.to_numpy(), es.to_numpy())
        )

    def between(self, start: Any = None, end: Any = None) -> "Forecast":
        """The forecasts for the days from ``start`` to ``end``, both included."""
        is_undated = pd.api.types.is_numeric_dtype(self.returns.index)
        if is_undated and any(isinstance(day, str | datetime.date) for day in (start, end)):
            raise InputError(
                "These forecasts have no dates. Give positions, or forecast a Series with dates."
            )
        try:
            first, stop, _ = self.returns.index.slice_indexer(start, end).indices(len(self))
        except (TypeError, ValueError, KeyError):
            raise InputError(
                f"start and end must be days like those of {self!r}; got {start!r} and {end!r}."
            ) from None
        if first >= stop:
            raise InputError(f"There is no forecast between {start} and {end}: {self!r}.")
        days = slice(first, stop)
        return Forecast(
            self.name,
            self.returns.iloc[days],
            self.law.take(days),
            self.law.take(stop) if stop < len(self) else self.tomorrow,
            self.params.iloc[days],
            self.loglik.iloc[days],
            self.converged.iloc[days],
            flags=self.flags.iloc[days],
            tomorrow_flag=self.flags.iloc[stop] if stop < len(self) else self.tomorrow_flag,
        )
