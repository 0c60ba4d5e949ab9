import io
import re

import numpy as np
import pandas as pd
import pytest
from helpers import tailbook

import tailbook as tb
from tailbook_compendium.cli import report_page as report

MARKUP = "=<b>x</b> *y* [a](b) '\\{z}"


@pytest.fixture
def prices(tmp_path, sp500):
    path = tmp_path / "my 'prices' {1}.csv"
    np.exp(sp500["2007":"2009"].cumsum() / 100).rename(MARKUP).to_csv(path)
    return path


def test_a_report_is_one_offline_page_with_the_librarys_numbers(prices, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    done = tailbook("report", prices, "--out", tmp_path, "--kind", "prices", "-p", "window", "300")
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "report.html").read_text()
    assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)', page))
    assert page.count("<img") >= 3 and "The summary appears" not in page and "<pre>" not in page
    assert "<b>x" not in page and "<em>y<" not in page and "&lt;b&gt;x" in page
    assert (tmp_path / "notes.txt").read_text() == "mine" and not list(tmp_path.glob(".tailbook*"))

    r = tb.read_returns(prices, kind="prices")
    tomorrow = pd.read_csv(tmp_path / "tomorrow.csv", index_col=0)
    assert tomorrow.loc["Historical simulation", "VaR 1%"] == pytest.approx(-r.iloc[-300:].quantile(0.01))
    assert pd.read_csv(tmp_path / "ranking.csv")["FZ0"].is_monotonic_increasing


def test_too_short_a_series_is_refused_in_words(prices, tmp_path):
    prices.write_text("".join(prices.read_text().splitlines(keepends=True)[:90]))
    done = tailbook("report", prices, "--kind", "prices", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1].startswith("Error: A report needs at least 100 returns")


def test_only_an_earlier_report_is_overwritten(prices, tmp_path):
    targets = [tmp_path / "ranking.csv"]
    targets[0].write_text("mine")
    with pytest.raises(tb.InputError, match="not part of an earlier report"):
        report._refuse_to_overwrite(targets, tmp_path, prices)
    (tmp_path / report.PAGE).write_text(report._HEAD)
    report._refuse_to_overwrite(targets, tmp_path, prices)
    with pytest.raises(tb.InputError, match="not part of an earlier report"):
        report._refuse_to_overwrite(targets, tmp_path, targets[0])


def test_a_report_on_a_stale_book_is_in_its_currency_and_leaves_out_what_broke_down(sp500, tmp_path):
    pnl = (20_000 * sp500["2006":"2008"]).round()
    pnl = pnl.mask(np.random.default_rng(0).random(len(pnl)) < 0.45, 0)
    pnl.rename("PnL (USD)").to_csv(tmp_path / "desk.csv")
    done = tailbook("report", tmp_path / "desk.csv", "--out", tmp_path, "-p", "refit_every", "20")
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "report.html").read_text()
    assert "<title>Risk report: desk</title>" in page and '<td class="fails">✗ no' in page
    assert "<pre>" not in page and "Warning:" not in page and ".py" not in re.sub('src="[^"]*"', "", page)

    ranking, tomorrow, flags = (
        pd.read_csv(tmp_path / f"{name}.csv", index_col=0) for name in ("ranking", "tomorrow", "flags")
    )
    assert (
        flags["APARCH Johnson"] == "stale prices"
    ).all() and "APARCH Johnson</strong> is degenerate" in page
    assert "Historical simulation" in ranking.index and flags[ranking.index].isna().all(axis=None)
    assert f"USD {tomorrow.loc[ranking.index[0], 'VaR 1%']:,.0f}" in page

    columns = ["--var-column", "VaR 2.5% | Normal", "--format", "csv"]
    tested = tailbook("backtest", tmp_path / "forecasts.csv", "--alpha", 0.025, *columns).stdout
    reported = pd.read_csv(tmp_path / "backtests.csv", index_col=0)["statistic"]
    again = pd.read_csv(io.StringIO(tested), index_col=0)["statistic"]
    assert again["acerbi_szekely_z2"] == pytest.approx(
        reported["Normal | ES 2.5% | acerbi_szekely_z2"], rel=1e-6
    )
