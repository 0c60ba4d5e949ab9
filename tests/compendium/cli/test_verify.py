"""`tailbook verify` passes another processor's rounding, and fails each kind of wrong answer."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import toy
from helpers import ROOT
from typer.testing import CliRunner

import tailbook as tb
from tailbook_compendium import paths
from tailbook_compendium.cli import app, results, rounding, runner
from tailbook_compendium.cli.entries import LABELS, entries, table_entries
from tailbook_compendium.files import read_text_table
from tailbook_compendium.profiles import paper_settings

# A short window and a kinked density: the fits that rounding moves.
KINKED = """
kinked = tb.rolling_forecast(study.returns(series, "2004", "2011"), tb.Model(innovations="ged"), 250)
risk = pd.DataFrame({"VaR": kinked.var(0.01), "ES": kinked.es(0.025), "sigma": kinked.sigma})
study.table("risk", risk.groupby(risk.index.strftime("%Y-%m")).mean());
"""


def verify(run, committed, *options):
    return CliRunner().invoke(app, ["verify", "--run", str(run), "--results", str(committed), *options])


def edit(path, change):
    change(read_text_table(path)).to_csv(path, index=False)


def scaled(table, factor, rows=slice(None), columns=slice(1, None)):
    table = table.copy()
    table.iloc[rows, columns] = (table.iloc[rows, columns].astype(float) * factor).astype(str)
    return table


TURNS = 'study.notice("", "This is no copy.", holds=not os.environ.get("TAILBOOK_NUDGE"))'


def test_a_processor_that_had_no_part_in_the_measurement_passes_unless_it_is_wrong(tmp_path, monkeypatch):
    toy.write_compendium(tmp_path, KINKED, "import os", TURNS)
    monkeypatch.setattr(paths, "NOTEBOOKS", tmp_path)
    monkeypatch.setattr(paths, "PUBLISHED", tmp_path)
    copies, there, committed = tmp_path / "copies", tmp_path / "there", tmp_path / "results"
    options = ["--out", str(copies), "--spreads", str(committed / "rounding")]
    done = CliRunner().invoke(app, ["rounding", "toy", *options])
    assert done.exit_code == 1 and "depends on rounding. toy: This is no copy." in done.output
    with pytest.raises(tb.InputError, match="nudged"):
        results.promote(copies / "paper" / "1-up", committed)
    results.promote(copies / "paper" / "unchanged", committed)
    runner.run_study("toy", "paper", {}, there, {"NUMBA_CPU_NAME": "generic"})

    done = verify(there, committed)
    assert done.exit_code == 0 and "The same, apart from rounding: toy." in done.output, done.output
    assert verify(there, committed, "--exact").exit_code == 1
    assert verify(there, committed, "--tolerance", "0.5").exit_code == 0

    edit(there / "toy" / "tables" / "risk.csv", lambda table: scaled(table, 1.2, slice(0, 1), slice(1, 2)))
    done = verify(there, committed)
    assert done.exit_code == 1 and "DIFFERENT" in done.output and "generic, not" in done.output


STUDY, TABLE = "model-risk-measures", "tables/table-3.csv"


@pytest.fixture
def run(tmp_path):
    """The committed results of one study, laid out as a run of it."""
    shutil.copytree(ROOT / "results" / STUDY, tmp_path / STUDY)
    for name in [*results.SUMMARIES, "tables.csv"]:
        rows = read_text_table(ROOT / "results" / name)
        rows[rows["study"] == STUDY].to_csv(tmp_path / STUDY / name, index=False)
    return tmp_path


def with_first_verdict(table, *choices):
    """The table with another verdict in its first row."""
    table.loc[0, "verdict"] = next(word for word in choices if word != table.loc[0, "verdict"])
    return table


WRONG_ANSWERS = {
    "one number by 20%": (TABLE, lambda table: scaled(table, 1.2, slice(0, 1), slice(1, 2))),
    "one of a smooth table by 1%": (
        "tables/table-1.csv",
        lambda table: scaled(table, 1.01, slice(0, 1), slice(1, 2)),
    ),
    "a table by 1%": (TABLE, lambda table: scaled(table, 1.01)),
    "a row by 1%": (TABLE, lambda table: scaled(table, 1.01, rows=slice(2, 3))),
    "a column by 1%": (TABLE, lambda table: scaled(table, 1.01, columns=slice(2, 3))),
    "a lost row": (TABLE, lambda table: table.iloc[1:]),
    "a blank": (TABLE, lambda table: table.replace(table.iloc[0, 1], "")),
    "a conclusion": ("claims.csv", lambda table: with_first_verdict(table, "holds", "fails")),
    "a lost conclusion": ("claims.csv", lambda table: table.iloc[1:]),
    "a verdict alone": ("scorecard.csv", lambda table: with_first_verdict(table, "matches", "differs")),
    "a lost printed number": ("scorecard.csv", lambda table: table.iloc[1:]),
}


@pytest.mark.parametrize(("file", "change"), WRONG_ANSWERS.values(), ids=WRONG_ANSWERS)
def test_a_wrong_answer_fails(run, file, change):
    edit(run / STUDY / file, change)
    done = verify(run, ROOT / "results")
    assert done.exit_code == 1 and f"The results are not the same: see {STUDY}." in done.output


@pytest.mark.parametrize("file", [TABLE, "claims.csv"])
def test_a_missing_table_fails(run, file):
    assert f"The same, apart from rounding: {STUDY}." in verify(run, ROOT / "results").output
    (run / STUDY / file).unlink()
    done = verify(run, ROOT / "results")
    assert (
        done.exit_code == 1
        and f"{file.removeprefix('tables/')}: " in done.output
        and "-> absent" in done.output
    )


def test_nothing_to_compare_fails(run):
    record = run / STUDY / "run.json"
    record.write_text(json.dumps(json.loads(record.read_text()) | {"parameters": {}}))
    done = verify(run, ROOT / "results")
    assert done.exit_code == 1 and "other parameters" in done.output and "Nothing could be" in done.output


def test_a_number_six_times_too_large_fails_with_a_few_lines_on_what_to_do(run):
    edit(run / STUDY / "tables" / "table-2.csv", lambda table: scaled(table, 6, slice(3, 4), slice(2, 3)))
    done = verify(run, ROOT / "results")
    assert (
        done.exit_code == 1 and "DIFFERENT in 1 value(s)" in done.output and "`make results`" in done.output
    )
    assert len(done.output.splitlines()) <= 6


def listed(**tables):
    texts = {
        (table, str(row), "x"): str(text)
        for table, column in tables.items()
        for row, text in enumerate(column)
    }
    return pd.Series(texts).rename_axis(LABELS)


def test_the_rule_is_tight_but_where_a_copy_moved(tmp_path):
    old = listed(smooth=[1, 100, "holds"], rough=[1, 100, 100, 100, "holds", "holds"])
    copy = listed(smooth=[1.00001, 100, "holds"], rough=[1.02, 100, 100, 100, "holds", "fails"])
    path = tmp_path / "spreads.csv"
    for measured in (copy, old):  # a later measurement only adds
        rounding.store_spreads(rounding.spreads(old, [measured], rounding.stored_spreads(path)), path)
    assert read_text_table(path)["spread"].tolist() == ["0.02", "borderline"]

    def wrong(new):
        return len(rounding.beyond_rounding(new, old, rounding.stored_spreads(path)))

    assert wrong(listed(smooth=[1.0009, 99.95, "holds"], rough=[1.15, 110, 90, 100, "holds", "partly"])) == 0
    assert wrong(listed(smooth=[1.002, "", "fails"], rough=[1.5, 120, 100, 100, "fails", "holds"])) == 6
    assert wrong(listed(smooth=[1, 100, "holds"], rough=[1, 101, 101, 101, "holds", "holds"])) == 3
    assert wrong(old.iloc[:-1]) == wrong(pd.concat([old, listed(another=[1])])) == 1


def test_a_verdict_on_a_printed_number_may_follow_its_value(run):
    def cross_the_line(table):
        table.loc[0, "reproduced"] = str(float(table.loc[0, "reproduced"]) * 1.0005)
        return with_first_verdict(table, "matches", "differs")

    edit(run / STUDY / "scorecard.csv", cross_the_line)
    assert verify(run, ROOT / "results").exit_code == 0


SNAPSHOTS = ROOT / "tests" / "notebooks" / "snapshots"


@pytest.mark.parametrize("folder", [ROOT / "results", SNAPSHOTS], ids=["results", "snapshots"])
def test_nearly_every_single_number_that_is_out_by_a_fifth_fails(folder):
    assert rounding.JUMP < 0.2
    planted = caught = 0
    for name in paper_settings():
        assert (folder / "rounding" / f"{name}.csv").is_file(), f"Run `make rounding` for {name}."
        old = table_entries(folder / name) if folder == SNAPSHOTS else entries(folder / name)
        spreads = rounding.stored_spreads(folder / "rounding" / f"{name}.csv")
        numbers = pd.to_numeric(old, errors="coerce")
        is_ours = (
            np.isfinite(numbers)
            & (numbers != 0)
            & ~old.index.get_level_values("column").str.endswith(": published")
        )
        # A fifth is more than any jump, so each is judged by itself, and all can be planted at once.
        wrong = old.mask(is_ours, (1.2 * numbers).astype(str))
        planted, caught = planted + is_ours.sum(), caught + len(rounding.beyond_rounding(wrong, old, spreads))
    assert caught >= 0.98 * planted > 0


def test_a_headline_with_another_verdict_fails(tmp_path):
    shutil.copytree(ROOT / "results" / "since-publication", tmp_path / "since-publication")
    assert verify(tmp_path, ROOT / "results").exit_code == 0
    edit(
        tmp_path / results.HEADLINES,
        lambda table: table.assign(verdict=["inconclusive", *table["verdict"][1:]]),
    )
    done = verify(tmp_path, ROOT / "results")
    assert (
        done.exit_code == 1
        and "plug-in-too-low | original / verdict: supported -> inconclusive" in done.output
    )


@pytest.mark.parametrize("options", [[], ["--exact"]])
def test_the_synthesis_is_compared_without_the_tables_that_need_downloads(tmp_path, options):
    folder = shutil.copytree(ROOT / "results" / "synthesis", tmp_path / "synthesis")
    edit(folder / "tables" / "further-gaps.csv", lambda table: scaled(table, 2))
    assert verify(tmp_path, ROOT / "results", *options).exit_code == 1

    record = json.loads((folder / "run.json").read_text())
    record["series"]["us-stocks"]["best_source"] = False
    (folder / "run.json").write_text(json.dumps(record))
    done = verify(tmp_path, ROOT / "results", *options)
    assert done.exit_code == 0 and "further-gaps.csv and further-scores.csv were not compared" in done.output
    edit(folder / "tables" / "scores.csv", lambda table: scaled(table, 2))
    assert verify(tmp_path, ROOT / "results", *options).exit_code == 1
