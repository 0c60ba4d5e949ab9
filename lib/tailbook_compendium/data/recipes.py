"""How a series is put together from files: columns, mends and splices."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from tailbook_compendium.data.files import File

Grade = Literal["same", "near", "stand-in"]


@dataclass(frozen=True)
class Piece:
    """Percent log returns from one price column of one file.

    Attributes
    ----------
    price
        A column, or a function that builds the price from the table.
    until
        The last return taken from this piece; the next piece supplies the later ones.
    bad_days
        Days whose price is wrong. They are left out, so one return spans them.
    splits
        Days with an unadjusted split, and the factor by which the price fell.
    filled
        The file repeats the price on holidays, so days with no change are not trading days.
    """

    file: File
    price: str | Callable[[pd.DataFrame], pd.Series]
    until: str | None = None
    bad_days: tuple[str, ...] = ()
    splits: Mapping[str, float] = field(default_factory=dict)
    filled: bool = False

    def returns(self) -> pd.Series:
        """The returns, with weekend prices left out so that Monday's return spans the weekend."""
        table = self.file.read()
        prices = (
            (table[self.price] if isinstance(self.price, str) else self.price(table)).astype(float).dropna()
        )
        prices = prices[prices.index.day_of_week < 5].drop(pd.to_datetime(list(self.bad_days)))
        returns = 100 * np.log(prices).diff().iloc[1:]
        for day, factor in self.splits.items():
            returns[day] += 100 * np.log(factor)
        return (returns[returns != 0] if self.filled else returns).loc[: self.until]


@dataclass(frozen=True)
class Source:
    """One way to get a series or table, cut at fixed dates so that a newer file moves no result."""

    title: str
    grade: Grade
    first: str
    last: str
    files: tuple[File, ...]
    build: Callable[[], Any]

    @property
    def bundled(self) -> bool:
        """Whether it needs no download."""
        return all(file.package for file in self.files)

    def missing(self) -> list[str]:
        """The downloads that it needs and that are absent."""
        return [file.name for file in self.files if not file.package and not file.path.is_file()]

    def load(self) -> Any:
        """The series or table."""
        return self.build().loc[self.first : self.last]


def _joined(parts: list[pd.Series]) -> pd.Series:
    joined = parts[0]
    for later in parts[1:]:
        joined = pd.concat([joined, later[later.index > joined.index[-1]]])
    return joined


def spliced(title: str, grade: Grade, dates: str, *pieces: Piece) -> Source:
    """A source that joins the returns (never the price levels) of successive pieces."""

    def build() -> pd.Series:
        return _joined([piece.returns() for piece in pieces])

    first, last = dates.split("..")
    return Source(title, grade, first, last, tuple(piece.file for piece in pieces), build)


def continued(source: Source, title: str, last: str, *pieces: Piece, grade: Grade | None = None) -> Source:
    """A source with the very returns of ``source``, followed by those of later pieces up to the day ``last``."""

    def build() -> pd.Series:
        return _joined([source.load(), *(piece.returns() for piece in pieces)])

    files = (*source.files, *(piece.file for piece in pieces))
    return Source(title, grade or source.grade, source.first, last, files, build)


def as_stand_in(source: Source) -> Source:
    """The source, graded as a stand-in."""
    return replace(source, grade="stand-in")


def on_weekdays(returns: pd.Series) -> pd.Series:
    """The returns on a Monday-to-Friday calendar, with zero on holidays."""
    days = pd.date_range(returns.index[0], returns.index[-1], name="date", unit="ns")
    return returns.reindex(days[days.day_of_week < 5], fill_value=0.0)
