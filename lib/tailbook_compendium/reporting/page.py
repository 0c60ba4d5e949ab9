"""Saving and showing the tables and figures of a notebook."""

import io
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from IPython.display import Image
from matplotlib.dates import AutoDateLocator
from matplotlib.figure import Figure
from PIL import Image as Picture

from tailbook.support import nudge
from tailbook_compendium.files import write_csv
from tailbook_compendium.reporting.display import is_collecting, publish, say
from tailbook_compendium.reporting.memory import remembered_map
from tailbook_compendium.reporting.scorecard import flatten

_STYLE = {
    "figure.figsize": (9, 3.6),
    "figure.constrained_layout.use": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "grid.color": "0.92",
    "lines.linewidth": 1.2,
    "legend.frameon": False,
    "date.converter": "concise",
}

_COLOURS = ["#0173b2", "#de8f05", "#029e73", "#d55e00", "#cc78bc", "#56b4e9", "#222222", "#8c6d31", "#949494"]


def _thin_date_ticks(figure: Figure) -> None:
    """Give a narrow panel fewer dates, so that they do not overlap."""
    for ax in figure.axes:
        locator = ax.xaxis.get_major_locator()
        if isinstance(locator, AutoDateLocator) and ax.get_position().width * figure.get_figwidth() < 3.5:
            locator.minticks, locator.maxticks = 2, dict.fromkeys(locator.maxticks, 5)


def compact_png(figure: Figure) -> bytes:
    """The figure with a palette, which makes a line plot about four times smaller. It is then closed."""
    _thin_date_ticks(figure)
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", dpi=110, pil_kwargs={"compress_level": 0})
    plt.close(figure)
    picture = Picture.open(full).convert("RGB")
    reduced = picture.quantize(256, Picture.Quantize.MAXCOVERAGE, dither=Picture.Dither.NONE)
    # Each entry becomes the mean of its pixels, which keeps flat areas their true colour.
    entry, pixels = np.asarray(reduced).ravel(), np.asarray(picture).reshape(-1, 3)
    means = [np.bincount(entry, channel) / np.maximum(np.bincount(entry), 1) for channel in pixels.T]
    reduced.putpalette(np.round(means).T.astype(np.uint8).tobytes())
    reduced.save(small, "PNG")
    return small.getvalue()


class Page:
    """The outputs of one notebook: saved under ``TAILBOOK_OUT`` when the runner sets it, and shown."""

    def __init__(self) -> None:
        folder = os.environ.get("TAILBOOK_OUT")
        self._folder = Path(folder) if folder else None
        # Set in the runs of `tailbook sensitivity`, which nobody reads.
        draw = os.environ.get("TAILBOOK_VENDOR_DRAW")
        self._vendor_draw = int(draw) if draw else None
        self._is_nudged = bool(os.environ.get(nudge.VARIABLE))
        sns.set_theme("paper", "whitegrid", _COLOURS, font="DejaVu Sans", font_scale=1.05, rc=_STYLE)

    def _path(self, name: str) -> Path | None:
        if self._folder is None:
            return None
        (self._folder / name).parent.mkdir(parents=True, exist_ok=True)
        return self._folder / name

    def map(
        self, function: Callable[[Any], Any], tasks: Iterable[Any], title: str, *, keep_fits: bool = True
    ) -> list[Any]:
        """Apply ``function`` to each task on all cores or on the cluster.

        Under ``tailbook run`` each result is kept on disk, and reused while the packages, the processor,
        the files read and the notebook's code up to this cell stay as they are. Prose, in Markdown or in
        ``say``, does not count. Anywhere else what a task depends on cannot be known, and it is computed afresh.

        Parameters
        ----------
        function : callable
            It must show nothing, change nothing outside itself, and seed its own random numbers.
        tasks : iterable
        title : str
            Shown with the progress in the terminal.
        keep_fits : bool
            False keeps the fits that a task makes out of the cache: for simulated data, which no
            other study shares.

        Returns
        -------
        list
            The results, in the tasks' order.
        """
        return remembered_map(function, tasks, title, keep_fits)

    def table(self, name: str, table: pd.DataFrame | pd.Series) -> Any:
        """Save ``table`` as ``tables/<name>.csv`` and return it."""
        if path := self._path(f"tables/{name}.csv"):
            frame = pd.DataFrame(table)
            if isinstance(frame.index, pd.DatetimeIndex):
                frame = frame.set_axis(frame.index.strftime("%Y-%m-%d"))
            write_csv(flatten(frame).rename_axis(table.index.name or "row").reset_index(), path)
        return table

    def figure(self, name: str, figure: Figure, caption: str) -> None:
        """Show ``figure`` with its caption, and save it as ``figures/<name>.png``."""
        if self._folder and (self._is_nudged or self._vendor_draw is not None):
            plt.close(figure)
            return
        if is_collecting():  # the report draws all its figures at once, on every core
            figure.set_label(caption)
            publish(figure)
        else:
            png = compact_png(figure)
            if path := self._path(f"figures/{name}.png"):
                path.write_bytes(png)
            publish(Image(png, format="png", metadata={"alt": caption}))  # IPython 7 has no alt=
        say(f"*{caption}*")
