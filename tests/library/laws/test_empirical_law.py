from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import tailbook as tb
from tailbook.forecasting import empirical_law, multi_day_forecast

SAMPLE = np.random.default_rng(0).standard_t(4, 2000)


def test_without_a_tail_it_is_the_sample():
    law, edge = empirical_law(SAMPLE), np.quantile(SAMPLE, 0.025)
    assert law.var(0.025) == pytest.approx(-edge)
    assert law.es(0.025) == pytest.approx(-SAMPLE[edge >= SAMPLE].mean())
    assert np.isin(law.sample(50, seed=1), SAMPLE).all()


def test_the_tail_is_scipys_generalised_pareto():
    losses = np.sort(-SAMPLE)
    shape, _, scale = stats.genpareto.fit(losses[-200:] - losses[-201], floc=0)
    tail, law = stats.genpareto(shape, losses[-201], scale), empirical_law(SAMPLE, tail=0.1)
    assert law.var(0.01) == pytest.approx(tail.ppf(0.9), rel=1e-3)
    assert law.es(0.01) == pytest.approx(tail.expect(lb=tail.ppf(0.9), conditional=True), rel=1e-3)


@pytest.mark.parametrize("tail", [None, 0.1])
def test_one_law_can_serve_every_day_of_a_forecast(tail):
    f, law = tb.rolling_forecast(SAMPLE, tb.Model(), 1500, 500), empirical_law(SAMPLE, tail)
    swapped = replace(f, law=replace(f.law, innovations=law))
    assert np.allclose(swapped.es(0.05), f.sigma * law.es(0.05) - f.mu)
    assert tb.backtest(swapped, 0.05, simulations=200)["p_value"].between(0, 1).all()


def test_one_day_paths_are_draws_from_the_daily_forecast():
    method = tb.FHS(tb.Model("ar1"))
    exact = tb.rolling_forecast(SAMPLE, method, 1980, 20)
    drawn = multi_day_forecast(SAMPLE, method, 1, 1980, 20, paths=50_000)
    assert np.allclose(drawn.var(0.1), exact.var(0.1), rtol=0.04)


@pytest.mark.parametrize(
    ("sample", "tail", "message"),
    [([1.0], None, "at least two"), ([1.0, np.nan], None, "NaN"), (SAMPLE[:50], 0.1, "too few")],
)
def test_bad_samples_are_refused(sample, tail, message):
    with pytest.raises(tb.InputError, match=message):
        empirical_law(sample, tail)
