import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tailbook as tb
from tailbook.model_risk.volatility import mincer_zarnowitz, volatility_model_risk
from tailbook.support.errors import DataWarning

SCORES = {"qlike": lambda s, h: np.log(h) + s / h, "mse": lambda s, h: (s - h) ** 2}


def noisy(days, seed=0, spread=0.6):
    """Squared returns, and forecasts that wander around their variance."""
    rng = np.random.default_rng(seed)
    truth = np.exp(np.sin(np.arange(days) / 40))
    return truth * rng.standard_normal(days) ** 2, truth * np.exp(spread * rng.standard_normal(days))


@pytest.mark.parametrize("form", ["additive", "multiplicative"])
@pytest.mark.parametrize("score", SCORES)
def test_no_other_adjustment_scores_better(score, form):
    s, h = noisy(300)
    s[::7] = 0
    found = volatility_model_risk(s, h, 25, 5, score=score, form=form)["adjustment"]
    scan = np.geomspace(0.01, 500, 3000)[:, None]
    for last, c in found.items():
        sw, hw = s[last - 24 : last + 1], h[last - 24 : last + 1]
        ours, rivals = (hw + c, hw + hw.min() * (scan - 1)) if form == "additive" else (hw * c, hw * scan)
        assert ours.min() >= 0.01 * hw.min() * (1 - 1e-9)
        assert SCORES[score](sw, ours).mean() <= SCORES[score](sw, rivals).mean(axis=1).min() + 1e-9


@pytest.mark.parametrize("large", [250.0, 350.0])
def test_the_lower_of_two_minima_is_found(large):
    h, s = np.repeat([1.0, 30.0], 10), np.repeat([0.5, large], 10)
    shifts = np.linspace(-0.99, 500, 500_000)
    curve = SCORES["qlike"](s[[0, -1]], h[[0, -1]] + shifts[:, None]) @ [10, 10]
    assert ((curve[1:-1] < curve[:-2]) & (curve[1:-1] < curve[2:])).sum() == 2
    found = volatility_model_risk(s, h, 20, 1)["adjustment"].item()
    assert found == pytest.approx(shifts[curve.argmin()], abs=2e-3)


@pytest.mark.parametrize("score", SCORES)
def test_a_known_error_is_recovered(score):
    s, truth = noisy(40_000, spread=0)
    shifted = volatility_model_risk(s, truth + 0.3, 39_500, score=score).iloc[-1]
    scaled = volatility_model_risk(s, truth / 1.5, 39_500, score=score, form="multiplicative").iloc[-1]
    assert [shifted["adjustment"], shifted["model_risk"]] == pytest.approx([-0.3, 0.3], abs=0.02)
    assert [scaled["adjustment"], scaled["ratio"]] == pytest.approx([1.5, 0.5], abs=0.03)


def test_the_averages_as_written():
    s, h = noisy(200)
    mae, rmse = (volatility_model_risk(s, h, 50, 30, average=average) for average in ("mae", "rmse"))
    c = mae["adjustment"].to_numpy()[-30:]
    assert mae["model_risk"].iloc[-1] == pytest.approx(np.abs(c).mean())
    assert rmse["model_risk"].iloc[-1] == pytest.approx(np.sqrt(np.mean(c**2)))
    assert mae["ratio"].iloc[-1] == pytest.approx(np.abs(c).mean() / h[-30:].mean())
    assert mae["model_risk"].isna().sum() == 29


def test_units_shifts_and_later_days():
    s, h = (pd.Series(x, pd.bdate_range("2020", periods=600)) for x in noisy(600, spread=0.1))
    base = volatility_model_risk(s, h, 200, 50)
    assert base.index[0] == s.index[199]
    pd.testing.assert_frame_equal(
        volatility_model_risk(s / 1e4, h / 1e4, 200, 50) * [1e4, 1e4, 1e4, 1], base, rtol=1e-8
    )
    pd.testing.assert_frame_equal(volatility_model_risk(s[:400], h[:400], 200, 50), base[:201])
    pd.testing.assert_series_equal(volatility_model_risk(s, h + 0.5, 200, 50)["adjusted"], base["adjusted"])


def test_different_units_are_pointed_out():
    s, h = noisy(100)
    with pytest.warns(DataWarning, match="same units"):
        volatility_model_risk(s, h * 1e4, 20, 5)


def test_the_regression():
    s, truth = noisy(5000, spread=0)
    line, found = stats.linregress(truth, s), mincer_zarnowitz(s, truth)
    assert found.iloc[:3].tolist() == pytest.approx(
        [line.intercept, line.slope, 1 - (1 - line.rvalue**2) * 4999 / 4998]
    )
    assert found["p_value"] > 0.05 > 1e-6 > mincer_zarnowitz(s, 1.3 * truth)["p_value"]
    assert mincer_zarnowitz(s / 1e4, truth / 1e4)["p_value"] == pytest.approx(found["p_value"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s, h: volatility_model_risk(s - 1, h), "proxy is negative"),
        (lambda s, h: volatility_model_risk(s, h * 0), "not positive"),
        (lambda s, h: volatility_model_risk(s, h[1:]), "same days"),
        (lambda s, h: volatility_model_risk(s, h), "need 749 forecasts"),
        (lambda s, h: volatility_model_risk(s, h, 20, 5, score="mae"), "qlike"),
        (lambda s, h: mincer_zarnowitz(s, h * 0 + 1), "both series vary"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(tb.InputError, match=message):
        call(*noisy(100))
