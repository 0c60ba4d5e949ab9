"""An effect pooled over assets, its 95% interval, and the verdict that follows."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from tailbook.support.checks import Array, check_count
from tailbook.support.errors import InputError, look_up

FORMS: dict[str, Callable[[Any, Any], Any]] = {
    "gap": lambda first, second: first - second,
    "distance": lambda first, second: np.abs(first) - np.abs(second),
    "cut": lambda first, second: 100 * (first - second) / first,
}
FEWEST_BLOCKS = 3


class Effect(NamedTuple):
    """An estimate, with its standard error and that error's degrees of freedom.

    Its 95% interval is Student's, with the part ``below`` the estimate and the part ``above`` it multiplied by those
    factors. An estimate with no positive error is not evidence, and its interval has no bounds.
    """

    estimate: float
    error: float
    freedom: float
    below: float = 1.0
    above: float = 1.0

    @property
    def _margin(self) -> float:
        return float(stats.t.ppf(0.975, self.freedom) * self.error) if self.error > 0 else np.inf

    @property
    def low(self) -> float:
        """The interval's lower end."""
        return self.estimate - self.below * self._margin

    @property
    def high(self) -> float:
        """The interval's upper end."""
        return self.estimate + self.above * self._margin

    @property
    def p_value(self) -> float:
        """One less the confidence at which the interval just reaches zero."""
        error = self.error * (self.below if self.estimate > 0 else self.above)
        return float(2 * stats.t.sf(abs(self.estimate) / error, self.freedom)) if error > 0 else 1.0

    @property
    def verdict(self) -> str:
        """``supported`` if the interval lies above zero, ``contradicted`` if below, else ``inconclusive``."""
        return "supported" if self.low > 0 else "contradicted" if self.high < 0 else "inconclusive"


def monte_carlo_effect(gaps: Any) -> Effect:
    """The mean over independent paths, with its Monte Carlo error."""
    gaps = np.asarray(gaps, dtype=float)
    return Effect(float(gaps.mean()), float(stats.sem(gaps)), len(gaps) - 1)


@lru_cache(maxsize=8)
def _times_drawn(rows: int, block: int, resamples: int) -> Array:
    """How often each resample of the stationary bootstrap draws each row."""
    from arch.bootstrap import StationaryBootstrap  # slow to import

    bootstrap = StationaryBootstrap(block, np.arange(rows), seed=0)
    return np.array(
        [np.bincount(drawn, minlength=rows) for (drawn,), _ in bootstrap.bootstrap(resamples)], np.uint8
    )


def _rows_spanned(rows: int, persistence: float) -> float:
    lags = np.arange(1, rows)
    return float(1 + 2 * ((1 - lags / rows) * persistence**lags).sum())


def pooled_effect(
    first: Any,
    second: Any,
    form: str = "gap",
    *,
    block: int | None = None,
    by_year: bool = False,
    resamples: int = 2000,
) -> Effect:
    r"""Set the mean of one daily term against that of another, over all days and assets.

    The standard error :math:`s` is that of the stationary bootstrap (Politis and Romano, 1994), which draws runs
    of days of mean length :math:`b`. It draws the same days for every asset, so assets that move together do not
    count as separate evidence. With few runs, :math:`s` is too small and itself uncertain (Kiefer and Vogelsang,
    2005). So for :math:`n` days the interval is the estimate :math:`\pm\, t_\nu\, s / \sqrt{1 - K(q) / n}`, where
    :math:`q = 1 - 1 / b`, :math:`K(q) = 1 + 2 \sum_j (1 - j / n) q^j` and :math:`\nu = n / K(q^2) - 1`.
    For :math:`b = 1` this is Student's interval for a mean.

    Parameters
    ----------
    first, second : DataFrame or Series
        A row for each day and a column for each asset; NaN where a term does not apply.
    form : {"gap", "distance", "cut"}
        For the means :math:`a` and :math:`c`: :math:`a - c`, :math:`|a| - |c|` or :math:`100 (a - c) / a`.
    block : int, optional
        :math:`b`. By default :math:`\sqrt n` days, or :math:`\sqrt n / 2` years.
    by_year : bool
        Draw whole calendar years, for a term that is measured once a year or changes as slowly.
    resamples : int

    Returns
    -------
    Effect
        With fewer than three runs of days, or three years, the interval has no bounds.
    """
    effect, tables = look_up(FORMS, form, "form"), [pd.DataFrame(first), pd.DataFrame(second)]
    if any(table.count().sum() == 0 or np.isinf(table.to_numpy(float)).any() for table in tables):
        raise InputError("Each of the two terms needs at least one value, and none may be infinite.")
    parts = [part for table in tables for part in (table.sum(axis=1), table.count(axis=1))]
    rows = pd.concat(parts, axis=1, sort=True).fillna(0)
    rows = rows[rows[1] + rows[3] > 0]
    if by_year:
        rows = rows.groupby(rows.index.year).sum()
    n, totals = len(rows), rows.to_numpy(float)
    block = max(1, int(np.sqrt(n) / (2 if by_year else 1))) if block is None else check_count(block, "block")

    def from_totals(total: Array) -> Any:
        with np.errstate(divide="ignore", invalid="ignore"):
            return effect(total[..., 0] / total[..., 1], total[..., 2] / total[..., 3])

    estimate = float(from_totals(totals.sum(axis=0)))
    if n < FEWEST_BLOCKS * block:
        return Effect(estimate, np.nan, np.nan)
    resampled = from_totals(_times_drawn(n, block, check_count(resamples, "resamples", 100)) @ totals)
    # A resample may miss every day on which a term applies, and then has no effect.
    spread, persistence = resampled[np.isfinite(resampled)], 1 - 1 / block
    error = spread.std(ddof=1) / np.sqrt(1 - _rows_spanned(n, persistence) / n) if len(spread) > 1 else np.nan
    return Effect(estimate, float(error), n / _rows_spanned(n, persistence**2) - 1)
