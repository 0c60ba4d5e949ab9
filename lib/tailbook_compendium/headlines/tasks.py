"""The tasks of a run: a study's rule on one series, or on one simulated path."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from tailbook.support.errors import InputError
from tailbook_compendium.headlines.market import Choices, Market, NotJudged
from tailbook_compendium.headlines.plans import PLANS
from tailbook_compendium.headlines.rules import Terms


class Task(NamedTuple):
    """One study's findings on one series.

    Attributes
    ----------
    study, name : str
        The study, and a name for the series.
    returns : Series
        Daily percent returns, indexed by date.
    in_panel : bool
        If true, all the days make the sample ``panel``. If not, the document's last day splits them into
        ``original`` and ``later``.
    varied : sequence of str
        The choices to vary as well: any of ``window``, ``level``, ``refit_every`` and ``mean``.
    """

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
    """Apply a study's rule to one series, in each sample that leaves enough days to judge.

    Parameters
    ----------
    task : Task

    Returns
    -------
    Measured
        Give it, paired with its task, to :func:`market_effects` and :func:`varied_effects`.
    """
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


def simulate(task: tuple[str, str, int]) -> dict[str, float]:
    """Simulate one path for a study's findings.

    Parameters
    ----------
    task : tuple
        The study, the label of a variation such as ``"window = 500"`` (empty for none), and the seed.

    Returns
    -------
    dict
        Each finding's effect on this path.
    """
    study, label, seed = task
    if (simulation := PLANS[study].simulation) is None:
        raise InputError(f"No finding of {study} rests on a simulation.")
    design = simulation.design
    outcomes = simulation.rule(design.variations(Choices._fields)[label] if label else design.choices, seed)
    return {finding: first - second for finding, (first, second) in outcomes.items()}
