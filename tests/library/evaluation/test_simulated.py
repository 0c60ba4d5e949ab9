"""Monte Carlo p-values, against exact probabilities and against one history at a time."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tailbook as tb
from tailbook.evaluation import null
from tailbook.evaluation.battery import TESTS
from tailbook.evaluation.record import Record

DAYS, ALPHA = 250, 0.025


def table(r, alpha=ALPHA):
    law = tb.law("norm")
    return pd.DataFrame(
        {"return": r, "var": law.var(alpha), "es": law.es(alpha), "pit": law.cdf(r), "sigma": 1.0}
    )


def with_exceedances(count, seed):
    rng = np.random.default_rng(seed)
    r = rng.uniform(-1, 1, DAYS)
    r[rng.choice(DAYS, count, replace=False)] = -rng.uniform(2.4, 3.5, count)
    return r


def simulated(t, alpha, tests, **options):
    return tb.backtest(t, alpha, tests, p_values="simulated", **options).set_index("test")


def test_ties_are_broken_uniformly_between_the_exact_tail_probabilities():
    count = stats.binom(DAYS, 0.01)
    results = [
        simulated(table(with_exceedances(5, seed), 0.01), 0.01, ["traffic_light"]) for seed in range(60)
    ]
    p_values = [result["p_value"].item() for result in results]
    assert stats.kstest(p_values, stats.uniform(count.sf(5), count.pmf(5)).cdf).pvalue > 0.01
    assert all("Zone yellow" in r["note"].item() and "Borderline" in r["note"].item() for r in results)


def test_graham_pal_is_a_binomial_mixture_of_gammas():
    ours, k = simulated(table(with_exceedances(5, 0)), ALPHA, ["graham_pal"]).iloc[0], np.arange(1, DAYS + 1)
    exact = stats.binom.pmf(k, DAYS, ALPHA) @ stats.gamma.sf(-DAYS * ours["statistic"], k)
    assert ours["p_value"] == pytest.approx(exact, abs=0.015)


def test_the_seed_repeats_and_units_and_statistics_do_not_change():
    t = table(with_exceedances(9, 1))
    first = simulated(t, ALPHA, None, simulations=500)
    decimal = t.assign(**{name: t[name] / 100 for name in ("return", "var", "es", "sigma")})
    assert simulated(decimal, ALPHA, None, simulations=500)["p_value"].equals(first["p_value"])
    assert not simulated(t, ALPHA, None, simulations=500, seed=1)["p_value"].equals(first["p_value"])
    assert first["statistic"].tolist() == tb.backtest(t, ALPHA)["statistic"].tolist()


@pytest.mark.parametrize(
    ("name", "options"),
    [(name, {}) for name in TESTS if not name.startswith(("acerbi", "righi"))]
    + [("nolde_ziegel", {"general": True}), ("nolde_ziegel", {"general": True, "two_sided": False})],
)
def test_a_statistic_of_many_histories_is_that_of_each_alone(name, options, monkeypatch):
    record = Record.of(
        table(with_exceedances(9, 2)).assign(sigma=np.linspace(1, 2, DAYS)), ALPHA, 100, 0, True
    )
    seen = []
    monkeypatch.setattr(Record, "judge", lambda _, result, evidence, *a, **k: seen.append(evidence))
    TESTS[name].run(record, **options)
    (many,) = record._null[1]
    for number in range(0, 100, 7):
        own = many.history == number
        one = type(many)(1, DAYS, 0 * many.history[own], many.day[own], many.loss[own], many.pit[own])
        assert seen[0](many)[number] == pytest.approx(seen[0](one)[0], rel=1e-7, abs=1e-9, nan_ok=True)


def test_simulated_days_are_independent_with_the_right_rate():
    (tails,) = null.simulate_histories(lambda days, depth: depth, 50, 0.1, 20_000, np.random.default_rng(0))
    assert stats.chisquare(np.bincount(tails.day)).pvalue > 0.01
    assert (tails.counts.mean(), tails.counts.var()) == pytest.approx((5, 4.5), rel=0.03)


def test_too_many_exceedances_are_not_taken_for_runs():
    records = [table(with_exceedances(10, seed), 0.01) for seed in range(150)]
    p_values = [simulated(t, 0.01, ["independence"], simulations=200)["p_value"].item() for t in records]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


@pytest.mark.parametrize("count", [0, 1, 2, DAYS])
def test_extreme_records_give_defined_results(count):
    results = simulated(table(with_exceedances(count, 0)), ALPHA, None, simulations=200)
    assert np.isfinite(results["statistic"]).all() and results["p_value"].between(0, 1).all()


def test_a_default_p_value_says_when_it_is_unreliable():
    short, long = (table(np.random.default_rng(0).normal(size=days)) for days in (DAYS, 2500))
    assert "use simulated" in tb.backtest(short, ALPHA, ["nolde_ziegel"])["note"].item()
    assert "use simulated" not in tb.backtest(long, ALPHA, ["kupiec"])["note"].item()
    assert "use simulated" not in simulated(short, ALPHA, ["nolde_ziegel"])["note"].item()
