import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from tailbook import InputError
from tailbook_compendium.headlines import Effect, pooled_effect
from tailbook_compendium.headlines.intervals import monte_carlo_effect

DAYS = pd.bdate_range("2010-01-01", periods=1000)
ZERO = pd.Series(0.0, DAYS)


def noise(seed, assets=1, persistence=0.0):
    shocks = np.random.default_rng(seed).standard_normal((len(DAYS), assets))
    return pd.DataFrame(signal.lfilter([1], [1, -persistence], shocks, axis=0), DAYS)


def test_with_runs_of_one_row_the_interval_is_students():
    x = noise(0)[0].iloc[:12]
    effect = pooled_effect(x, ZERO.iloc[:12], block=1, resamples=20_000)
    exact = stats.ttest_1samp(x, 0)
    assert (effect.low, effect.high) == pytest.approx(tuple(exact.confidence_interval()), abs=0.01)
    assert effect.p_value == pytest.approx(exact.pvalue, abs=0.01)
    assert monte_carlo_effect(x).low == pytest.approx(exact.confidence_interval().low)


def test_whole_years_are_drawn_as_units():
    days = pd.date_range("2001-01-01", "2009-12-31")
    yearly = np.random.default_rng(1).standard_normal(9)
    terms = pd.Series(yearly[days.year - 2001], days)
    effect = pooled_effect(terms, 0 * terms, by_year=True, resamples=20_000)
    assert effect.error == pytest.approx(stats.sem(yearly), rel=0.02) and effect.freedom == pytest.approx(8)


def test_the_interval_covers_the_mean_of_persistent_series_that_move_together():
    def covers(seed):
        terms = noise(seed, 5).add(noise(1000 + seed, persistence=0.7)[0], axis=0)
        return pooled_effect(terms, ZERO, resamples=300).verdict == "inconclusive"

    assert 0.91 <= np.mean([covers(seed) for seed in range(300)]) <= 0.98


def test_copies_of_one_asset_add_no_evidence_and_independent_assets_do():
    one = pooled_effect(noise(0), ZERO).error
    assert pooled_effect(pd.concat([noise(0)] * 25, axis=1), ZERO).error == pytest.approx(one)
    assert pooled_effect(noise(0, 25), ZERO).error == pytest.approx(one / 5, rel=0.3)


@pytest.mark.parametrize(("form", "expected"), [("gap", -5), ("distance", 3), ("cut", 125)])
def test_each_form_compares_the_means_of_the_days_that_have_a_value(form, expected):
    first = pd.DataFrame({"a": -3.0, "b": [-6.0, np.nan] * 500}, DAYS)
    assert pooled_effect(first, ZERO + 1, form).estimate == pytest.approx(expected)


def test_too_few_years_or_a_term_that_never_varies_give_no_verdict():
    assert pooled_effect(noise(0)[:"2011"] + 9, ZERO[:"2011"], by_year=True).verdict == "inconclusive"
    assert pooled_effect(ZERO + 1, ZERO).verdict == "inconclusive"


@pytest.mark.parametrize("term", [ZERO * np.nan, ZERO + np.inf])
def test_an_empty_or_infinite_term_is_refused(term):
    with pytest.raises(InputError, match="at least one value"):
        pooled_effect(term, ZERO)


def test_only_the_widening_towards_zero_moves_the_verdict_and_the_p_value():
    for sign, verdict, towards, away in [
        (1, "supported", "below", "above"),
        (-1, "contradicted", "above", "below"),
    ]:
        effect = Effect(3.0 * sign, 1.0, 100)
        further = effect._replace(**{away: 2})
        assert (further.verdict, further.p_value) == (verdict, effect.p_value)
        nearer = effect._replace(**{towards: 2})
        assert nearer.verdict == "inconclusive" and nearer.p_value > 0.05
