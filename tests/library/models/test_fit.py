import numpy as np
import pandas as pd
import pytest
import twins
from arch import arch_model
from helpers import reference
from scipy import integrate

import tailbook as tb
from tailbook.laws import LAWS
from tailbook.models.engine import Engine, standardise
from tailbook.models.volatility import VOLATILITIES
from tailbook.support.special import NEAR_ZERO

R_MODELS = {"sGARCH": "garch", "gjrGARCH": "gjr", "eGARCH": "egarch", "apARCH": "aparch", "fGARCH": "fgarch"}


@pytest.mark.parametrize("row", list(reference("fits").itertuples()), ids=lambda r: f"{r.model}-{r.dist}")
def test_fits_are_at_least_as_good_as_rugarch(sp500, row):
    fit = tb.Model("ar1", R_MODELS[row.model], row.dist).fit(sp500[row.first_date : row.last_date])
    assert fit.converged
    assert row.loglik - 0.01 <= fit.loglik < row.loglik + 0.5
    assert fit.next_sigma == pytest.approx(row.next_sigma, rel=0.01)
    if row.model != "fGARCH" and row.dist != "ghst":
        assert fit.next_mean == pytest.approx(row.next_mean, abs=1e-3)
        assert fit.params[["omega", "alpha", "beta"]].tolist() == pytest.approx(
            [row.omega, row.alpha1, row.beta1], abs=1e-3
        )


def test_the_likelihood_is_rugarchs_where_our_optimum_is_higher(sp500):
    row = reference("fits").set_index(["model", "dist"]).loc["sGARCH", "ghst"]
    params = {"mu": row.mu, "ar1": row.ar1, "omega": row.omega, "alpha": row.alpha1, "beta": row.beta1}
    law = tb.law("ghst", skew=row["skew"], shape=row["shape"])
    daily = twins.daily_loglik("garch", params, law, sp500[row.first_date : row.last_date])
    assert daily.sum() == pytest.approx(row.loglik, abs=1e-6)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("volatility", VOLATILITIES)
def test_gradients_agree_with_finite_differences(sp500, volatility, law):
    engine = Engine("ar1", volatility, law)
    r, _, centre = standardise(sp500.to_numpy()[:400])
    x = engine.starts(centre)[0] + 0.003
    numerical = [
        (engine.evaluate(r, x + h).loglik - engine.evaluate(r, x - h).loglik) / 2e-7
        for h in 1e-7 * np.eye(len(x))
    ]
    assert engine.evaluate(r, x).gradient == pytest.approx(numerical, rel=1e-5, abs=1e-4)


@pytest.mark.parametrize("mean", ["zero", "constant", "ar1"])
@pytest.mark.parametrize("volatility", list(VOLATILITIES)[1:])
def test_kernels_agree_with_their_readable_twins(sp500, volatility, mean):
    r = sp500["2005":"2009"] / 100
    fit = tb.Model(mean, volatility, "sstd").fit(r)
    means, sigmas = twins.filter_path(volatility, fit.params, fit.law, r)
    assert np.append(fit.sigma, fit.next_sigma) == pytest.approx(sigmas, rel=1e-6)
    assert np.append(fit.mu, fit.next_mean) == pytest.approx(means, abs=1e-10)
    assert fit.loglik == pytest.approx(twins.daily_loglik(volatility, fit.params, fit.law, r).sum(), abs=1e-4)

    paths = fit.simulate(2, 3, seed=0)
    z = (paths.returns[0] - paths.mu[0]) / paths.sigma[0]
    assert paths.sigma[0] == pytest.approx(fit.next_sigma)
    assert paths.mu[0] == pytest.approx(fit.next_mean)
    expected = twins.next_sigma(volatility, fit.params, fit.next_sigma, z, twins.abs_mean(fit.law))
    assert paths.sigma[1] == pytest.approx(expected, rel=1e-6)


def test_egarch_updates_do_not_drift_over_decades_or_in_a_crash():
    r = tb.load_returns("sp500")
    fit = tb.Model("zero", "egarch", "norm").fit(r)
    rounded, scale, _ = standardise(r.to_numpy())
    sigmas = twins.filter_path("egarch", fit.params, fit.law, rounded * scale)[1]
    assert np.diff(np.log(sigmas)).max() > NEAR_ZERO
    assert np.append(fit.sigma, fit.next_sigma) == pytest.approx(sigmas, rel=1e-11)


def test_egarch_takes_a_negative_gamma_only_on_request():
    model = tb.Model("zero", "egarch", "std", negative_gamma=True)
    truth = {"omega": 0.0, "alpha": -0.05, "beta": 0.3, "gamma": -0.2, "shape": 10.0}
    r = model.simulate(truth, 4000, seed=0).returns[:, 0]
    bounded, free = tb.Model("zero", "egarch", "std").fit(r), model.fit(r)
    theirs = arch_model(r, "Zero", vol="EGARCH", o=1, dist="t").fit(disp="off")
    assert bounded.params["gamma"] >= 0
    assert free.params["gamma"] == pytest.approx(theirs.params["alpha[1]"], abs=0.01)
    assert free.params["gamma"] == pytest.approx(truth["gamma"], abs=0.1)
    assert free.loglik == pytest.approx(
        twins.daily_loglik("egarch", free.params, free.law, pd.Series(r)).sum()
    )
    assert free.loglik > bounded.loglik + 5
    assert (tb.rolling_forecast(r, model, 3900, 50).params["gamma"] < 0).all()


def test_only_egarch_has_that_bound_to_lift():
    with pytest.raises(tb.InputError, match="only 'egarch'"):
        tb.Model("zero", "gjr", negative_gamma=True)


def test_the_stationarity_limit_binds_where_it_should(sp500):
    fit = tb.Model("ar1", "fgarch", "sstd").fit(sp500["2000-01-04":"2015"])
    p = fit.params

    def news(z):
        return (abs(z - p["shift"]) - p["gamma"] * (z - p["shift"])) ** p["delta"] * fit.law.pdf(z)

    assert "persistence" in fit.at_bound
    assert p["beta"] + p["alpha"] * integrate.quad(news, -np.inf, np.inf)[0] == pytest.approx(0.999, abs=1e-4)


@pytest.mark.parametrize("years", [("2003", "2003"), ("2016", "2017"), ("2006", "2010")])
def test_a_larger_model_never_fits_worse(sp500, years):
    r = sp500[years[0] : years[1]]
    by_volatility = [
        tb.Model("ar1", v, "sged").fit(r).loglik for v in ["arch", "garch", "gjr", "aparch", "fgarch"]
    ]
    assert np.diff(by_volatility).min() > -1e-3
    for chain in (
        ["norm", "ged", "sged"],
        ["norm", "snorm", "sged"],
        ["std", "sstd"],
        ["std", "skewt", "sgt"],
    ):
        assert np.diff([tb.Model("ar1", "aparch", law).fit(r).loglik for law in chain]).min() > -1e-3


def test_robust_standard_errors_agree_with_arch(sp500):
    ours = tb.Model("constant", "garch", "norm").fit(sp500)
    theirs = arch_model(sp500).fit(disp="off")
    assert ours.std_errors.to_numpy() == pytest.approx(theirs.std_err.to_numpy(), rel=0.03)
    assert "robust s.e." in repr(ours)


def test_a_parameter_on_its_bound_is_named_and_has_no_standard_error(sp500):
    fit = tb.Model("ar1", "gjr", "std").fit(sp500["2000-01-04":"2015"])
    assert fit.at_bound == ["no response to rises"]
    assert fit.std_errors.isna().to_dict() == {name: name == "alpha" for name in fit.params.index}


@pytest.mark.parametrize("law", ["sstd", "ged"])
def test_estimates_recover_the_truth_within_their_standard_errors(law):
    truth = {"mu": 0.05, "ar1": 0.1, "omega": 0.03, "alpha": 0.04, "beta": 0.88, "gamma": 0.1}
    truth |= {"skew": 0.85, "shape": 7} if law == "sstd" else {"shape": 1.2}
    model = tb.Model("ar1", "gjr", law)
    fits = [model.fit(r) for r in model.simulate(truth, 5000, 40, seed=3).returns.T]
    scores = np.array([(fit.params - list(truth.values())) / fit.std_errors for fit in fits])
    assert np.abs(scores.mean(axis=0)).max() < 0.6
    assert scores.std(axis=0) == pytest.approx(1, abs=0.4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tb.Model(volatility="garh"), "Did you mean 'garch'"),
        (lambda: tb.Model().fit([1.0, np.nan] * 50), "dropna"),
        (lambda: tb.Model().fit(np.full(100, 0.1)), "constant"),
        (lambda: tb.Model().fit([1.0, 2.0]), "at least 30"),
        (lambda: tb.Model().fit(np.ones((50, 2))), "Select a column"),
        (lambda: tb.Model().simulate({"omega": 1}, 10), "exactly"),
        (lambda: tb.Model().simulate({"mu": 0, "omega": 1, "alpha": 1, "beta": 1}, 10), "explodes"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(tb.InputError, match=message):
        call()


@pytest.mark.parametrize("delta", [1.0, 2.0, 3.5])
def test_an_explosive_simulation_is_refused_at_any_power(delta):
    params = {"omega": 0.1, "alpha": 0.5, "beta": 1.0, "gamma": 0.0, "delta": delta}
    with pytest.raises(tb.InputError, match="explodes"):
        tb.Model("zero", "aparch", "norm").simulate(params, 5000, seed=0)
