"""Everything that a run found, as one flat list of numbers and words, so that one rule can compare two runs."""

from pathlib import Path

import pandas as pd

from tailbook_compendium.files import read_text_table

LABELS = ["table", "row", "column"]
SCORECARD = "scorecard.csv"
# A study's summaries: the column that names a row, and those that hold a result. The others follow from these.
_SUMMARIES = {
    "claims.csv": ("claim", ["verdict", "on_printed", "under_variant"]),
    "tables.csv": ("table", ["verdict"]),
}
_OF_A_PRINTED_NUMBER = ["published", "reproduced", "as_published", "verdict"]


def _listed(
    name: str | pd.Series, rows: pd.Series, values: pd.DataFrame, before: str | pd.Series = ""
) -> list[pd.DataFrame]:
    return [
        pd.DataFrame({"table": name, "row": rows, "column": before + str(column), "text": text})
        for column, text in values.items()
    ]


def _joined(parts: list[pd.DataFrame]) -> pd.Series:
    listed = pd.concat([pd.DataFrame(columns=[*LABELS, "text"], dtype=str), *parts], ignore_index=True)
    repeat = listed.groupby(LABELS).cumcount()
    listed["row"] = listed["row"].where(repeat == 0, listed["row"] + " #" + (repeat + 1).astype(str))
    return listed.set_index(LABELS)["text"]


def _of_table(path: Path) -> list[pd.DataFrame]:
    """The entries of a file, whose rows are named by its first column, and by further words if that repeats."""
    table = read_text_table(path)
    rows = table.pop(table.columns[0])
    while (
        table.shape[1] > 1
        and rows.duplicated().any()
        and pd.to_numeric(table.iloc[:, 0], errors="coerce").isna().all()
    ):
        rows = rows + " | " + table.pop(table.columns[0])
    return _listed(path.name, rows, table)


def table_entries(folder: Path) -> pd.Series:
    """Every entry of the CSV files in a folder, as it is written, by table, row and column."""
    return _joined([part for path in sorted(folder.glob("*.csv")) for part in _of_table(path)])


def _summary(folder: Path, name: str) -> pd.DataFrame:
    """A run keeps a summary in the study's folder; the results keep those of all studies in one file."""
    for path in (folder.parent / name, folder / name):
        if path.is_file():
            table = read_text_table(path)
            return table[table["study"] == folder.name]
    return pd.DataFrame()


def entries(folder: Path) -> pd.Series:
    """The entries of one notebook's tables, followed by those of its scorecard and its verdicts."""
    parts = []
    if len(cells := _summary(folder, SCORECARD)):
        printed_table = f"{SCORECARD}, " + cells["table"]
        parts += _listed(printed_table, cells["row"], cells[_OF_A_PRINTED_NUMBER], cells["column"] + ": ")
    for name, (label, results) in _SUMMARIES.items():
        if len(table := _summary(folder, name)):
            parts += _listed(name, table[label], table.filter(results))
    return pd.concat([table_entries(folder / "tables"), _joined(parts)])
