"""`tailbook verify` passes another processor's rounding, and fails each kind of wrong answer."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import toy
from helpers import ROOT
from typer.testing import CliRunner

from tailbook_compendium import paths
from tailbook_compendium.cli import app, results, runner
from tailbook_compendium.cli.rounding import Differences, compare_table, read_text_table, sensitive_words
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


def test_code_for_another_processor_passes_unless_its_answer_is_wrong(tmp_path, monkeypatch):
    toy.write_compendium(tmp_path, KINKED)
    monkeypatch.setattr(paths, "NOTEBOOKS", tmp_path)
    monkeypatch.setattr(paths, "PUBLISHED", tmp_path)
    here, there, committed = tmp_path / "here", tmp_path / "there", tmp_path / "results"
    runner.run_study("toy", "paper", {}, here, {})
    results.promote(here, committed)
    runner.run_study("toy", "paper", {}, there, {"NUMBA_CPU_NAME": "generic"})

    done = verify(there, committed)
    assert done.exit_code == 0, done.output
    assert "the same, apart from rounding" in done.output and "generic, not" in done.output
    assert verify(there, committed, "--exact").exit_code == 1
    assert verify(there, committed, "--tolerance", "0.5").exit_code == 0

    edit(there / "toy" / "tables" / "risk.csv", lambda table: scaled(table, 1.01))
    done = verify(there, committed)
    assert done.exit_code == 1 and "DIFFERENT" in done.output


STUDY, TABLE = "model-risk-measures", "tables/table-3.csv"


@pytest.fixture
def run(tmp_path):
    """The committed results of one study, laid out as a run of it."""
    shutil.copytree(ROOT / "results" / STUDY, tmp_path / STUDY)
    for name in results.SUMMARIES:
        rows = read_text_table(ROOT / "results" / name)
        rows[rows["study"] == STUDY].to_csv(tmp_path / STUDY / name, index=False)
    return tmp_path


def with_first_verdict(table, *choices):
    """The table with another verdict in its first row."""
    table.loc[0, "verdict"] = next(word for word in choices if word != table.loc[0, "verdict"])
    return table


WRONG_ANSWERS = {
    "one number by 3%": (TABLE, lambda table: scaled(table, 1.03, slice(0, 1), slice(1, 2))),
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
    assert f"{STUDY}: unchanged" in verify(run, ROOT / "results").output
    (run / STUDY / file).unlink()
    done = verify(run, ROOT / "results")
    assert done.exit_code == 1 and f"{file.removeprefix('tables/')}: missing" in done.output


def test_nothing_to_compare_fails(run):
    record = run / STUDY / "run.json"
    record.write_text(json.dumps(json.loads(record.read_text()) | {"parameters": {}}))
    done = verify(run, ROOT / "results")
    assert done.exit_code == 1 and "other parameters" in done.output and "Nothing could be" in done.output


def test_a_verdict_that_follows_a_small_move_is_named_and_passes(run):
    def cross_the_line(table):
        table.loc[0, "reproduced"] = str(float(table.loc[0, "reproduced"]) * 1.001)
        return with_first_verdict(table, "matches", "differs")

    edit(run / STUDY / "scorecard.csv", cross_the_line)
    done = verify(run, ROOT / "results")
    assert done.exit_code == 0 and "1 verdict(s) and 0 conclusion(s) changed" in done.output


def material(before, changes, sensitive=()):
    old = pd.DataFrame(before).rename(columns=str)
    new = old.copy()
    for cell, value in changes.items():
        new.iloc[cell] = value
    found = Differences()
    compare_table(found, "table", new.astype(str), old.astype(str), sensitive)
    assert found.moved
    return len(found.material)


def test_a_jump_is_a_stray_only_when_rare_and_beside_a_moved_fit():
    table = np.full((10, 8), 0.5)
    assert material(table, {(0, 0): 0.7}) == 1
    assert material(table, {(0, 0): 0.7, (0, 1): 0.501}) == 0
    assert material(table, {(0, 0): 0.7, (0, 1): 0.7, (1, 1): 0.7}) == 3


def test_a_count_may_be_off_by_one_and_a_number_near_zero_may_wander():
    assert material(np.full((4, 4), 12), {(0, 0): 13}) == 0
    assert material(np.full((4, 4), 12), {(0, 0): 14}) == 1
    table = np.full((4, 4), 0.5)
    table[0, 0] = 1e-5
    assert material(table, {(0, 0): -1e-5}) == 0


def test_a_small_p_value_may_double_and_a_small_loss_may_not():
    assert material({"kupiec": [1e-5, 0.02, 0.6]}, {(0, 0): 2e-5}) == 0
    assert material({"kupiec": [1e-5, 0.02, 0.6]}, {(1, 0): 0.2}) == 1
    assert material({"loss": [1e-5, 2e-5, 6e-5]}, {(0, 0): 2e-5}) == 1


def test_sensitive_values_may_move_far_unless_most_do():
    table = {"rough": [1.5] * 5, "smooth": [1.5] * 5, "plain": [1.5] * 5}
    assert material(table, {(0, 0): 2.0}, ["rough"]) == 0
    assert material(table, {(0, 1): 2.0}, ["rough"]) == 1
    assert material(table, {(row, 0): 2.0 for row in range(3)}, ["rough"]) == 3


def test_each_sensitive_word_names_a_committed_value():
    declared = [(study, word) for study in paper_settings() for word in sensitive_words(study)]
    assert declared
    for study, word in declared:
        tables = (ROOT / "results" / study / "tables").iterdir()
        assert any(word in path.name + path.read_text(encoding="utf-8") for path in tables), word


def test_a_headline_with_another_verdict_fails(tmp_path):
    shutil.copytree(ROOT / "results" / "since-publication", tmp_path / "since-publication")
    assert verify(tmp_path, ROOT / "results").exit_code == 0
    edit(
        tmp_path / results.HEADLINES,
        lambda table: table.assign(verdict=["inconclusive", *table["verdict"][1:]]),
    )
    done = verify(tmp_path, ROOT / "results")
    assert done.exit_code == 1 and "supported -> inconclusive: unbiased-var / plug-in-too-low" in done.output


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
