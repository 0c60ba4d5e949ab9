"""Which forecasts score best, and whether the difference could be chance."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from tailbook.evaluation.elimination import by_maximum, by_range, resampled_errors
from tailbook.evaluation.record import Result, untestable
from tailbook.support.checks import aligned, as_table, check_count, check_seed
from tailbook.support.errors import DegenerateWarning, InputError, look_up, warn

# A model is degenerate if its mean score exceeds the best one's by this many times that one's largest daily score.
_OUT_OF_PROPORTION = 20


def diebold_mariano(first: Any, second: Any, lags: int | None = None) -> Result:
    """Test whether two series of scores have the same mean (Diebold and Mariano, 1995).

    The mean difference over its Newey-West standard error is standard normal. The p-value is
    two-sided, and a negative statistic favours ``first``.

    Parameters
    ----------
    first, second : Series or array
        Each day's score.
    lags : int, optional
        The Bartlett window, by default :math:`4 (n / 100)^{2/9}`.

    Returns
    -------
    Result
        ``statistic``, ``p_value`` and ``note``.

    Examples
    --------
    >>> import tailbook as tb
    >>> r = tb.load_returns("sp500", "2003", "2008")
    >>> forecasts = [tb.rolling_forecast(r, method) for method in (tb.HS(), tb.EWMA())]
    >>> first, second = (tb.evaluation.tick_score(f.returns, f.var(0.05), 0.05) for f in forecasts)
    >>> print(f"{diebold_mariano(first, second).statistic:.1f}")
    3.4
    """
    a, b = aligned(first=first, second=second)
    gap, n = (a - b).to_numpy(), len(a)
    lags = int(4 * (n / 100) ** (2 / 9)) if lags is None else check_count(lags, "lags", 0)
    if n < lags + 2:
        raise InputError(f"The test needs at least {lags + 2} days; got {n}.")
    if not gap.any():
        return untestable("the scores are identical")
    if np.ptp(gap) == 0:
        return Result(float(np.sign(gap[0]) * np.inf), 0.0, "The scores differ by a constant.")
    d = gap - gap.mean()
    variance = d @ d + 2 * sum((1 - j / (lags + 1)) * (d[j:] @ d[:-j]) for j in range(1, lags + 1))
    statistic = float(gap.sum() / np.sqrt(variance))
    return Result(statistic, float(2 * stats.norm.sf(abs(statistic))))


def model_confidence_set(
    scores: pd.DataFrame,
    level: float = 0.9,
    *,
    statistic: str = "range",
    resamples: int = 5000,
    block: int = 10,
    seed: int = 0,
) -> pd.DataFrame:
    """The models that cannot be told from the best (Hansen, Lunde and Nason, 2011).

    The worst model is removed for as long as equal mean scores are rejected. A seed gives the same
    p-values as in the package arch.

    A model whose score is out of all proportion is set aside first, with a warning: the noise
    of such scores would keep it in the set. Scores do not show every degenerate fit, so leave out
    forecasts that are flagged as well.

    Parameters
    ----------
    scores : DataFrame
        One row a day and one column a model; lower is better.
    level : float
        The probability with which the set holds the best model.
    statistic : {"range", "max"}
        The largest t-ratio between two models, or between a model and the average.
    resamples, block, seed : int
        Of the stationary bootstrap; ``block`` is the mean length.

    Returns
    -------
    DataFrame
        By model, best first: ``score``, ``p_value`` and ``included``. ``attrs["degenerate"]`` names the
        models set aside, whose p-value is 0.
    """
    eliminate = look_up({"range": by_range, "max": by_maximum}, statistic, "statistic")
    if not 0.5 <= level < 1:
        raise InputError(f"level is a confidence level such as 0.9; got {level}.")
    scores = as_table(scores, "scores")
    if scores.shape[1] < 2 or scores.columns.has_duplicates or len(scores) < 2 * check_count(block, "block"):
        raise InputError("Give two or more differently named columns of scores, at least two blocks long.")
    values, means = scores.to_numpy(), scores.to_numpy().mean(axis=0)
    best = values[:, means.argmin()]
    yardstick = max(np.ptp(best), np.abs(best).max())
    is_degenerate = (means - means.min() > _OUT_OF_PROPORTION * yardstick) & (yardstick > 0)
    if set_aside := list(scores.columns[is_degenerate]):
        warn(
            f"Left out of the confidence set, for scores out of all proportion: {', '.join(map(str, set_aside))}. "
            "Check the flags and the units of those forecasts.",
            DegenerateWarning,
        )
    # Models with identical scores stand or fall together; left in, they would give 0 / 0.
    distinct, twin = np.unique(values[:, ~is_degenerate], axis=1, return_inverse=True)
    p_distinct, p_values = np.ones(distinct.shape[1]), np.zeros(means.size)
    if distinct.shape[1] > 1:
        errors = resampled_errors(distinct, check_count(resamples, "resamples", 100), block, check_seed(seed))
        p_distinct = eliminate(distinct.mean(axis=0), errors)
    p_values[~is_degenerate] = p_distinct[twin.ravel()]
    table = pd.DataFrame(
        {"score": means, "p_value": p_values, "included": p_values > 1 - level}, scores.columns
    )
    table.attrs["degenerate"] = set_aside
    return table.sort_values("score", kind="stable")
