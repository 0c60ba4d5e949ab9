"""Every printed number of a study beside ours, with a verdict."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from tailbook_compendium import paths
from tailbook_compendium.reporting import borderline
from tailbook_compendium.reporting.sensitivity import Range, committed_ranges
from tailbook_compendium.reporting.verdicts import Cell, Estimate, Misprint, agrees, with_dropped_zeros

COLUMNS = [
    "study",
    "table",
    "row",
    "column",
    "published",
    "reproduced",
    "as_published",
    "data_grade",
    "verdict",
    "note",
    "variant",
    "cause",
    "chance",
    "moved",
    "cause_chance",
]
VERDICTS = ["matches", "explained", "differs", "not-comparable"]
STATED = "as stated"
NOT_RUN = "This notebook does not compute it."
OUT_OF_DATE = "Its range under changes of data was measured around another value."
SEPARATOR = " | "

Values: TypeAlias = pd.DataFrame | Estimate
PerCell = str | Callable[[str, str], str]
Key: TypeAlias = tuple[str, str]


def flatten(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with text labels, the levels of each joined by ``SEPARATOR``."""

    def join(labels: pd.Index) -> list[str]:
        return [SEPARATOR.join(map(str, x)) if isinstance(x, tuple) else str(x) for x in labels]

    return frame.set_axis(join(frame.index)).set_axis(join(frame.columns), axis=1)


def with_levels(frame: pd.DataFrame) -> pd.DataFrame:
    """The reverse of ``flatten``, on each axis whose labels all have as many levels."""

    def split(labels: pd.Index) -> pd.Index:
        parts = [tuple(label.split(SEPARATOR)) for label in labels]
        (depth, *other_depths) = set(map(len, parts))
        return pd.MultiIndex.from_tuples(parts) if depth > 1 and not other_depths else labels

    return frame.set_axis(split(frame.index)).set_axis(split(frame.columns), axis=1)


def _cells(values: Values) -> dict[Key, Cell]:
    estimate = values if isinstance(values, Estimate) else Estimate(values)
    parts = [
        {} if part is None else flatten(part).astype(object).stack(future_stack=True).dropna().to_dict()
        for part in (estimate.value, estimate.error, estimate.low, estimate.high)
    ]
    return {key: Cell(*(part.get(key) for part in parts)) for key in parts[0]}


def _for_cell(setting: PerCell, row: str, column: str) -> str:
    return setting if isinstance(setting, str) else setting(row, column)


@dataclass
class Reading:
    """All that a notebook says about one printed table; see ``Study.compare`` and ``Study.explain``."""

    stated: Values
    grade: PerCell
    quantity: PerCell | None = None
    variants: Mapping[str, Values] = field(default_factory=dict)
    block: PerCell = ""
    tried: PerCell = ""
    misprints: Mapping[Key, str | Misprint] = field(default_factory=dict)


def _best_variant(block: pd.DataFrame, stated: dict[Key, Cell], variants: dict[str, dict[Key, Cell]]) -> str:
    """The variant that lands most cells of a block, if that is more than the stated method lands."""

    def landed(values: dict[Key, Cell]) -> int:
        return sum(agrees(cell.kind, cell.number, values[cell.key]) for cell in block.itertuples())

    # A variant leaves the cells that it has no value for as they were. The first of equals wins.
    counts = {"": landed(stated)} | {name: landed(stated | values) for name, values in variants.items()}
    return max(counts, key=lambda name: counts[name])


def _chance(alike: pd.DataFrame) -> list[float]:
    """For each printed value of one quantity, the share of our *other* cells that would have agreed with it."""
    cells = list(alike.itertuples())
    if len(cells) == 1:
        return [np.nan]

    def would_agree(cell: Any, other: Any) -> bool:
        return agrees(cell.kind, cell.number, other.ours) or agrees(cell.kind, cell.number, other.by_variant)

    return [sum(would_agree(a, b) for b in cells if b is not a) / (len(cells) - 1) for a in cells]


def _in_ranges(cell: Any, ranges: list[Range]) -> bool:
    return any(span.holds(cell.kind, cell.number) for span in ranges)


def _cause_chance(cell: Any, alike: pd.DataFrame) -> float:
    """The share of our *other* cells of a quantity whose ranges would have held this printed value."""
    others = [ranges for ranges in alike["ranges"].drop(cell.Index) if ranges]
    return (
        float(np.mean([_in_ranges(cell, ranges) for ranges in others])) if cell.ranges and others else np.nan
    )


def _verdict(cell: Any, reading: Reading, also_tried: list[str]) -> tuple[str, str, str]:
    """A cell's verdict, its note, and its cause if it differs."""
    if cell.obstacle:
        return "not-comparable", cell.obstacle, ""
    if agrees(cell.kind, cell.number, cell.ours):
        return "matches", "", ""
    if agrees(cell.kind, cell.number, cell.by_variant):
        return "explained", f"Reproduced with {cell.variant}.", ""
    if misprint := reading.misprints.get(cell.key):
        evidence, corrected = Misprint(misprint) if isinstance(misprint, str) else misprint
        if corrected and any(agrees(cell.kind, corrected, value) for value in (cell.ours, cell.by_variant)):
            return "explained", f"Misprint for {corrected}: {evidence}", ""
        return "differs", f"The document's own numbers contradict it: {evidence}", "print"
    tried = f"Also tried: {'; '.join(also_tried)}." if also_tried else "Only the stated method was run."
    note = f"{tried} {_for_cell(reading.tried, *cell.key)}".strip()
    if _in_ranges(cell, cell.ranges):
        return "differs", f"Within our range when only the data change. {note}", "data"
    return "differs", f"{note} {OUT_OF_DATE}" if cell.is_out_of_date else note, "unknown"


class Scorecard:
    """The printed values of one study, and the verdicts reached so far.

    ``obstacle`` says why this run as a whole cannot be compared with the document, if it cannot.
    """

    def __init__(self, study: str, obstacle: str = "") -> None:
        self.study, self.obstacle = study, obstacle
        self.printed = pd.read_csv(paths.PUBLISHED / f"{study}.csv", dtype=str, keep_default_na=False)
        self._ranges = {} if obstacle else committed_ranges(study)
        self._borderline = set() if obstacle else borderline.borderline_entries(study)
        self.readings: dict[str, Reading] = {}
        self._scored: dict[str, pd.DataFrame] = {}

    def score(self, table: str, reading: Reading) -> pd.DataFrame:
        """Judge every printed cell of ``table``."""
        stated = _cells(reading.stated)
        variants = {name: _cells(values) for name, values in reading.variants.items()}
        cells = self._printed_cells(table, reading)
        is_comparable = cells["obstacle"] == ""
        for row, column in cells.loc[is_comparable, "key"]:
            if (row, column) not in stated:
                raise KeyError(f"{table}: no value was computed for row {row!r}, column {column!r}.")

        chosen = {
            name: _best_variant(block, stated, variants)
            for name, block in cells[is_comparable].groupby("block")
        }
        names = [chosen.get(block, "") for block in cells["block"]]
        by_variant = [variants.get(name, {}).get(key) for name, key in zip(names, cells["key"], strict=True)]
        cells["ours"] = pd.Series([stated.get(key) for key in cells["key"]], cells.index, object)
        cells["by_variant"] = pd.Series(by_variant, cells.index, object)
        cells["variant"] = np.where(cells["by_variant"].isna(), "", names)
        self._add_ranges(table, cells)
        cells["chance"], alike_by_name = (
            np.nan,
            dict(list(cells[is_comparable].groupby(["quantity", "kind"]))),
        )
        for alike in alike_by_name.values():
            cells.loc[alike.index, "chance"] = _chance(alike)

        rows = []
        for cell in cells.itertuples():
            others = {name: values[cell.key] for name, values in variants.items() if cell.key in values}
            shown = cell.by_variant or next(iter(others.values()), None)
            verdict, note, cause = _verdict(cell, reading, list(others))
            where = [self.study, table, cell.row, cell.column]
            values = [cell.published, cell.ours and cell.ours.value, shown and shown.value]
            note = f"{note} {cell.remark}".strip()
            is_borderline = (
                f"scorecard.csv, {table}",
                cell.row,
                f"{cell.column}: verdict",
            ) in self._borderline
            if is_borderline and not cell.obstacle:
                note = f"{note} {borderline.REMARK}".strip()
            # The last range is the variant's, if one counts.
            moved = cell.ranges[-1].moved if cell.ranges else np.nan
            by_luck = _cause_chance(cell, alike_by_name[cell.quantity, cell.kind]) if cause else np.nan
            rows.append(
                [*where, *values, cell.grade, verdict, note, cell.variant, cause, cell.chance, moved, by_luck]
            )
        self.readings[table], self._scored[table] = reading, pd.DataFrame(rows, columns=COLUMNS, dtype=object)
        return self._scored[table]

    def _add_ranges(self, table: str, cells: pd.DataFrame) -> None:
        """Give each cell its ranges by the stated method and by its block's variant, if they are current."""
        current, is_out_of_date = [], []
        for cell in cells.itertuples():
            methods = {} if cell.obstacle else {STATED: cell.ours, cell.variant: cell.by_variant}
            places = {(table, *cell.key, name): ours for name, ours in methods.items() if ours}
            stored = [(self._ranges[place], ours) for place, ours in places.items() if place in self._ranges]
            current.append([span for span, ours in stored if span.is_for(cell.kind, ours.value)])
            is_out_of_date.append(len(current[-1]) < len(stored))
        cells["ranges"], cells["is_out_of_date"] = pd.Series(current, cells.index, object), is_out_of_date

    def _printed_cells(self, table: str, reading: Reading) -> pd.DataFrame:
        """A table's printed cells, each with its grade, block and quantity, and why it cannot be compared."""
        cells = self.printed[self.printed["table"] == table].copy()
        if cells.empty:
            raise KeyError(f"{self.study} has no printed table {table!r}.")
        cells["key"] = list(zip(cells["row"], cells["column"], strict=True))
        cells["number"] = with_dropped_zeros(cells)
        quantity = reading.quantity if reading.quantity is not None else lambda row, column: column
        for name, setting in {"grade": reading.grade, "block": reading.block, "quantity": quantity}.items():
            cells[name] = [_for_cell(setting, *key) for key in cells["key"]]
        cells["obstacle"] = [self._obstacle(c.published, c.kind, c.grade) for c in cells.itertuples()]
        return cells

    def _obstacle(self, text: str, kind: str, grade: str) -> str:
        if not text:
            return "Illegible in our copy."
        if self.obstacle and not (kind == "closed-form" and grade == "none"):
            return self.obstacle
        return "Stand-in data." if grade == "stand-in" else ""

    def cells(self, table: str | None = None) -> pd.DataFrame:
        """The scored cells of one table, or every printed cell of the study."""
        if table and table not in self._scored:
            raise KeyError(f"{table!r} has not been compared.")
        tables = [table] if table else self.printed["table"].unique()
        parts = [self._scored[name] if name in self._scored else self._not_run(name) for name in tables]
        return pd.concat(parts, ignore_index=True)

    def _not_run(self, table: str) -> pd.DataFrame:
        """The cells of a table that was transcribed after the notebook at hand was copied."""
        cells = self.printed[self.printed["table"] == table].assign(study=self.study, data_grade="none")
        cells = cells.assign(verdict="not-comparable", note=NOT_RUN, variant="", cause="")
        return cells.reindex(columns=COLUMNS).astype(object)

    def values(self) -> pd.DataFrame:
        """Our value of each printed cell, with its error or range, by the stated method and by every variant."""
        rows = []
        for table, reading in self.readings.items():
            keys = list(self._scored[table][["row", "column"]].itertuples(index=False, name=None))
            for method, values in {STATED: reading.stated, **reading.variants}.items():
                cells = _cells(values)
                rows += [(table, *key, method, *cells[key]) for key in keys if key in cells]
        return pd.DataFrame(rows, columns=["table", "row", "column", "method", *Cell._fields], dtype=object)


def tally(cells: pd.DataFrame, by: Any = "table") -> pd.DataFrame:
    """The number of cells with each verdict, with a row of totals."""
    counts = cells.groupby(by, sort=False)["verdict"].value_counts().unstack(fill_value=0)
    counts = counts.reindex(index=cells[by].unique(), columns=VERDICTS, fill_value=0)
    counts.loc["all"] = counts.sum()
    return counts.rename_axis(index=None, columns=None)
