"""The findings on artificial markets, where the coverage of their intervals can be measured."""

from typing import Any

import pandas as pd

from tailbook_compendium.headlines.estimates import as_table, pooled_finding
from tailbook_compendium.headlines.intervals import monte_carlo_effect
from tailbook_compendium.headlines.listing import listed
from tailbook_compendium.headlines.market import Market
from tailbook_compendium.headlines.plans import PLANS
from tailbook_compendium.headlines.simulations import artificial_market
from tailbook_compendium.headlines.tasks import simulate

_DAYS_IN_A_WORLD, _REFIT_IN_A_WORLD, _PATHS_IN_A_WORLD = 1750, 250, 30


def artificial_effects(seed: int, resamples: int = 400) -> pd.DataFrame:
    """Every finding's effect and interval on seven years of one artificial market, with yearly refits.

    Over many seeds, the share of intervals that hold the mean estimate is their coverage. The two simulated
    findings of ``unbiased-var`` stand for the intervals that rest on Monte Carlo error.

    Parameters
    ----------
    seed, resamples : int

    Returns
    -------
    DataFrame
        By study and finding, with the columns of :func:`market_effects`.
    """
    run_up = max(plan.design.choices.window for plan in PLANS.values()) + 500
    returns, effects = artificial_market(run_up + _DAYS_IN_A_WORLD, seed), {}
    store: dict[Any, Any] = {}
    for study, plan in PLANS.items():
        choices = plan.design.choices._replace(refit_every=_REFIT_IN_A_WORLD)
        market = Market("artificial", returns, choices, returns.index[run_up], forecasts=store)
        for finding, pair in plan.rule(market).items():
            is_listed = (study, finding) in listed().index
            if is_listed and (effect := pooled_finding((study, finding), [pair], resamples)):
                effects[study, finding, "artificial"] = effect
    seeds = range(seed * _PATHS_IN_A_WORLD, (seed + 1) * _PATHS_IN_A_WORLD)
    paths = pd.DataFrame([simulate(("unbiased-var", "", path)) for path in seeds])
    effects |= {
        ("unbiased-var", finding, "artificial"): monte_carlo_effect(paths[finding]) for finding in paths
    }
    return as_table(effects).droplevel("sample")
