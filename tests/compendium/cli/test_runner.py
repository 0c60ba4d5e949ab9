import json

import pandas as pd
import pytest
from helpers import tailbook
from toy import add_twin, write_compendium, write_notebook
from typer.testing import CliRunner

import tailbook as tb
from tailbook_compendium import paths
from tailbook_compendium.cli import app, results, runner


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """A one-study compendium; returns a function that runs it."""
    write_compendium(tmp_path)
    monkeypatch.setattr(paths, "NOTEBOOKS", tmp_path)
    monkeypatch.setattr(paths, "PUBLISHED", tmp_path)
    return lambda profile="paper", **changes: runner.run_study("toy", profile, changes, tmp_path / "out", {})


def test_run_promote_and_verify(toy, tmp_path):
    out, committed = tmp_path / "out", tmp_path / "results"
    record = toy()
    assert (record["profile"], record["fits"], record["unconverged"]) == ("paper", 255, 0)
    assert results.promote(out, committed) == ["toy"]
    assert list(pd.read_csv(committed / "scorecard.csv")["verdict"]) == ["matches"]
    assert json.loads((committed / "toy" / "run.json").read_text()) == record
    assert results.verify(out, committed, 1e-6) == ({"toy": []}, {})
    command = ["verify", "--run", str(out), "--results", str(committed), "--exact"]
    assert CliRunner().invoke(app, command).exit_code == 0

    table = committed / "toy" / "tables" / "table-1.csv"
    table.write_text(table.read_text().replace("254", "253"))
    assert results.verify(out, committed, 1e-6)[0] == {"toy": ["table-1.csv: all / days: 253 -> 254"]}
    done = CliRunner().invoke(app, command)
    assert done.exit_code == 1 and "253 -> 254" in done.output and "Rounding" not in done.output

    (committed / "toy" / "run.json").write_text(json.dumps(record | {"processor": "darwin apple-m1"}))
    done = CliRunner().invoke(app, command)
    assert done.exit_code == 1 and f"processor {record['processor']}, not darwin apple-m1" in done.output

    toy("quick")
    assert "A reduced or altered run" in (out / "toy" / "toy.ipynb").read_text()
    assert results.verify(out, committed, 1e-6) == ({}, {"toy": "it was run with other parameters"})
    with pytest.raises(tb.InputError, match="reduced run"):
        results.promote(out, committed)


def test_results_refuse_missing_downloads(toy, tmp_path):
    (tmp_path / "profiles" / "paper.yml").write_text("toy: {window: 250, series: ftse100}")
    toy()
    with pytest.raises(tb.InputError, match="without the downloads for ftse100"):
        results.promote(tmp_path / "out", tmp_path / "results")


def test_a_failure_names_the_cell_and_keeps_earlier_results(toy, tmp_path):
    toy()
    before = {path: path.read_bytes() for path in (tmp_path / "out" / "toy").rglob("*.*")}
    with pytest.raises(runner.NotebookError, match=r"(?s)cell In \[3\].*import pandas.*shorter window"):
        toy(window="9999")
    assert {path: path.read_bytes() for path in (tmp_path / "out" / "toy").rglob("*.*")} == before
    assert (tmp_path / "out" / "toy.failed.ipynb").is_file()


def test_a_failed_study_does_not_stop_the_others(toy, tmp_path):
    add_twin(tmp_path)
    write_notebook(tmp_path, "1 / 0")
    ended = dict(runner.run_studies(["toy", "twin"], "paper", {}, tmp_path / "out", 1, {}))
    assert "ZeroDivisionError" in str(ended["toy"])
    assert ended["twin"]["fits"] == 255


def test_parameters_are_checked_before_anything_runs(toy, tmp_path):
    with pytest.raises(tb.InputError, match="Did you mean 'window'"):
        toy(windw=3)
    with pytest.raises(tb.InputError, match="like 250"):
        toy(window="many")
    write_notebook(tmp_path, tagged=False)
    with pytest.raises(tb.InputError, match="tagged 'parameters'"):
        toy()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "nothing"], "Unknown study"),
        (["run", "model-risk-measures", "--profile", "slow"], "Unknown profile"),
        (["run", "model-risk-measures", "-p", "window", "100", "-p", "colour", "red"], "Unknown parameter"),
        (["run", "model-risk-measures", "-p", "window", "9999"], "failed in cell"),
        (["promote"], "make paper"),
    ],
)
def test_the_command_fails_with_a_message(tmp_path, arguments, message):
    done = tailbook(*arguments, cwd=tmp_path)
    assert done.returncode == 1
    assert message in done.stderr
    assert "Traceback" not in done.stderr
