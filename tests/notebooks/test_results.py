"""The committed run is complete, at the paper profile, and made from the notebooks as they stand."""

import json
import re

import nbformat
import pandas as pd
import pytest
from helpers import ROOT

from tailbook_compendium import paths
from tailbook_compendium.cli import runner
from tailbook_compendium.cli.results import HEADLINES
from tailbook_compendium.files import read_text_table
from tailbook_compendium.headlines import questions
from tailbook_compendium.profiles import notebook_path, paper_settings, studies
from tailbook_compendium.reporting import committed_tables
from tailbook_compendium.reporting.scorecard import NOT_RUN
from tailbook_compendium.reporting.table_verdicts import contents

RESULTS = ROOT / "results"


@pytest.mark.parametrize("name", ["findings", *paper_settings()])
def test_an_executed_notebook_is_current_small_and_clean(name):
    path = RESULTS / name / f"{name}.ipynb"
    executed = nbformat.read(path, 4).cells
    source = runner.prepared(notebook_path(name), paper_settings().get(name, {})).cells
    assert [c.source for c in executed] == [c.source for c in source], "Run `make prose`."
    outputs = [output for cell in executed for output in cell.get("outputs", [])]
    assert outputs and not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    assert path.stat().st_size < 3e6
    assert not re.search(r"site-packages|ipykernel_\d", path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("study", studies())
def test_every_printed_number_and_conclusion_has_a_verdict(study):
    assert json.loads((RESULTS / study / "run.json").read_text())["parameters"] == paper_settings()[study]
    for ours, printed, columns in [
        ("scorecard.csv", f"{study}.csv", ["table", "row", "column", "published"]),
        ("claims.csv", f"{study}.claims.csv", ["claim"]),
    ]:
        judged = pd.read_csv(RESULTS / ours, dtype=str, keep_default_na=False).query("study == @study")
        source = pd.read_csv(paths.PUBLISHED / printed, dtype=str, keep_default_na=False)
        assert sorted(judged[columns].to_numpy().tolist()) == sorted(source[columns].to_numpy().tolist())
        assert NOT_RUN not in judged.to_csv()


def test_the_tables_verdicts_follow_from_the_scorecard():
    stored = pd.read_csv(RESULTS / "tables.csv").fillna({"variant": ""})
    pd.testing.assert_frame_equal(stored, committed_tables()[stored.columns], check_dtype=False)


@pytest.mark.parametrize("study", studies())
def test_the_map_leads_from_every_scored_table_to_a_section(study):
    items, cells = contents(study), nbformat.read(notebook_path(study), 4).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    sections = set(re.findall(r"^##+ (?:Appendix )?([A-Z]|[\d.]*\d)\.? ", text, re.MULTILINE))
    scored = read_text_table(paths.PUBLISHED / f"{study}.csv")["table"].unique()
    assert items.index.is_unique and (items.loc[scored, "section"] != "").all()
    assert set(re.findall(r"\b[A-Z]\b|[\d.]*\d", " ".join(items["section"]))) <= sections
    assert (items.drop(scored)["remark"] != "").all()


@pytest.mark.parametrize("study", studies())
def test_every_conclusion_says_how_it_is_judged(study):
    statements = read_text_table(paths.PUBLISHED / f"{study}.claims.csv")
    assert (statements[["id", "where", "claim", "rule", "needs", "noise"]] != "").all(axis=None)


def test_the_headlines_cover_every_finding_and_follow_their_intervals():
    assert (RESULTS / "headlines.csv").read_bytes() == (RESULTS / HEADLINES).read_bytes()
    found = pd.read_csv(RESULTS / "headlines.csv")
    assert list(found) == ["study", "finding", "sample", "estimate", "low", "high", "verdict"]
    samples = found.groupby(["study", "finding"])["sample"].agg(" ".join)
    expected = questions()["kind"].map(lambda kind: "original" + " later panel" * (kind != "simulation"))
    assert samples.to_dict() == expected.to_dict()
    assert found["estimate"].between(found["low"], found["high"]).all()
    assert (found["verdict"] == "supported").equals(found["low"] > 0)
    assert (found["verdict"] == "contradicted").equals(found["high"] < 0)


@pytest.mark.parametrize("page", ["README.md", "docs/book/index.md"])
def test_a_front_page_has_the_counts_of_the_results(page):
    text = " ".join((ROOT / page).read_text(encoding="utf-8").split())
    verdicts = pd.read_csv(RESULTS / "headlines.csv").pivot(
        index=["study", "finding"], columns="sample", values="verdict"
    )
    new = verdicts[["later", "panel"]].dropna()
    contradicted = (new == "contradicted").any(axis=1)
    neither, one, both = (new[~contradicted] == "supported").sum(axis=1).value_counts().sort_index()
    assert f"{len(verdicts)} main findings" in text
    assert f"Of those {len(new)}, {both} survive both tests and {contradicted.sum()} is contradicted" in text
    assert f"Another {one} are supported in one test, and for {neither} the" in text
