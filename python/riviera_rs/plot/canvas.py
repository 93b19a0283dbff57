"""What every picture shares: the axes and the colours."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex

from .. import _checks
from .._display import GROUND, HOUSE

MOST_LABELS = 10
SHADES = LinearSegmentedColormap.from_list("houses", [GROUND, HOUSE])


def axes(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    """The given axes, or those of a new figure."""
    if ax is None:
        from matplotlib import pyplot  # starts a backend, which a caller with axes may not want

        return pyplot.subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be a matplotlib Axes or None, got {_checks.show(ax)}")
    return ax


def colours(count: int) -> Sequence[str | None]:
    """`None` takes the axes' next colour. Too many series for that get a gradient."""
    if count <= MOST_LABELS:
        return [None] * count
    return [to_hex(colour) for colour in colormaps["viridis"](np.linspace(0, 0.9, count))]
