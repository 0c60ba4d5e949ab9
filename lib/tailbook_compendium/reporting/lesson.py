"""The frame of a lesson: bundled data, one setting, and pictures that a slider moves."""

import html
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from tailbook.support.errors import DegenerateWarning, InputError
from tailbook_compendium.data import load_table
from tailbook_compendium.reporting.chapter import Chapter
from tailbook_compendium.reporting.display import plain, publish, say, show
from tailbook_compendium.reporting.page import compact_png

_FEWEST_RETURNS = 750


class Lesson(Chapter):
    """A :class:`Chapter` that teaches. It reads bundled data only, so every machine gets the book's numbers."""

    def __init__(self, name: str, namespace: Mapping[str, Any]) -> None:
        super().__init__(name, namespace)
        self._remarks: list[str] = []
        warnings.filterwarnings("ignore", ".* is degenerate", DegenerateWarning)  # `finish` lists them

    def series(self, name: str, start: str, end: str) -> pd.Series:
        """The user's ``data_file`` if there is one, and otherwise this bundled series, as percent log returns."""
        returns = self.own_returns() if self.own_data else self.returns(name, start, end, bundled=True)
        if len(returns) < _FEWEST_RETURNS:
            raise InputError(
                f"A lesson needs at least {_FEWEST_RETURNS} returns; your file has {len(returns)}."
            )
        return returns

    def data(self, name: str, start: Any = None, end: Any = None) -> pd.DataFrame:
        """A bundled table from the catalogue."""
        return self._listed(load_table(name, start, end))

    def usable_window(self, returns: pd.Series) -> int:
        """The parameter ``window``; or half of the returns, if it would leave fewer than that to test on."""
        asked = self.parameters["window"]
        window = min(asked, len(returns) // 2)
        if window < asked:
            self._remarks.append(f"**`window` was cut** from {asked:,} to {window:,} days, half of the data.")
        return window

    def show(self, name: str, table: pd.DataFrame | pd.Series, title: str, digits: int = 2) -> None:
        """Show a table under its title, and save it as ``tables/<name>.csv``."""
        show(self.table(name, table), title, digits)

    def explore(self, name: str, draw: Callable[..., Figure], caption: str, **sliders: Any) -> None:
        """Show a figure that is drawn again whenever a slider moves.

        Under ``tailbook run``, and so in the book, it is a still picture at the sliders' first values.

        Parameters
        ----------
        name, caption : str
            As for :meth:`figure`.
        draw : callable
            Takes the value of each slider by keyword, and returns a matplotlib figure.
        **sliders
            Sliders from ipywidgets.
        """

        def figure() -> Figure:
            return draw(**{key: slider.value for key, slider in sliders.items()})

        if self._folder:
            still = "This is a still picture; run the lesson in JupyterLab to get its sliders."
            self.figure(name, figure(), f"{caption} {still}")
            return
        import ipywidgets  # slow to import

        picture, refusal = ipywidgets.Image(value=compact_png(figure()), format="png"), ipywidgets.HTML()

        def redraw(_: Any) -> None:
            try:
                picture.value, refusal.value = compact_png(figure()), ""
            except InputError as error:
                refusal.value = f"<b>The picture was not redrawn.</b> {html.escape(str(error))}"

        for key, slider in sliders.items():
            slider.description, slider.continuous_update = slider.description or key, False
            slider.style.description_width, slider.layout.width = "11em", "38em"
            slider.observe(redraw, "value")
        publish(ipywidgets.VBox([*sliders.values(), refusal, picture]))
        say(f"*{caption}*")

    def finish(self, summary: str = "") -> None:
        """Say at the top of the lesson which data and settings it ran on, and save the record."""
        data = "; ".join(f"{plain(s['title'])}, {s['first']} to {s['last']}" for s in self._sources.values())
        paragraphs = [summary, f"*Data: {data}.*"]
        if changed := [f"`{key}`" for key in self._changed if key not in self._not_used]:
            paragraphs.append(
                f"**This is not the book's run:** you changed {', '.join(changed)}. The numbers below are yours, "
                "and where they no longer bear out a conclusion of the book, the text says so."
            )
        paragraphs += [*self._remarks, *self._about_not_used(), *self._about_degenerate()]
        self._close("\n\n".join(filter(None, paragraphs)))
