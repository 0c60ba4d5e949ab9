"""Prose and tables in a notebook. Only plain HTML is used, so that every viewer shows the same."""

import html
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from functools import partial
from numbers import Integral, Real
from typing import Any

import pandas as pd
from IPython.display import HTML, Markdown, display

from tailbook.reporting.scorecard import SEPARATOR

_MARKS = {
    "matches": ("✓", "#1b7837"),
    "explained": ("≈", "#2166ac"),
    "differs": ("✗", "#b2182b"),
    "not-comparable": ("·", "#777"),
}
LEGEND = "ours above, printed below (in brackets: the variant); ✓ matches, ≈ explained, ✗ differs, · not comparable"


def plain(text: Any) -> str:
    """Text from outside, made inert in Markdown, HTML and TeX."""
    return re.sub(r"[^\w .,;()%=-]|_", lambda found: f"&#{ord(found[0])};", " ".join(str(text).split()))


_collections: list[list[Any]] = []


@contextmanager
def collected() -> Iterator[list[Any]]:
    """Gather what would be shown in a list, in place of showing it."""
    _collections.append([])
    try:
        yield _collections[-1]
    finally:
        _collections.pop()


def publish(content: Any) -> None:
    """Show ``content``, unless it is being collected."""
    if _collections:
        _collections[-1].append(content)
    else:
        display(content)


def say(text: str) -> None:
    """Show Markdown, typically a sentence whose numbers were just computed."""
    publish(Markdown(text))


def say_later() -> Callable[[str], None]:
    """Keep a place for a summary, and return the function that fills it."""
    waiting = Markdown("*The summary appears here when the last cell has run.*")
    if _collections:
        publish(waiting)
        return partial(setattr, waiting, "data")
    place = display(waiting, display_id=True)
    return lambda text: place and place.update(Markdown(text))


def _number(value: Any, digits: int) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{value:.{digits}f}" if abs(float(value)) < 1e6 else f"{value:.2e}"
    return html.escape(str(value))


def _as_html(text: pd.DataFrame, caption: str) -> HTML:
    def escape(label: Any) -> str:
        return html.escape(f"{label:%Y-%m-%d}" if isinstance(label, pd.Timestamp) else str(label))

    text = text.rename(index=escape, columns=escape)
    with pd.option_context("display.max_colwidth", None):
        table = re.sub(r">\s+<", "><", text.to_html(escape=False, border=0, index_names=False))
    table = re.sub(r"<td>(?=[^<]{45})", '<td style="text-align:left">', table)
    return HTML(
        f'<p><small>{caption}</small></p><div style="overflow-x:auto">{table}</div>'.replace(
            "<p><small></small></p>", ""
        )
    )


def show(table: pd.DataFrame | pd.Series, caption: str = "", digits: int = 3) -> None:
    """Show a table in full, with its text escaped and a dash where a value does not apply."""
    frame = pd.DataFrame(table).astype(object)
    publish(_as_html(frame.map(lambda value: _number(value, digits)), html.escape(caption)))


def _like(printed: str, value: Any) -> str:
    """``value`` to the precision of the printed number."""
    try:
        _, figures, exponent = Decimal(printed.lstrip("<> ")).as_tuple()
    except InvalidOperation:
        return _number(value, 3)
    if "e" in printed.lower() and isinstance(value, Real):
        return f"{value:.{len(figures) - 1}E}"
    return _number(value, max(0, -int(exponent)))


def show_comparison(cells: pd.DataFrame, caption: str) -> None:
    """Show scorecard cells as the document's table, with ours over the printed value."""

    def entry(cell: Any) -> str:
        mark, colour = _MARKS[cell.verdict]
        variant = f"&nbsp;({_like(cell.published, cell.as_published)})"
        if cell.verdict == "matches" or pd.isna(cell.as_published):
            variant = ""
        return (
            f'<span style="color:{colour}">{_like(cell.published, cell.reproduced)}&nbsp;{mark}</span>'
            f"<br><small>{html.escape(cell.published) or '?'}{variant}</small>"
        )

    def levels(labels: pd.Index) -> pd.Index:
        parts = [tuple(label.split(SEPARATOR)) for label in labels]
        return pd.MultiIndex.from_tuples(parts) if len(set(map(len, parts))) == 1 else labels

    grid = cells.assign(entry=[entry(cell) for cell in cells.itertuples()])
    grid = grid.pivot(index="row", columns="column", values="entry")
    grid = grid.reindex(index=cells["row"].unique(), columns=cells["column"].unique()).fillna("")
    grid = grid.set_axis(levels(grid.index)).set_axis(levels(grid.columns), axis=1)
    publish(_as_html(grid, f"<b>{html.escape(caption)}</b>: {LEGEND}"))
