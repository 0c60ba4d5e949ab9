"""Comparing a run, digit for digit, with the committed results, and promoting a run to be those results."""

import shutil
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from tailbook.support.errors import InputError
from tailbook_compendium.cli.records import (
    comparable_studies,
    is_at_paper_scale,
    needed_series,
    read_record,
    same_format,
    tables_on_other_data,
)
from tailbook_compendium.cli.records import other_conditions as other_conditions
from tailbook_compendium.cli.rounding import read_text_table, table_names
from tailbook_compendium.files import replacing, write_csv
from tailbook_compendium.profiles import paper_settings, studies
from tailbook_compendium.reporting.table_verdicts import TABLE_COLUMNS, judge_tables

SUMMARIES = ("scorecard.csv", "claims.csv")
HEADLINES = Path("since-publication", "tables", "headlines.csv")


def shared_tables(run: Path, results: Path, study: str) -> dict[str, tuple[pd.DataFrame, pd.DataFrame]]:
    """What a study's folders of different formats have in common: their tables, and our stated values.

    Verdicts and variants are left out, since the rules behind them differ.
    """
    pairs = {}
    for path in sorted((run / study / "tables").glob("*.csv")):
        if (stored := results / study / "tables" / path.name).is_file():
            tables = read_text_table(path), read_text_table(stored)
            pairs[path.name] = [table.set_index(table.columns[0]) for table in tables]
    if study in studies() and (run / study / "scorecard.csv").is_file():
        new, old = (read_text_table(folder / "scorecard.csv") for folder in (run / study, results))
        cells = new.merge(old[old["study"] == study], on=["table", "row", "column"], suffixes=("", "_stored"))
        for table, part in cells.groupby("table"):
            grid = part.set_index(["row", "column"])
            values = [grid[name].unstack(fill_value="") for name in ("reproduced", "reproduced_stored")]
            pairs[f"scorecard, {table}, reproduced"] = values

    shared = {}
    for name, (new, old) in pairs.items():
        columns = old.columns.intersection(new.columns, sort=False)
        if new.index.is_unique and old.index.is_unique:
            rows = old.index.intersection(new.index, sort=False)
            new, old = new.loc[rows], old.loc[rows]
        if len(old) and len(columns):
            shared[name] = new[columns], old[columns]
    return shared


def table_changes(new: pd.DataFrame, old: pd.DataFrame, tolerance: float) -> list[str]:
    """The cells that differ between two tables of text: numbers by more than a relative ``tolerance``."""
    if new.shape != old.shape or list(new.columns) != list(old.columns):
        return [f"its shape or columns changed, from {old.shape} to {new.shape}"]
    keys = [name for name in ("table", "row", "column", "claim") if name in old] or [old.columns[0]]
    changes = []
    for column in old:
        after, before = (
            pd.to_numeric(table[column], errors="coerce").to_numpy(float) for table in (new, old)
        )
        same = (new[column].to_numpy() == old[column].to_numpy()) | np.isclose(
            after, before, tolerance, 1e-12
        )
        changes += [
            f"{' / '.join(old[keys].iloc[i])} / {column}: {old[column].iloc[i]} -> {new[column].iloc[i]}"
            for i in np.flatnonzero(~same)
        ]
    return changes


def folder_changes(new: Path, old: Path, tolerance: float, skip: Sequence[str] = ()) -> list[str]:
    """What differs between the CSV files of two folders, apart from those to ``skip``."""
    changes = []
    for name in table_names(new, old, skip):
        if not ((new / name).is_file() and (old / name).is_file()):
            changes.append(f"{name}: {'new' if (new / name).is_file() else 'missing'}")
        else:
            changes += [
                f"{name}: {c}"
                for c in table_changes(read_text_table(new / name), read_text_table(old / name), tolerance)
            ]
    return changes


def verify(run: Path, results: Path, tolerance: float) -> tuple[dict[str, list[str]], dict[str, str]]:
    """What moved in each study that can be compared, and why each other study cannot be."""
    comparable, skipped = comparable_studies(run, results)
    moved = {}
    for study in comparable:
        if not same_format(run / study, results / study):
            moved[study] = [
                f"{name}: {change}"
                for name, (new, old) in shared_tables(run, results, study).items()
                for change in table_changes(new.reset_index(), old.reset_index(), tolerance)
            ]
            continue
        skip = tables_on_other_data(run, results, study)
        moved[study] = folder_changes(run / study / "tables", results / study / "tables", tolerance, skip)
        for name in SUMMARIES if study in studies() else ():
            new, committed = read_text_table(run / study / name), read_text_table(results / name)
            # Results that mix formats have columns that this study's rows do not fill.
            committed = committed.query("study == @study").filter(new.columns)
            moved[study] += [f"{name}: {change}" for change in table_changes(new, committed, tolerance)]
    return moved, skipped


def promote(run: Path, results: Path) -> list[str]:
    """Copy the studies in ``run`` to ``results``, if every one has the paper profile and the best data."""
    records = {study: record for study in paper_settings() if (record := read_record(run / study))}
    if not records:
        raise InputError(f"There is no run in {run}. Run `make paper` first.")
    for study, record in records.items():
        if not is_at_paper_scale(study, record):
            raise InputError(
                f"{study} is a reduced run: its parameters are not the document's. Run `make paper`."
            )
        if lacking := [name for name, s in needed_series(study, record).items() if not s["best_source"]]:
            raise InputError(f"{study} ran without the downloads for {', '.join(lacking)}. Run `make data`.")
    with replacing(results) as folder:
        if results.exists():
            shutil.copytree(results, folder, dirs_exist_ok=True)
        for study in records:
            shutil.rmtree(folder / study, ignore_errors=True)
            shutil.copytree(run / study, folder / study)
            for name in (*SUMMARIES, "tables.csv"):
                (folder / study / name).unlink(missing_ok=True)
        for name in SUMMARIES:
            kept = (
                read_text_table(folder / name) if (folder / name).is_file() else pd.DataFrame({"study": []})
            )
            parts = [
                read_text_table(run / s / name) if s in records else kept[kept["study"] == s]
                for s in studies()
            ]
            pd.concat(parts).to_csv(folder / name, index=False, lineterminator="\n")
        write_csv(
            judge_tables(read_text_table(folder / "scorecard.csv"))[TABLE_COLUMNS], folder / "tables.csv"
        )
        if (folder / HEADLINES).is_file():
            shutil.copyfile(folder / HEADLINES, folder / HEADLINES.name)
    return list(records)
