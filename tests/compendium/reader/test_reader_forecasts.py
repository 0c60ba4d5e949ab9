"""Reading forecasts made elsewhere."""

import io

import numpy as np
import pandas as pd
import pytest
from helpers import tailbook

import tailbook as tb
from tailbook.support.errors import DataWarning
from tailbook_compendium.data import read_forecasts

pytestmark = pytest.mark.filterwarnings("error::tailbook.support.errors.DataWarning")

DAYS = pd.bdate_range("2021-01-04", periods=100, name="date")
RETURNS = np.random.default_rng(3).normal(0, 1, 100).round(3)
REPORT = {
    "return | realised": RETURNS,
    "VaR 1% | Normal": 2.3,
    "VaR 1% | GARCH t": 2.6,
    "VaR 1% | EGARCH t": [np.nan] * 100,
    "ES 2.5% | Normal": 2.4,
    "ES 2.5% | GARCH t": 2.8,
}


@pytest.fixture
def read(tmp_path):
    def read(columns, dated=True, alpha=0.01, **options):
        pd.DataFrame(columns, DAYS).to_csv(tmp_path / "f.csv", index=dated)
        return read_forecasts(tmp_path / "f.csv", alpha=alpha, **options)

    return read


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"PnL (USD)": RETURNS, "VaR_99": 2.0, "ES_99": 3.0, "VaR breach": 0}, {}),
        ({"loss": -RETURNS, "hs_var": 2.0, "hs_es": 3.0}, {}),
        ({"ret": RETURNS, "1-day VaR 99%": 2.0, "CVaR": 3.0}, {}),
        ({"ret": RETURNS, "var_250": 2.0, "es_250": 3.0}, {}),
        ({"a": -RETURNS, "b": 2.0, "c": 3.0}, {"loss_column": "a", "var_column": 3, "es_column": "c"}),
        ({"pnl": RETURNS, "var95": 1.0, "es95": 1.5, "var99": 2.0, "es99": 3.0}, {"var_column": "var99"}),
        ({"pnl": RETURNS, "a_var": 1.0, "a_es": 1.5, "b_var": 2.0, "b_es": 3.0}, {"var_column": "b_var"}),
    ],
)
def test_columns_are_found_or_named(read, columns, options):
    expected = pd.DataFrame({"return": RETURNS, "var": 2.0, "es": 3.0}, DAYS.as_unit("ns"))
    pd.testing.assert_frame_equal(read(columns, **options), expected, check_freq=False)


def test_the_pit_of_a_loss_is_turned_round(read):
    pit = pd.Series(RETURNS).rank().to_numpy() / 101
    table = read({"loss": -RETURNS, "var": 2, "u": 1 - pit, "s": 1.1}, pit_column="u", sigma_column="s")
    assert table["pit"].to_numpy() == pytest.approx(pit) and table["sigma"].eq(1.1).all()


def test_the_reports_own_forecasts(read):
    table = read(REPORT, var_column="VaR 1% | GARCH t")
    assert list(table) == ["return", "var"] and table["var"].eq(2.6).all()
    assert table.attrs["reading"]["es"].startswith("not read")


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"pnl": RETURNS, "VaR_95": 1, "VaR_99": 2}, {}, "'VaR_95', 'VaR_99'.*--var-column 'VaR_99'"),
        ({"pnl": RETURNS, "VaR_95": 1}, {}, "--alpha 0.05"),
        ({"pnl": RETURNS, "var": 1, "ES 97.5": 2}, {"es_column": "ES 97.5"}, "--alpha 0.025"),
        ({"x": RETURNS, "var": 1}, {}, "--return-column"),
        ({"x": RETURNS, "var": 1}, {"return_column": "x", "loss_column": "x"}, "not both"),
        ({"x": RETURNS, "var": 1}, {"return_column": "var"}, "cannot be both"),
        (REPORT, {}, "--var-column"),
        (REPORT, {"var_column": 3, "es_column": "ES 2.5% | Normal"}, "different levels"),
        (REPORT, {"var_column": "VaR 1% | EGARCH t"}, "is empty"),
        ({"return": RETURNS, "var": [2] * 50 + [None] + [2] * 49}, {}, "line 52: 'var' has no value"),
    ],
)
def test_what_is_unclear_is_asked(read, columns, options, message):
    with pytest.raises(tb.InputError, match=message):
        read(columns, **options)


def test_blanks_at_either_end_are_dropped_and_told(read):
    table = read({"return": RETURNS, "var": [None] * 20 + [2] * 80})
    assert table.index.equals(DAYS[20:]) and "20 of warm-up" in table.attrs["reading"]["rows skipped"]
    with pytest.warns(DataWarning, match="1 at the end"):
        assert read({"return": [*RETURNS[:-1], None], "var": 2}).index.equals(DAYS[:-1])


def test_no_dates(read):
    with pytest.warns(DataWarning, match="no dates"):
        table = read({"return": RETURNS, "var": [None] * 20 + [2.5] * 80}, dated=False)
    assert list(table.index) == list(range(21, 101))
    assert table["return"].to_numpy() == pytest.approx(RETURNS[20:])


def test_the_command_takes_the_columns(tmp_path):
    pd.DataFrame({"a": -RETURNS, "b": 1.5}, DAYS).to_csv(tmp_path / "f.csv")
    options = ["--alpha", 0.05, "--loss-column", "a", "--var-column", "b", "--format", "csv"]
    done = tailbook("backtest", tmp_path / "f.csv", *options)
    expected = tb.backtest(pd.DataFrame({"return": RETURNS, "var": 1.5}), 0.05)["statistic"]
    assert pd.read_csv(io.StringIO(done.stdout))["statistic"].tolist() == pytest.approx(expected.tolist())
    assert "return: 'a', losses" in done.stderr
