"""Pooling the tasks' results into each finding's effect."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tailbook_compendium.headlines.intervals import FORMS, Effect, monte_carlo_effect, pooled_effect
from tailbook_compendium.headlines.listing import question
from tailbook_compendium.headlines.tasks import Measured, Task

_KEYS = ["study", "finding", "sample"]
# How the bootstrap draws the terms of each kind of effect.
_DRAWING: dict[str, dict[str, Any]] = {
    "score": {},
    "rate": {},
    "multiplier": {},
    "stress": {"block": 60},
    "size": {"by_year": True},
    "yearly": {"by_year": True},
}


def pooled_finding(
    key: tuple[str, str], pairs: list[tuple[pd.Series, pd.Series]], resamples: int
) -> Effect | None:
    """A finding's effect over the series, widened; None if they give no value for one of its two terms."""
    first, second = (
        pd.concat(side, axis=1, sort=True, ignore_index=True) for side in zip(*pairs, strict=True)
    )
    if not (first.count().any() and second.count().any()):
        return None
    kind, form, below, above = question(*key)[["kind", "form", "below", "above"]]
    effect = pooled_effect(first, second, form, resamples=resamples, **_DRAWING[kind])
    return effect._replace(below=below, above=above) if np.isfinite(effect.estimate) else None


def as_table(effects: Mapping[tuple[str, str, str], Effect]) -> pd.DataFrame:
    """The effects in the form that :func:`market_effects` describes."""
    rows = []
    for effect in effects.values():
        plain = effect._replace(below=1, above=1)
        rows.append(
            [effect.estimate, effect.low, effect.high, effect.verdict, effect.p_value, plain.low, plain.high]
        )
    index = pd.MultiIndex.from_tuples(effects, names=_KEYS)
    return pd.DataFrame(
        rows, index, ["estimate", "low", "high", "verdict", "p_value", "plain_low", "plain_high"]
    )


def market_effects(results: Iterable[tuple[Task, Measured]], resamples: int = 2000) -> pd.DataFrame:
    """Each finding's effect in each sample, pooled over the series by :func:`pooled_effect`.

    Parameters
    ----------
    results : iterable of tuple
        Each task, with what :func:`measure` gave for it.
    resamples : int

    Returns
    -------
    DataFrame
        By study, finding and sample: the ``estimate``, the ``low`` and ``high`` ends of its widened interval, its
        ``verdict`` and ``p_value``, and the ends ``plain_low`` and ``plain_high`` that the bootstrap alone gives.
        The findings that average over laws come twice, the second time with ", without the normal law" in their name.
    """
    pairs = defaultdict(list)
    for task, found in results:
        for sample, terms in found.terms.items():
            for finding, pair in terms.items():
                pairs[task.study, finding, sample].append(pair)
    effects = {key: pooled_finding(key[:2], series, resamples) for key, series in pairs.items()}
    table = as_table({key: effect for key, effect in effects.items() if effect})
    is_cut = np.array([question(*key[:2])["form"] == "cut" for key in table.index], bool)
    table.loc[is_cut, ["high", "plain_high"]] = table.loc[is_cut, ["high", "plain_high"]].clip(upper=100)
    return table


def varied_effects(results: Iterable[tuple[Task, Measured]]) -> pd.Series:
    """The pooled estimate under each other choice.

    Parameters
    ----------
    results : iterable of tuple
        As for :func:`market_effects`.

    Returns
    -------
    Series
        By study, finding, sample and choice.
    """
    totals: dict[tuple[str, ...], Any] = defaultdict(lambda: np.zeros(4))
    for task, found in results:
        for case, total in found.totals.items():
            totals[task.study, *case] += total
    estimates = {}
    for key, (first, first_count, second, second_count) in totals.items():
        form = question(*key[:2])["form"]
        if first_count and second_count and (first or form != "cut"):
            estimates[key] = FORMS[form](first / first_count, second / second_count)
    return _by_choice(estimates)


def _by_choice(estimates: Mapping[Any, Any]) -> pd.Series:
    index = pd.MultiIndex.from_tuples(estimates, names=[*_KEYS, "choice"])
    return pd.Series(list(estimates.values()), index, float).sort_index()


def simulated_effects(
    results: Iterable[tuple[tuple[str, str, int], dict[str, float]]],
) -> tuple[pd.DataFrame, pd.Series]:
    """The mean of each simulated finding over its paths, with Student's interval.

    Parameters
    ----------
    results : iterable of tuple
        Each task, with what :func:`simulate` gave for it.

    Returns
    -------
    tuple
        A table like that of :func:`market_effects`, and a Series like that of :func:`varied_effects`.
    """
    gaps = defaultdict(list)
    for (study, label, _), path in results:
        for finding, gap in path.items():
            gaps[study, finding, "original", label].append(gap)
    main = {key[:3]: monte_carlo_effect(paths) for key, paths in gaps.items() if not key[3]}
    return as_table(main), _by_choice({key: np.mean(paths) for key, paths in gaps.items() if key[3]})
