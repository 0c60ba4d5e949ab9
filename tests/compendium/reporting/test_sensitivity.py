import subprocess

import numpy as np
import pandas as pd
import pytest
import toy

from tailbook import InputError
from tailbook_compendium import paths
from tailbook_compendium.files import write_csv
from tailbook_compendium.reporting.agreement import agreement_line
from tailbook_compendium.reporting.refits import refit_gaps
from tailbook_compendium.reporting.scorecard import OUT_OF_DATE, STATED, Reading, Scorecard
from tailbook_compendium.reporting.sensitivity import ranges_of, ranges_path

# The printed value, its kind, and ours: on the data as they are, and after each of two changes.
CELLS = {
    "inside": ("1.20", "market", [1.0, 0.99, 1.3]),
    "just outside": ("1.32", "market", [1.0, 0.99, 1.3]),
    "rounded": ("13", "market", [10.0, 10.1, 12.6]),
    "matched": ("1.00", "market", [1.0, 2.0, 3.0]),
    "bound": ("<0.01", "p-value", [0.04, 0.005, 0.04]),
    "named": ("t", "label", ["normal", "t", "normal"]),
    "between two days": ("1950-01-03", "date", ["1929-10-28", "1987-10-19", "1929-10-29"]),
}


@pytest.fixture
def score(tmp_path, monkeypatch):
    monkeypatch.setattr(paths, "PUBLISHED", tmp_path)
    monkeypatch.setattr(paths, "DERIVED", tmp_path)
    printed = pd.DataFrame([("T", "a", name, text, kind, "") for name, (text, kind, _) in CELLS.items()])
    printed.columns = ["table", "row", "column", "published", "kind", "remark"]
    printed.to_csv(tmp_path / "s.csv", index=False)
    runs = [
        printed[["table", "row", "column"]].assign(
            method=STATED, value=[str(c[2][i]) for c in CELLS.values()]
        )
        for i in range(3)
    ]
    ranges_path("s").parent.mkdir()
    write_csv(ranges_of(printed, runs[0], runs[1:]), ranges_path("s"))

    def score(**moved):
        ours = pd.DataFrame({name: values[0] for name, (*_, values) in CELLS.items()} | moved, ["a"])
        return Scorecard("s").score("T", Reading(ours, "near", quantity="all one")).set_index("column")

    return score


def test_the_data_are_the_cause_only_of_a_print_inside_our_range(score):
    cells = score()
    assert cells["cause"].tolist() == ["data", "unknown", "data", "", "data", "data", "unknown"]
    assert (cells["verdict"].drop("matched") == "differs").all()
    assert cells["moved"].tolist() == [0.5, 0.5, 0.5, 1, 0, 0.5, 0.5]
    # 1.20 also lies in the ranges of "just outside" and "matched", but not in that of "rounded".
    assert cells.at["inside", "cause_chance"] == pytest.approx(2 / 3)
    assert "account for 4 of the 6 that differ" in agreement_line(cells.reset_index())


def test_a_range_around_another_value_is_not_used(score):
    cell = score(inside=1.05).loc["inside"]
    assert cell["cause"] == "unknown" and OUT_OF_DATE in cell["note"] and np.isnan(cell["moved"])


def test_the_command_changes_only_the_data_and_carries_on(tmp_path):
    toy.write_compendium(tmp_path, 'study.compare("Table 2", pd.DataFrame({"SD": [r.std()]}, ["all"]))')
    with (tmp_path / "toy.csv").open("a") as printed:
        printed.write("Table 2,all,SD,1.3,market,\n")
    (tmp_path / "sensitivity.yml").write_text("toy: {draws: 1, simulated: [Table 1]}")
    command = [
        *toy.command(tmp_path)[:3],
        "sensitivity",
        "--out",
        tmp_path / "runs",
        "--ranges",
        tmp_path / "out",
    ]
    subprocess.run(command, check=True)
    (found,) = pd.read_csv(tmp_path / "out" / "toy.csv").itertuples()
    assert found.table == "Table 2" and found.low < found.high < 1.01 * found.low
    assert min(abs(found.value - end) for end in (found.low, found.high)) < 1e-5

    stamps = [path.stat().st_mtime_ns for path in (tmp_path / "runs").glob("toy/*/values.csv")]
    subprocess.run(command, check=True)
    assert stamps == [path.stat().st_mtime_ns for path in (tmp_path / "runs").glob("toy/*/values.csv")]
    assert len(stamps) == 2


def test_the_check_of_refits_passes_noise_and_catches_a_shift():
    rng = np.random.default_rng(3)
    sparse = pd.DataFrame(rng.standard_normal((2000, 400)))
    daily = sparse[:40] + rng.standard_normal((40, 400))
    assert 0.92 < refit_gaps(sparse, daily)["within"].mean() < 0.98
    assert refit_gaps(sparse, daily + 0.8)["within"].mean() < 0.02
    with pytest.raises(InputError, match="two paths"):
        refit_gaps(sparse, daily[:1])
