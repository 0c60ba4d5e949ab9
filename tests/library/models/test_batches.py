"""Draws from a table of quantiles, and the paths that are simulated with them."""

import numpy as np
import pytest

import tailbook as tb
from tailbook.laws.lookup import QuantileTable
from tailbook.models import simulate_batches

LAWS = [
    tb.law("norm"),
    tb.law("std", shape=2.5),
    tb.law("sstd", skew=0.8, shape=5),
    tb.law("sged", skew=0.9, shape=1.1),
    tb.law("jsu", skew=-0.5, shape=1.3),
    tb.law("sgt", skew=-0.1, peak=1.2, shape=30),
    tb.law("ghst", skew=-2, shape=14),
    tb.law("ghst", skew=0.05, shape=4.1),
]
MODEL = tb.Model("ar1", "fgarch", "std")
PARAMS = {"mu": 0.05, "ar1": 0.1, "omega": 0.02, "alpha": 0.08, "beta": 0.9}
PARAMS |= {"gamma": 0.4, "delta": 1.2, "shift": 0.3, "shape": 6}


class Scripted:
    """A generator whose random bits are given."""

    def __init__(self, words):
        self.words = words

    def integers(self, *_, **__):
        return self.words.view(np.uint64)


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_a_draw_is_the_quantile_at_its_random_level_even_far_out(law):
    anywhere = 2 ** np.random.default_rng(0).uniform(0, 32, 500)
    words = np.append(anywhere, [0, 1, 2**32 - 2, 2**32 - 1]).astype(np.uint32)
    tail = (words | 1) / 2**33
    exact = law.quantile(np.where(words & 1, 1 - tail, tail))
    assert QuantileTable(law).sample(words.shape, Scripted(words)) == pytest.approx(exact, rel=1e-4, abs=1e-4)


def test_the_draws_are_standard_and_uncorrelated():
    z = QuantileTable(LAWS[3]).sample((999, 1001), np.random.default_rng(0)).ravel()
    assert [z.mean(), z.var() - 1, np.mean(z[1:] * z[:-1])] == pytest.approx([0, 0, 0], abs=0.007)


def test_the_paths_follow_the_recursion():
    r, sigma, z = map(np.concatenate, zip(*simulate_batches(MODEL, PARAMS, 50, 37, 0, burn=5), strict=True))
    assert r.shape == sigma.shape == z.shape == (37, 50)
    news = 0.08 * (np.abs(z - 0.3) - 0.4 * (z - 0.3)) ** 1.2
    assert sigma[:, 1:] ** 1.2 == pytest.approx((0.02 + sigma**1.2 * (0.9 + news))[:, :-1])
    assert r[:, 1:] == pytest.approx(0.05 + 0.1 * (r[:, :-1] - 0.05) + (sigma * z)[:, 1:])
    assert len(np.unique(r[:, 0])) == 37


def test_a_seed_fixes_the_paths():
    first, again, other = (next(simulate_batches(MODEL, PARAMS, 20, 3, seed)).returns for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize("change", [{"days": 0}, {"paths": 0}, {"burn": -1}, {"params": {"mu": 0}}])
def test_bad_input_is_refused_at_the_call(change):
    with pytest.raises(tb.InputError):
        simulate_batches(MODEL, **{"params": PARAMS, "days": 10, "paths": 2} | change)
