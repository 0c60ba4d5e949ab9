"""Prose and tables in a notebook. Only plain HTML is used, so that every viewer shows the same."""

import html
import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from numbers import Integral, Real
from typing import Any

import pandas as pd
from IPython.display import HTML, Markdown, display


def plain(text: Any) -> str:
    """Text from outside, made inert in Markdown, HTML and TeX."""
    return re.sub(r"[^\w .,;()%=-]|_", lambda found: f"&#{ord(found[0])};", " ".join(str(text).split()))


def markdown_table(table: pd.DataFrame) -> str:
    """The columns of a table of outside text, as Markdown."""
    rows = [table.columns, [":--"] * table.shape[1], *table.map(plain).to_numpy()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


_collections: list[list[Any]] = []


@contextmanager
def collected() -> Iterator[list[Any]]:
    """Gather what would be shown in a list, in place of showing it."""
    _collections.append([])
    try:
        yield _collections[-1]
    finally:
        _collections.pop()


def is_collecting() -> bool:
    """Whether what is shown goes into a list."""
    return bool(_collections)


def publish(content: Any) -> None:
    """Show ``content``, unless it is being collected."""
    if _collections:
        _collections[-1].append(content)
    else:
        display(content)


def say(text: str) -> None:
    """Show Markdown, typically a sentence whose numbers were just computed."""
    publish(Markdown(inspect.cleandoc(text) if text.startswith("\n") else text))


def replaceable(content: Markdown | HTML) -> Callable[[str], None]:
    """Show ``content``, and return the function that replaces its text."""
    if _collections:
        publish(content)
        return partial(setattr, content, "data")
    place = display(content, display_id=True)
    return lambda text: place and place.update(type(content)(text))


def say_later() -> Callable[[str], None]:
    """Keep a place for a summary, and return the function that fills it."""
    return replaceable(Markdown("*The summary appears here when the last cell has run.*"))


def as_text(value: Any, digits: int) -> str:
    """A value as it is shown in a table."""
    if pd.isna(value):
        return "–"
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{value:.{digits}f}" if abs(float(value)) < 1e6 else f"{value:.2e}"
    return html.escape(str(value))


def as_html(text: pd.DataFrame, caption: str) -> str:
    """A table whose entries and caption are HTML already."""

    def escape(label: Any) -> str:
        return html.escape(f"{label:%Y-%m-%d}" if isinstance(label, pd.Timestamp) else str(label))

    text = text.rename(index=escape, columns=escape)
    with pd.option_context("display.max_colwidth", None):
        table = re.sub(r">\s+<", "><", text.to_html(escape=False, border=0, index_names=False))
    table = re.sub(r"<td>(?=[^<]{45})", '<td style="text-align:left">', table)
    title = f"<p><small>{caption}</small></p>" if caption else ""
    return f'{title}<div style="overflow-x:auto">{table}</div>'


def show(table: pd.DataFrame | pd.Series, caption: str = "", digits: int = 3) -> None:
    """Show a table in full, with its text escaped and a dash where a value does not apply."""
    frame = pd.DataFrame(table).astype(object)
    publish(HTML(as_html(frame.map(lambda value: as_text(value, digits)), html.escape(caption))))
