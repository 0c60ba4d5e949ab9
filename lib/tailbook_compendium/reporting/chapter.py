"""The frame of a notebook that the runner executes: its parameters, its data and its record."""

import inspect
import json
import os
import platform
import warnings
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tailbook.support import nudge
from tailbook.support.errors import DegenerateWarning, InputError, look_up
from tailbook.support.ledger import LEDGER
from tailbook.support.processor import processor
from tailbook_compendium.data import load_returns, load_table, read_returns
from tailbook_compendium.profiles import paper_settings, settings
from tailbook_compendium.reader.table import naming
from tailbook_compendium.reporting.borderline import borderline_entries
from tailbook_compendium.reporting.display import markdown_table, plain, say, say_later, show
from tailbook_compendium.reporting.page import Page

_PACKAGES = ["tailbook", "numpy", "scipy", "pandas", "numba"]
_MOST_LISTED, _MOST_UNFOLDED = 5, 10
_DATES = ["start", "end"]
# These choose among the catalogue's series, which a data_file replaces.
_CATALOGUE_CHOICES = ["assets", "stocks"]


def _in_words(value: Any) -> str:
    return ", ".join(map(plain, value)) if isinstance(value, list) else plain(value)


class Chapter(Page):
    """One run of a notebook. It shows a summary where it is created, once ``finish`` has been given one.

    Parameters
    ----------
    name : str
    namespace : mapping
        The notebook's ``globals()``, from which its parameters are read.
    """

    def __init__(self, name: str, namespace: Mapping[str, Any]) -> None:
        super().__init__()
        paper = look_up(paper_settings(), name, "study")
        # A copy of an earlier release's notebook lacks the parameters that were added since.
        paper = {key: value for key, value in paper.items() if key in namespace}
        self.name, self.parameters = name, {key: namespace[key] for key in paper}
        self._changed = {key: value for key, value in paper.items() if self.parameters[key] != value}
        self.own_data = bool(self.parameters.get("data_file"))
        self._sources: dict[str, dict[str, Any]] = {}
        self._not_used: dict[str, str] = {}
        self._not_borne_out: list[str] = []
        self._checks_its_prose = False
        self._set_aside_what_cannot_apply()
        LEDGER.clear()
        if self._folder:  # `finish` lists them, those of cached tasks too
            warnings.filterwarnings("ignore", ".* is degenerate", DegenerateWarning)
        self._opening = say_later()

    def _set_aside_what_cannot_apply(self) -> None:
        if self.own_data:
            for key in self.parameters:
                if key in _CATALOGUE_CHOICES:
                    self.not_used(key, "your file takes their place")
                elif key in _DATES:  # until `cut_to_dates` applies it
                    self.not_used(key, "your file is cut only at a date that you set, not at a default")
        elif self.parameters.get("volume_file"):
            raise InputError("volume_file holds the volumes of your own panel, so it needs a data_file too.")
        elif self.parameters.get("data_options"):
            self.not_used("data_options", "there is no `data_file` to read")
            del self._changed["data_options"]

    def _set_by_user(self, key: str) -> bool:
        """Whether a parameter differs from both profiles, or the runner says that the user named it."""
        defaults = [settings(self.name, profile)[key] for profile in ("paper", "quick")]
        return self.parameters[key] not in defaults or key in os.environ.get("TAILBOOK_CHOSEN", "").split()

    def not_used(self, name: str, reason: str) -> None:
        """Report, at the top of the notebook and in the record, that a parameter did not apply to this run.

        Parameters
        ----------
        name : str
        reason : str
            A clause that says why.
        """
        look_up(self.parameters, name, "parameter")
        self._not_used[name] = reason

    def cut_to_dates(self, data: Any) -> Any:
        """Cut the user's own data at ``start`` and ``end``, if the user set them.

        Their defaults are a document's dates, and must not cut a file from other years.

        Parameters
        ----------
        data : Series or DataFrame
            Indexed by date, oldest first.

        Returns
        -------
        Series or DataFrame
            The rows from ``start`` to ``end``, both included.
        """
        if not isinstance(data.index, pd.DatetimeIndex):
            raise InputError("A study needs dated returns, and this file has no column of dates.")
        dates = {
            key: self.parameters[key] for key in _DATES if self.parameters.get(key) and self._set_by_user(key)
        }
        asked = " and ".join(f"{key} = {day}" for key, day in dates.items())
        try:
            kept = data.loc[dates.get("start") : dates.get("end")]
        except (TypeError, ValueError, KeyError):
            raise InputError(f"start and end must be dates such as '2001-01-31'; got {asked}.") from None
        if kept.empty:
            first, last = data.index[[0, -1]]
            raise InputError(
                f"Your file runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}: no day is left with {asked}."
            )
        for key in dates:
            self._not_used.pop(key, None)
        return kept

    def returns(
        self, name: str, start: Any = None, end: Any = None, calendar: str = "trading", bundled: bool = False
    ) -> pd.Series:
        """A series from the catalogue, or its stand-in; it is listed at the top of the notebook."""
        options: dict[str, Any] = {
            "calendar": calendar,
            "bundled": bundled,
            "vendor_draw": self._vendor_draw or 0,
        }
        return self._listed(load_returns(name, start, end, stand_in=True, **options))

    def own_returns(self) -> pd.Series:
        """The user's ``data_file``, read with ``data_options`` and cut at a ``start`` or ``end`` that they set.

        It is listed at the top of the notebook.
        """
        returns = self._read(self.parameters["data_file"])
        show(pd.Series(returns.attrs["reading"], name="how the file was read"))
        return self._as_own(returns, returns.name)

    def own_series(self) -> dict[str, pd.Series]:
        """The user's ``data_file``, as :meth:`own_returns` reads it; or, if it is a folder, each file in it.

        Returns
        -------
        dict
            The returns, by the name of their file.
        """
        path = Path(self.parameters["data_file"])
        if not path.is_dir():
            return {path.name: self.own_returns()}
        files = sorted(file for file in path.iterdir() if not file.name.startswith("."))
        if not files:
            raise InputError(
                f"The folder {path.name} is empty. Put a file of prices or returns in it for each asset."
            )
        read = {file.name: self._read(file) for file in files}
        readings = pd.DataFrame({name: returns.attrs["reading"] for name, returns in read.items()}).T
        show(readings.drop(columns="file"), "How the files were read")
        series = {}
        for name, returns in read.items():
            with naming(path / name):
                series[name] = self._as_own(returns, f"{len(files):,} file(s) in {path.name}")
        return series

    def _read(self, file: Any) -> pd.Series:
        returns = read_returns(file, **self.parameters["data_options"])
        if returns.attrs.get("unit", "%") != "%":
            raise InputError(
                f"The studies work in percent returns, and {Path(file).name} holds amounts, such as profit and loss. "
                "Give a file of prices or returns, or use `tailbook report`, which takes amounts."
            )
        return returns

    def _as_own(self, returns: pd.Series, title: Any) -> pd.Series:
        returns = self.cut_to_dates(returns)
        returns.attrs = {"name": "your data", "title": title, "grade": "stand-in", "best_source": True}
        return self._listed(returns.rename("your data"))

    def data(self, name: str, start: Any = None, end: Any = None) -> pd.DataFrame:
        """A table from the catalogue, or its stand-in; it is listed at the top of the notebook."""
        return self._listed(load_table(name, start, end, stand_in=True, vendor_draw=self._vendor_draw or 0))

    def label(self, name: str, usual: str = "") -> str:
        """What to call a loaded series: its ``usual`` label or its name, but a stand-in by its own name."""
        source = look_up(self._sources, name, "loaded series")
        return str(source["title"]).split(", ")[0] if source["grade"] == "stand-in" else usual or name

    def _listed(self, data: Any) -> Any:
        first, last = (f"{day:%Y-%m-%d}" for day in data.index[[0, -1]])
        seen = self._sources.setdefault(data.attrs["name"], data.attrs | {"first": first, "last": last})
        seen.update(first=min(first, seen["first"]), last=max(last, seen["last"]))
        data.attrs = {}  # pandas would deep-copy them in every operation
        return data

    @property
    def _is_the_books_run(self) -> bool:
        has_best_data = all(source["best_source"] for source in self._sources.values())
        return has_best_data and not self._changed and self._vendor_draw is None

    def borderline(self, table: str) -> list[str]:
        """The rows of a saved table that hold a verdict which rounding alone can turn.

        Parameters
        ----------
        table : str
            The name under which it is saved.

        Returns
        -------
        list of str
            Their labels, with levels joined by ``" | "``. It is empty unless this is the book's run.
        """
        entries = borderline_entries(self.name) if self._is_the_books_run else set()
        return sorted({row for name, row, _ in entries if name == f"{table}.csv"})

    def expect(self, *statements: Any) -> None:
        """Assert what the nearby prose says, if this is the full run that the prose describes."""
        for number, true in enumerate(statements, 1):
            self._check(true, f"statement {number} of `expect`")

    def _check(self, holds: Any, text: str) -> None:
        """Note what does not hold. In the book's run that is an error; a nudged run goes on, to find them all."""
        if np.all(holds):
            return
        self._not_borne_out.append(text)
        if self._is_the_books_run and not self._is_nudged:
            raise AssertionError(f"The text no longer agrees with the numbers: {text}")

    def notice(self, facts: str, conclusion: str = "", holds: Any = None) -> None:
        """Say what the numbers are, and what follows from them if it does follow in this run.

        Parameters
        ----------
        facts : str
            Markdown that is true in any run, since its numbers are computed.
        conclusion : str
            What the book concludes from them. Where other data or parameters do not bear it out, the reader is
            told so; in the book's own run that is an error.
        holds : bool or sequence of bool
            The comparisons on which the conclusion rests.
        """
        self._checks_its_prose = True
        facts, conclusion = inspect.cleandoc(facts), inspect.cleandoc(conclusion)
        if conclusion:
            if holds is None:
                raise InputError("A conclusion needs the comparisons that it rests on: give holds=.")
            quoted = " ".join(conclusion.split())
            self._check(holds, quoted)
            if not np.all(holds):
                conclusion = f"\n\n**This run does not bear out the book's conclusion,** which was: <del>{quoted}</del>"
        say(f"{facts} {conclusion}".strip())

    def finish(self, summary: str) -> None:
        """Put ``summary`` at the top of the notebook, with the scale and the data, and save the record."""
        say(f"The run made {LEDGER.fits:,} fits, of which {LEDGER.unconverged:,} did not converge.")
        self._close(f"{summary}\n\n{self._scale_and_data()}")

    def _close(self, opening: str) -> None:
        self._opening(opening)
        if self._folder:
            (self._folder / "run.json").write_text(json.dumps(self._record(), indent=2, default=str))

    def _scale_and_data(self) -> str:
        changes = "; ".join(
            f"`{key}` = {_in_words(self._shown(key))}"
            + (f" (in the book: {_in_words(value)})" if value else "")
            for key, value in self._changed.items()
            if key not in self._not_used
        )
        scale = "This run has this book's settings."
        if self._changed:
            scale = f"**A reduced or altered run:** {changes or 'see below'}."
        lacking = not all(source["best_source"] for source in self._sources.values())
        if lacking:
            scale += " Bundled series replace downloads that are absent; `make data` fetches them."
        if (lacking or self._changed) and not self._checks_its_prose:
            scale += " Remarks that carry no number describe the book's run."
        paragraphs = [scale, *self._about_not_used(), *self._about_degenerate()]
        return "\n\n".join([*paragraphs, *self._about_data()])

    def _about_data(self) -> list[str]:
        table = markdown_table(self._data_used())
        if len(self._sources) > _MOST_UNFOLDED:
            table = (
                f"<details><summary>The {len(self._sources)} series used</summary>\n\n{table}\n\n</details>"
            )
        return [table] if self._sources else []

    def _data_used(self) -> pd.DataFrame:
        rows = {name: [name, s["title"], f"{s['first']} to {s['last']}"] for name, s in self._sources.items()}
        return pd.DataFrame.from_dict(rows, "index", columns=["Data", "Series used", "Dates"])

    def _about_not_used(self) -> list[str]:
        return [
            f"**Not used:** `{key}` = {_in_words(self._shown(key))}, because {reason}."
            for key, reason in self._not_used.items()
        ]

    def _about_degenerate(self) -> list[str]:
        commonest = sorted(LEDGER.degenerate.items(), key=lambda entry: (-entry[1], entry[0]))
        if not commonest:
            return []
        listed = [f"{days:,} of {name}" for name, days in commonest[:_MOST_LISTED]]
        if rest := sum(days for _, days in commonest[_MOST_LISTED:]):
            listed.append(f"{rest:,} of others")
        return [
            f"**Degenerate forecasts**, where a method broke down, counted over all this notebook's experiments: "
            f"{'; '.join(listed)}. "
            "Unless the text says that they are left out, the results for those models include them, "
            "and should not guide a choice of model."
        ]

    def _shown(self, key: str) -> Any:
        return Path(self.parameters[key]).name if key.endswith("_file") else self.parameters[key]

    def _record(self) -> dict[str, Any]:
        return {
            "study": self.name,
            "format": 2,
            "parameters": {key: self._shown(key) for key in self.parameters},
            "not_used": self._not_used,
            "fits": LEDGER.fits,
            "unconverged": LEDGER.unconverged,
            "degenerate": dict(sorted(LEDGER.degenerate.items())),
            "series": self._sources,
            "data": dict(sorted(LEDGER.files.items())),
            "versions": {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES},
            "processor": processor(),
            "not_borne_out": self._not_borne_out,
            "nudge": os.environ.get(nudge.VARIABLE, ""),
        }
