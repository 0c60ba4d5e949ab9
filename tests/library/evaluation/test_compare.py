import pickle

import pandas as pd
import pytest

import tailbook as tb
from tailbook.evaluation import fz_score, model_confidence_set, tick_score


@pytest.fixture(scope="module")
def forecasts(sp500):
    models = {"HS": tb.HS(), "GARCH": tb.Model(innovations="std"), "EWMA": tb.EWMA()}
    return {name: tb.rolling_forecast(sp500[:"2010"], model, 1000, 50) for name, model in models.items()}


def test_each_column_is_what_its_own_function_gives(forecasts):
    table = tb.compare(forecasts, 0.025, simulations=500)
    assert list(table.index) == list(forecasts)
    scores = pd.DataFrame(
        {n: fz_score(f.returns, f.var(0.025), f.es(0.025), 0.025) for n, f in forecasts.items()}
    )
    best = model_confidence_set(scores, resamples=500)
    for name, f in forecasts.items():
        row = table.loc[name]
        tests = tb.backtest(
            f, 0.025, ["kupiec", "independence", "acerbi_szekely_z2"], simulations=500, p_values="simulated"
        )
        assert row[tests["test"]].to_list() == tests["p_value"].to_list()
        assert row["exceedances"] == (f.pit < 0.025).sum() or name == "HS"
        assert row["tick"] == pytest.approx(tick_score(f.returns, f.var(0.025), 0.025).mean())
        assert row[["fz0", "mcs_p_value", "in_mcs"]].to_list() == pytest.approx(best.loc[name].to_list())
        assert row["rank"] == best.index.get_loc(name) + 1
    assert not table.loc["HS", "in_mcs"]
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(table)), table)


def test_without_es_the_ranking_is_by_the_tick_score(forecasts):
    with pytest.warns(tb.DataWarning, match="Only VaR"):
        table = tb.compare(
            forecasts | {"VaR only": forecasts["HS"].table(0.01)[["return", "var"]]}, 0.01, simulations=200
        )
    assert table.attrs["ranked_by"] == "tick" and "fz0" not in table
    assert table.loc["VaR only", "rank"] == table.loc["HS", "rank"] == 3


def test_bad_input_is_refused_by_name(forecasts):
    hs = forecasts["HS"]
    for given, message in [
        ({}, "one or more"),
        (hs, "one or more"),
        ([hs, hs], "share a name"),
        ({"a": hs, "model": tb.HS()}, "model: Give a Forecast"),
        ({"a": hs, "late": hs.between("2008")}, r"late .* \.between"),
    ]:
        with pytest.raises(tb.InputError, match=message):
            tb.compare(given, 0.025)
    with pytest.raises(tb.InputError, match="confidence level"):
        tb.compare([hs], 0.025, 90)


def test_jupyter_shows_the_notes_of_a_backtest_whole(forecasts):
    results = tb.backtest(forecasts["HS"], 0.01, simulations=100)
    assert max(results["note"], key=len) in results._repr_html_()
