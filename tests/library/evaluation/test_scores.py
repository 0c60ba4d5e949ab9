import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

import tailbook as tb
from tailbook import evaluation as ev

LAW, ALPHA = tb.law("sstd", skew=0.8, shape=7), 0.05
GRID = LAW.quantile((np.arange(100_000) + 0.5) / 100_000)


def flat(value):
    return np.full(GRID.size, value)


@pytest.mark.parametrize(
    "score",
    [
        lambda k: ev.tick_score(GRID, flat(k * LAW.var(ALPHA)), ALPHA),
        lambda k: ev.expectile_score(GRID, flat(k * LAW.expectile(ALPHA)), ALPHA),
        lambda k: ev.qlike_score(GRID**2, flat(k)),
        lambda k: ev.mse_score(GRID**2, flat(k)),
        *[
            lambda k, d=d: ev.fz_score(GRID, flat(k * LAW.var(ALPHA)), flat(LAW.es(ALPHA)), ALPHA, d)
            for d in (-1, 0, 0.5)
        ],
        *[
            lambda k, d=d: ev.fz_score(GRID, flat(LAW.var(ALPHA)), flat(k * LAW.es(ALPHA)), ALPHA, d)
            for d in (-1, 0, 0.5)
        ],
    ],
)
def test_the_truth_minimises_the_expected_score(score):
    assert score(1.0).mean() < min(score(0.98).mean(), score(1.02).mean())


@given(st.floats(-9, 9), st.floats(0.5, 3), st.floats(0.01, 100))
def test_fz0_is_pattons_and_its_differences_have_no_units(r, var, units):
    v, e = -var, -1.3 * var
    patton = -(r <= v) * (v - r) / (ALPHA * e) + v / e + np.log(-e) - 1
    assert ev.fz_score([r], [var], [1.3 * var], ALPHA)[0] == pytest.approx(patton, abs=1e-9)
    assert ev.fz_score([units * r], [units * var], [units * 1.3 * var], ALPHA)[0] == pytest.approx(
        patton + np.log(units), abs=1e-9
    )


def test_diebold_mariano_is_a_hac_regression_with_the_right_size_and_power():
    rng = np.random.default_rng(0)
    gaps = rng.normal(size=(600, 501))
    gaps = gaps[:, 1:] + 0.4 * gaps[:, :-1]
    hac = sm.OLS(gaps[0], np.ones(500)).fit(cov_type="HAC", cov_kwds={"maxlags": 5, "use_correction": False})
    assert ev.diebold_mariano(gaps[0], np.zeros(500)).statistic == pytest.approx(hac.tvalues[0])
    size, power = (
        np.mean([ev.diebold_mariano(g + shift, 0 * g).p_value < 0.05 for g in gaps]) for shift in (0, 0.25)
    )
    assert 0.03 < size < 0.09 and power > 0.9


def test_the_confidence_set_keeps_the_best_and_drops_the_poor():
    rng, kept = np.random.default_rng(1), []
    for seed in range(100):
        scores = pd.DataFrame(
            rng.normal(size=(300, 3)) + np.array([0, 0, 0.5]), columns=["best", "equal", "poor"]
        )
        kept.append(
            ev.model_confidence_set(scores.assign(twin=scores["best"]), resamples=200, block=2, seed=seed)[
                "included"
            ]
        )
    share = pd.DataFrame(kept).mean()
    assert 0.85 < share["best"] == share["twin"] < 1 and share["poor"] < 0.05


def test_a_signed_es_is_refused():
    with pytest.raises(tb.InputError, match="Check its sign"):
        ev.fz_score([0.1], [-2.0], [-2.5], ALPHA)
