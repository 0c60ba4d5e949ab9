"""The result of a rolling forecast."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tailbook.forecasting import picture
from tailbook.forecasting.exceedance import is_exceeded
from tailbook.forecasting.parts import NoTomorrow, daily_law, doubt_parts, one_day
from tailbook.laws import Law
from tailbook.laws.predictive import Predictive
from tailbook.models.degeneracy import (
    NO_FINITE_ES,
    OUTSIDE_DOMAIN,
    SOUND,
    explain,
    first_flags,
    flag_where,
    late_size_flags,
)
from tailbook.support.checks import aligned, as_returns, check_levels, label
from tailbook.support.display import Summary
from tailbook.support.errors import DegenerateWarning, InputError, warn
from tailbook.support.ledger import LEDGER
from tailbook.support.signs import as_losses

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Levels = float | Sequence[float]
_ADJUSTED = ", adjusted"  # in the name of a forecast whose tomorrow is still that of the original
_MEASURES_KEPT = 4
_LEVELS_SHOWN = (0.01, 0.025, 0.05)


def _vetted(returns: pd.Series, law: Predictive, new_shocks: bool = True) -> Any:
    """The flag of each day of a forecast that was put together from parts, after any warning about them."""
    doubt_parts(returns, law, new_shocks)
    by_size = late_size_flags(returns.to_numpy(), law.mu, law.sigma, law.innovations.var(0.01))
    return flag_where(np.isinf(law.es(0.025)), NO_FINITE_ES, by_size)


def _tomorrow(parts: Any) -> Any:
    return NoTomorrow() if parts is None else one_day(parts, "tomorrow")


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """One-day-ahead forecasts, each indexed by the day it is for and made from earlier days only.

    ``var``, ``es`` and ``expectile`` give a Series for one level, and a DataFrame for a list of levels.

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

    @classmethod
    def from_parts(
        cls, returns: Any, mu: Any, sigma: Any, law: Any, name: str = "your model", *, tomorrow: Any = None
    ) -> "Forecast":
        r"""The forecasts of any model that says :math:`r_t = \mu_t + \sigma_t z_t`, made with any package.

        Parameters
        ----------
        returns : Series or array
            What happened on the forecast days.
        mu, sigma : float, Series or array
            The mean and the standard deviation for each of those days, made from earlier days only.
        law : Law or list of Law
            The law of :math:`z_t`, with mean 0 and variance 1: one, or one a day. A law whose parameters are
            arrays is one a day.
        name : str
        tomorrow : tuple, optional
            ``(mu, sigma, law)`` for the day after the data. Without it, ``tomorrow`` cannot be used.

        Warns
        -----
        DataWarning
            If the parts look to be in other units, or to have seen the day that they forecast.
        DegenerateWarning
            As :func:`rolling_forecast` does. The first 250 days have too short a past to be flagged.
        """
        if not isinstance(name, str):
            raise InputError(f"name must be text; got {name!r}. The day after the data goes in as tomorrow=.")
        returns = as_returns(returns).copy()
        daily, days = daily_law(returns, mu, sigma, law), returns.index
        flags = _vetted(returns, daily)
        forecast = cls(
            name,
            returns,
            daily,
            _tomorrow(tomorrow),
            pd.DataFrame(index=days),
            pd.Series(np.nan, days, name="loglik"),
            pd.Series(True, days, name="converged"),
            flags=pd.Series(flags, days, object, "flag"),
        )
        return announced(forecast)

    def with_parts(
        self,
        *,
        mu: Any = None,
        sigma: Any = None,
        law: Any = None,
        name: str | None = None,
        tomorrow: Any = None,
    ) -> "Forecast":
        """These forecasts with some parts exchanged, as in ``f.with_parts(sigma=2 * f.sigma)``.

        The arguments and the warnings are those of :meth:`from_parts`. The estimates stay, and so do the
        flags, apart from those of a law that is replaced. The old ``tomorrow`` stays only if no part changes.
        """
        given, kept = (mu, sigma, law), (self.law.mu, self.law.sigma, self.shocks)
        if tomorrow is None and all(part is None for part in given):
            return replace(self, name=name or self.name)
        daily = daily_law(
            self.returns, *(old if new is None else new for new, old in zip(given, kept, strict=True))
        )
        old_flags = self.flags if law is None else self.flags.replace([OUTSIDE_DOMAIN, NO_FINITE_ES], SOUND)
        new_flags = _vetted(self.returns, daily, new_shocks=law is not None)
        flags = pd.Series(first_flags(old_flags.to_numpy(), new_flags), old_flags.index, object, "flag")
        name = name or f"{self.name}, altered"
        changed = replace(
            self, name=name, law=daily, tomorrow=_tomorrow(tomorrow), flags=flags, tomorrow_flag=""
        )
        return changed if (flags == old_flags).all() else announced(changed)

    def short(self) -> "Forecast":
        """The forecasts for a short position, whose return is :math:`-r_t`, with no refit of the volatility.

        Its VaR and ES describe the rises of the asset. An ``EVT`` forecast gets a tail fitted to those.
        """
        tomorrow = self.tomorrow if isinstance(self.tomorrow, NoTomorrow) else self.tomorrow.mirrored()
        return replace(
            self,
            name=f"{self.name}, short",
            returns=-self.returns,
            law=self.law.mirrored(),
            tomorrow=tomorrow,
        )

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

    def _repr_html_(self) -> str:
        var = self.var(_LEVELS_SHOWN)
        table = pd.DataFrame({"exceedances": var.apply(lambda daily: is_exceeded(self.returns, daily).sum())})
        table["expected"], table["mean VaR"] = table.index * len(self), var.mean()
        table["mean ES"] = self.es(_LEVELS_SHOWN).mean()
        if not (isinstance(self.tomorrow, NoTomorrow) or self.tomorrow_flag or _ADJUSTED in self.name):
            table["VaR tomorrow"] = [float(self.tomorrow.var(level)) for level in _LEVELS_SHOWN]
            table["ES tomorrow"] = [float(self.tomorrow.es(level)) for level in _LEVELS_SHOWN]
        cautions = [f"It is {self.caution}"] if self.caution else []
        return Summary(
            repr(self), {"By tail probability, in the units of the returns": table}, cautions
        )._repr_html_()

    @cached_property
    def _measured(self) -> dict[tuple[str, float], Any]:
        """The first few measures that were asked for, since every test and score asks for them again."""
        return {}

    def _at_levels(self, measure: Callable[[float], Any], alpha: Levels, name: str) -> Any:
        if not isinstance(alpha, list | tuple) and np.ndim(alpha) == 0:
            (level,) = check_levels(alpha)
            if (values := self._measured.get((name, level))) is None:
                values = measure(level)
                if len(self._measured) < _MEASURES_KEPT:
                    self._measured[name, level] = values
            return self._daily(values, name)
        columns = {level: measure(level) for level in check_levels(alpha)}
        return pd.DataFrame(columns, self.returns.index).rename_axis(columns="alpha")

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

    @property
    def shocks(self) -> Law:
        """Each day's law of (return - mu) / sigma."""
        return self.law.innovations

    @cached_property
    def pit(self) -> pd.Series:
        """The forecast distribution function at the realised return; uniform if the model is right."""
        return self._daily(self.law.pit(self.returns.to_numpy()), "pit")

    def var(self, alpha: Levels) -> Any:
        r"""Value at Risk at tail probability ``alpha``, a positive loss: :math:`-F_t^{-1}(\alpha)`."""
        return self._at_levels(self.law.var, alpha, "var")

    def es(self, alpha: Levels) -> Any:
        r"""Expected Shortfall, a positive loss: :math:`-E[r_t \mid r_t \le F_t^{-1}(\alpha)]`."""
        return self._at_levels(self.law.es, alpha, "es")

    def expectile(self, alpha: Levels) -> Any:
        """Minus the ``alpha``-expectile (EVaR), a positive loss; see :meth:`Law.expectile`."""
        return self._at_levels(self.law.expectile, alpha, "expectile")

    def table(self, alpha: Levels = 0.025) -> pd.DataFrame:
        """Every day's ``return``, ``mu``, ``sigma``, ``pit``, ``var``, ``es``, ``exceeded`` and ``flag``.

        :func:`~tailbook.evaluation.backtest` takes the table of one level. With several, the columns that
        depend on the level carry it in their names, as in ``var 0.01``.
        """
        columns = {"return": self.returns, "mu": self.mu, "sigma": self.sigma, "pit": self.pit}
        levels = check_levels(alpha)
        for level in levels:
            var, suffix = self.var(level), f" {level:g}" if len(levels) > 1 else ""
            measures = {"var": var, "es": self.es(level), "exceeded": is_exceeded(self.returns, var)}
            columns |= {name + suffix: values for name, values in measures.items()}
        return pd.DataFrame(columns | {"flag": self.flags})

    def plot(self, alpha: Levels = 0.025, ax: Any = None) -> "Figure":
        """Draw the returns, minus the VaR at each level, and its exceedances; for one level, minus the ES too.

        ``ax`` is the matplotlib Axes to draw in; by default that of a new figure.
        """
        levels = check_levels(alpha)
        return picture.draw(self.name, self.returns, self.var(levels), self.es(levels), self.degenerate, ax)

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
            part, name=self.name + _ADJUSTED, law=part.law.matching(alpha, var.to_numpy(), es.to_numpy())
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


def announced(forecast: Forecast) -> Forecast:
    """The forecast, after one warning if any of it is degenerate."""
    if forecast.caution:
        flags = forecast.flags[forecast.degenerate].value_counts()
        LEDGER.count(degenerate={f"{forecast.name} ({flag})": int(days) for flag, days in flags.items()})
        warn(f"{forecast.name} is {forecast.caution} See .flags and .tomorrow_flag.", DegenerateWarning)
    return forecast
