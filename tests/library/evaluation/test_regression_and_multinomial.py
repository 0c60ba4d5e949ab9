import numpy as np
import pandas as pd
import pytest
from helpers import reference, tailbook
from library.evaluation.test_backtests import forecasts
from scipy import optimize, sparse, stats

import tailbook as tb


def regression_twin(r, es, alpha):
    """The Wald statistic by linear programming and dense algebra."""
    n, weight, x = len(r), 1 / (es + r.max()), np.column_stack([np.ones(len(r)), es])
    costs = np.concatenate([[0, 0], (1 - alpha) * weight, alpha * weight])
    rows = sparse.hstack([x, sparse.eye(n), -sparse.eye(n)])
    line = optimize.linprog(costs, A_eq=rows, b_eq=-r, bounds=[(None, None)] * 2 + [(0, None)] * 2 * n).x[:2]
    response = x @ line + np.maximum(-r - x @ line, 0) / alpha
    bread = np.linalg.inv(x.T * weight**2 @ x)
    estimate = bread @ (x.T * weight**2 @ response)
    meat = x.T * (weight**4 * es**2) @ x * np.mean(((response - x @ estimate) / es) ** 2)
    return (estimate - [0, 1]) @ np.linalg.solve(bread @ meat @ bread, estimate - [0, 1])


@pytest.mark.parametrize("seed", range(12))
def test_the_regression_agrees_with_a_slow_twin_in_any_units(seed):
    rng = np.random.default_rng(seed)
    n, alpha = rng.integers(250, 700), rng.choice([0.025, 0.1])
    sigma = np.exp(0.5 * rng.standard_normal(n))
    r, es = sigma * rng.standard_t(4, n), rng.uniform(1, 5) * sigma ** rng.uniform(0.3, 1.2)
    for unit in (1, 1e-2, 1e6):
        found = tb.backtest(unit * pd.DataFrame({"return": r, "es": es}), alpha)
        assert found["statistic"].item() == pytest.approx(regression_twin(r, es, alpha), rel=1e-6)


def test_a_constant_es_is_set_against_the_samples_own():
    r = np.random.default_rng(0).standard_normal(1000)
    sample_es = -np.sort(r)[:50].mean()
    right, low = (
        tb.backtest(pd.DataFrame({"return": r, "es": k * sample_es}), 0.05).iloc[0] for k in (1, 0.8)
    )
    assert right.p_value > 0.999 and low.p_value < 1e-4 and "1.25 times" in low.note


def test_the_regression_gives_the_verdicts_of_esback(sp500):
    theirs = reference("backtests").query("test == 'esr_backtest_v1' and quantity == 'pvalue_twosided'")
    theirs = theirs.set_index("dist")["value"]
    ours = {
        law: tb.backtest(forecasts(sp500, law), 0.025, "es_regression")["p_value"].item()
        for law in theirs.index
    }
    assert ours["sstd"] == pytest.approx(theirs["sstd"], abs=0.02)
    assert ours["norm"] < theirs["norm"] < 0.01  # its covariance has terms for a wrong quantile model


def test_es_alone_is_enough_for_the_regression_and_for_nothing_else(sp500, tmp_path):
    table = forecasts(sp500)[["return", "es"]]
    assert tb.backtest(table, 0.025)["test"].to_list() == ["es_regression"]
    with pytest.raises(tb.InputError, match="needs the column 'var'"):
        tb.backtest(table, 0.025, "kupiec")
    with pytest.raises(tb.InputError, match="'var'"):
        tb.model_risk.backtest_corrections(table, 0.025)
    table.to_csv(tmp_path / "es.csv")
    done = tailbook("backtest", tmp_path / "es.csv", "--alpha", "0.025")
    assert "es_regression" in done.stdout and "Rejected at 5%" in done.stdout


@pytest.mark.parametrize("levels", [1, 4, 8])
def test_the_multinomial_statistic_is_pearsons(sp500, levels):
    table, edges = forecasts(sp500, "sstd"), np.append(np.linspace(0, 0.025, levels + 1), 1)
    pearson = stats.chisquare(np.histogram(table["pit"], edges)[0], len(table) * np.diff(edges)).statistic
    found = tb.backtest(table, 0.025, {"multinomial": {"levels": levels}}).iloc[0]
    assert found.statistic == pytest.approx(pearson)
    # Nass's law has the mean and the variance that the statistic has under true forecasts.
    draws = np.random.default_rng(0).multinomial(len(table), np.diff(edges), 400_000)
    variance = stats.chisquare(draws, len(table) * np.diff(edges), axis=1).statistic.var()
    nass = stats.gamma(levels**2 / variance, scale=variance / levels)
    assert np.log(found.p_value) == pytest.approx(nass.logsf(pearson), rel=0.02)
