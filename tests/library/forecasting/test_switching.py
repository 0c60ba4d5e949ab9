import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tailbook as tb

TRUE = {"omega1": 1.5, "omega2": 0.05, "alpha1": 0.1, "alpha2": 0.08, "beta": 0.7, "p11": 0.95, "p22": 0.99}


def slow_filter(r, p, start):
    """Klaassen's recursion in matrix form: each day's chances of the regimes, and their variances."""
    moves = np.array([[p["p11"], 1 - p["p11"]], [1 - p["p22"], p["p22"]]])
    omega, alpha = np.array([p["omega1"], p["omega2"]]), np.array([p["alpha1"], p["alpha2"]])
    chance, h = np.linalg.matrix_power(moves, 100_000)[0], np.full(2, start)
    for today in r:
        yield chance, h
        seen = chance * stats.norm.pdf(today, scale=np.sqrt(h))
        joint = (seen / seen.sum())[:, None] * moves
        chance = joint.sum(axis=0)
        h = omega + alpha * today**2 + p["beta"] * (h @ joint) / chance


def test_the_filter_agrees_with_a_slow_twin(sp500):
    r = sp500.to_numpy()[:400]
    f = tb.rolling_forecast(r, tb.MarkovGARCH(TRUE), 300, 100)
    chance, h = map(np.array, zip(*slow_filter(r, TRUE, np.mean(r[:300] ** 2)), strict=True))
    density = (chance * stats.norm.pdf(r[:, None], scale=np.sqrt(h))).sum(axis=1)
    assert f.loglik.iloc[0] == pytest.approx(np.log(density[:300]).sum())
    assert f.sigma.to_numpy() ** 2 == pytest.approx((chance * h).sum(axis=1)[300:])
    below = (chance[300:] * stats.norm.cdf(-f.var(0.01).to_numpy()[:, None] / np.sqrt(h[300:]))).sum(axis=1)
    assert below == pytest.approx(0.01)
    draws = f.tomorrow.sample(100_000, seed=0)
    assert f.tomorrow.es(0.05) == pytest.approx(-np.sort(draws)[:5000].mean(), rel=0.02)


def test_simulated_returns_follow_the_filter_and_give_back_the_parameters():
    paths = tb.MarkovGARCH(TRUE).simulate(30_001, seed=3)
    r = paths.returns[:, 0]
    assert stats.kstest(r / paths.sigma[:, 0], "norm").pvalue > 0.01
    assert (
        stats.kstest(tb.rolling_forecast(r, tb.MarkovGARCH(TRUE), 100, 30_000).pit, "uniform").pvalue > 0.01
    )
    fitted, known = (tb.rolling_forecast(r, tb.MarkovGARCH(p), 30_000, 2) for p in (None, TRUE))
    assert fitted.converged.all()
    assert 0 <= 2 * (fitted.loglik - known.loglik).iloc[0] < stats.chi2.ppf(0.999, 7)
    assert fitted.params.iloc[0].to_dict() == pytest.approx(TRUE, rel=0.15, abs=0.02)


def test_it_nests_garch_whatever_the_units_and_later_days(sp500):
    r = sp500["2004":"2009"]
    f = tb.rolling_forecast(r, tb.MarkovGARCH(), 1000, 50)
    assert (f.loglik > tb.rolling_forecast(r, tb.Model("zero"), 1000, 50).loglik).all()
    other = tb.rolling_forecast(r.iloc[:1300] / 100, tb.MarkovGARCH(), 1000, 50, n_jobs=1)
    pd.testing.assert_series_equal(100 * other.es(0.025), f.es(0.025).iloc[:300])


def test_bad_parameters_are_refused():
    for params in [{"omega1": 1.0}, TRUE | {"p11": 1.0}, TRUE | {"omega2": 0.0}, TRUE | {"alpha1": np.nan}]:
        with pytest.raises(tb.InputError):
            tb.MarkovGARCH(params)
    with pytest.raises(tb.InputError, match="give the parameters"):
        tb.MarkovGARCH().simulate(10)
