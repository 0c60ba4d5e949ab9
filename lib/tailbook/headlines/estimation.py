"""From the rules to the estimates: the tasks of a run, and the pooling of their results."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tailbook.headlines.intervals import FORMS, Effect, monte_carlo_effect, pooled_effect
from tailbook.headlines.market import Choices, Market, NotJudged
from tailbook.headlines.plans import PLANS
from tailbook.headlines.rules import WITHOUT_NORMAL, Terms
from tailbook.headlines.simulations import artificial_market
from tailbook.support import paths
from tailbook.support.errors import InputError
from tailbook.support.ledger import LEDGER

COLUMNS = ["study", "finding", "sample", "estimate", "low", "high", "verdict"]
SAMPLES = ["original", "later", "panel"]
# How the bootstrap draws the terms of each kind of effect.
_DRAWING: dict[str, dict[str, Any]] = {
    "score": {},
    "rate": {},
    "multiplier": {},
    "stress": {"block": 60},
    "size": {"by_year": True},
    "yearly": {"by_year": True},
}
_DAYS_IN_A_WORLD, _REFIT_IN_A_WORLD, _PATHS_IN_A_WORLD = 1750, 250, 30


@cache
def _questions() -> pd.DataFrame:
    return pd.read_csv(paths.PUBLISHED / "headlines.csv", index_col=["study", "finding"])


def questions() -> pd.DataFrame:
    """The list of findings, indexed by study and finding.

    Returns
    -------
    DataFrame
        ``where`` the document states each, a short ``title``, our paraphrase of the ``claim``, the ``effect`` in
        words, its ``unit``, its ``kind``, its ``form`` for :func:`pooled_effect`, and the factors that widen its
        interval ``below`` and ``above`` the estimate.
    """
    # A task's result depends on the list, so its key must too.
    LEDGER.files["published/headlines.csv"] = hashlib.sha256(
        _questions().to_csv(lineterminator="\n").encode()
    ).hexdigest()
    return _questions().copy()


def _question(study: str, finding: str) -> pd.Series:
    return _questions().loc[study, finding.removesuffix(WITHOUT_NORMAL)]


class Task(NamedTuple):
    """One study's findings on one series. It also tries other values of the choices named in ``varied``."""

    study: str
    name: str
    returns: pd.Series
    in_panel: bool
    varied: Sequence[str] = ()


@dataclass
class Measured:
    """A task's results by sample.

    They are the daily ``terms``, the ``days`` judged and flagged, the ``totals`` under each other choice, and the
    reason for each sample that is ``not_judged``.
    """

    terms: dict[str, Terms] = field(default_factory=dict)
    days: dict[str, dict[str, Any]] = field(default_factory=dict)
    totals: dict[tuple[str, str, str], list[float]] = field(default_factory=dict)
    not_judged: dict[str, str] = field(default_factory=dict)


def measure(task: Task) -> Measured:
    """Apply a study's rule to one series, in each sample that leaves enough days to judge."""
    plan, found, store = PLANS[task.study], Measured(), dict[Any, Any]()
    day_after = pd.Timestamp(plan.end) + pd.Timedelta(days=1)
    spans: dict[str, tuple[Any, Any]] = {"original": (plan.judged_from, plan.end), "later": (day_after, None)}
    main = plan.design.choices
    for label, choices in ({"": main} | plan.design.variations(task.varied)).items():
        # Only forecasts at the main choices are used again, by a change of level.
        forecasts = store if choices._replace(level=main.level) == main else {}
        for sample, (first_day, last_day) in ({"panel": (None, None)} if task.in_panel else spans).items():
            market = Market(task.name, task.returns, choices, first_day, last_day, forecasts)
            try:
                terms = plan.rule(market)
            except NotJudged as why:
                if not label:
                    found.not_judged[sample] = str(why)
                continue
            except InputError as error:
                raise InputError(f"{task.name}, in the findings of {task.study}: {error}") from None
            if label:
                for finding, (first, second) in terms.items():
                    found.totals[finding, sample, label] = [
                        first.sum(),
                        first.count(),
                        second.sum(),
                        second.count(),
                    ]
            else:
                days = next(iter(terms.values()))[0].index
                found.terms[sample] = terms
                found.days[sample] = {
                    "first": days[0],
                    "last": days[-1],
                    "days": market.days_judged,
                    "flagged": market.days_flagged,
                }
    return found


def _pooled(key: tuple[str, str], pairs: list[tuple[pd.Series, pd.Series]], resamples: int) -> Effect | None:
    """None if the series give no value for one of the two terms."""
    first, second = (
        pd.concat(side, axis=1, sort=True, ignore_index=True) for side in zip(*pairs, strict=True)
    )
    if not (first.count().any() and second.count().any()):
        return None
    kind, form, below, above = _question(*key)[["kind", "form", "below", "above"]]
    effect = pooled_effect(first, second, form, resamples=resamples, **_DRAWING[kind])
    return effect._replace(below=below, above=above) if np.isfinite(effect.estimate) else None


def _table(effects: Mapping[tuple[str, str, str], Effect]) -> pd.DataFrame:
    rows = []
    for effect in effects.values():
        plain = effect._replace(below=1, above=1)
        rows.append(
            [effect.estimate, effect.low, effect.high, effect.verdict, effect.p_value, plain.low, plain.high]
        )
    index = pd.MultiIndex.from_tuples(effects, names=COLUMNS[:3])
    return pd.DataFrame(rows, index, [*COLUMNS[3:], "p_value", "plain_low", "plain_high"])


def market_effects(results: Iterable[tuple[Task, Measured]], resamples: int = 2000) -> pd.DataFrame:
    """Each finding's effect in each sample, pooled over the series.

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
    effects = {key: _pooled(key[:2], series, resamples) for key, series in pairs.items()}
    table = _table({key: effect for key, effect in effects.items() if effect})
    is_cut = np.array([_question(*key[:2])["form"] == "cut" for key in table.index], bool)
    table.loc[is_cut, ["high", "plain_high"]] = table.loc[is_cut, ["high", "plain_high"]].clip(upper=100)
    return table


def varied_effects(results: Iterable[tuple[Task, Measured]]) -> pd.Series:
    """The pooled estimate under each other choice, by study, finding, sample and choice."""
    totals: dict[tuple[str, ...], Any] = defaultdict(lambda: np.zeros(4))
    for task, found in results:
        for case, total in found.totals.items():
            totals[task.study, *case] += total
    estimates = {}
    for key, (first, first_count, second, second_count) in totals.items():
        form = _question(*key[:2])["form"]
        if first_count and second_count and (first or form != "cut"):
            estimates[key] = FORMS[form](first / first_count, second / second_count)
    return _by_choice(estimates)


def _by_choice(estimates: Mapping[Any, Any]) -> pd.Series:
    index = pd.MultiIndex.from_tuples(estimates, names=[*COLUMNS[:3], "choice"])
    return pd.Series(list(estimates.values()), index, float).sort_index()


def simulate(task: tuple[str, str, int]) -> dict[str, float]:
    """The gaps on one path, given the study, the label of a variation (empty for none) and the seed."""
    study, label, seed = task
    if (simulation := PLANS[study].simulation) is None:
        raise InputError(f"No finding of {study} rests on a simulation.")
    design = simulation.design
    outcomes = simulation.rule(design.variations(Choices._fields)[label] if label else design.choices, seed)
    return {finding: first - second for finding, (first, second) in outcomes.items()}


def simulated_effects(
    results: Iterable[tuple[tuple[str, str, int], dict[str, float]]],
) -> tuple[pd.DataFrame, pd.Series]:
    """What :func:`market_effects` and :func:`varied_effects` give, for the results of :func:`simulate`."""
    gaps = defaultdict(list)
    for (study, label, _), path in results:
        for finding, gap in path.items():
            gaps[study, finding, "original", label].append(gap)
    main = {key[:3]: monte_carlo_effect(paths) for key, paths in gaps.items() if not key[3]}
    return _table(main), _by_choice({key: np.mean(paths) for key, paths in gaps.items() if key[3]})


def artificial_effects(seed: int, resamples: int = 400) -> pd.DataFrame:
    """Every finding's effect and interval on seven years of one artificial market, with yearly refits.

    Over many seeds, the share of intervals that hold the mean estimate is their coverage. The two simulated
    findings of ``unbiased-var`` stand for the intervals that rest on Monte Carlo error.
    """
    run_up = max(plan.design.choices.window for plan in PLANS.values()) + 500
    returns, effects = artificial_market(run_up + _DAYS_IN_A_WORLD, seed), {}
    store: dict[Any, Any] = {}
    for study, plan in PLANS.items():
        choices = plan.design.choices._replace(refit_every=_REFIT_IN_A_WORLD)
        market = Market("artificial", returns, choices, returns.index[run_up], forecasts=store)
        for finding, pair in plan.rule(market).items():
            is_listed = (study, finding) in _questions().index
            if is_listed and (effect := _pooled((study, finding), [pair], resamples)):
                effects[study, finding, "artificial"] = effect
    seeds = range(seed * _PATHS_IN_A_WORLD, (seed + 1) * _PATHS_IN_A_WORLD)
    paths = pd.DataFrame([simulate(("unbiased-var", "", path)) for path in seeds])
    effects |= {
        ("unbiased-var", finding, "artificial"): monte_carlo_effect(paths[finding]) for finding in paths
    }
    return _table(effects).droplevel("sample")
