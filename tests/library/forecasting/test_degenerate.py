"""Degenerate forecasts are flagged and warned of once, and sound ones raise no alarm."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import tailbook as tb
from tailbook.evaluation import fz_score, model_confidence_set
from tailbook.forecasting import multi_day_forecast, portfolio_forecast
from tailbook.laws import LAWS
from tailbook.model_risk import backtest_corrections
from tailbook.models.degeneracy import size_flags

pytestmark = pytest.mark.filterwarnings("error::tailbook.DataWarning")
GED, EGARCH_T = tb.Model("constant", "garch", "ged"), tb.Model("constant", "egarch", "std")


@pytest.fixture(scope="module")
def stale(sp500):
    r = sp500["2010":"2012"]
    return r.mask(np.random.default_rng(0).random(len(r)) < 0.45, 0.0)


def warned_once(call, words):
    with pytest.warns(tb.DegenerateWarning, match=words) as caught:
        result = call()
    assert [warning.filename for warning in caught] == [__file__]
    return result


@pytest.mark.parametrize(
    "model", [GED, tb.Model("constant", "aparch", "jsu"), tb.FHS(GED), tb.TwoStep(innovations="ged")], ids=str
)
def test_a_law_that_piles_up_on_stale_prices_is_flagged(stale, model):
    f = warned_once(lambda: tb.rolling_forecast(stale, model, 500, 50), "Stale prices.*Use HS")
    assert (f.flags == "stale prices").all() and f.tomorrow_flag == "stale prices"
    assert "DEGENERATE" in repr(f)
    assert tb.backtest(f, 0.05, ["kupiec"])["note"].str.contains("flagged as degenerate").all()


def test_so_are_a_single_fit_a_portfolio_and_a_longer_horizon(stale, sp500):
    fit = warned_once(lambda: GED.fit(stale), "Stale prices")
    assert fit.degenerate and fit.flag == "stale prices"
    both = pd.concat({"stale": stale, "liquid": sp500[stale.index]}, axis=1)
    assert warned_once(lambda: portfolio_forecast(both, [1, 1], GED, 500, 50), "Stale").degenerate.all()
    assert warned_once(lambda: multi_day_forecast(stale, GED, 5, 500, 50), "Stale").degenerate.all()


@pytest.mark.parametrize("model", [tb.HS(), tb.FHS()], ids=str)
def test_the_remedies_for_stale_prices_work(stale, model):
    f = tb.rolling_forecast(stale, model, 500, 50)
    assert 0.4 < f.var(0.01).median() / -stale.quantile(0.01) < 1.2


def test_a_variance_that_decays_while_trading_is_halted_is_flagged(sp500):
    r = sp500.iloc[:700].copy()
    r.iloc[400:520] = 0.0
    f = warned_once(lambda: tb.rolling_forecast(r, tb.EWMA(), 250), "Collapsed")
    assert f.flags[r.index[519]] == "collapsed" and not f.degenerate[: r.index[420]].any()
    assert not f.degenerate[r.index[530] :].any()
    assert f.between(end=r.index[510]).tomorrow_flag == "collapsed"
    assert replace(f, returns=f.returns.reset_index(drop=True)).flags.tolist() == f.flags.tolist()


def test_a_broken_peg_is_flagged_from_the_day_after_it_broke():
    r = tb.load_returns("chfusd", "2012", "2015", bundled=True) - tb.load_returns(
        "eurusd", "2012", "2015", bundled=True
    )
    day = r.abs().idxmax()
    expansion = warned_once(lambda: tb.rolling_forecast(-r, tb.CornishFisher(), 60), "Outside its domain")
    assert (expansion.flags[day:].iloc[1:60] == "outside its domain").all()
    f = warned_once(lambda: tb.rolling_forecast(-r, EGARCH_T, 510), "Exploded")
    assert not f.degenerate[:day].any()
    assert f.degenerate[f.var(0.01) > 6 * r.abs().max()].mean() == 1


def test_the_domain_of_the_expansion_is_where_it_rises(sp500):
    f = warned_once(lambda: tb.rolling_forecast(sp500, tb.CornishFisher(), 500, 20), "Outside")
    s, k = (f.params[name].to_numpy()[:, None] for name in ("skewness", "excess_kurtosis"))
    z = np.linspace(-2.576, 1.282, 400)
    quantiles = z + s * (z**2 - 1) / 6 + k * (z**3 - 3 * z) / 24 - s**2 * (2 * z**3 - 5 * z) / 36
    assert f.degenerate.tolist() == (np.diff(quantiles) <= 0).any(axis=1).tolist()
    assert 0 < f.degenerate.mean() < 0.2


def test_a_pareto_tail_with_no_mean_is_flagged():
    r = np.random.default_rng(0).standard_t(0.6, 1100)
    static = tb.EVT(tb.Model("constant", "constant"))
    assert warned_once(lambda: tb.rolling_forecast(r, static, 1000, 50), "No finite ES").degenerate.all()


def test_a_flag_uses_no_later_day():
    r = np.random.default_rng(0).normal(size=600)
    sigma = np.full(301, 20.0)
    before = size_flags(r, 250, 0.0, sigma, 2.33)
    r[400] = 50
    after = size_flags(r, 250, 0.0, sigma, 2.33)
    assert set(before) == set(after[:101]) == {"exploded"} and set(after[101:]) == {""}


@pytest.mark.parametrize("name", ["sp500", "eurusd", "jpm"])
def test_healthy_series_raise_no_alarm(name):
    r = tb.load_returns(name, "2003", "2022", bundled=True, calendar="weekdays")
    models = [
        tb.HS(),
        tb.EWMA(),
        tb.Unbiased(),
        tb.Model(),
        EGARCH_T,
        GED,
        tb.FHS(),
        tb.EVT(),
        tb.FZ("garch"),
    ]
    for model in models:
        f = tb.rolling_forecast(r, model, 1000, 100)
        assert not f.degenerate.any() and not f.tomorrow_flag
    assert not GED.fit(r).degenerate


def test_an_es_that_does_not_exist_is_infinite_and_var_is_still_tested(sp500):
    r = sp500["2004":"2008"]
    f = warned_once(lambda: multi_day_forecast(r, EGARCH_T, 10, 1000, 50), "No finite ES.*Use FHS")
    assert np.isposinf(f.es(0.025)).all() and f.tomorrow.es(0.025) == np.inf
    results = tb.backtest(f, 0.05)
    assert "kupiec" in set(results["test"]) and "acerbi_szekely_z2" in results.attrs["left_out"]
    with pytest.raises(tb.InputError, match="needs a finite ES"):
        tb.backtest(f, 0.05, ["acerbi_szekely_z2"])
    with pytest.raises(tb.InputError, match="no finite ES"):
        f.adjusted(0.05, f.var(0.05), 2 * f.var(0.05))
    with pytest.warns(tb.DataWarning, match="VaR alone"):
        backtest_corrections(f, 0.05, window=20)
    for model, horizon in [(EGARCH_T, 1), (tb.FHS(EGARCH_T), 10), (tb.Model("constant", "egarch"), 10)]:
        assert np.isfinite(multi_day_forecast(r, model, horizon, 1000, 50).es(0.025)).all()


def test_var_over_ten_days_survives_a_path_that_explodes():
    r = tb.load_returns("sp500", "2012", "2020", bundled=True)
    f = warned_once(lambda: multi_day_forecast(r, EGARCH_T, 10, 250, 10), "No finite ES")
    assert (f.var(0.01) > 1).all()
    fit = EGARCH_T.fit(r[:"2018-03-29"].iloc[-250:])
    p, z = fit.params, fit.law.sample((10, 100_000), seed=1)
    log_variance, total = 2 * np.log(fit.next_sigma), 10 * p["mu"]
    for shock in z:
        total += np.exp(log_variance / 2) * shock
        news = p["alpha"] * shock + p["gamma"] * (np.abs(shock) - np.abs(z).mean())
        log_variance = p["omega"] + news + p["beta"] * log_variance
    assert f.var(0.025)["2018-04-02"] == pytest.approx(-np.quantile(total, 0.025), rel=0.1)


@pytest.mark.parametrize("name", LAWS)
def test_the_decay_of_each_laws_tails(name):
    law = LAWS[name](**{p.name: p.start for p in LAWS[name].parameters})
    rates = [law._decay_rate(side) for side in (-1, 1)]
    if name in ("std", "sstd", "skewt", "sgt", "jsu", "ghst"):
        assert min(rates) < 1e-9
    elif name == "logistic":
        assert rates == pytest.approx([np.pi / np.sqrt(3)] * 2)
    else:
        assert min(rates) > 0.5


@pytest.mark.parametrize("statistic", ["range", "max"])
def test_scores_out_of_all_proportion_are_kept_out_of_the_confidence_set(sp500, statistic):
    forecasts = {"HS": tb.HS(), "EWMA": tb.EWMA(), "FHS": tb.FHS()}
    forecasts = {name: tb.rolling_forecast(sp500, model, 1000, 100) for name, model in forecasts.items()}
    scores = pd.DataFrame(
        {k: fz_score(f.returns, f.var(0.025), f.es(0.025), 0.025) for k, f in forecasts.items()}
    )
    options = {"statistic": statistic, "resamples": 200}
    sound = model_confidence_set(scores, **options)
    scores["collapsed"] = scores["FHS"].mask(scores.index == scores.index[9], 1e22)
    screened = warned_once(lambda: model_confidence_set(scores, **options), "proportion: collapsed")
    assert not screened.loc["collapsed", "included"] and screened.attrs["degenerate"] == ["collapsed"]
    pd.testing.assert_frame_equal(screened.drop("collapsed"), sound)


def test_a_rival_that_is_never_exceeded_does_not_make_a_sound_model_look_degenerate():
    for seed in range(40, 60):
        r = np.random.default_rng(seed).standard_t(4, 500)
        forecasts = [tb.rolling_forecast(r, model, 250) for model in (tb.HS(), tb.EWMA())]
        scores = {f.name: fz_score(f.returns, f.var(0.01), f.es(0.01), 0.01) for f in forecasts}
        assert not model_confidence_set(pd.DataFrame(scores), resamples=100).attrs["degenerate"]


def test_a_forecast_pickled_with_no_flags_opens_as_sound(sp500):
    f = tb.rolling_forecast(sp500.iloc[:300], tb.HS(), 250)
    del vars(f)["flags"], vars(f)["tomorrow_flag"]
    opened = pickle.loads(pickle.dumps(f)).between("2000-02-01")
    assert not opened.degenerate.any() and not opened.caution
