"""The picture of a forecast: the returns, the limits that it set, and the days that went beyond them."""

from typing import Any

import pandas as pd

from tailbook.forecasting.exceedance import is_exceeded
from tailbook.support.display import new_figure, plottable
from tailbook.support.errors import InputError


def draw(
    name: str, returns: pd.Series, var: pd.DataFrame, es: pd.DataFrame, flagged: pd.Series, ax: Any
) -> Any:
    """The figure of :meth:`Forecast.plot`; ``var`` and ``es`` have a column for each level."""
    from matplotlib.dates import ConciseDateFormatter  # slow to import

    if ax is None:
        ax = new_figure(9, 3.6).subplots()
    elif not hasattr(ax, "xaxis"):
        raise InputError(f"ax must be one matplotlib Axes, as from plt.subplots(); got {type(ax).__name__}.")
    days = plottable(returns.index)
    ax.plot(days, returns, color="0.75", lw=0.4, label="return")
    if var.shape[1] > 1:
        ax.plot([], [], " ", label=" ")  # so that each level has a column of the legend
    for number, level in enumerate(sorted(var, reverse=True)):
        colour, percent = f"C{number}", f"{100 * level:g}%"
        exceeded = is_exceeded(returns, var[level]).to_numpy()
        ax.plot(days, -var[level], color=colour, lw=0.8, label=f"minus {percent} VaR")
        if var.shape[1] == 1:
            ax.plot(days, -es[level], color="C1", lw=0.6, zorder=1.9, label=f"minus {percent} ES")
            colour = "C3"
        count = f"beyond the {percent} VaR: {exceeded.sum()}, against {level * len(days):.1f}"
        ax.plot(days[exceeded], returns[exceeded], ".", color=colour, ms=4, label=count)
    if flagged.any():
        # One exploded forecast would flatten the rest of the picture.
        ax.set_ylim(-2 * returns.abs().max(), 1.1 * returns.abs().max())
        ax.vlines(days[flagged.to_numpy()], *ax.get_ylim(), color="#fdd", zorder=0, label="degenerate")
    if isinstance(days, pd.DatetimeIndex):
        ax.xaxis.set_major_formatter(ConciseDateFormatter(ax.xaxis.get_major_locator()))
    ax.set_title(name, parse_math=False)
    ax.set_ylabel("return")
    ax.legend(
        ncols=max(2, var.shape[1] + 1),
        loc="upper center",
        bbox_to_anchor=(0.5, -0.12),
        frameon=False,
        fontsize="small",
    )
    return ax.figure
