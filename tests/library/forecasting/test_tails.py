import numpy as np
import pytest
from scipy import stats

import tailbook as tb
from tailbook.forecasting import filtered_tails, historical_tails

LEVELS = [0.01, 0.1]
MODEL = tb.Model("constant", "garch", "std")


@pytest.fixture(scope="module")
def r(sp500):
    return sp500["2003":"2008"]


def pair(f, level):
    return np.array([f.var(level), f.es(level)])


def test_each_method_equals_its_rolling_forecast(r):
    found = filtered_tails(r, MODEL, LEVELS, 1000, 20, tail=0.12)
    quick = filtered_tails(r, MODEL, LEVELS, 1000, 20, tail=0.12, thorough=False)
    for method, model in {"FP": MODEL, "EVT": tb.EVT(MODEL, 0.12), "FHS": tb.FHS(MODEL)}.items():
        f = tb.rolling_forecast(r, model, 1000, 20)
        for level in LEVELS:
            np.testing.assert_allclose(found[method][level], pair(f, level), rtol=1e-12)
            np.testing.assert_allclose(quick[method][level], pair(f, level), rtol=1e-3)


@pytest.mark.parametrize(("draws", "count"), [(400, 20), (130, 7), (10, 1)])
def test_the_bootstrap_has_the_law_of_a_whole_resample(draws, count):
    rng = np.random.default_rng(0)
    r, static = rng.standard_t(4, 4100), tb.Model("zero", "constant")
    found = filtered_tails(r, static, 0.05, 100, 10_000, draws=draws, seed=1)["FHS"][0.05]
    worst = -np.sort(rng.choice(r[:100], (4000, draws)), axis=1)[:, :count]
    for ours, slow in zip(found, [worst[:, -1], worst.mean(axis=1)], strict=True):
        assert stats.ks_2samp(ours.round(5), slow.round(5)).pvalue > 0.01
    assert (found[1] >= found[0]).all()


def test_the_bootstrap_follows_its_seed(r):
    first, again, other = (
        filtered_tails(r, MODEL, 0.025, 1000, 250, draws=1000, seed=seed)["FHS"][0.025] for seed in (1, 1, 2)
    )
    assert (first == again).all() and (first != other).any()


@pytest.mark.parametrize("digits", [0, 8])
def test_the_sliding_window_equals_hs_with_ties_or_without(r, digits):
    r = r.round(digits)
    f, found = tb.rolling_forecast(r, tb.HS(), 251), historical_tails(r, LEVELS, 251)
    for level in LEVELS:
        np.testing.assert_allclose(found[level], pair(f, level), atol=1e-12)


def test_bad_input_is_refused(r):
    for make, message in [
        (lambda: filtered_tails(r, tb.HS(), 0.025), "Model"),
        (lambda: filtered_tails(r, MODEL, 0.025, draws=0), "draws"),
        (lambda: filtered_tails(r[:900], MODEL, 0.025), "nothing to forecast"),
        (lambda: historical_tails(r[:900], 0.025), "nothing to forecast"),
        (lambda: historical_tails(r[::-1], 0.025), "order|oldest"),
    ]:
        with pytest.raises(tb.InputError, match=message):
            make()
