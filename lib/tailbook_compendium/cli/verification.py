"""Whether a run on another computer has the committed results: its tables, scorecard and conclusions."""

from pathlib import Path

import pandas as pd

from tailbook_compendium.cli.records import comparable_studies, same_format, tables_on_other_data
from tailbook_compendium.cli.results import HEADLINES, shared_tables
from tailbook_compendium.cli.rounding import (
    Differences,
    compare_folders,
    compare_table,
    read_text_table,
    sensitive_words,
)
from tailbook_compendium.profiles import studies

_CELL = ["table", "row", "column"]
_OUR_VALUES = ["reproduced", "as_published"]
_VERDICT_SHARE = 0.005  # of a study's printed numbers, whose verdicts may change; or one


def _compare_values(found: Differences, new: pd.DataFrame, old: pd.DataFrame) -> None:
    """Our value of each printed number, by the stated method and by a variant, table by table."""
    for table in old.index.unique("table"):
        for column in _OUR_VALUES:
            after, before = (cells[column].xs(table).unstack(fill_value="") for cells in (new, old))
            compare_table(found, f"scorecard, {table}, {column}", after, before)


def _compare_scorecards(found: Differences, new: pd.DataFrame, old: pd.DataFrame) -> None:
    new, old = (cells.set_index(_CELL).sort_index() for cells in (new, old))
    if not new["published"].equals(old["published"]):
        found.material.append("scorecard: its printed numbers are not the same")
        return
    _compare_values(found, new, old)
    changed = old.index[new["verdict"] != old["verdict"]]
    for cell in changed:
        line = f"{' / '.join(cell)}: {old.at[cell, 'verdict']} -> {new.at[cell, 'verdict']}"
        found.verdicts.append(line)
        # A value at the edge of its tolerance may cross it, but only by moving, and only rarely.
        value_moved = not new.loc[cell, _OUR_VALUES].equals(old.loc[cell, _OUR_VALUES])
        if not value_moved or len(changed) > max(1, _VERDICT_SHARE * len(old)):
            found.material.append(f"scorecard, {line}")


def _compare_conclusions(found: Differences, new: pd.DataFrame, old: pd.DataFrame) -> None:
    columns = [name for name in ("verdict", "under_variant", "on_printed") if name in new and name in old]
    after, before = (
        {
            claim: "/".join(filter(None, verdicts))
            for claim, *verdicts in claims[["claim", *columns]].to_numpy()
        }
        for claims in (new, old)
    )
    for claim in before | after:
        if before.get(claim) != after.get(claim):
            found.conclusions.append(
                f"{before.get(claim, 'absent')} -> {after.get(claim, 'absent')}: {claim}"
            )


def _headlines(folder: Path) -> pd.DataFrame:
    table = read_text_table(folder / HEADLINES)
    return table.assign(claim=table["study"] + " / " + table["finding"] + " / " + table["sample"])


def compare_study(run: Path, results: Path, study: str) -> Differences:
    """How one study in the folder ``run`` differs from the same study in ``results``."""
    if not same_format(run / study, results / study):
        found = Differences()
        for name, (new, old) in shared_tables(run, results, study).items():
            compare_table(found, name, new, old, sensitive_words(study))
        if not found.values:
            found.material.append("its formats differ, and it shares no table with the results")
        return found

    skip = tables_on_other_data(run, results, study)
    found = compare_folders(run / study / "tables", results / study / "tables", sensitive_words(study), skip)
    if study == HEADLINES.parts[0] and (run / HEADLINES).is_file():
        _compare_conclusions(found, _headlines(run), _headlines(results))
    if study not in studies():
        return found

    for name, compare in [("scorecard.csv", _compare_scorecards), ("claims.csv", _compare_conclusions)]:
        if (run / study / name).is_file():
            committed = read_text_table(results / name)
            compare(found, read_text_table(run / study / name), committed[committed["study"] == study])
        else:
            found.material.append(f"{name}: missing")
    return found


def compare_runs(run: Path, results: Path) -> tuple[dict[str, Differences], dict[str, str]]:
    """How each study that can be compared differs, and why each other study cannot be compared."""
    comparable, skipped = comparable_studies(run, results)
    return {study: compare_study(run, results, study) for study in comparable}, skipped
