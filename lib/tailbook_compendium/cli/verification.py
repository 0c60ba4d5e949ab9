"""Whether a run has the committed results: its tables, its scorecard and its conclusions."""

from pathlib import Path

import pandas as pd

from tailbook_compendium.cli import rounding
from tailbook_compendium.cli.entries import SCORECARD, entries
from tailbook_compendium.cli.records import comparable_studies, same_format, tables_on_other_data


def _in_both_formats(new: pd.Series, old: pd.Series) -> pd.Index:
    """The shared entries of the tables, and our stated values. The rules behind verdicts and variants differ."""
    shared = old.index.intersection(new.index)
    table, column = shared.get_level_values("table"), shared.get_level_values("column")
    is_summary = table.isin(["claims.csv", "tables.csv"]) | table.str.startswith(SCORECARD)
    return shared[~is_summary | column.str.endswith(": reproduced")]


def compare_study(run: Path, results: Path, study: str, tolerance: float | None = None) -> list[str]:
    """What differs by more than rounding explains; or, given a ``tolerance``, by more than that share."""
    left_out = tables_on_other_data(run, results, study)
    new, old = (
        entries(folder / study).drop(list(left_out), level="table", errors="ignore")
        for folder in (run, results)
    )
    if not same_format(run / study, results / study):
        shared = _in_both_formats(new, old)
        if shared.empty:
            return ["its formats differ, and it shares no table with the results"]
        new, old = new[shared], old[shared]
    if tolerance is not None:
        return rounding.beyond_tolerance(new, old, tolerance)
    measured = rounding.stored_spreads(results / "rounding" / f"{study}.csv")
    return rounding.beyond_rounding(new, old, measured)


def compare_runs(
    run: Path, results: Path, tolerance: float | None = None
) -> tuple[dict[str, list[str]], dict[str, str]]:
    """What differs in each study that can be compared, and why each other study cannot be."""
    comparable, skipped = comparable_studies(run, results)
    return {study: compare_study(run, results, study, tolerance) for study in comparable}, skipped
