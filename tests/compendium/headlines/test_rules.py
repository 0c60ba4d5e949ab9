import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tailbook as tb
from tailbook import headlines
from tailbook.forecasting import unbiased_level
from tailbook.model_risk import backtest_corrections, optimal_multipliers, volatility_model_risk
from tailbook_compendium.headlines import PLANS, Task, market_effects, measure, questions, varied_effects
from tailbook_compendium.headlines.market import Choices, Market
from tailbook_compendium.headlines.rules import WITHOUT_NORMAL, es_multiplier_terms
from tailbook_compendium.headlines.simulations import artificial_market
from tailbook_compendium.headlines.tasks import Measured


@pytest.fixture(scope="module")
def returns():
    return artificial_market(3300, seed=0)


def terms(study, returns, last=None):
    choices = PLANS[study].design.choices._replace(refit_every=500)
    return PLANS[study].rule(Market("weighted", returns, choices, returns.index[2600], last))


def test_each_study_has_three_to_five_findings_and_each_is_described():
    listed = questions()
    assert listed.index.is_unique and listed.notna().all(axis=None)
    assert listed.groupby("study").size().between(3, 5).all() and set(listed.index.unique("study")) == set(
        PLANS
    )
    assert (listed[["below", "above"]] >= 1).all(axis=None)


@pytest.mark.parametrize("study", PLANS)
def test_the_rules_give_the_listed_findings_and_see_no_later_day(study, returns):
    end = returns.index[3100]
    whole, cut = terms(study, returns, end), terms(study, returns[:end])
    simulated = headlines.simulate((study, "", 0)) if PLANS[study].simulation else {}
    kinds = questions().loc[study, "kind"]
    assert {name.removesuffix(WITHOUT_NORMAL) for name in whole} == set(kinds.index[kinds != "simulation"])
    assert set(simulated) == set(kinds.index[kinds == "simulation"])
    for finding, pair in whole.items():
        for ours, without_later_days in zip(pair, cut[finding], strict=True):
            pd.testing.assert_series_equal(ours, without_later_days)
        assert pair[0].notna().sum() >= 90


def test_effects_are_positive_where_the_documents_must_be_right():
    # This market has a heavy, skewed tail and clustered volatility.
    long = artificial_market(12_000, seed=1)
    right = {
        "unbiased-var": ["correction-helps"],
        "distribution-vs-volatility": ["skew-helps", "law-matters-more", "best-combination"],
        "evt-es-tests": ["skew-helps", "evt-helps", "fhs-narrows"],
        "systemic-risk": ["hs-worst"],
        "model-risk-measures": ["distance-rises-in-stress", "es-more-dispersed", "accurate-is-not-safe"],
        "es-model-risk": ["garch-needs-least", "var-first-helps"],
        "scoring-model-risk": ["riskmetrics-high", "multipliers-help"],
        "volatility-model-risk": ["static-high"],
    }
    for study, findings in right.items():
        found = Measured({"panel": terms(study, long)})
        estimates = market_effects([(Task(study, "long", long, True), found)], 100)["estimate"]
        assert (estimates[study].loc[findings] > 0).all(), study


def test_the_plug_in_rate_is_that_of_the_closed_form():
    gaps = [headlines.simulate(("unbiased-var", "", seed))["plug-in-too-low"] for seed in range(40)]
    exact = stats.t.cdf(stats.norm.ppf(0.01) / np.sqrt(1 + 1 / 25), 24)
    assert unbiased_level(25, exact) == pytest.approx(0.01)
    assert np.mean(gaps) == pytest.approx(100 * (exact - 0.01), abs=3 * stats.sem(gaps))


@pytest.mark.parametrize("scale", [0.7, 1.4])
def test_the_multipliers_terms_have_its_mean_and_its_sampling_error(scale):
    law, errors, sizes = tb.law("std", shape=8), [], []
    for seed in range(150):
        days = pd.DataFrame({"return": law.sample(2000, seed), "var": law.var(0.025), "es": law.es(0.025)})
        days[["var", "es"]] *= scale
        daily = es_multiplier_terms(days, 0.025)
        sizes.append(100 * abs(optimal_multipliers(days, 0.025, 2000)["es"].iloc[0] - 1))
        errors.append(daily.sem())
        assert daily.mean() == pytest.approx(sizes[-1])
    assert np.mean(errors) == pytest.approx(np.std(sizes), rel=0.15)


def test_degenerate_days_and_their_years_are_left_out_and_counted(returns):
    market = Market("x", returns, Choices(1000, 0.01, 500, "zero"))
    sound = market.forecast(tb.EWMA())
    day = sound.returns.index[700]
    with pytest.warns(tb.DegenerateWarning):
        broken = sound.with_parts(sigma=sound.sigma.mask(sound.sigma.index == day, 1e-3))
    trial = market.trial({"sound": sound, "broken": broken})
    assert (market.days_judged, market.days_flagged) == (len(sound) - 1, 1) and day not in trial.days
    yearly = trial.by_year(lambda year: len(trial.days[year]))
    assert yearly[str(day.year)].isna().all() and (yearly[str(day.year + 1)] > 250).all()


def test_the_later_sample_starts_after_the_document_ends_and_a_short_series_gives_nothing(returns):
    moved = returns.set_axis(pd.bdate_range("1995-01-01", periods=len(returns)))
    task = Task("unbiased-var", "x", moved, False, ["level"])
    found = measure(task)
    assert found.days["original"]["last"] == pd.Timestamp("2003-12-31") < found.days["later"]["first"]
    varied = varied_effects([(task, found)])["unbiased-var", "correction-helps", "later"]
    assert list(varied.index) == ["level = 0.025", "level = 0.05"]
    short = measure(task._replace(returns=moved.iloc[:1050]))
    assert not short.terms and short.not_judged == {"original": "too short", "later": "too short"}
    with pytest.raises(tb.InputError, match="choice"):
        measure(task._replace(varied=["windows"]))


def test_a_years_measures_are_those_of_the_public_functions(returns):
    market = Market("x", returns, Choices(1000, 0.025, 500, "zero"))
    year = {
        name: market.forecast(model).between("1989", "1989")
        for name, model in {"HS": tb.HS(), "EWMA": tb.EWMA(), "static": tb.Model("zero", "constant")}.items()
    }
    needed = [
        backtest_corrections(f, 0.025, window=len(f)).iloc[0, -1] / f.es(0.025).mean() for f in year.values()
    ]
    of_others = PLANS["es-model-risk"].rule(market)["garch-needs-least"][0]
    assert of_others["1989"].to_numpy() == pytest.approx(100 * np.mean(needed)) and max(needed) > 0

    f = year["EWMA"]
    shift = volatility_model_risk(f.returns**2, f.sigma**2, len(f), 1)["adjustment"].iloc[0]
    of_ewma = PLANS["volatility-model-risk"].rule(market)["riskmetrics-high"][0]
    assert of_ewma["1989"].to_numpy() == pytest.approx(100 * abs(shift) / (f.sigma**2).mean())


def test_stale_prices_are_named_as_the_reason_for_no_result(returns):
    stale = returns.iloc[:900].where(np.random.default_rng(0).random(900) > 0.5, 0)
    found = measure(Task("systemic-risk", "stale", stale, True))
    assert not found.terms and "stale prices" in found.not_judged["panel"]
