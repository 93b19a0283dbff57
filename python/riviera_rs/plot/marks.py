"""One series of a table, as points or as a curve. Each function returns the colour it used."""

from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.typing import ColorType
from numpy.typing import NDArray

from .scales import KeyAxis

_MOST_MARKERS = 60
# Along a continuous key, marks on a line that already looks smooth would pass for data.
_SMOOTH_FROM = 16
_VISIBLE_ERROR = 2e-3


def points(ax: Axes, scale: KeyAxis, rows: pl.DataFrame, x: str, **style: Any) -> ColorType:
    """Simulated values, with bars of one standard error."""
    bars = ax.errorbar(
        scale.place(rows[x]),
        _heights(ax, rows["value"]),
        rows["stderr"].cast(pl.Float64).to_numpy(),
        fmt="o",
        markersize=4 if len(rows) <= _MOST_MARKERS else 2,
        elinewidth=1,
        **style,
    )
    return bars.lines[0].get_color()


def curve(
    ax: Axes, scale: KeyAxis, rows: pl.DataFrame, x: str, *, backdrop: bool = False, **style: Any
) -> ColorType:
    """A line through the rows. Words and infinity have no neighbours, so they get only a mark.

    A `backdrop` goes behind points, and marks only what the line would not show.
    """
    places, heights = scale.place(rows[x]), _heights(ax, rows["value"])
    if "error" in rows.columns and ax.get_yscale() == "log":
        # What may as well be zero has no place on this axis.
        heights = np.where(rows["error"].cast(pl.Float64).to_numpy() >= heights, np.nan, heights)
    joined = int(rows[x].cast(pl.Float64).is_finite().sum()) if rows[x].dtype.is_numeric() else 0
    # A gap keeps the line from running on to infinity.
    places, heights = np.insert(places, joined, np.nan), np.insert(heights, joined, np.nan)
    on_line = np.pad(np.isfinite(heights) & (np.arange(len(heights)) < joined), 1)
    alone = ~(on_line[1:-1] & (on_line[:-2] | on_line[2:]))
    if backdrop:
        style |= {"marker": "_", "markersize": 14, "linewidth": 1, "zorder": 1.5}
    else:
        style |= {"marker": "o", "markersize": 4}
        alone |= joined < _SMOOTH_FROM if rows[x].dtype.is_float() else joined <= _MOST_MARKERS
    marked = np.flatnonzero(alone & np.isfinite(heights)).tolist()
    if not marked:
        style["marker"] = ""
    (line,) = ax.plot(places, heights, linestyle="-" if joined else "", markevery=marked, **style)
    if "error" in rows.columns:
        _error_bars(ax, scale.place(rows[x]), rows, line.get_color())
    return line.get_color()


def _error_bars(ax: Axes, places: NDArray[Any], rows: pl.DataFrame, colour: ColorType) -> None:
    """Theory's own error, where it is large enough to see. It does not stretch the axis."""
    values, errors = _heights(ax, rows["value"]), rows["error"].cast(pl.Float64).to_numpy()
    size = np.abs(values) if ax.get_yscale() == "log" else np.nanmax(np.abs(values), initial=0)
    shown = np.flatnonzero((errors > _VISIBLE_ERROR * size) & np.isfinite(values))
    if shown.size:
        reach = np.minimum(errors, 1e3 * size)
        bars = [[(places[i], values[i] + side * reach[i]) for side in (-1, 1)] for i in shown]
        ax.add_collection(
            LineCollection(bars, colors=colour, alpha=0.25, linewidths=3, zorder=1), autolim=False
        )


def _heights(ax: Axes, values: pl.Series) -> NDArray[np.float64]:
    """The values, with gaps for those that the axis cannot show."""
    heights = values.cast(pl.Float64).to_numpy()
    shown = np.isfinite(heights) & ((heights > 0) | (ax.get_yscale() != "log"))
    return np.where(shown, heights, np.nan)
