"""Showing how far our tables agree with the printed ones: as a line, cell by cell, and in a map."""

import html
from decimal import Decimal, InvalidOperation
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from tailbook_compendium.reporting import borderline
from tailbook_compendium.reporting.display import as_html, as_text, plain
from tailbook_compendium.reporting.scorecard import with_levels
from tailbook_compendium.reporting.sensitivity import FRAGILE
from tailbook_compendium.reporting.table_verdicts import judge_tables, table_verdict
from tailbook_compendium.reporting.verdicts import with_dropped_zeros

_MARKS = {
    "matches": ("✓", "#1b7837"),
    "explained": ("≈", "#2166ac"),
    "differs": ("✗", "#b2182b"),
    "not-comparable": ("·", "#777"),
}
_LEGEND = "Ours above, printed below, and any variant in brackets. ✓ matches, ≈ explained, ✗ differs, · not comparable."
_IN_WORDS = {
    "reproduced": "reproduced",
    "partly": "partly reproduced",
    "not-reproduced": "not reproduced",
    "uninformative": "uninformative",
    "not-comparable": "not compared",
}
_CHARACTERS_A_LINE = 100  # of a table, on a page of the book


def _like(printed: str, value: Any) -> str:
    """``value`` to the precision of the printed number."""
    try:
        _, figures, exponent = Decimal(printed.lstrip("<> ")).as_tuple()
    except InvalidOperation:
        return as_text(value, 3)
    if "e" in printed.lower() and isinstance(value, Real):
        return f"{value:.{len(figures) - 1}E}"
    return as_text(value, max(0, -int(exponent)))


def _count_borderline(cells: pd.DataFrame) -> int:
    return int(cells["note"].str.contains(borderline.REMARK, regex=False).sum())


def _entry(cell: Any) -> str:
    mark, colour = _MARKS[cell.verdict]
    if borderline.REMARK in cell.note:
        mark += "?"
    # A stand-in's number must not appear under the name of the series that it stands in for.
    ours = "" if cell.data_grade == "stand-in" else f"{_like(cell.number, cell.reproduced)}&nbsp;"
    lines = [
        f'<span style="color:{colour}">{ours}{mark}</span>',
        f"<small>{html.escape(cell.published) or '?'}",
    ]
    if cell.variant and cell.verdict in ("explained", "differs"):
        lines.append(f"({_like(cell.number, cell.as_published)})")
    return f"{'<br>'.join(lines)}</small>"


def cell_by_cell(cells: pd.DataFrame, caption: str = "") -> str:
    """Scorecard cells laid out as the document's table, in as many parts as fit the page."""
    cells = cells.assign(number=with_dropped_zeros(cells.assign(kind="")))
    cells = cells.assign(entry=[_entry(cell) for cell in cells.itertuples()])
    columns = cells["column"].unique()
    heading = max(len(word) for column in columns for word in column.split())
    width = max(cells["number"].str.len().max() + 5, heading + 3)
    fit = max(2, (_CHARACTERS_A_LINE - cells["row"].str.len().max()) // width)

    parts = []
    for some in np.array_split(columns, -(-len(columns) // fit)):
        part = cells[cells["column"].isin(some)]
        grid = part.pivot(index="row", columns="column", values="entry")
        grid = grid.reindex(index=part["row"].unique(), columns=some).fillna("")
        parts.append(as_html(with_levels(grid), ""))
    title = f"<b>{html.escape(caption)}.</b> " if caption else ""
    doubt = " A ? after a mark means that rounding can turn it." if _count_borderline(cells) else ""
    return f"<p><small>{title}{_LEGEND}{doubt}</small></p>{''.join(parts)}"


def _percent(share: float) -> str:
    """A share, with a decimal if rounding would carry it up to the limit of a verdict."""
    if np.isnan(share):
        return ""
    return f"{share:.1%}" if any(0 < limit - share <= 0.005 for limit in (0.5, 0.75, 0.9)) else f"{share:.0%}"


def _bar(counts: pd.Series) -> str:
    pieces = [
        f'<span style="display:inline-block;height:0.7em;width:{8 * counts[verdict] / counts.sum():.2f}em;'
        f'background:{"#ccc" if verdict == "not-comparable" else colour}"></span>'
        for verdict, (_, colour) in _MARKS.items()
        if counts[verdict]
    ]
    return f'<span aria-hidden="true" style="white-space:nowrap">{"".join(pieces)}</span>'


def _verdict_in_words(table: Any) -> str:
    needs_variant = table.variant and table_verdict(table.stated, table.chance) != table.verdict
    return _IN_WORDS[table.verdict] + (", with a variant" if needs_variant else "")


def _reasons(cells: pd.DataFrame) -> str:
    """Why cells are not compared: the first sentence of their notes."""
    reasons = cells.loc[cells["verdict"] == "not-comparable", "note"].str.partition(".")[0].unique()
    return "; ".join(reason[0].lower() + reason[1:] for reason in reasons)


def _about_vendors(table: Any, cells: pd.DataFrame) -> str:
    """What other vendors' data would do to a table, if that has been measured."""
    if np.isnan(table.moved):
        return ""
    text = f" A change of data vendor moves {_percent(table.moved)} of our own numbers beyond the tolerance"
    text += ", so the table is <b>fragile</b>." if table.moved > FRAGILE else "."
    if differing := (cells["verdict"] == "differs").sum():
        text += (
            f" It could account for {(cells['cause'] == 'data').sum():,} of the {differing:,} that differ."
        )
    return text


def agreement_line(cells: pd.DataFrame) -> str:
    """One table's verdict as a bar and a sentence, over its folded cells."""
    table = next(judge_tables(cells).itertuples())
    name = html.escape(table.table)
    if not table.comparable:
        return f"<p><b>{name}</b> is not compared with the print: {html.escape(_reasons(cells))}.</p>"

    counts = cells["verdict"].value_counts().reindex(list(_MARKS), fill_value=0)
    text = f"The stated method gives {counts['matches']:,} of the {table.comparable:,} numbers compared"
    if counts["explained"]:
        text += f", and the appendix accounts for {counts['explained']:,} more"
    text += f". That is {_percent(table.agree)}"
    text += "." if np.isnan(table.chance) else f", where chance would give {_percent(table.chance)}."
    if counts["not-comparable"]:
        text += f" Not compared: {counts['not-comparable']:,} ({html.escape(_reasons(cells))})."
    text += _about_vendors(table, cells)
    if turning := _count_borderline(cells):
        text += f" Rounding alone can turn the verdict on {turning:,}"
        turns_too = ("tables.csv", table.table, "verdict") in borderline.borderline_entries(table.study)
        text += ", and so that on the table is <b>borderline</b>." if turns_too else "."
    folded = f"<details><summary>{name}, cell by cell</summary>{cell_by_cell(cells)}</details>"
    return f"<p>{_bar(counts)} <b>{name}: {_verdict_in_words(table)}.</b> {text}</p>{folded}"


def document_map(contents: pd.DataFrame, tables: pd.DataFrame) -> str:
    """A Markdown table that leads from each of a document's tables and figures to our section and verdict."""
    judged = {table.table: table for table in tables.itertuples()}
    lines = [
        "| In the document | Section here | Verdict | As stated | In all | By chance | Moved by data |",
        "|:--|:--|:--|--:|--:|--:|--:|",
    ]
    for item in contents.itertuples():
        table = judged.get(item.Index)
        verdict = "; ".join(filter(None, [table and _verdict_in_words(table), plain(item.remark)]))
        shares = (table.stated, table.agree, table.chance, table.moved) if table else (np.nan,) * 4
        numbers = " | ".join(map(_percent, shares))
        lines.append(
            f"| **{plain(item.Index)}.** {plain(item.title)} | {item.section} | {verdict} | {numbers} |"
        )
    key = (
        "A number *agrees* if ours lies within a fixed tolerance of it, which is 5% for most. *As stated* is the "
        "share that agree by the document's method. *In all* adds misprints, and those that agree by a *variant*: "
        "a departure from that method, chosen because it comes nearer. We do not know what was really run. "
        "*By chance* is the share that would agree even if we mixed up our numbers, giving one model's for "
        "another's. A table is *reproduced* from 90%, and *partly* from 50%, but *uninformative* if chance gives 75%. "
        "*Moved by data* is the share of our own numbers that leave the tolerance when the data change as they "
        "do between vendors. Above 10% a table is *fragile*: even the right method might not reproduce it. It is "
        "empty where it was not measured."
    )
    return "\n".join([*lines, "", key])
