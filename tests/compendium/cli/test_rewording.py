"""A change of prose gives the notebook that a new run would give, and any other change is refused."""

import shutil

import nbformat
import pytest
import toy
from helpers import ROOT

import tailbook as tb
from tailbook_compendium import paths
from tailbook_compendium.cli import runner
from tailbook_compendium.cli.rewording import reword_results

PROSE = '''
import matplotlib.pyplot as plt
from tailbook_compendium.reporting import show

# A remrak.
study.notice(
    f"""{len(r)} days, of which {len(f)} are
    forcast, up to {r.index[-1].year}""",
    "So there are enuogh.",
    holds=len(f) > 100,
)
show(pd.Series([1.5]), "Mean & spred")
study.figure("empty", plt.figure(figsize=(1, 1)), f"A pictrue of {len(f)} days.")
'''
MENDS = {
    "remrak": "remark",
    "forcast": "forecast",
    "enuogh": "enough",
    "spred": "spread",
    "pictrue": "picture",
    "Fine.": "Very fine.",
}


def edit(path, changes):
    text = path.read_text(encoding="utf-8")
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")


def cells(path):
    return [(cell.source, cell.get("outputs")) for cell in nbformat.read(path, 4).cells]


def test_mended_prose_is_as_if_the_notebook_had_run_again(tmp_path, monkeypatch):
    toy.write_compendium(tmp_path, PROSE)
    monkeypatch.setattr(paths, "NOTEBOOKS", tmp_path)
    monkeypatch.setattr(paths, "PUBLISHED", tmp_path)
    source, results, executed = (
        tmp_path / "toy.ipynb",
        tmp_path / "results",
        tmp_path / "results/toy/toy.ipynb",
    )
    runner.run_study("toy", "paper", {}, results, {})
    assert reword_results(results) == []

    edit(source, MENDS)
    notebook = nbformat.read(source, 4)
    notebook.cells.insert(2, nbformat.v4.new_markdown_cell("A new paragraph."))
    nbformat.write(notebook, source)
    assert reword_results(results) == ["toy"]
    runner.run_study("toy", "paper", {}, tmp_path / "again", {})
    assert cells(executed) == cells(tmp_path / "again" / "toy" / "toy.ipynb")

    mended, before = source.read_bytes(), executed.read_bytes()
    for change in [{"> 100": "> 200"}, {"{len(r)} days": "{len(f)} days"}, {"empty": "blank"}]:
        source.write_bytes(mended)
        edit(source, change)
        with pytest.raises(tb.InputError, match="toy needs a run"):
            reword_results(results)
    assert executed.read_bytes() == before


def test_a_typo_in_a_study_is_mended_without_its_data(tmp_path, monkeypatch):
    name = "systemic-risk"
    monkeypatch.setattr(paths, "NOTEBOOKS", shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks"))
    executed = shutil.copytree(ROOT / "results" / name, tmp_path / "results" / name) / f"{name}.ipynb"
    before = executed.read_text(encoding="utf-8")
    edit(tmp_path / "notebooks" / f"{name}.ipynb", {"## Exercises": "## Problems"})
    assert reword_results(tmp_path / "results") == [name]
    assert executed.read_text(encoding="utf-8") == before.replace("## Exercises", "## Problems")
