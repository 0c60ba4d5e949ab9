"""A parameter that a notebook accepts is applied, refused, or reported as not used."""

import json

import nbformat
import numpy as np
import pandas as pd
import pytest

import tailbook as tb
from tailbook_compendium import paths
from tailbook_compendium.profiles import settings
from tailbook_compendium.reporting import Chapter, chapter

# The file begins before the quick profile's dates, and ends after those of every document.
DAYS = pd.bdate_range("1990-01-01", "2024-12-31", name="Date")
PRICE = {"column": "A", "kind": "prices"}


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("own") / "prices.csv"
    moves = np.random.default_rng(0).normal(0, 0.01, (len(DAYS), 2))
    pd.DataFrame(100 * np.exp(moves.cumsum(axis=0)), DAYS, ["A", "B"]).to_csv(path)
    return str(path)


@pytest.fixture
def finished(tmp_path, monkeypatch):
    """Call it to finish a chapter, and get the text at the top of the notebook and the record."""
    shown = []

    monkeypatch.setenv("TAILBOOK_OUT", str(tmp_path))
    monkeypatch.setattr(chapter, "say_later", lambda: shown.append)

    def finish(run):
        Chapter.finish(run, "Done.")
        return shown[-1], json.loads((tmp_path / "run.json").read_text())

    return finish


def opened(study, profile="quick", **changes):
    return Chapter(study, settings(study, profile) | changes)


def run_notebook_until(name, study, **changes):
    """Execute a notebook's cells until one defines ``name``, and return what they have defined."""
    namespace = {}
    for cell in nbformat.read(paths.NOTEBOOKS / f"{study}.ipynb", 4).cells:
        if cell.cell_type == "code" and name not in namespace:
            exec(cell.source, namespace)
        if "parameters" in cell.metadata.get("tags", []):
            namespace.update(changes)
    return namespace


@pytest.mark.parametrize("profile", ["quick", "paper"])
def test_default_dates_and_assets_leave_a_file_whole_and_are_reported(file, finished, profile):
    run = opened("scoring-model-risk", profile, data_file=file, data_options=PRICE)
    assert run.own_returns().index.equals(DAYS[1:])
    top, record = finished(run)
    assert set(record["not_used"]) == {"assets", "start", "end"}
    for name in record["not_used"]:
        assert top.count(f"`{name}` = ") == top.count(f"**Not used:** `{name}` = ") == 1


def test_a_date_that_is_set_cuts_the_file_and_the_other_does_not(file, finished):
    run = opened("model-risk-measures", data_file=file, data_options=PRICE, end="2014-12-31")
    assert list(run.own_returns().index[[0, -1]]) == [DAYS[1], pd.Timestamp("2014-12-31")]
    top, record = finished(run)
    assert "`end` = 2014-12-31" in top
    assert list(record["not_used"]) == ["start"]
    assert record["series"]["your data"]["last"] == "2014-12-31"


def test_a_default_date_is_applied_if_the_runner_says_that_it_was_named(file, monkeypatch):
    monkeypatch.setenv("TAILBOOK_CHOSEN", "data_file end")
    returns = opened("model-risk-measures", data_file=file, data_options=PRICE).own_returns()
    assert list(returns.index[[0, -1]]) == [DAYS[1], pd.Timestamp("2018-05-30")]


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        ({"end": "1980-01-01"}, "runs from 1990-01-02 to 2024-12-31"),
        ({"start": "2020-01-01", "end": "2019-01-01"}, "no day is left"),
        ({"start": "last spring"}, "must be dates"),
    ],
)
def test_dates_that_cannot_cut_the_file_are_refused(file, dates, message):
    with pytest.raises(tb.InputError, match=message):
        opened("model-risk-measures", data_file=file, data_options=PRICE, **dates).own_returns()


def test_options_with_no_file_are_reported_and_volumes_are_refused(file, finished):
    top, record = finished(opened("primer", data_options=PRICE))
    assert list(record["not_used"]) == ["data_options"]
    assert "has this book's settings" in top
    with pytest.raises(tb.InputError, match="needs a data_file"):
        opened("systemic-risk", volume_file=file)


def test_amounts_in_a_currency_are_refused(monkeypatch):
    amounts = pd.Series(1e4, DAYS)
    amounts.attrs = {"unit": "USD", "reading": {}}
    monkeypatch.setattr(chapter, "read_returns", lambda _: amounts)
    with pytest.raises(tb.InputError, match="percent returns"):
        opened("primer", data_file="pnl.csv").own_returns()


def test_a_panel_and_its_volumes_are_cut_at_the_dates_that_are_set(file):
    found = run_notebook_until(
        "portfolios", "systemic-risk", data_file=file, volume_file=file, start="2020-01-02", end="2021-12-31"
    )
    assert set(found["portfolios"]) == {"sum", "weighted", "1/N"}
    for returns in found["portfolios"].values():
        assert returns.index.equals(pd.bdate_range("2020-01-03", "2021-12-31"))


@pytest.mark.parametrize("study", ["distribution-vs-volatility", "evt-es-tests"])
def test_more_forecast_days_than_the_sample_allows_are_reported(file, finished, study):
    found = run_notebook_until("grade", study, data_file=file, data_options=PRICE, start="2022-01-01")
    assert found["days"] == len(DAYS[DAYS.year >= 2022]) // 2
    assert f"{found['days']} days" in finished(found["study"])[1]["not_used"]["forecast_days"]


@pytest.mark.parametrize(
    ("study", "changes", "message"),
    [
        ("model-risk-measures", {"crisis_start": "2015-01-01"}, "is after crisis_end"),
        ("model-risk-measures", {"end": "2012-12-31"}, "Too short: after"),
        ("synthesis", {"stress_start": "2010-01-01"}, "between first_test_day and end"),
    ],
)
def test_periods_that_do_not_fit_the_sample_are_refused(study, changes, message):
    with pytest.raises(tb.InputError, match=message):
        run_notebook_until("returns" if study == "synthesis" else "too_short", study, **changes)


def test_degenerate_forecasts_are_listed_at_the_top_in_place_of_a_warning(finished, sp500, recwarn):
    run = opened("primer")
    days = run.map(
        lambda w: tb.rolling_forecast(sp500, tb.CornishFisher(), w).degenerate.sum(), [500, 1000], "CF"
    )
    top, record = finished(run)
    assert record["degenerate"] == {"Cornish-Fisher (outside its domain)": sum(days)}
    assert f"{sum(days):,} of Cornish-Fisher" in top and not recwarn.list


def test_each_file_of_a_folder_is_read_and_tested_and_a_bad_one_is_named(file, tmp_path):
    prices = pd.read_csv(file, index_col="Date")
    prices["A"].iloc[-800:].to_csv(tmp_path / "long.csv")
    prices["B"].iloc[-400:].to_csv(tmp_path / "short.csv")
    found = run_notebook_until("results", "since-publication", data_file=str(tmp_path))
    assert {(task.study, task.name) for task, measured in found["results"] if measured.terms} == {
        ("systemic-risk", "long.csv"),
        ("model-risk-measures", "long.csv"),
        ("model-risk-measures", "short.csv"),
    }
    (tmp_path / "notes.txt").write_text("Ask the desk for more.")
    with pytest.raises(tb.InputError, match=r"notes\.txt"):
        opened("since-publication", data_file=str(tmp_path)).own_series()
    (tmp_path / "empty").mkdir()
    with pytest.raises(tb.InputError, match="is empty"):
        opened("since-publication", data_file=str(tmp_path / "empty")).own_series()
