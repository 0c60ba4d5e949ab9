"""Long tables, tables side by side, unusual dates, bars and files with no dates."""

import numpy as np
import pandas as pd
import pytest
from helpers import tailbook

import tailbook as tb
from tailbook.support.errors import DataWarning

pytestmark = pytest.mark.filterwarnings("error::tailbook.support.errors.DataWarning")

DAYS = pd.bdate_range("2022-02-14", periods=40)
A, B = (50 * np.exp(np.random.default_rng(2).normal(0, 0.01, (2, 40)).cumsum(axis=1))).round(2)


def log_returns(prices):
    return pytest.approx(100 * np.diff(np.log(prices)))


def rows(pattern):
    return [
        pattern.format(d=d, a=a, b=b, s=int(d.timestamp()), i=i)
        for i, (d, a, b) in enumerate(zip(DAYS, A, B, strict=True))
    ]


@pytest.fixture
def read(tmp_path):
    def read(lines, **options):
        (tmp_path / "file.csv").write_text("\n".join(lines), encoding="utf-8")
        return tb.read_returns(tmp_path / "file.csv", **options)

    return read


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Year,Month,Day,Close", "{d.year},{d.month},{d.day},{a}"),
        ("day,month,year,x", "{d.day},{d:%b},{d.year},{a}"),
        ("time,close", "{s},{a}"),
        ("time,close", "{s}.0,{a}"),
        ("timestamp,close", "{s}123,{a}"),
        ("timestamp,close", "{s}123456,{a}"),
        ("timestamp,close", "{s}123456789,{a}"),
        ("date,close", "{d:%Y%m%d}163000,{a}"),
        ("", "{s}000,{a}"),
        ("", "{s}000,{b},{b},{b},{a},10.5,{s}999,1000.5,12,5.1,500.2,0"),
        ("", "{s}000000,{b},{b},{b},{a},10.5,{s}999999,1000.5,12,5.1,500.2,0"),
        ("Date,Open,Expiry,Close", "{d:%F},{b},2022-06-17,{a}"),
    ],
)
def test_ways_to_give_a_date(read, header, pattern):
    returns = read([header, *rows(pattern)])
    assert returns.to_numpy() == log_returns(A) and returns.index.equals(DAYS[1:])


def test_a_wrong_day_in_split_dates_is_named(read):
    with pytest.raises(tb.InputError, match="line 42: '2022-4-31' is not a date"):
        read(["Year,Month,Day,Close", *rows("{d.year},{d.month},{d.day},{a}"), "2022,4,31,50"])


def test_a_long_table(read, tmp_path):
    lines = ["date,ticker,close", *sorted(rows("{d:%F},AAA,{a}") + rows("{d:%F},BBB,{b}"))]
    with pytest.raises(tb.InputError, match=r"'AAA', 'BBB'.*--security"):
        read(lines)
    with pytest.raises(tb.InputError, match=r"no row has the security 'CCC'.*'AAA'"):
        read(lines, security="CCC")
    chosen = read(lines, security="bbb")
    assert chosen.to_numpy() == log_returns(B) and chosen.name == "BBB"
    assert "security: AAA" in tailbook("returns", tmp_path / "file.csv", "--security", "AAA").stderr
    assert read(["date,which,close", *lines[1:]], security="AAA").to_numpy() == log_returns(A)


def test_securities_are_not_mixed_in_silence(read):
    with pytest.raises(tb.InputError, match="--security"):
        read(["time,symbol,price", *rows("{d:%F} 10:00,AAA,{a}"), *rows("{d:%F} 11:00,BBB,{b}")])
    with pytest.warns(DataWarning, match="read as one series"):
        read(["date,ticker,close", *rows("{d:%F},OLD,{a}")[:20], *rows("{d:%F},NEW,{a}")[20:]])


def test_crsp_prices(read):
    lines = ["PERMNO,date,PRC", *rows("11,{d:%Y%m%d},{b}"), *rows("12,{d:%Y%m%d},-{a}")]
    returns = read(lines, security=12)
    assert returns.to_numpy() == log_returns(A) and returns.name == "PERMNO 12"


@pytest.mark.parametrize(
    ("header", "gap", "name"),
    [
        (["AAA Index,,,BBB Index,", "Date,PX_LAST,,Date,PX_LAST"], ",,", "BBB Index"),
        (["AAA Index,,BBB Index,"], ",", "BBB Index"),
        (["Date,AAA,Date.1,BBB"], ",", "BBB"),
        (["AAA date,AAA,BBB date,BBB"], ",", "BBB"),
    ],
)
def test_each_security_keeps_its_own_dates(read, header, gap, name):
    shorter = [*rows("{d:%F},{a}")[15:], *[","] * 15]
    lines = [*header, *(f"{one}{gap}{two}" for one, two in zip(shorter, rows("{d:%F},{b}"), strict=True))]
    second = read(lines, column=name)
    assert second.to_numpy() == log_returns(B) and second.index.equals(DAYS[1:]) and second.name == name
    assert read(lines, column=3 + len(gap)).equals(second)
    assert read(lines, column=2).index.equals(DAYS[16:])


def test_a_doubtful_second_column_of_dates_warns(read):
    with pytest.warns(DataWarning, match="beside 'Settled'.*--date-column"):
        returns = read(["Traded,Open,Settled,Close", *rows("{d:%F},{b},2023-{d:%m-%d},{a}")])
    assert returns.index.equals(DAYS[1:])


@pytest.mark.parametrize(
    ("header", "last", "earlier"),
    [
        ("time,close", "{d:%F}T16:00:00,{a}", "{d:%F}T09:30:00,{b}"),
        ("time,close", "{d:%m/%d/%Y} 4:00 PM,{a}", "{d:%m/%d/%Y} 9:30 AM,{b}"),
        ("Date,Time,Close", "{d:%F},16:00,{a}", "{d:%F},9:30,{b}"),
        ("<DATE>,<TIME>,<CLOSE>", "{d:%Y%m%d},160000,{a}", "{d:%Y%m%d},093000,{b}"),
        ("time,close", "{s}900,{a}", "{s}100,{b}"),
    ],
)
def test_bars_give_each_days_last(read, header, last, earlier):
    with pytest.warns(DataWarning, match="each day's last was taken"):
        returns = read([header, *rows(last), *rows(earlier)])
    assert returns.to_numpy() == log_returns(A) and returns.index.equals(DAYS[1:])


def test_the_last_intraday_return_is_not_the_days(read):
    with pytest.raises(tb.InputError, match="several values a day"):
        read(["time,return", *rows("{d:%F} 10:00,0.{i}"), *rows("{d:%F} 11:00,-1.{i}")])


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (["AAA BBB", *rows("{a} {b}")], {"column": "AAA"}),
        (["A title", "AAA,BBB", *rows("{a},{b}"), "Mean,50"], {"column": "AAA"}),
        (['"AAA" "BBB"', *rows('"{i}" {a} {b}')], {"column": "AAA"}),
        ([",0", *rows("{i},{a}")], {}),
        (rows("{b},{a}"), {"column": 2}),
        (["Kurs", *(line.replace(".", ",") for line in rows("{a}"))], {}),
    ],
)
def test_rows_with_no_dates_are_numbered(read, lines, options):
    with pytest.warns(DataWarning, match="no dates"):
        assert read(lines, **options).to_numpy() == log_returns(A)


@pytest.mark.parametrize(
    "lines", [["Date,Close", *rows("{d:%d%m%Y},{a}")], ["x,Close", *rows("2020w{i},{a}")]]
)
def test_dates_that_were_not_understood_are_not_ignored(read, lines):
    with pytest.raises(tb.InputError, match="--dates"):
        read(lines)


def test_names_come_from_a_ticker_row(read):
    lines = [",AAA.L,,BBB.L,", "Timestamp,Open,Close,Open,Close", *rows("{d:%F},1,{a},1,{b}")]
    with pytest.raises(tb.InputError, match=r"'Close AAA\.L', 'Close BBB\.L'"):
        read(lines)
    chosen = read(lines, column="BBB.L")
    assert chosen.to_numpy() == log_returns(B) and chosen.name == "BBB.L"
    assert read(["Price,Close", "Ticker,^DJI", "Date,", *rows("{d:%F},{a}")]).name == "^DJI"


def test_notes_under_the_header_are_not_names(read):
    notes = ["Dezimalstellen;zwei;", "Einheit;USD;", "Quelle;EZB;", "Stand vom;01.05.2022 16:00:00 Uhr;"]
    assert read([";RATE.D;RATE.D_FLAGS", *notes, *rows("{d:%F};{a};")]).name == "RATE.D"


def test_codes_saved_as_floats(read):
    lines = ["permno,date,price", *rows("11.0,{d:%F},{b}"), *rows("12.0,{d:%F},{a}")]
    assert read(lines, security=12).to_numpy() == log_returns(A)


def test_an_empty_column_is_named(read):
    with pytest.raises(tb.InputError, match="'Close' has 0 value"):
        read(["Date,Close", *rows("{d:%F},")])
