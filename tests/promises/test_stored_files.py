"""Files that each release wrote come back whole through today's commands."""

import ast
import gzip
import json
import lzma
import pickle
import shutil
from pathlib import Path

import nbformat
import pandas as pd
import papermill
import pytest
import yaml
from nbclient.exceptions import DeadKernelError
from promises import pickles
from tailbook.cli.records import is_at_paper_scale
from typer.testing import CliRunner

import tailbook as tb
from tailbook.cli import app
from tailbook.reporting import committed_results, committed_tables

STUDY = "model-risk-measures"
SUMMARIES = ["scorecard.csv", "claims.csv"]
RELEASES = Path(__file__).parent / "released"
FORMATS = {"aed6bb6": 1, "e52cd85": 2}


def only(commit):
    return pytest.mark.parametrize("released", [commit], indirect=True)


@pytest.fixture(params=FORMATS)
def released(request, tmp_path):
    """A copy of a release's files, unpacked, with the run also laid out as `results`."""
    folder = shutil.copytree(RELEASES / request.param, tmp_path / request.param)
    for archive in folder.glob("*.tar.xz"):
        shutil.unpack_archive(archive, folder)
    for packed in list(folder.rglob("*.gz")):
        packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
        packed.unlink()
    results = shutil.copytree(folder / "run", folder / "results")
    for summary in (results / STUDY).glob("*.csv"):
        if summary.name != "values.csv":
            summary.rename(results / summary.name)
    return folder


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def as_text(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def assert_whole(today, stored):
    """Every stored row and column is there, in its place; further columns may follow."""
    pd.testing.assert_frame_equal(today.iloc[:, : stored.shape[1]], stored)


def test_a_released_run_verifies_against_released_results(released):
    done = command("verify", "--run", released / "run", "--results", released / "results")
    assert done.exit_code == 0, done.output
    assert STUDY in done.output


@pytest.mark.parametrize(
    "file", ["primer/tables/measures.csv", f"{STUDY}/tables/table-2.csv", f"{STUDY}/claims.csv"]
)
def test_verify_reads_what_a_released_run_holds(released, file):
    """A study that was merely skipped would pass the test above."""
    path = released / "run" / file
    table = as_text(path)
    if "verdict" in table:
        table["verdict"] = table["verdict"].replace({"holds": "fails", "fails": "holds"})
    else:
        table.iloc[:, 1:] = (10 * table.iloc[:, 1:].astype(float)).astype(str)
    table.to_csv(path, index=False)
    done = command("verify", "--run", released / "run", "--results", released / "results")
    assert done.exit_code == 1
    assert Path(file).parts[0] in done.output


@only("aed6bb6")
@pytest.mark.parametrize("options", [[], ["--tolerance", "0.5"]])
def test_verify_compares_what_a_released_run_shares_with_the_results_of_today(released, options):
    """Each is given the other's data and numbers, so that only the formats differ."""
    run, results = released / "run", released / "today"
    shutil.rmtree(run / "primer")
    shutil.copytree(run / STUDY, results / STUDY)
    record = json.loads((run / STUDY / "run.json").read_text())
    (results / STUDY / "run.json").write_text(json.dumps(record | {"format": 2}))
    (results / STUDY / "tables" / "table-6.csv").unlink()
    cells = as_text(run / STUDY / "scorecard.csv").assign(verdict="differs", chance="0")
    cells.iloc[1:].to_csv(results / "scorecard.csv", index=False)

    done = command("verify", "--run", run, "--results", results, *options)
    assert done.exit_code == 0 and "different formats" in done.output, done.output
    cells.assign(reproduced="99").to_csv(results / "scorecard.csv", index=False)
    assert command("verify", "--run", run, "--results", results, *options).exit_code == 1


@pytest.mark.parametrize("target", ["results", "new-results"])
def test_a_released_run_is_promoted_whole(released, monkeypatch, target):
    # Promotion ends by executing the findings, which is slow and has a test of its own.
    monkeypatch.setattr(papermill, "execute_notebook", lambda notebook, *_, **__: notebook)
    run, results = released / "run", released / target
    done = command("promote", "--run", run, "--results", results)
    assert done.exit_code == 0, done.output
    assert STUDY in done.output
    for name in SUMMARIES:
        assert_whole(as_text(results / name), as_text(run / STUDY / name))
    for study in ("primer", STUDY):
        before, after = (json.loads((folder / study / "run.json").read_text()) for folder in (run, results))
        assert before.items() <= after.items()
        for table in (run / study / "tables").iterdir():
            assert (results / table.relative_to(run)).read_bytes() == table.read_bytes()


def test_every_run_at_the_released_paper_profile_counts_as_paper_scale(released):
    for study, parameters in yaml.safe_load((released / "profiles" / "paper.yml").read_text()).items():
        record = {"parameters": parameters, "format": FORMATS[released.name]}
        assert is_at_paper_scale(study, record), study
        assert not is_at_paper_scale(study, record | {"parameters": dict.fromkeys(parameters, 1)}), study


def test_a_released_scorecard_and_its_claims_are_read_whole(released, monkeypatch):
    monkeypatch.setenv("TAILBOOK_RESULTS", str(released / "results"))
    cells, claims = committed_results()
    assert len(cells) >= 1540 and len(claims) == 13
    assert_whole(cells, as_text(released / "results" / "scorecard.csv"))
    assert_whole(claims, as_text(released / "results" / "claims.csv"))
    assert cells["kind"].notna().all()
    assert committed_tables()["cells"].sum() == len(cells)


@pytest.mark.parametrize("name", ["paper.yml", "quick.yml"])
def test_a_released_profile_reaches_the_notebooks_whole(released, monkeypatch, name):
    received = {}

    def note_parameters(notebook, target, **_):
        (cell,) = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])]
        exec(cell.source, {}, received.setdefault(Path(target).stem, {}))
        raise DeadKernelError("The studies themselves are not run here.")

    monkeypatch.setattr(papermill, "execute_notebook", note_parameters)
    profile = released / "profiles" / name
    command("run", "all", "--profile", profile, "--out", released / "out")
    paper, changes = (yaml.safe_load(path.read_text()) for path in (profile.with_name("paper.yml"), profile))
    for study, settings in paper.items():
        assert (settings | changes.get(study, {})).items() <= received[study].items(), study


def test_a_released_student_copy_is_never_overwritten(released):
    copy = released / "students" / "primer.ipynb"
    worked_in = copy.read_text(encoding="utf-8").replace("# Your answer", "my_work = 1")
    copy.write_text(worked_in, encoding="utf-8")
    assert command("students", "--out", copy.parent).exit_code == 1
    assert copy.read_text(encoding="utf-8") == worked_in


def run_copy(path, out, monkeypatch, **parameters):
    monkeypatch.setenv("TAILBOOK_OUT", str(out))
    monkeypatch.setenv("MPLBACKEND", "agg")
    namespace = {}
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
        if "parameters" in cell.metadata.get("tags", []):
            namespace.update(parameters)


def test_a_released_student_copy_runs_on_the_library(released, monkeypatch):
    file, out = released / "returns.csv", released / "out"
    tb.load_returns("sp500", "2007", "2008").to_csv(file)
    options = {"kind": "returns", "units": "percent"}
    run_copy(
        released / "students" / "primer.ipynb",
        out,
        monkeypatch,
        data_file=str(file),
        data_options=options,
        window=250,
    )
    assert json.loads((out / "run.json").read_text())["series"]["your data"]["last"] == "2008-12-31"
    for stored in (released / "run" / "primer" / "tables").iterdir():
        assert as_text(out / "tables" / stored.name).shape == as_text(stored).shape


@only("e52cd85")
@pytest.mark.parametrize("name", ["lessons/10-how-results-go-wrong", "unbiased-var"])
def test_a_released_copy_of_a_lesson_or_a_study_runs(released, monkeypatch, name):
    run_copy(released / "students" / f"{name}.ipynb", released / "out", monkeypatch)
    assert json.loads((released / "out" / "run.json").read_text())["study"] == Path(name).name


@only("e52cd85")
def test_every_released_student_copy_finds_what_it_imports(released):
    copies = list((released / "students").rglob("*.ipynb"))
    assert len(copies) == 21
    for path in copies:
        code = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        imports = [
            node for node in ast.parse("\n".join(code)).body if isinstance(node, ast.Import | ast.ImportFrom)
        ]
        exec("\n".join(map(ast.unparse, imports)), {})


@pytest.mark.parametrize("name", pickles.QUESTIONS)
def test_a_released_pickle_opens_and_answers_as_it_did(name):
    pickled, answer = pickle.loads(lzma.decompress((RELEASES / "e52cd85" / "pickles.xz").read_bytes()))[name]
    assert pickles.answer(name, pickle.loads(pickled)) == pytest.approx(answer, rel=1e-5)
