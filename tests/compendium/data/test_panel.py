"""A folder of stock files becomes a panel, and then a file of aggregates, with nothing lost in silence."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tailbook as tb
from tailbook_compendium.data import read_panel

pytestmark = pytest.mark.filterwarnings("error::tailbook.DataWarning")
ROOT = Path(__file__).parents[3]
HEADER = "Date,Close,Adj Close,Volume\n"
FILES = {
    "A.csv": HEADER + "2020-01-02,99,10,1\n2020-01-03,99,11,3\n2020-01-06,99,12,1\n",
    "BRK-B.csv": HEADER + "2020-01-03,99,18,1\n2020-01-02,99,20,1\n",  # newest first, then delisted
    "NA.csv": HEADER + "2020-01-02,null,null,null\n2020-01-03,99,100,1\n2020-01-06,99,110,1\n",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "stocks").mkdir()
    for name, text in FILES.items():
        (tmp_path / "stocks" / name).write_text(text)
    return tmp_path / "stocks"


def test_files_are_joined_by_date(folder):
    prices, volumes = read_panel(folder)
    assert list(prices) == list(volumes) == ["A", "BRK-B", "NA"]
    assert list(prices.index.day) == list(volumes.index.day) == [2, 3, 6]
    np.testing.assert_array_equal(prices, [[10, 20, np.nan], [11, 18, 100], [12, np.nan, 110]])
    np.testing.assert_array_equal(volumes, [[1, 1, np.nan], [3, 1, 1], [1, np.nan, 1]])


def test_stocks_are_chosen_however_they_are_spelt(folder):
    assert list(read_panel(folder, stocks="brk.b")[0]) == ["BRK-B"]
    with pytest.warns(tb.DataWarning, match="no file for Z"):
        assert list(read_panel(folder, stocks=["Z", "BRK_B"])[0]) == ["BRK-B"]


def test_each_file_uses_the_first_heading_that_it_has_and_the_layout(folder):
    (folder / "Z.csv").write_text("Date,Close,Volume\n02/01/2020,5,1\n03/01/2020,6,1\n")
    prices, _ = read_panel(folder, ["Adj Close", "Close"], stocks=["Z"], dates="dmy")
    assert prices["Z"].to_dict() == {pd.Timestamp("2020-01-02"): 5, pd.Timestamp("2020-01-03"): 6}
    assert read_panel(folder, ["Adj Close", "Close"], stocks=["A"])[0]["A"].tolist() == [10, 11, 12]


@pytest.mark.parametrize(
    ("name", "text", "message", "prices_kept"),
    [
        ("Z.txt", FILES["A.csv"], "not CSV files: Z.txt", 0),
        ("Z.csv", HEADER + "2020-01-02,1,0,1\n2020-01-03,1,5,1\n", r"Z.csv: 1 price.*2020-01-02", 1),
        ("Z.csv", HEADER + "2020-01-02,1,-999,1\n2020-01-03,1,5,1\n", "-999 taken for a missing", 1),
        ("Z.csv", HEADER + "2020-01-02,1,,1\n2020-01-03,1,,1\n", "Z.csv: it has no price", 0),
        ("Z.csv", FILES["A.csv"] + "2020-01-06,99,12,1\n", "Z.csv: rows were skipped: 1 that repeat", 3),
        ("Z.csv", FILES["A.csv"] + "Source: a vendor\n", "Z.csv: rows were skipped: 1 below", 3),
        ("Z.csv", "Date,Adj Close\n2020-01-02,4\n2020-01-03,5\n", "Z.csv: .* no volumes", 2),
    ],
)
def test_what_is_left_out_is_named(folder, name, text, message, prices_kept):
    (folder / name).write_text(text)
    with pytest.warns(tb.DataWarning, match=message):
        prices, volumes = read_panel(folder)
    assert prices.count().sum() == 7 + prices_kept
    assert prices.index.equals(volumes.index) and prices.columns.equals(volumes.columns)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("BRK.B.csv", FILES["A.csv"], "name the same stock"),
        ("Z.csv", "", "Z.csv: it is empty"),
        (
            "Z.csv",
            "Date,Close,Volume\n2020-01-02,1,1\n2020-01-03,1,1\n",
            "Z.csv: there is no column 'Adj Close'",
        ),
        ("Z.csv", "Adj Close,Volume\n1.5,1\n2.5,1\n", "Z.csv: it has no column of dates"),
        ("Z.csv", FILES["A.csv"] + "2020-01-06,99,13,1\n", "Z.csv: .* conflicting"),
        ("Z.csv", FILES["A.csv"] + "2020-01-07,99,13,-1\n", "Z.csv: the volume is negative at 2020-01-07"),
        ("Z.csv", FILES["A.csv"] + "2020-01-07,99,abc,1\n", "Z.csv: line 5"),
        (
            "Z.csv",
            HEADER + "2020-01-02 10:00,1,4,1\n2020-01-02 11:00,1,5,2\n",
            "Z.csv: .* several values a day",
        ),
    ],
)
def test_a_bad_file_is_refused_by_name(folder, name, text, message):
    (folder / name).write_text(text)
    with pytest.raises(tb.InputError, match=message):
        read_panel(folder)


def test_a_folder_with_nothing_to_read_is_refused(folder):
    with pytest.raises(tb.InputError, match="not a folder"):
        read_panel(folder / "A.csv")
    with pytest.raises(tb.InputError, match="no CSV file of the stocks"):
        read_panel(folder, stocks=["Z"])


def make_aggregates(folder, *options):
    out = folder.parent / "aggregates.csv"
    runpy.run_path(str(ROOT / "tools" / "make_aggregates.py"))["main"]([str(folder), str(out), *options])
    return pd.read_csv(out, index_col="date")


def test_the_tool_writes_the_committed_layout(folder):
    daily = make_aggregates(folder)
    committed = pd.read_csv(ROOT / "data" / "derived" / "us-aggregates-2018.csv", index_col="date")
    assert daily.columns.equals(committed.columns)
    assert list(daily.index) == ["2020-01-02", "2020-01-03", "2020-01-06"]
    by_hand = [
        [2, 30, 30, 2, np.nan, np.nan],
        [3, 129, 151, 5, np.log(0.99) / 2, np.log(29 / 30)],
        [2, 122, 122, 2, np.log(1.2) / 2, np.log(122 / 111)],
    ]
    np.testing.assert_allclose(daily, by_hand, rtol=1e-9)


def test_the_tool_prints_what_it_leaves_out(folder, capsys):
    days = pd.bdate_range("2020-01-02", periods=30, name="Date")
    for name, prices in {"CAL": 2.0, "MIXED": np.resize([1.0, 5.0], 30), "UNLISTED": 7.0}.items():
        pd.DataFrame({"Adj Close": prices, "Volume": 1}, days).to_csv(folder / f"{name}.csv")
    (folder / "SATURDAY.csv").write_text(HEADER + "2020-01-04,1,1,1\n2020-01-11,1,1,1\n")
    (tickers := folder.parent / "tickers.csv").write_text("code\nA\nBRK_B\nNA\nCAL\nMIXED\nSATURDAY\n")
    options = ["--tickers", str(tickers), "--calendar", "CAL", "--start", "2020-01-03", "--drop", "BRK-B"]
    assert make_aggregates(folder, *options)["sum_price"].tolist() == [113, 124, *[2] * 27]
    said = [line.rpartition(": ")[2] for line in capsys.readouterr().out.splitlines()]
    assert said == ["3", "BRK-B", "SATURDAY", "MIXED", "3 stocks on 29 days"]


@pytest.mark.parametrize(
    ("options", "message"),
    [(["--drop", "Z"], "No file was read for Z"), (["--start", "2021-01-01"], "at least two days")],
)
def test_the_tool_ends_with_a_message_and_no_file(folder, capsys, options, message):
    with pytest.raises(SystemExit, match="1"):
        make_aggregates(folder, *options)
    assert message in capsys.readouterr().err and not (folder.parent / "aggregates.csv").exists()
