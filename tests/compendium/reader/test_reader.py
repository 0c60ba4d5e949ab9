import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import tailbook

import tailbook as tb
from tailbook.support.errors import DataWarning
from tailbook_compendium.files import write_csv
from tailbook_compendium.reader import rows

DAYS = pd.bdate_range("2020-01-06", periods=40)
PRICES = (990 * np.exp(np.random.default_rng(0).normal(0.002, 0.01, 40).cumsum())).round(2)
EXPECTED = 100 * np.diff(np.log(PRICES))


def lines(header, pattern, reverse=False, values=PRICES):
    body = [
        pattern.format(d=d, p=p, o=p + 1.5 + i % 3, i=i)
        for i, (d, p) in enumerate(zip(DAYS, values, strict=True))
    ]
    return "\n".join([header, *(body[::-1] if reverse else body)]) + "\n"


CLEAN = lines("Date,Close", "{d:%F},{p}")
GERMAN = lines("Kurse für März;\n;\nDatum;Schluss", "{d:%d/%m/%Y};{p:,.2f} €").translate(
    str.maketrans(",./", ".,.")
)
FORMS = {
    "yahoo": lines(
        "Date,Open,Close,Adj Close,Volume\n2020-01-03,null,null,null,null", "{d:%F},{o},{o},{p},100"
    ),
    "yfinance": lines(
        "Price,Close,High,Volume\nTicker,^GSPC,^GSPC,^GSPC\nDate,,,", "{d:%F} 00:00:00-05:00,{p},{o},5"
    ),
    "fred": lines("DATE,SP500\n2020-01-03,.", "{d:%F},{p}"),
    "fred new": lines("observation_date,DCOILWTICO", "{d:%F},{p}") + "2020-03-02,\n",
    "stooq": lines("<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>,<VOL>", "X.US,D,{d:%Y%m%d},000000,{o},{p},7"),
    "investing": lines(
        '\ufeff"Date","Price","Open","Vol.","Change %"',
        '"{d:%m/%d/%Y}","{p:,.2f}","{o:,.2f}","1.2M","0.1%"',
        True,
    ),
    "nasdaq": lines("Date,Close/Last,Volume,Open", "{d:%m/%d/%Y},${p},12,${o}", True),
    "cp1252": GERMAN.encode("cp1252"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "month names": lines("DATE,PRICE", '"{d:%b %d, %Y}",{p}'),
    "short years": lines("date,price", "{d:%d/%m/%y},{p}"),
    "day-month-name": lines("date,price", "{d:%d-%b-%y},{p}"),
    "serial": lines("Date,Close", "4{i:04},{p}"),
    "no header": CLEAN.partition("\n")[2],
    "row numbers": lines(",when,fund", "{i},{d:%F},{p}"),
    "title and footer": "Exported,2021-05-05\n\n" + CLEAN + "\nSource: somewhere\nTotal,3.5\n",
    "repeated row": CLEAN + CLEAN.splitlines()[-1],
}


def read(tmp_path, content, **options):
    path = tmp_path / "file.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return tb.read_returns(path, **options)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_returns(tmp_path, form):
    returns = read(tmp_path, FORMS[form])
    assert returns.to_numpy() == pytest.approx(EXPECTED)
    assert form == "serial" or returns.index.equals(DAYS[1:])


@pytest.mark.filterwarnings("ignore:.*taken as decimals")
@pytest.mark.parametrize(("pattern", "scale"), [("{p}", 1), ("{p}", 0.01), ("{p}%", 1)])
def test_returns_come_out_in_percent(tmp_path, pattern, scale):
    returns = read(tmp_path, lines("date,x", "{d:%F}," + pattern, values=scale * np.append(0, EXPECTED)))
    assert returns.to_numpy()[1:] == pytest.approx(EXPECTED)


def test_kenneth_french(tmp_path):
    first = lines(
        "This file was created, by a script.\n\n,Mkt-RF,SMB,RF",
        "{d:%Y%m%d}, {p:.2f}, 0.5, 0.01",
        values=np.append(-99.99, EXPECTED),
    )
    for second in (
        "\n Annual Factors\n,Mkt-RF,SMB,RF\n 2020, 23.6, 13.1, 0.4\n",
        "\n Equal Weighted\n,Mkt-RF,SMB,RF\n20200106,1,2,3\n",
    ):
        returns = read(tmp_path, first + second + "\nCopyright 2021\n")
        assert returns.to_numpy() == pytest.approx(EXPECTED.round(2))
        assert "1 with no value (line 4)" in returns.attrs["reading"]["rows skipped"]
    assert read(tmp_path, first, column="rf").eq(0.01).all()


def test_workbooks_and_several_columns(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["Prices"],
        [],
        ["Day", "A", "B"],
        *[[d, p, 2 * p] for d, p in zip(DAYS, PRICES, strict=True)],
    ]:
        book.active.append(row)
    book.save(tmp_path / "b.xlsx")
    with pytest.raises(tb.InputError, match=r"'A', 'B'.*--column"):
        tb.read_returns(tmp_path / "b.xlsx")
    assert tb.read_returns(tmp_path / "b.xlsx", ["a", "B"])["B"].to_numpy() == pytest.approx(EXPECTED)
    assert tb.data.read_table(tmp_path / "b.xlsx")["A"].to_numpy() == pytest.approx(PRICES)


def changed(line, text):
    parts = CLEAN.splitlines()
    return "\n".join([*parts[: line - 1], text, *parts[line:]])


EARLY = "\n".join(lines("Date,Close", "{d:%d/%m/%Y},{p}").splitlines()[:6])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (EARLY, r"line 2: .*ambiguous.*--dates dmy"),
        (CLEAN + "2020-01-08,5\n", "lines 4 and 42.*conflicting"),
        (changed(7, "2020-01-13,0"), "line 7: the price 0"),
        (changed(7, "2020-01-13,-3"), "line 7: the price -3"),
        (changed(7, "2020-01-13,12x"), "line 7: '12x'"),
        (changed(2, "2020-01-06,#DIV/0!x"), "line 2: '#DIV"),
        (changed(7, "2020-02-31,1000"), "line 7: '2020-02-31' is not a date"),
        (changed(2, "2020-13-45,1000"), "line 2: '2020-13-45' is not a date"),
        (changed(41, "2020-02-3x,1000"), "line 41"),
        (changed(7, "2020-01-13,1,000.5"), "line 7 has 3 cells"),
        (changed(7, '2020-01-13,"1000,5"'), "line 7.*decimal mark"),
        (changed(7, '2020-01-13,"1000'), "line 7.*quotation mark"),
        ("Date;Close\n2020-01-13;1,001\n2020-01-14;998\n2020-01-15;997\n2020-01-16;999", "line 2.*--decimal"),
        ("<!DOCTYPE html><html><body>Too many requests", "HTML page"),
        ("Date,Close\n2020-01-13,5\n2020-01-14,6", "too few rows"),
        ("", "empty"),
        (b"PK\x03\x04 broken", "not a readable xlsx"),
        (bytes(range(256)), "binary"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_what_is_wrong_or_ambiguous_is_named(tmp_path, content, message):
    with pytest.raises(tb.InputError, match=message):
        read(tmp_path, content)


def test_options_override_each_choice(tmp_path):
    assert read(tmp_path, EARLY, dates="dmy").index.equals(DAYS[1:5])
    assert read(tmp_path, lines("d,p", "{d:%d%m%Y},{p}"), dates="%d%m%Y").index.equals(DAYS[1:])
    assert read(tmp_path, CLEAN, kind="returns", units="decimal").iloc[0] == pytest.approx(100 * PRICES[0])
    assert read(tmp_path, FORMS["yahoo"], column=2).name == "Open"
    assert read(tmp_path, lines("Дата,Цена", "{d:%F},{p}").encode("cp1251"), encoding="cp1251").name == "Цена"
    two = lines("settled,traded,p", "2019-01-01,{d:%F},{p}")
    assert read(tmp_path, two, date_column="traded").index.equals(DAYS[1:])


def test_a_split_gets_a_warning(tmp_path):
    with pytest.warns(DataWarning, match=r"line 22.*unadjusted split"):
        read(tmp_path, lines("Date,Close", "{d:%F},{p}", values=PRICES / np.repeat([1, 2], 20)))


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(rows.MAX_BYTES + 1)
    with pytest.raises(tb.InputError, match="limit of 50 MB"):
        tb.read_returns(tmp_path / "huge.csv")


def test_text_is_not_written_as_a_formula():
    text = io.StringIO()
    write_csv(pd.DataFrame({"=a": ["=1+1", "@x", "-2.5", -1.0]}), text)
    assert text.getvalue().split() == ["'=a", "'=1+1", "'@x", "-2.5", "-1"]


def test_the_command(tmp_path):
    (tmp_path / "a.csv").write_bytes(FORMS["cp1252"])
    done = tailbook("returns", tmp_path / "a.csv")
    printed = pd.read_csv(io.StringIO(done.stdout))
    assert list(printed) == ["date", "return"] and printed["date"][0] == "2020-01-07"
    assert printed["return"].to_numpy() == pytest.approx(EXPECTED)
    assert "column: 'Schluss'" in done.stderr and "holds: prices" in done.stderr
    missing = tailbook("returns", tmp_path / "none.csv")
    assert missing.returncode == 1 and missing.stderr.startswith("Error: none.csv: it cannot be opened")
