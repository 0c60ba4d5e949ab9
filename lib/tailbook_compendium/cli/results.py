"""Promoting a run to be the committed results."""

import shutil
from pathlib import Path

import pandas as pd

from tailbook.support.errors import InputError
from tailbook_compendium.cli.records import is_at_paper_scale, needed_series, read_record
from tailbook_compendium.cli.verification import compare_runs
from tailbook_compendium.files import read_text_table, replacing, write_csv
from tailbook_compendium.profiles import paper_settings, studies
from tailbook_compendium.reporting.table_verdicts import TABLE_COLUMNS, judge_tables

SUMMARIES = ("scorecard.csv", "claims.csv")
HEADLINES = Path("since-publication", "tables", "headlines.csv")
verify = compare_runs  # its name in the first release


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
        if record.get("nudge"):
            raise InputError(f"{study} ran on nudged data. Unset TAILBOOK_NUDGE, and run `make paper`.")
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
