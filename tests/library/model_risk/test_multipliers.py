import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import tailbook as tb
from tailbook.evaluation import fz_score
from tailbook.model_risk import multiplier_gaps, optimal_multipliers, score_model_risk, tau_x

ALPHA = 0.025


@pytest.fixture(scope="module")
def days(sp500):
    f = tb.rolling_forecast(sp500[:"2012"], tb.HS(), 250)
    return pd.DataFrame({"return": f.returns, "var": f.var(ALPHA), "es": f.es(ALPHA)})


@pytest.mark.parametrize("degree", [0, 0.5, -1])
@pytest.mark.parametrize("binding", [False, True])
def test_the_multipliers_are_the_constrained_minimum(days, degree, binding):
    days = days.assign(es=days["var"] * np.resize([1.02] + 99 * [2.5], len(days))) if binding else days
    found = optimal_multipliers(days, ALPHA, 1000, degree)
    for first in (0, 1000, len(found) - 1):
        r, var, es = days.iloc[first : first + 1000].to_numpy().T
        (x1, x2), least = found.iloc[first], (var / es).max()

        def score(x, r=r, var=var, es=es, least=least):
            return fz_score(r, x[0] * var, x[0] * (least + x[1] ** 2) * es, ALPHA, degree).mean()

        best = optimize.minimize(score, [1.05, 0.2], method="Nelder-Mead", options={"fatol": 1e-9})
        assert fz_score(r, x1 * var, x2 * es, ALPHA, degree).mean() <= best.fun + 1e-12
        assert x2 == pytest.approx(x1 * least) if binding else x2 >= x1 * least


def test_a_known_error_is_recovered():
    rng, law = np.random.default_rng(1), tb.law("std", shape=6)
    sigma = np.exp(0.3 * rng.standard_normal(60_000))
    truth = pd.DataFrame({"var": sigma * law.var(ALPHA), "es": sigma * law.es(ALPHA)})
    days = (truth * [0.8, 0.7]).assign(**{"return": sigma * law.sample(sigma.size, rng)})
    assert optimal_multipliers(days, ALPHA, 59_000).mean().to_numpy() == pytest.approx(
        [1 / 0.8, 1 / 0.7], rel=0.03
    )
    true = score_model_risk(days, ALPHA, 59_000, truth=truth)
    assert true["es"].iloc[-1] == pytest.approx(0.3 * truth["es"].iloc[-250:].mean())
    pd.testing.assert_frame_equal(score_model_risk(days, ALPHA, 59_000), true, rtol=0.15)


def test_the_measure_is_the_mean_distance_in_any_units_and_ignores_later_days(days):
    gaps = (days[["var", "es"]] * (1 - optimal_multipliers(days, ALPHA))).abs()
    expected = gaps.assign(joint=np.hypot(gaps["var"], gaps["es"])).rolling(250).mean().dropna()
    found = score_model_risk(days, ALPHA)
    pd.testing.assert_frame_equal(found, expected, check_like=True)
    pd.testing.assert_frame_equal(100 * score_model_risk(days.iloc[:2500] / 100, ALPHA), found.iloc[:252])


def test_the_gaps_of_plain_arrays_are_those_of_a_weighted_quantile(days):
    r, var, es = days.iloc[:700].to_numpy().T
    found = multiplier_gaps(r, [var, es], ALPHA, 300, -1)
    for first in (0, 299, 300, 400):
        loss, v, e = (x[first : first + 300] for x in (-r, var, es))
        x1 = np.quantile(loss / v, 1 - ALPHA, weights=v / e**2, method="inverted_cdf")
        x2 = np.sum((x1 * v + np.maximum(loss - x1 * v, 0) / ALPHA) / e**2) / np.sum(1 / e)
        assert found[:, first] == pytest.approx([abs(1 - x1) * v[-1], abs(1 - x2) * e[-1]])
    for pair, message in [([var], "two rows"), ([es, var], "at least VaR"), ([var, es * np.nan], "finite")]:
        with pytest.raises(tb.InputError, match=message):
            multiplier_gaps(r, pair, ALPHA, 300)


def test_bad_input_is_refused(days):
    for forecasts, options, message in [
        (days.drop(columns="es"), {}, "'es'"),
        (days.iloc[:2100], {}, "2,249 days"),
        (days, {"degree": 1}, "below 1"),
        (days, {"truth": days.iloc[:100]}, "truth"),
        (days.assign(var=days["var"].mask(days.index == days.index[5], 0)), {}, "positive VaR"),
        (days.assign(**{"return": days["return"].abs()}), {}, "too few losses"),
    ]:
        with pytest.raises(tb.InputError, match=message):
            score_model_risk(forecasts, ALPHA, **options)


def test_tau_x_is_kendalls_without_ties_and_a_rescaled_kemeny_distance_with_them():
    rng = np.random.default_rng(0)
    a, b = rng.standard_normal((2, 5, 14))
    assert tau_x(a, b) == pytest.approx([stats.kendalltau(x, y).statistic for x, y in zip(a, b, strict=True)])
    x, y = rng.integers(3, size=(2, 9))
    kemeny = np.abs(np.sign(x[:, None] - x) - np.sign(y[:, None] - y)).sum() / 2
    assert tau_x(x, y) == pytest.approx(1 - 2 * kemeny / (9 * 8))
    assert tau_x([1, 1, 1], [2, 2, 2]) == 1
    with pytest.raises(tb.InputError):
        tau_x([1, 2], [1, 2, 3])
