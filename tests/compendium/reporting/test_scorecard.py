import numpy as np
import pandas as pd
import pytest

from tailbook_compendium import paths
from tailbook_compendium.reporting import Estimate, Misprint
from tailbook_compendium.reporting.display import plain
from tailbook_compendium.reporting.scorecard import Reading, Scorecard
from tailbook_compendium.reporting.table_verdicts import judge_tables, table_verdict
from tailbook_compendium.reporting.verdicts import Cell, agrees, with_dropped_zeros


@pytest.mark.parametrize(
    ("kind", "printed", "inside", "outside"),
    [
        ("closed-form", "0.154", Cell(0.155), Cell(0.1551)),
        ("market", "2.000", Cell(2.1), Cell(2.101)),
        ("market", "0.004", Cell(0.00449), Cell(0.00451)),
        ("market", "9.79E-08", Cell(1.02e-7), Cell(1.03e-7)),
        ("market", ">100.000", Cell(101), Cell(99)),
        ("count", "7", Cell(8), Cell(9)),
        ("count", "100", Cell(90), Cell(89)),
        ("p-value", "0.10", Cell(0.06), Cell(0.04)),
        ("p-value", "0.90", Cell(0.76), Cell(0.74)),
        ("p-value", "0.90", Cell(1.0), Cell(np.inf)),
        ("label", "ged", Cell("ged"), Cell("sged")),
        ("date", "2008-09-15", Cell(pd.Timestamp("2008-09-22")), Cell(pd.Timestamp("2008-09-23"))),
        ("monte-carlo", "1.00", Cell(1.3, error=0.1), Cell(1.06, error=0.01)),
        ("monte-carlo", "1.00", Cell(1.04, low=0, high=9), Cell(1.06, low=0, high=9)),
        ("one-sample", "3.0", Cell(1, low=0, high=3.1), Cell(3, low=3.1, high=4)),
    ],
)
def test_tolerances(kind, printed, inside, outside):
    assert agrees(kind, printed, inside)
    assert not agrees(kind, printed, outside)


@pytest.mark.parametrize(
    ("printed", "read"),
    [
        ("a:1 b:0.5 c:0.833 d:0.714", "1.000 0.500 0.833 0.714"),
        ("A|a:2.50 A|b:1.25 B|a:0.5 B|b:9.1", "2.50 1.25 0.5 9.1"),  # panels in different units
        ("A|a:1 A|b:0 B|a:0.25 B|b:0.75", "1.00 0.00 0.25 0.75"),
        ("a:0.02 b:0.03 c:0.031", "0.02 0.03 0.031"),  # one slip does not set the column's precision
        ("a:-2410 b:0.191 c:0.852 d:1E-03 e:<0.1 f:", "-2410 0.191 0.852 1E-03 <0.1 "),
    ],
)
def test_a_number_is_read_to_the_digits_of_its_column(printed, read):
    rows = [entry.replace("|", " | ").split(":") for entry in printed.split()]
    cells = pd.DataFrame(rows, columns=["row", "published"]).assign(table="T", column="x", kind="market")
    assert " ".join(with_dropped_zeros(cells)) == read


@pytest.fixture
def score(tmp_path, monkeypatch):
    """Scores our values against a printed column whose rows are a, b, c and so on."""
    monkeypatch.setattr(paths, "PUBLISHED", tmp_path)

    def score(printed, ours, variants=None, grade="same", obstacle="", **reading):
        rows = [("T", chr(97 + i), "x", text, "market", "") for i, text in enumerate(printed)]
        columns = ["table", "row", "column", "published", "kind", "remark"]
        pd.DataFrame(rows, columns=columns).to_csv(tmp_path / "s.csv", index=False)
        score.card = Scorecard("s", obstacle)
        variants = {name: column(values) for name, values in (variants or {}).items()}
        return score.card.score("T", Reading(column(ours), grade, variants=variants, **reading))

    return score


def column(values):
    if isinstance(values, Estimate):
        return values
    return pd.DataFrame({"x": values}, [chr(97 + i) for i in range(len(values))], dtype=float)


def test_each_verdict(score):
    cells = score(
        ["1.00"] * 8 + [""],
        [1, 2, 2, 3, 3, 3, 2, 1, 1],
        {"a twist": [5, 1, 1, 5, 5, 5, 5]},
        grade=lambda row, _: "stand-in" if row == "h" else "same",
        tried="Why.",
        misprints={
            ("d", "x"): Misprint("typo", "3.00"),
            ("e", "x"): Misprint("typo", "4.00"),
            ("f", "x"): "odd",
        },
    )
    assert list(cells["verdict"]) == [
        "matches",
        *["explained"] * 3,
        *["differs"] * 3,
        *["not-comparable"] * 2,
    ]
    assert list(cells["cause"]) == ["", "", "", "", "print", "print", "unknown", "", ""]
    assert list(cells["note"][[1, 3, 6]]) == [
        "Reproduced with a twist.",
        "Misprint for 3.00: typo",
        "Also tried: a twist. Why.",
    ]
    assert cells["reproduced"].notna().all()


PRINTED = ["1.0", "2.0", "3.0", "4.0"]
TWO_VARIANTS = {"first": [1, 9, 9, 9], "second": [9, 9, 3, 4]}


def test_one_variant_serves_a_table(score):
    cells = score(PRINTED, [9] * 4, TWO_VARIANTS)
    assert list(cells["verdict"]) == ["differs", "differs", "explained", "explained"]
    assert set(cells["variant"]) == {"second"} and list(cells["as_published"]) == TWO_VARIANTS["second"]


def test_each_block_may_have_its_own(score):
    cells = score(PRINTED, [9] * 4, TWO_VARIANTS, block=lambda row, _: str(row < "c"))
    assert list(cells["variant"]) == ["first", "first", "second", "second"]
    assert judge_tables(cells).loc[0, ["variant", "agree"]].tolist() == ["first; second", 0.75]


def test_a_variant_that_loses_as_much_as_it_gains_does_not_count(score):
    cells = score(PRINTED, [1, 2, 9, 9], {"a swap": [9, 9, 3, 4]})
    assert list(cells["verdict"]) == ["matches", "matches", "differs", "differs"]
    assert set(cells["variant"]) == {""}


def test_a_variant_of_some_rows_is_judged_on_those(score):
    assert set(score(PRINTED, [9, 2, 3, 4], {"one row": [1]})["verdict"]) == {"explained", "matches"}


@pytest.mark.parametrize(
    ("printed", "ours", "chance", "verdict"),
    [
        (PRINTED, [1, 2, 3, 4], 0, "reproduced"),
        (["0.02"] * 4, [0.021, 0.019, 0.022, 0.018], 1, "uninformative"),
        (["1.0", "1.0", "3.0", "3.0"], [1, 1, 3, 3], 1 / 3, "reproduced"),
        (PRINTED, [2, 1, 3, 4], 1 / 6, "partly"),
    ],
)
def test_chance_is_agreement_with_our_other_values(score, printed, ours, chance, verdict):
    table = judge_tables(score(printed, ours)).iloc[0]
    assert table["chance"] == pytest.approx(chance, abs=1e-6) and table["verdict"] == verdict


def test_chance_counts_the_variant_and_keeps_to_one_quantity(score):
    assert list(score(["1.0"] * 2, [9, 9], {"v": [1, 1]})["chance"]) == [1, 1]
    by_pairs = score(["1.0", "1.0", "3.0", "3.0"], [1, 1, 3, 3], quantity=lambda row, _: str(row < "c"))
    assert set(by_pairs["chance"]) == {1}


def test_unrelated_values_agree_about_as_often_as_chance_says(score):
    rng = np.random.default_rng(1)
    printed, ours = rng.uniform(1, 1.3, (2, 400))
    table = judge_tables(score([f"{value:.3f}" for value in printed], ours)).iloc[0]
    assert 0.2 < table["chance"] < 0.5 and table["agree"] == pytest.approx(table["chance"], abs=0.07)


@pytest.mark.parametrize(
    ("agree", "chance", "verdict"),
    [
        (1, 0.75, "uninformative"),
        (0.9, 0.74, "reproduced"),
        (0.9, np.nan, "reproduced"),
        (0.5, 0, "partly"),
        (0.49, 0, "not-reproduced"),
        (np.nan, np.nan, "not-comparable"),
    ],
)
def test_the_limits_of_a_table_s_verdict(agree, chance, verdict):
    assert table_verdict(agree, chance) == verdict


def test_every_variant_s_values_errors_and_ranges_are_kept(score):
    simulated = Estimate(*(column([value]) for value in (7, 0.5, 6, 8)))
    score(["1.0"], [2], {"useless": simulated, "useful": [1]})
    values = score.card.values().set_index("method")
    assert values["value"].to_dict() == {"as stated": 2, "useless": 7, "useful": 1}
    assert values.loc["useless", ["error", "low", "high"]].tolist() == [0.5, 6, 8]


def test_a_reduced_run_is_not_comparable(score):
    assert set(score(PRINTED, [1, 2, 3, 4], obstacle="A reduced run.")["verdict"]) == {"not-comparable"}


def test_no_printed_cell_can_be_skipped_unseen(score):
    with pytest.raises(KeyError, match="row 'd'"):
        score(PRINTED, [1, 2, 3])
    assert set(Scorecard("s").cells()["note"]) == {"This notebook does not compute it."}


def test_outside_text_is_inert():
    assert not set(plain("<b>$x$</b> [a](b) *_`|")) & set("<>$[]*_`|")
