import numpy as np
import pandas as pd
import pytest
from arch.univariate import EWMAVariance, ZeroMean
from helpers import reference
from scipy import stats

import tailbook as tb
from tailbook.forecasting import multi_day_forecast, portfolio_forecast
from tailbook.models import fit_pareto

FORECASTERS = [
    tb.HS(),
    tb.EWMA(),
    tb.CornishFisher(),
    tb.FHS(),
    tb.EVT(tb.Model("ar1", "gjr", "std")),
    tb.TwoStep(innovations="sgt"),
    tb.TwoStep(innovations="gev", rescale=True),
    tb.Unbiased(),
    tb.Unbiased("std", resamples=200),
    tb.Unbiased("mixture", resamples=200),
]


def risks(f):
    return pd.concat([f.var(0.01), f.es(0.025), f.expectile(0.01), f.mu, f.sigma], axis=1)


@pytest.mark.parametrize("forecaster", FORECASTERS, ids=str)
def test_no_look_ahead_and_no_dependence_on_units_or_workers(sp500, forecaster):
    r = sp500["2007":"2009"]
    f = tb.rolling_forecast(r, forecaster, 250, n_jobs=1)
    base = risks(f)
    assert f.converged.all() and np.isfinite(base).all().all() and f.pit.between(0, 1).all()
    assert (f.es(0.025) >= f.var(0.025) - 1e-12).all()
    pd.testing.assert_frame_equal(
        risks(tb.rolling_forecast(r, forecaster, 250, n_jobs=2)), base, check_exact=True
    )
    pd.testing.assert_frame_equal(100 * risks(tb.rolling_forecast(r / 100, forecaster, 250)), base, rtol=1e-6)
    shocked = tb.rolling_forecast(r.where(r.index < r.index[550], -3 * r), forecaster, 250)
    pd.testing.assert_frame_equal(risks(shocked).iloc[:301], base.iloc[:301], check_exact=True)
    assert tb.rolling_forecast(r.iloc[:-1], forecaster, 250).tomorrow.es(0.025) == pytest.approx(
        base["es"].iloc[-1]
    )


@pytest.mark.parametrize("forecaster", FORECASTERS, ids=str)
def test_the_risk_measures_are_those_of_the_law_that_is_sampled(sp500, forecaster):
    law = tb.rolling_forecast(sp500.iloc[:1001], forecaster, 1000).tomorrow
    draws = law.sample(400_000, seed=1)
    tail, e = np.sort(draws)[:20_000], -law.expectile(0.05)
    assert law.var(0.05) == pytest.approx(-tail[-1], rel=0.015)
    assert law.es(0.05) == pytest.approx(-tail.mean(), rel=0.01)
    assert law.tail_sd(0.05) == pytest.approx(tail.std(), rel=0.08)
    assert 0.05 * np.maximum(draws - e, 0).mean() == pytest.approx(
        0.95 * np.maximum(e - draws, 0).mean(), rel=0.03
    )


@pytest.mark.parametrize("expanding", [False, True])
def test_historical_simulation_by_hand(sp500, expanding):
    r = sp500.to_numpy()[:330]
    f, window = tb.rolling_forecast(r, tb.HS(), 250, expanding=expanding), r[0 if expanding else 70 : 320]
    edge = np.quantile(window, 0.025)
    assert f.var(0.025)[320] == pytest.approx(-edge)
    assert f.es(0.025)[320] == pytest.approx(-window[window <= edge].mean())
    assert f.expectile(0.01)[320] == pytest.approx(-stats.expectile(window, 0.01))
    assert f.pit[320] == pytest.approx(((window < r[320]).sum() + 0.5) / (window.size + 1))


def test_ewma_agrees_with_arch(sp500):
    theirs = ZeroMean(sp500, volatility=EWMAVariance(0.94)).fit(disp="off").conditional_volatility
    assert tb.rolling_forecast(sp500, tb.EWMA()).sigma.to_numpy() == pytest.approx(
        theirs.iloc[1000:].to_numpy()
    )


def test_cornish_fisher_is_the_formula_and_stays_a_law_after_a_crash(sp500):
    window, z = sp500.to_numpy()[:500], stats.norm.ppf(0.01)
    s, k = stats.skew(window), stats.kurtosis(window)
    q = z + s * (z**2 - 1) / 6 + k * (z**3 - 3 * z) / 24 - s**2 * (2 * z**3 - 5 * z) / 36
    f = tb.rolling_forecast(sp500.iloc[:501], tb.CornishFisher(), 500)
    assert f.var(0.01).iloc[0] == pytest.approx(-window.mean() - window.std(ddof=1) * q)
    crash = tb.rolling_forecast(tb.load_returns("sp500", "1987", "1988-03"), tb.CornishFisher(), 250).tomorrow
    levels = np.array([0.01, 0.05, 0.3, 0.6, 0.9])
    assert (crash.sample(200_000, seed=0)[:, None] < crash.quantile(levels)).mean(axis=0) == pytest.approx(
        levels, abs=0.003
    )


def test_two_step_methods_use_the_residuals_of_the_fit(sp500):
    r, fit = sp500.iloc[:1001], tb.Model().fit(sp500.iloc[:1000])

    def shock_var(forecaster):
        return (tb.rolling_forecast(r, forecaster).var(0.01).iloc[0] + fit.next_mean) / fit.next_sigma

    assert shock_var(tb.FHS()) == pytest.approx(-fit.residuals.quantile(0.01), rel=1e-3)
    tail = fit_pareto(fit.residuals)
    assert shock_var(tb.EVT()) == pytest.approx(
        stats.genpareto.ppf(0.9, tail.shape, tail.threshold, tail.scale), rel=1e-3
    )
    gev = stats.genextreme.fit(fit.residuals)
    assert shock_var(tb.TwoStep(innovations="gev", rescale=True)) == pytest.approx(
        -stats.genextreme.ppf(0.01, *gev), rel=1e-3
    )
    nu, centre, scale = stats.t.fit(r.iloc[:1000])
    static = tb.Model("constant", "constant", "std").fit(r.iloc[:1000])
    assert static.params.tolist() == pytest.approx([centre, scale**2 * nu / (nu - 2), nu], rel=2e-3)


@pytest.mark.parametrize(
    "row", list(reference("gpd").query("model == 'gpd'").itertuples()), ids=lambda row: row.n
)
def test_pareto_tails_agree_with_evd(sp500, row):
    r = sp500[row.first_date : row.last_date]
    fit = fit_pareto(r)
    assert [fit.threshold, fit.shape, fit.scale, fit.loglik] == pytest.approx(
        [row.threshold, row.shape, row.scale, row.loglik], abs=1e-6
    )
    assert fit.std_errors.tolist() == pytest.approx([row.se_shape, row.se_scale], rel=1e-3)
    assert fit.profile([fit.shape - 0.1, fit.shape, fit.shape + 0.1]).round(5).idxmax() == fit.shape
    assert fit.profile([fit.shape]).iloc[0] == pytest.approx(fit.loglik)
    static = tb.rolling_forecast(np.append(r, 0), tb.EVT(tb.Model("constant", "constant")), len(r))
    assert [static.var(0.01).iloc[0], static.es(0.025).iloc[0]] == pytest.approx(
        [row.loss_var_01, row.loss_es_025], rel=1e-5
    )


def test_multi_day_variance_follows_the_garch_formula(sp500):
    r = sp500["2004":"2008"]
    f, one = multi_day_forecast(r, tb.Model(), paths=40_000), tb.rolling_forecast(r, tb.Model())
    p = one.params.iloc[::10].iloc[: len(f)]
    persistence = p["alpha"] + p["beta"]
    level = p["omega"] / (1 - persistence)
    variance = 10 * level + (one.sigma[p.index] ** 2 - level) * (1 - persistence**10) / (1 - persistence)
    assert f.sigma.to_numpy() == pytest.approx(np.sqrt(variance), rel=0.02)
    assert f.returns.iloc[1] == pytest.approx(r.iloc[1010:1020].sum())


@pytest.mark.parametrize("forecaster", [tb.FHS(), tb.EVT()], ids=str)
def test_one_day_paths_converge_to_the_one_day_forecast(sp500, forecaster):
    r = sp500.iloc[:1005]
    simulated = multi_day_forecast(r, forecaster, horizon=1, paths=200_000, n_jobs=1)
    assert simulated.es(0.05).to_numpy() == pytest.approx(
        tb.rolling_forecast(r, forecaster).es(0.05), rel=0.02
    )
    assert simulated.es(0.05).equals(
        multi_day_forecast(r, forecaster, horizon=1, paths=200_000, n_jobs=2).es(0.05)
    )


def test_portfolio_variance_is_the_quadratic_form():
    factors, weights = (
        tb.data.load_table("sterling-portfolio", stand_in=True).iloc[:1001],
        np.array([0.3, 0.4, 0.3, 0.4, 0.3]),
    )
    static = portfolio_forecast(factors, weights, tb.Model("constant", "constant"))
    assert static.sigma.iloc[0] == pytest.approx((factors.iloc[:1000] @ weights).std(ddof=0), rel=1e-4)
    fits = [tb.Model().fit(column) for _, column in factors.iloc[:1000].items()]
    exposure = weights * [fit.next_sigma for fit in fits]
    variance = exposure @ np.corrcoef([fit.residuals for fit in fits]) @ exposure
    assert portfolio_forecast(factors, weights, tb.Model()).sigma.iloc[0] ** 2 == pytest.approx(
        variance, rel=1e-3
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: tb.EWMA(94), "between 0 and 1"),
        (lambda r: tb.FHS("garch"), "must be a tailbook.Model"),
        (lambda r: tb.rolling_forecast(r, tb.EVT(), 50), "100 days or more"),
        (lambda r: tb.rolling_forecast(r, "hs", 50), "another forecaster"),
        (lambda r: multi_day_forecast(r, tb.HS()), "Paths need"),
        (lambda r: portfolio_forecast(r.to_frame(), [1, 2], tb.Model()), "one weight for each"),
    ],
)
def test_bad_input(sp500, call, message):
    with pytest.raises(tb.InputError, match=message):
        call(sp500.iloc[:200])
