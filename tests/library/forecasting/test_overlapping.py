import numpy as np
import pytest
from scipy import stats

import tailbook as tb
from tailbook.forecasting import multi_day_forecast, overlapping_forecast

MODEL = tb.Model("ar1", "aparch", "std")
TRUTH = {"mu": 0.1, "ar1": 0.3, "omega": 0.05, "alpha": 0.12, "beta": 0.85, "gamma": 0.5, "delta": 1.3}
WINDOW = 1000


@pytest.fixture(scope="module")
def returns():
    return MODEL.simulate(TRUTH | {"shape": 6}, WINDOW + 12, seed=1).returns[:, 0]


@pytest.mark.parametrize("method", [MODEL, tb.FHS(MODEL), tb.EVT(MODEL)], ids=str)
def test_every_fifth_day_agrees_with_the_general_simulation(returns, method):
    ours = overlapping_forecast(tb.rolling_forecast(returns, method, WINDOW, 3), 5, paths=100_000)
    twin = multi_day_forecast(returns, method, 5, WINDOW, 3, paths=100_000)
    assert len(ours) == 8
    np.testing.assert_allclose(ours.returns[::5], twin.returns)
    np.testing.assert_allclose((ours.mu[::5] - twin.mu) / twin.sigma, 0, atol=0.03)
    np.testing.assert_allclose(ours.sigma[::5], twin.sigma, rtol=0.02)
    np.testing.assert_allclose(ours.es(0.025)[::5], twin.es(0.025), rtol=0.04)


def test_each_path_follows_the_recursion_as_it_is_written(returns):
    daily = tb.rolling_forecast(returns, tb.FHS(MODEL), WINDOW, 20)
    p, residuals = daily.params.iloc[0], daily.shocks.ordered[0]
    z = residuals[np.random.default_rng(7).integers(WINDOW, size=(4, 100), dtype=np.uint32)]
    mean, sigma, total = daily.mu.iloc[0], daily.sigma.iloc[0], 0
    for shock in z:
        surprise = sigma * shock
        total = total + mean + surprise
        mean = p["mu"] + p["ar1"] * (mean + surprise - p["mu"])
        news = p["alpha"] * (abs(surprise) - p["gamma"] * surprise) ** p["delta"]
        sigma = (p["omega"] + news + p["beta"] * sigma ** p["delta"]) ** (1 / p["delta"])
    ours = overlapping_forecast(daily, 4, paths=100, seed=7).law.take(0)
    np.testing.assert_allclose(ours.draw((np.arange(100) + 0.5) / 100), np.sort(total), atol=1e-9)


def test_one_day_of_evt_has_the_fitted_pareto_tail(returns):
    daily = tb.rolling_forecast(returns, tb.EVT(MODEL), WINDOW, 20)
    tail, paths = daily.shocks.take(0), 20_000
    drawn = overlapping_forecast(daily, 1, paths=paths).law.take(0).draw((np.arange(paths) + 0.5) / paths)
    excesses = (daily.mu.iloc[0] - drawn) / daily.sigma.iloc[0] - tail.threshold
    excesses = excesses[excesses > 1e-9]
    assert stats.binomtest(excesses.size, paths, 0.1).pvalue > 0.01
    assert stats.kstest(excesses, stats.genpareto(tail.shape, scale=tail.scale).cdf).pvalue > 0.01


def test_what_cannot_be_simulated_is_refused(returns):
    for other in (returns, tb.rolling_forecast(returns, tb.Model(), WINDOW, 20)):
        with pytest.raises(tb.InputError, match="APARCH"):
            overlapping_forecast(other)
    with pytest.raises(tb.InputError, match="no period of 13 days"):
        overlapping_forecast(tb.rolling_forecast(returns, MODEL, WINDOW, 20), 13)
