"""Configurations and histories on the square, triangular and honeycomb lattices.

Each site is the cell of points nearest to it, so cells share a side just where sites are
neighbours. Rows run from north to south.
"""

import math
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, ListedColormap, Normalize
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray

from .. import _checks
from .._display import GROUND, NEW_HOUSE
from ..geometry.grid import check_lattice, check_shape
from .canvas import SHADES, axes

# With more sites than these, outlines cannot be made out, and then the shapes of cells cannot.
_MOST_OUTLINES = 5000
_MOST_CELLS = 20_000
_MOST_PIXELS = 1000
# A longer strip is stretched across, or it would be a line.
_LONGEST_TRUE_SHAPE = 40
# The few late houses would otherwise leave all the others one colour.
_SHOWN_SHARE = 0.99
# Without the yellow end, which would be lost against the ground.
_TIMES = ListedColormap(colormaps["viridis"](np.linspace(0, 0.8, 256))).with_extremes(
    bad=GROUND, over=NEW_HOUSE
)


class _Cell(NamedTuple):
    """In units of one column and one row."""

    corners: list[tuple[float, float]]
    """Where row plus column is odd, it is upside down."""
    shift_per_row: float
    aspect: float


_CELLS = {
    "square": _Cell([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)], 0, 1),
    "triangular": _Cell(
        [(0, -2 / 3), (0.5, -1 / 3), (0.5, 1 / 3), (0, 2 / 3), (-0.5, 1 / 3), (-0.5, -1 / 3)],
        -0.5,
        math.sqrt(3) / 2,
    ),
    "honeycomb": _Cell([(0, -0.5), (1, 0.5), (-1, 0.5)], 0, math.sqrt(3)),
}


def configuration(sites: NDArray[Any], lattice: object, ax: Axes | None) -> Axes:
    """See `plot.configuration`."""
    cell, steps = _CELLS[check_lattice(lattice, 2)], _sites_per_pixel(sites.shape)
    shade = sites
    for axis, step in enumerate(steps):
        starts = np.arange(0, sites.shape[axis], step)
        counts = np.expand_dims(np.diff(starts, append=sites.shape[axis]), 1 - axis)
        shade = np.stack([part.sum(axis) for part in np.split(shade, starts[1:], axis)], axis)
        shade = shade / counts
    ax = axes(ax)
    _draw(ax, shade, sites.shape, cell, SHADES, Normalize(0, 1))
    if steps != (1, 1):
        ax.set_title("shade: local density", loc="right", fontsize="small")
    return ax


def history(
    events: pl.DataFrame, lattice: object, length: object, until: object, ax: Axes | None
) -> Axes:
    """See `plot.history`."""
    cell = _CELLS[check_lattice(lattice, 2)]
    if "layer" in events.columns and len(set(events["layer"])) > 1:
        raise ValueError("events has several layers; pick one, as in events.filter(layer=0)")
    places = [events[name].to_numpy() for name in ("row", "column")]
    shape = _shape(places, length)
    times = events["time"].cast(pl.Float64).to_numpy()
    if until is None:
        finite = times[np.isfinite(times)]
        top = float(np.quantile(finite, _SHOWN_SHARE, method="higher")) if len(finite) else 0
    else:
        top = _checks.real("until", until, 1e-200, 1e200)
        places, times = [each[times <= top] for each in places], times[times <= top]
    top, is_late = top or 1.0, np.isinf(times)

    steps = _sites_per_pixel(shape)
    pixels = tuple(-(-side // step) for side, step in zip(shape, steps, strict=True))
    index = places[0] // steps[0] * pixels[1] + places[1] // steps[1]
    sums, houses, late = (
        np.bincount(index, weights, math.prod(pixels)).reshape(pixels)
        for weights in (np.minimum(times, top), None, is_late)
    )
    with np.errstate(invalid="ignore"):
        means = np.where(2 * late > houses, 2 * top, np.minimum(sums / houses, top))

    ax, scale = axes(ax), Normalize(0, top)
    _draw(ax, means, shape, cell, _TIMES, scale)
    label = "time $t$" if steps == (1, 1) else "mean time $t$"
    bar = ax.figure.colorbar(
        ScalarMappable(scale, _TIMES),
        ax=ax,
        label=label + " (orange: ∞)" * bool(is_late.any()),
        extend="max" if is_late.any() else "neither",
        shrink=0.7,
    )
    if (times[~is_late] > top).any():
        ticks = [tick for tick in bar.get_ticks() if tick < 0.93 * top]
        bar.set_ticks([*ticks, top], labels=[*(f"{tick:g}" for tick in ticks), f"≥ {top:.2g}"])
    return ax


def _shape(places: list[NDArray[Any]], length: object) -> tuple[int, ...]:
    if any(each.dtype.kind != "i" or each.min(initial=0) < 0 for each in places):
        raise ValueError("events must have rows and columns that are whole numbers from 0")
    needed = tuple(int(each.max(initial=0)) + 1 for each in places)
    shape = needed if length is None else check_shape(length)[-2:]
    if any(map(int.__lt__, shape, needed)):
        raise ValueError(f"length must reach the last house, and so {needed}, got {shape}")
    return shape


def _sites_per_pixel(shape: tuple[int, ...]) -> tuple[int, ...]:
    """Even if not 1, since one sublattice is often fuller than the other nearby."""
    return tuple(1 if side <= _MOST_PIXELS else 2 * -(-side // _MOST_PIXELS) for side in shape)


def _draw(
    ax: Axes,
    values: NDArray[Any],
    shape: tuple[int, ...],
    cell: _Cell,
    colours: Colormap,
    scale: Normalize,
) -> None:
    """`values` has one for each site, or for each pixel."""
    (rows, columns), corners = shape, np.array(cell.corners)
    if values.shape == shape and values.size <= _MOST_CELLS:
        row, column = np.divmod(np.arange(values.size), columns)
        centres = np.column_stack([column + cell.shift_per_row * row, row])
        turns = 1 - 2 * ((row + column) % 2)
        cells = PolyCollection(
            list(centres[:, None] + turns[:, None, None] * corners),
            facecolor=colours(scale(np.ma.masked_invalid(values.ravel()))),
            edgecolor="white" if values.size <= _MOST_OUTLINES else "face",
            linewidth=0.3,
        )
        ax.add_collection(cells)
    else:
        shear = Affine2D.from_values(1, 0, cell.shift_per_row, 1, 0, 0) + ax.transData
        extent = (-0.5, columns - 0.5, rows - 0.5, -0.5)
        ax.imshow(values, colours, scale, extent=extent, transform=shear)
    across, down = corners.max(axis=0)
    left, right = cell.shift_per_row * (rows - 1) - across, columns - 1 + across
    ax.set(xlim=(left, right), ylim=(rows - 1 + down, -down), xlabel="column", ylabel="row")
    elongation = (right - left) / (rows * cell.aspect)
    is_true = 1 / _LONGEST_TRUE_SHAPE <= elongation <= _LONGEST_TRUE_SHAPE
    ax.set_aspect(cell.aspect if is_true else "auto")
    for axis, side in (ax.xaxis, columns), (ax.yaxis, rows):
        ticks = MaxNLocator(6, steps=[1, 2, 5, 10], integer=True).tick_values(0, max(side - 1, 1))
        axis.set_ticks([tick for tick in ticks if 0 <= tick < side])
    ax.xaxis.set(ticks_position="top", label_position="top")  # columns are those of row 0
    ax.spines[:].set_visible(False)
