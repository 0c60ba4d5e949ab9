"""How the library's own results look in Jupyter and in a terminal."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import pandas as pd

from tailbook.support.time_order import as_dates


def _number(value: float) -> str:
    return f"{value:.4g}" if abs(value) < 1000 else f"{value:,.0f}"


def _as_html(table: pd.DataFrame) -> str:
    with pd.option_context("display.max_colwidth", None):
        text = table.to_html(border=0, float_format=_number, na_rep="–")
    return f'<div style="overflow-x:auto">{text}</div>'


def shown_in_full(table: pd.DataFrame) -> pd.DataFrame:
    """The same table, which Jupyter now shows with short numbers and with no text cut off."""
    # A subclass would do the same, but would no longer compare equal to a plain table.
    object.__setattr__(table, "_repr_html_", partial(_as_html, table))
    return table


@dataclass(frozen=True, repr=False)
class Summary:
    """A heading, tables by title, and remarks. It prints as text, and Jupyter shows it as HTML."""

    heading: str
    tables: Mapping[str, pd.DataFrame]
    remarks: Sequence[str] = ()

    def __repr__(self) -> str:
        tables = [
            f"{title}\n{table.to_string(float_format=_number, na_rep='-')}"
            for title, table in self.tables.items()
        ]
        return "\n\n".join([self.heading, *tables, *self.remarks])

    def _repr_html_(self) -> str:
        tables = [
            f"<p><small>{html.escape(title)}</small></p>{_as_html(table)}"
            for title, table in self.tables.items()
        ]
        remarks = [f"<p>{html.escape(remark)}</p>" for remark in self.remarks]
        return "".join([f"<p><b>{html.escape(self.heading)}</b></p>", *tables, *remarks])


@cache
def _figure_class() -> type:
    import matplotlib.pyplot as plt  # slow to import

    class ShownOnce(plt.Figure):
        def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
            # Jupyter shows a cell's last value, and then every figure that is still open.
            plt.close(self)
            return {}

    return ShownOnce


def new_figure(width: float, height: float) -> Any:
    """A pyplot figure that appears once in Jupyter, even when it is the last value of a cell."""
    import matplotlib.pyplot as plt

    return plt.figure(figsize=(width, height), layout="constrained", FigureClass=_figure_class())


def plottable(index: pd.Index) -> pd.Index:
    """The days as matplotlib can draw them: timestamps or numbers, and positions in place of other labels."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if (dates := as_dates(index)) is not None:
        return dates
    return index if pd.api.types.is_numeric_dtype(index) else pd.RangeIndex(len(index))
