"""Workbooks, encodings, and text that a spreadsheet could run."""

import csv
import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tailbook as tb
from tailbook_compendium.files import write_csv

DAYS = pd.bdate_range("2020-01-06", periods=5)
PRICES = [100.5, 101.25, 99.75, 102.0, 101.5]
EXPECTED = 100 * np.diff(np.log(PRICES))


def workbook():
    book = openpyxl.Workbook(iso_dates=True)
    for row in [["Date", "Close"], *zip(DAYS.date, PRICES, strict=True)]:
        book.active.append(row)
    return book


def test_strict_open_xml(tmp_path):
    workbook().save(tmp_path / "usual.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "usual.xlsx") as usual,
        zipfile.ZipFile(tmp_path / "s.xlsx", "w") as strict,
    ):
        for part in usual.namelist():
            text = usual.read(part).decode()
            for family in ("spreadsheetml", "officeDocument"):
                text = text.replace(
                    f"schemas.openxmlformats.org/{family}/2006", f"purl.oclc.org/ooxml/{family}"
                )
            strict.writestr(part, text)
    returns = tb.read_returns(tmp_path / "s.xlsx")
    assert returns.to_numpy() == pytest.approx(EXPECTED) and returns.index.equals(DAYS[1:])


def test_xls():
    returns = tb.read_returns(Path(__file__).with_name("prices.xls"))  # DAYS and PRICES, written by xlwt
    assert returns.to_numpy() == pytest.approx(EXPECTED) and returns.index.equals(DAYS[1:])


def test_a_stray_cell_in_the_far_corner_does_not_exhaust_memory(tmp_path):
    book = workbook()
    book.active["XFD1048576"] = 1
    book.save(tmp_path / "b.xlsx")
    with pytest.raises(tb.InputError, match="stray cell"):
        tb.read_returns(tmp_path / "b.xlsx")


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("gbk", "日期,开盘,收盘"),
        ("big5", "日期,開盤價,收盤價"),
        ("shift_jis", "日付,始値,終値"),
        ("euc_kr", "날짜,시가,종가"),
        ("cp932", "データ,ファンドの基準価額,ファンドの純資産総額"),
        ("cp1251", "Дата,Открытие,Закрытие"),
        ("cp1252", "Date,Opening (£),Clôture"),
    ],
)
def test_code_pages(tmp_path, encoding, header):
    body = "".join(f"\n{day:%F},7,{price}" for day, price in zip(DAYS, PRICES, strict=True))
    (tmp_path / "a.csv").write_bytes((header + body).encode(encoding))
    assert list(tb.data.read_table(tmp_path / "a.csv")) == header.split(",")[1:]


@pytest.mark.parametrize("text", ["Close;=1+1", "a\t@x", 'a,b;"=1"', "a; =1", "a\n+b", "=1;-2+3"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_delimiter_uncovers_a_formula(text, delimiter):
    written = io.StringIO()
    write_csv(pd.DataFrame({"topic": ["column"], text: [text]}), written)
    cells = [cell for row in csv.reader(io.StringIO(written.getvalue()), delimiter=delimiter) for cell in row]
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]


def test_prose_with_semicolons_is_written_as_it_is():
    written = io.StringIO()
    write_csv(pd.DataFrame({"note": ["ours is 2; -1 in print; a = b"]}), written)
    assert written.getvalue() == "note\nours is 2; -1 in print; a = b\n"
