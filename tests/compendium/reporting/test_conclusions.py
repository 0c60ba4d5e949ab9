import numpy as np
import pandas as pd
import pytest

from tailbook import InputError
from tailbook_compendium import paths
from tailbook_compendium.reporting import Comparisons, Study
from tailbook_compendium.reporting.conclusions import judge
from tailbook_compendium.reporting.display import collected


def comparisons(signs):
    """Y and N are clearly for and against; y and n are within noise."""
    return Comparisons([sign in "Yy" for sign in signs], [sign.isupper() for sign in signs])


@pytest.mark.parametrize(
    ("signs", "needs", "verdict"),
    [
        ("YYYYYYYYYN", "nearly all", "holds"),
        ("YYYYYYYYNN", "nearly all", "partly"),
        ("YYN", "most", "holds"),
        ("YN", "most", "partly"),
        ("YNN", "nearly all", "fails"),
        ("NNNyy", "nearly all", "fails"),
        ("NNnnn", "nearly all", "inconclusive"),
        ("Yyyyy", "nearly all", "inconclusive"),
        ("YYYyy", "nearly all", "holds"),
        ("Y" * 499 + "N", "every", "fails"),
        ("YYn", "every", "inconclusive"),
        ("YYY", "every", "holds"),
    ],
)
def test_verdicts(signs, needs, verdict):
    assert judge(comparisons(signs), needs).verdict == verdict


@pytest.mark.parametrize(("count", "most_decided"), [(1, 0.06), (2, 0.06), (6, 0.005)])
def test_pure_noise_seldom_decides_a_conclusion(count, most_decided):
    noise = np.random.default_rng(1).standard_normal((2000, count))
    verdicts = pd.Series([judge(Comparisons.from_gaps(gaps, 1)).verdict for gaps in noise])
    assert (verdicts != "inconclusive").mean() < most_decided


@pytest.mark.parametrize(("effect", "verdict"), [(4, "holds"), (-4, "fails")])
def test_a_real_effect_does(effect, verdict):
    gaps = np.random.default_rng(1).normal(effect, 1, (200, 6))
    assert {judge(Comparisons.from_gaps(10 * row, 10)).verdict for row in gaps} == {verdict}


def test_stand_ins_do_not_count():
    mixed = judge([True, False, False], grade=["near", "stand-in", "stand-in"])
    assert mixed.verdict == "holds" and "do not count, true in 0 of 2" in mixed.counts
    assert judge([False], grade="stand-in").verdict == "inconclusive"


def test_comparisons_may_come_in_any_shapes():
    assert "4 of 6" in judge([True, pd.DataFrame(np.eye(2) > 0), [np.True_]]).counts


@pytest.mark.parametrize("checks", [[], [True, np.nan], Comparisons([True] * 3, [True] * 2)])
def test_comparisons_that_cannot_be_judged_are_refused(checks):
    with pytest.raises(InputError):
        judge(checks)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a small study, and returns what it showed."""
    (tmp_path / "profiles").mkdir()
    for profile in ("paper", "quick"):
        (tmp_path / "profiles" / f"{profile}.yml").write_text("s: {paths: 100}")
    files = {
        "s.csv": "table,row,column,published,kind,remark\nT,a,x,1.0,market,\nT,b,x,2.0,market,\nU,a,x,1,count,\n",
        "s.claims.csv": "id,where,claim,rule,needs,noise\nc,1,It is <so>.,this,most,none\nd,2,Also.,that,every,none\n",
        "s.contents.csv": "item,title,section,remark\nT,Risks,1,\nU,Counts,2,\nFigure 1,Prices,1,redrawn\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(paths, "NOTEBOOKS", tmp_path)
    monkeypatch.setattr(paths, "PUBLISHED", tmp_path)
    monkeypatch.setenv("TAILBOOK_OUT", str(tmp_path))

    def run(paths):
        with collected() as shown:
            study = Study("s", {"paths": paths})
            study.returns("sp500", "2010", "2010")
            study.compare("T", pd.DataFrame({"x": [1, 5]}, ["a", "b"]))
            study.agreement("T")
            study.scaled_down("Few paths.")
            study.explain("T", {"a twist": pd.DataFrame({"x": [2]}, ["b"])})
            study.claim("c", [False], variant={"a twist": [True]}, on_printed=[True, False])
            study.downgrade("sp500", "it starts late")
            study.claim("d", [False])
            study.finish("Found.")
        return [part.data for part in shown]

    return run


def test_a_study_records_each_judgement_and_maps_its_document(run, tmp_path):
    top, line, *rest = run(paths=100)
    claims = pd.read_csv(tmp_path / "claims.csv", keep_default_na=False)
    assert claims[["verdict", "under_variant", "on_printed"]].to_numpy().tolist() == [
        ["fails", "holds", "partly"],
        ["inconclusive", "", ""],
    ]
    assert (tmp_path / "tables.csv").read_text().splitlines() == [
        "study,table,title,cells,variant,agree,chance,verdict",
        "s,T,Risks,2,a twist,1,0,reproduced",
        "s,U,Counts,1,,,,not-comparable",
    ]
    assert "| **T.** Risks | 1 | reproduced, with a variant | 50% | 100% | 0% |" in top
    assert all(words in top for words in ("- Few paths.", "this notebook:** U.", "because it starts late"))
    assert "the appendix accounts for 1 more" in line and "<details>" in line
    assert "It is &lt;so&gt;." in "".join(rest)


def test_a_reduced_run_judges_nothing_but_the_print(run, tmp_path):
    assert "not compared with the print: a reduced run" in run(paths=10)[1]
    claim = pd.read_csv(tmp_path / "claims.csv").iloc[0]
    assert claim[["verdict", "under_variant", "on_printed"]].tolist() == [*["inconclusive"] * 2, "partly"]
