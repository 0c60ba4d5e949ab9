"""What a column holds, its units, and reading tailbook's own output."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import tailbook

import tailbook as tb
from tailbook.support.errors import DataWarning
from tailbook_compendium.reader.output import write_returns

# A warning that a test does not ask for is a false alarm.
pytestmark = pytest.mark.filterwarnings("error::tailbook.support.errors.DataWarning")

DAYS = pd.bdate_range("2021-01-04", periods=200, name="date")
PERCENT = np.random.default_rng(1).normal(0.05, 1.2, 200).round(3)
GROWTH = np.cumprod(1 + PERCENT / 100)
PNL = (PERCENT * 20_000).round()


@pytest.fixture
def read(tmp_path):
    def read(heading, values, dated=True, **options):
        pd.DataFrame({heading: values}, DAYS).to_csv(tmp_path / "fund.csv", index=dated)
        return tb.read_returns(tmp_path / "fund.csv", **options)

    return read


def with_value(values, value, at=50):
    return np.where(np.arange(len(values)) == at, value, values)


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Return (%)", PERCENT),
        ("return", PERCENT),
        ("x", [f"{value}%" for value in PERCENT]),
        ("return_decimal", PERCENT / 100),
        ("Return (bp)", PERCENT * 100),
        ("gross return", 1 + PERCENT / 100),
        ("Return cum dividend", PERCENT),
    ],
)
def test_clear_returns_raise_no_alarm(read, heading, values):
    returns = read(heading, values)
    assert returns.to_numpy() == pytest.approx(PERCENT)
    assert (returns.attrs["unit"], returns.attrs["log"]) == ("%", False)


@pytest.mark.parametrize(
    ("heading", "values", "expected", "message"),
    [
        ("return", PERCENT / 100, PERCENT, "--units percent"),
        ("mktrf", PERCENT / 100, PERCENT, "--units percent"),
        ("pct_change", PERCENT / 100, PERCENT, "--units percent"),
        ("return", PERCENT / 6, PERCENT / 6, "--units decimal"),
        ("return", PERCENT * 15, PERCENT * 15, "--units basis-points"),
        ("return", 1 + PERCENT / 100, PERCENT, "--kind gross"),
        ("Change", PERCENT, PERCENT, "--kind pnl"),
        ("desk", PNL, PNL, "--kind pnl"),
        ("PnL", PERCENT, PERCENT, "--kind returns"),
        ("loss", -PNL, PNL, "sign was reversed"),
        ("return", GROWTH - 1, 100 * (GROWTH - 1), "--kind cumulative"),
    ],
)
def test_a_guess_is_a_warning(read, heading, values, expected, message):
    with pytest.warns(DataWarning) as caught:
        returns = read(heading, values)
    assert returns.to_numpy() == pytest.approx(expected)
    assert message in str(caught[0].message) and message in returns.attrs["reading"]["warning 1"]


@pytest.mark.parametrize(
    ("heading", "values", "message"),
    [
        ("return", PERCENT / 11, "--units"),
        ("Return %", PERCENT / 100, "--units"),
        ("return", with_value(PERCENT / 50, -17), "--units"),
        ("x", 1 + PERCENT / 100, "--kind"),
        ("x", GROWTH - GROWTH[0], "--kind cumulative"),
    ],
)
def test_no_good_guess_is_a_question(read, heading, values, message):
    with pytest.raises(tb.InputError, match=message):
        read(heading, values)


@pytest.mark.parametrize("huge", [1.5, 3, 40, -0.9])
def test_one_huge_day_does_not_change_the_guess(read, huge):
    with pytest.warns(DataWarning):
        returns = read("return", with_value(PERCENT / 100, huge))
    assert returns.to_numpy() == pytest.approx(with_value(PERCENT, 100 * huge))


@pytest.mark.parametrize(
    ("heading", "values", "options"),
    [
        ("Cumulative return (%)", 100 * (GROWTH - 1), {}),
        ("cum_return", GROWTH - 1, {"units": "decimal"}),
        ("Cumulative return", GROWTH, {}),
        ("cumulative log return %", np.cumsum(PERCENT), {}),
        ("x", 100 * GROWTH, {"kind": "cumulative"}),
    ],
)
def test_cumulative_returns(read, heading, values, options):
    assert read(heading, values, **options).to_numpy() == pytest.approx(PERCENT[1:], abs=1e-9)


@pytest.mark.parametrize("heading", ["World Acc", "Accumulated NAV", "Cummins", "Gross"])
def test_prices_with_a_misleading_name(read, heading):
    assert read(heading, 40 * GROWTH).to_numpy() == pytest.approx(100 * np.diff(np.log(GROWTH)))


@pytest.mark.parametrize(
    ("heading", "values", "unit"),
    [
        ("PnL (USD)", PNL, "USD"),
        ("pnl_eur", PNL, "EUR"),
        ("Daily P&L", PNL, "currency units"),
        ("Result (CHF m)", PNL, "CHF m"),
        ("x", [f"£{value:,.0f}" if value > 0 else f"(£{-value:,.0f})" for value in PNL], "GBP"),
        ("Cumulative P&L", np.cumsum(PNL), "currency units"),
    ],
)
def test_profit_and_loss_stays_in_currency(read, heading, values, unit):
    pnl = read(heading, values)
    assert pnl.to_numpy()[-199:] == pytest.approx(PNL[1:])
    assert (pnl.attrs["unit"], pnl.attrs["log"]) == (unit, False)


def test_a_negative_price_has_two_remedies(read):
    prices = with_value(20 * GROWTH, -35)
    with pytest.raises(tb.InputError, match=r"line 52.*--price-changes.*--skip-nonpositive") as error:
        read("Oil", prices)
    assert "--kind returns" not in str(error.value)
    changes = read("Oil", prices, price_changes=True)
    assert changes.to_numpy() == pytest.approx(np.diff(prices)) and changes.attrs["unit"] == "currency units"
    skipped = read("Oil", prices, skip_nonpositive=True)
    assert skipped.to_numpy() == pytest.approx(100 * np.diff(np.log(np.delete(prices, 50))))
    assert skipped.attrs["log"] and "zero or less (line 52)" in skipped.attrs["reading"]["rows skipped"]


@pytest.mark.parametrize(
    "options",
    [{"kind": "pnl", "units": "percent"}, {"kind": "returns", "price_changes": True}, {"kind": "gross"}],
)
def test_options_that_do_not_fit_are_refused(read, options):
    with pytest.raises(tb.InputError, match="--kind"):
        read("x", PERCENT, **options)


@pytest.mark.parametrize(
    ("units", "code"),
    [
        *(("decimal", code) for code in (-66, -77, -88, -99, -99.99, "B", ".C")),
        *(("percent", code) for code in (-99.99, -999, -9999)),
    ],
)
def test_a_code_is_a_missing_value(read, units, code):
    values = list(PERCENT / 100 if units == "decimal" else PERCENT)
    values[50] = code
    assert read("RET", values, units=units).to_numpy() == pytest.approx(np.delete(PERCENT, 50))


def test_a_value_that_equals_a_code_is_kept(read):
    assert read("PnL", with_value(PNL, -999)).iloc[50] == -999
    assert read("x", with_value(PERCENT * 50, -99), kind="pnl").iloc[50] == -99
    with pytest.warns(DataWarning) as caught:
        assert read("return", with_value(PERCENT, -66)).iloc[50] == -66
    assert "missing value" in str(caught[0].message)
    with pytest.raises(tb.InputError, match="'B' in column 'Close' is not a number"):
        read("Close", ["B", *GROWTH[1:]])


def test_adjusted_prices_are_not_told_to_be_adjusted(read):
    halved = GROWTH / np.repeat([1, 2], 100)
    assert read("Adj Close", halved).min() < -60
    with pytest.warns(DataWarning, match="use adjusted prices"):
        read("Close", halved)
    with pytest.warns(DataWarning, match="a wrong value.*check it"):
        read("Adj Close", with_value(GROWTH, 100))


@pytest.mark.parametrize(
    ("heading", "name"), [("Adj Close", "fund"), ("price", "fund"), ("PX_LAST", "fund"), ("DAX", "DAX")]
)
def test_a_generic_heading_gives_way_to_the_name_of_the_file(read, heading, name):
    assert read(heading, GROWTH).name == name


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize(
    ("heading", "values", "options"),
    [
        ("Close", GROWTH, {}),
        ("Close", GROWTH**0.01, {}),
        ("Close", GROWTH**1e-5, {}),
        ("Close", GROWTH**0.09, {}),
        ("x", PERCENT * 40, {"units": "percent"}),
        ("x", 1 + PERCENT / 100, {"units": "percent"}),
        ("x", GROWTH / 100, {"units": "percent"}),
        ("x", with_value(PERCENT / 100, -0.9999), {"units": "decimal"}),
        ("PnL ($)", PNL, {}),
        ("x", PERCENT / 100, {"kind": "pnl"}),
        ("Fees, EUR m", GROWTH, {"kind": "pnl"}),
    ],
)
def test_own_output_comes_back_unchanged(read, tmp_path, heading, values, options, dated):
    warnings.simplefilter("ignore", DataWarning)  # they are checked in the reading
    first = read(heading, values, dated, **options)
    with (tmp_path / "r.csv").open("w") as file:
        write_returns(first, file)
    second = tb.read_returns(tmp_path / "r.csv")
    assert second.to_numpy() == pytest.approx(first.to_numpy(), rel=1e-11)
    assert second.index.equals(first.index) and second.attrs["unit"] == first.attrs["unit"]
    assert "--units" not in str(second.attrs["reading"]) and "--kind" not in str(second.attrs["reading"])


def test_quiet_returns_keep_the_header_and_stay_plain_numbers(read, tmp_path):
    expected = read("Close", GROWTH**0.01)
    printed = tailbook("returns", tmp_path / "fund.csv").stdout
    assert pd.read_csv(io.StringIO(printed))["return"].to_numpy() == pytest.approx(expected.to_numpy())
    (tmp_path / "r.csv").write_text(printed)
    again = tailbook("returns", tmp_path / "r.csv")
    assert printed.startswith("date,return\n") and again.stdout == printed and "Warning" not in again.stderr
