"""The frame of a notebook that the runner executes: its parameters, its data and its record."""

import json
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import Markdown, display

from tailbook.data import load_returns, load_table, read_returns
from tailbook.reporting.display import plain, say, show
from tailbook.reporting.page import Page
from tailbook.support.errors import InputError, look_up
from tailbook.support.ledger import LEDGER
from tailbook.support.processor import processor
from tailbook.support.profiles import paper_settings

_PACKAGES = ["tailbook", "numpy", "scipy", "pandas", "numba"]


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
        self.name, self.parameters = name, {key: namespace[key] for key in paper}
        self._changed = {key: value for key, value in paper.items() if self.parameters[key] != value}
        self.own_data = bool(self.parameters.get("data_file"))
        self._sources: dict[str, dict[str, Any]] = {}
        LEDGER.clear()
        self._opening = display(
            Markdown("*The summary appears here when the last cell has run.*"), display_id=True
        )

    def returns(
        self, name: str, start: Any = None, end: Any = None, calendar: str = "trading", bundled: bool = False
    ) -> pd.Series:
        """A series from the catalogue, or its stand-in; it is listed at the top of the notebook."""
        return self._listed(load_returns(name, start, end, calendar=calendar, stand_in=True, bundled=bundled))

    def own_returns(self) -> pd.Series:
        """The user's ``data_file``, read with ``data_options``; it is listed at the top of the notebook."""
        returns = read_returns(self.parameters["data_file"], **self.parameters["data_options"])
        if not isinstance(returns.index, pd.DatetimeIndex):
            raise InputError("A study needs dated returns, and this file has no column of dates.")
        show(pd.Series(returns.attrs["reading"], name="how the file was read"))
        returns.attrs = {"name": "your data", "title": returns.name, "grade": "stand-in", "best_source": True}
        return self._listed(returns.rename("your data"))

    def data(self, name: str, start: Any = None, end: Any = None) -> pd.DataFrame:
        """A table from the catalogue, or its stand-in; it is listed at the top of the notebook."""
        return self._listed(load_table(name, start, end, stand_in=True))

    def _listed(self, data: Any) -> Any:
        first, last = (f"{day:%Y-%m-%d}" for day in data.index[[0, -1]])
        seen = self._sources.setdefault(data.attrs["name"], data.attrs | {"first": first, "last": last})
        seen.update(first=min(first, seen["first"]), last=max(last, seen["last"]))
        data.attrs = {}  # pandas would deep-copy them in every operation
        return data

    def expect(self, *statements: Any) -> None:
        """Assert what the nearby prose says, if this is the full run that the prose describes."""
        full = not self._changed and all(source["best_source"] for source in self._sources.values())
        if full and (false := [i for i, true in enumerate(statements, 1) if not np.all(true)]):
            raise AssertionError(
                f"The text no longer agrees with the numbers: statement {false} of this cell."
            )

    def finish(self, summary: str) -> None:
        """Put ``summary`` at the top of the notebook, with the scale and the data, and save the record."""
        say(f"The run made {LEDGER.fits:,} fits, of which {LEDGER.unconverged:,} did not converge.")
        if self._opening is not None:
            self._opening.update(Markdown(f"{summary}\n\n{self._scale_and_data()}"))
        if self._folder:
            (self._folder / "run.json").write_text(json.dumps(self._record(), indent=2, default=str))

    def _scale_and_data(self) -> str:
        changes = "; ".join(
            f"`{key}` = {_in_words(self._shown(key))}" + (f" (in full: {_in_words(value)})" if value else "")
            for key, value in self._changed.items()
        )
        scale = f"**A reduced or altered run:** {changes}." if changes else "This run is at full scale."
        sources = [
            f"| {plain(name)} | {plain(s['title'])} | {s['first']} to {s['last']} | {s['grade']} |"
            for name, s in self._sources.items()
        ]
        lacking = not all(source["best_source"] for source in self._sources.values())
        return "\n\n".join(
            [
                scale
                + " Bundled series replace downloads that are absent; `make data` fetches them." * lacking
                + " Remarks that carry no number describe the full run." * (lacking or bool(changes)),
                "\n".join(["| Data | Series used | Dates | Grade |", "|:--|:--|:--|:--|", *sources])
                * bool(sources),
            ]
        )

    def _shown(self, key: str) -> Any:
        return Path(self.parameters[key]).name if key.endswith("_file") else self.parameters[key]

    def _record(self) -> dict[str, Any]:
        return {
            "study": self.name,
            "parameters": {key: self._shown(key) for key in self.parameters},
            "fits": LEDGER.fits,
            "unconverged": LEDGER.unconverged,
            "series": self._sources,
            "data": dict(sorted(LEDGER.files.items())),
            "versions": {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES},
            "processor": processor(),
        }
