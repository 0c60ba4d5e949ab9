"""What a fit says of itself, and of the days ahead, beside arch and statsmodels."""

import numpy as np
import pytest
from arch import arch_model
from scipy import stats

import tailbook as tb

ARCH_NAMES = {"garch": ("GARCH", 0), "gjr": ("GARCH", 1), "egarch": ("EGARCH", 1), "aparch": ("APARCH", 1)}


def in_arch(fit, r):
    """The same model with the same parameters, in arch."""
    p, volatility = fit.params, fit.model.volatility
    name, asymmetric = ARCH_NAMES[volatility]
    recursion = {
        "garch": ["omega", "alpha", "beta"],
        "gjr": ["omega", "alpha", "gamma", "beta"],
        "egarch": ["omega", "gamma", "alpha", "beta"],
        "aparch": ["omega", "alpha", "gamma", "beta", "delta"],
    }[volatility]
    model = arch_model(r, mean="AR", lags=1, vol=name, o=asymmetric)
    return model.fix([p["mu"] * (1 - p["ar1"]), p["ar1"], *p[recursion]])


@pytest.mark.parametrize("volatility", ARCH_NAMES)
def test_the_days_ahead_agree_with_arch(sp500, volatility):
    r = sp500["2003":"2008-11-20"]
    fit, is_exact = tb.Model("ar1", volatility).fit(r), volatility in ("garch", "gjr")
    rng = np.random.default_rng(0)
    how = {} if is_exact else {"method": "simulation", "simulations": 50_000, "rng": rng.standard_normal}
    theirs, ours = in_arch(fit, r).forecast(horizon=20, **how), fit.forecast(20)
    assert list(ours.index) == list(range(1, 21)) and list(ours) == ["mean", "sigma"]
    assert ours.loc[1].to_list() == pytest.approx([fit.next_mean, fit.next_sigma])
    np.testing.assert_allclose(
        ours["sigma"] ** 2, theirs.residual_variance.iloc[-1], 1e-6 if is_exact else 0.02
    )
    np.testing.assert_allclose(ours["mean"], theirs.mean.iloc[-1], atol=1e-9 if is_exact else 0.07)


@pytest.mark.parametrize("volatility", ["constant", "arch", "gjr"])
def test_the_exact_variance_is_the_mean_over_paths_for_a_skewed_law(sp500, volatility):
    fit = tb.Model("zero", volatility, "snorm").fit(sp500["2003":"2008-11-20"])
    simulated = np.mean(fit.simulate(10, 200_000, seed=0).sigma ** 2, axis=1)
    np.testing.assert_allclose(fit.forecast(10)["sigma"] ** 2, simulated, rtol=0.01)


def test_a_variance_that_does_not_exist_is_warned_of_and_a_bad_horizon_refused(sp500):
    fit = tb.Model("zero", "egarch", "std").fit(sp500[-1000:])
    with pytest.warns(tb.DegenerateWarning, match="no finite variance"):
        fit.forecast(2)
    for horizon in (0, 2.5, "10"):
        with pytest.raises(tb.InputError, match="horizon"):
            fit.forecast(horizon)


def test_the_criteria_and_t_ratios_are_archs(sp500):
    r = sp500["2010":"2015"]
    fit, theirs = tb.Model(innovations="std").fit(r), arch_model(r, dist="t").fit(disp="off")
    assert not fit.at_bound
    assert fit.aic + 2 * fit.loglik == pytest.approx(theirs.aic + 2 * theirs.loglikelihood)
    assert fit.bic + 2 * fit.loglik == pytest.approx(theirs.bic + 2 * theirs.loglikelihood)
    np.testing.assert_allclose(fit.summary().tables["Estimates"]["t-ratio"], theirs.tvalues, rtol=0.1)


def test_the_residual_tests_see_the_clusters_that_a_static_model_leaves(sp500):
    static = tb.Model("constant", "constant").fit(sp500)
    right = tb.Model().fit(
        tb.Model().simulate({"mu": 0, "omega": 0.05, "alpha": 0.1, "beta": 0.85}, 3000, seed=0).returns[:, 0]
    )
    tests = [fit.summary().tables["Tests of the residuals"] for fit in (static, right)]
    assert (tests[0]["p-value"] < 1e-4).all() and (tests[1]["p-value"] > 0.01).all()
    assert tests[0].loc["Jarque-Bera", "statistic"] == pytest.approx(stats.jarque_bera(sp500).statistic)
    for text in (str(static.summary()), static.summary()._repr_html_()):
        assert all(word in text for word in ("omega", "t-ratio", "AIC", "Ljung-Box", "ARCH-LM"))


def test_the_picture_shows_the_returns_and_the_sorted_residuals(sp500):
    fit = tb.Model().fit(sp500[:30].to_period("D"))
    path, law, _ = fit.plot().axes
    np.testing.assert_allclose(path.lines[0].get_ydata(), sp500[:30])
    np.testing.assert_allclose(law.lines[0].get_ydata(), np.sort(fit.residuals))
