import numpy as np
import pandas as pd
import pytest
from helpers import reference

import tailbook as tb
from tailbook.models import optimiser, search
from tailbook.models.engine import standardise

EIGHT_LAWS = ["norm", "snorm", "std", "sstd", "ged", "sged", "nig", "jsu"]


def everything(f):
    return pd.concat([f.var(0.01), f.es(0.025), f.expectile(0.01), f.mu, f.sigma], axis=1)


@pytest.mark.parametrize("law", ["norm", "sstd"])
def test_forecasts_agree_with_rugarch(sp500, law):
    theirs = reference("rolling_sp500").query("dist == @law")
    f = tb.rolling_forecast(sp500["2003-01-13":"2010-12-20"], tb.Model("ar1", "garch", law), 1000, 50)
    assert list(f.mu.index.strftime("%F")) == list(theirs["date"])
    assert (
        f.loglik.to_numpy()[::50] >= reference("rolling_sp500_params").query("dist == @law")["loglik"] - 1e-4
    ).all()
    assert f.mu.to_numpy() == pytest.approx(theirs["mu"], abs=2e-3)
    assert f.pit.to_numpy() == pytest.approx(theirs["pit"], abs=2e-3)
    for ours, column in [(f.sigma, "sigma"), (-f.var(0.01), "var_01"), (-f.es(0.025), "es_025")]:
        assert ours.to_numpy() == pytest.approx(theirs[column], rel=3e-3)


@pytest.mark.parametrize("law", EIGHT_LAWS)
def test_warm_starts_find_the_best_of_many_cold_starts(sp500, law):
    r, model, rng = sp500["2001":"2018-05"], tb.Model("ar1", "garch", law), np.random.default_rng(0)
    f, engine, gaps = tb.rolling_forecast(r, model, 250), model._engine, []
    for day in range(3, len(f), 11):
        data, scale, centre = standardise(r.to_numpy()[day : day + 250])
        random = np.repeat(engine.starts(centre)[:1], 10, axis=0)
        random[:, :2] += rng.normal(0, 0.05, (10, 2))
        random[:, 3:5] = rng.uniform([0, 0], [0.5, 1], (10, 2)) ** [2, 0.3]
        random[:, 2] = (1 - random[:, 3]) * (1 - random[:, 4]) + 1e-4
        cold = engine.fit_windows(data, centre, [(0, 250, 251)], np.vstack([engine.starts(centre), random]))
        gaps.append(cold["loglik"][0] - 250 * np.log(scale) - f.loglik.iloc[day])
    assert f.converged.all()
    assert np.mean(np.array(gaps) < 0.05) >= 0.98


@pytest.mark.parametrize("law", ["sstd", "sged"])
def test_units_workers_and_later_days_change_nothing(sp500, law):
    r, model = sp500["2014":"2017"], tb.Model("ar1", "garch", law)
    base = everything(tb.rolling_forecast(r, model, 250, n_jobs=1))
    pd.testing.assert_frame_equal(
        everything(tb.rolling_forecast(r, model, 250, n_jobs=2)), base, check_exact=True
    )
    pd.testing.assert_frame_equal(
        100 * everything(tb.rolling_forecast(r / 100, model, 250)), base, rtol=1e-10
    )
    shocked = r.where(r.index < r.index[600], -5 * r)
    for changed in (shocked, r.iloc[:601]):
        earlier = everything(tb.rolling_forecast(changed, model, 250)).iloc[:351]
        pd.testing.assert_frame_equal(earlier, base.iloc[:351], check_exact=True)


@pytest.mark.parametrize("expanding", [False, True])
def test_a_forecast_is_the_fit_to_the_days_before_it(sp500, expanding):
    r, model = sp500.iloc[:1040], tb.Model("ar1", "gjr", "std")
    f = tb.rolling_forecast(r, model, 1000, refit_every=20, expanding=expanding)
    fit = model.fit(r.iloc[0 if expanding else 20 : 1020])
    assert f.sigma.iloc[20] == pytest.approx(fit.next_sigma, rel=1e-4)
    assert f.params.iloc[39].to_numpy() == pytest.approx(fit.params.to_numpy(), rel=1e-2, abs=1e-4)
    last = model.fit(r.iloc[0 if expanding else 40 :])
    assert f.tomorrow.var(0.01) == pytest.approx(
        last.next_sigma * last.law.var(0.01) - last.next_mean, rel=1e-3
    )
    assert f.between(end=r.index[1009]).tomorrow.es(0.025) == f.es(0.025).iloc[10]


def test_a_fit_that_fails_is_flagged_and_kept(sp500, monkeypatch):
    model, engine_fit = tb.Model(), search.fit_windows

    def fail_one(*arguments):
        found = engine_fit(*arguments)
        found.converged[5] = 0
        return found

    monkeypatch.setattr(search, "fit_windows", fail_one)
    f = tb.rolling_forecast(sp500.iloc[:270], model, 250)
    assert list(np.flatnonzero(~f.converged)) == [5]
    assert "1 unconverged" in repr(f)
    assert f.var(0.01).notna().sum() == 20


def test_a_climb_from_an_impossible_point_reports_failure(sp500):
    engine = tb.Model("zero", "egarch")._engine
    data, _, centre = standardise(sp500.to_numpy()[:300])
    found = engine.fit_windows(data, centre, [(0, 300, 301)], np.array([[0, 0, 9.0, 0, 0.99, 0.1]]))
    assert found["converged"][0] == 0
    assert found["passes"][0] < optimiser.MAX_STEPS


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda r: r.mask(r.index == r.index[9]), {}, "1999-01-19.*dropna"),
        (lambda r: 0 * r + 1, {}, "constant"),
        (lambda r: r.where(r.index < r.index[120], 0), {}, "constant from 1999-06-28"),
        (lambda r: r[::-1], {}, "sort_index"),
        (lambda r: r, {"window": 300}, "shorter window"),
        (lambda r: r, {"window": 100.5}, "whole number"),
        (lambda r: r, {"refit_every": 0}, "at least 1"),
        (lambda r: r, {"n_jobs": 0}, "-1 for all cores"),
    ],
)
def test_bad_input(sp500, change, options, message):
    with pytest.raises(tb.InputError, match=message):
        tb.rolling_forecast(change(sp500.iloc[:300]), tb.Model(), **{"window": 100} | options)


def test_a_confidence_level_is_not_taken_for_alpha(sp500):
    with pytest.raises(tb.InputError, match=r"use alpha=0\.01"):
        tb.rolling_forecast(sp500.iloc[:110], tb.Model(), 100).var(0.99)
