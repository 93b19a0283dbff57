"""Several tables as the panels of one picture file."""

import io
import math
import textwrap
from collections.abc import Mapping

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..simulation import Run
from . import runs, tables
from .labels import literal

_PANEL_INCHES = (5.2, 3.7)
_TITLE_LETTERS_PER_PANEL = 58


def sheet(panels: Mapping[str, pl.DataFrame], title: str, run: Run | None = None) -> Figure:
    """A panel for each table. Those of a `run` get their theory."""
    columns = 1 if len(panels) == 1 else 3 if len(panels) in (3, 5, 6) or len(panels) > 8 else 2
    rows = math.ceil(len(panels) / columns)
    width, height = _PANEL_INCHES
    figure = Figure((columns * width, rows * height + 0.4), layout="constrained")
    lines = textwrap.wrap(title, columns * _TITLE_LETTERS_PER_PANEL, max_lines=3)
    figure.suptitle(literal("\n".join(lines)), fontsize="medium")
    for index, (name, table) in enumerate(panels.items(), 1):
        _panel(figure.add_subplot(rows, columns, index), name, table, run)
    return figure


def _panel(ax: Axes, name: str, table: pl.DataFrame, run: Run | None) -> None:
    if table.is_empty():
        ax.text(0.5, 0.5, f"no {name.replace('_', ' ')}", ha="center", transform=ax.transAxes)
        ax.set(xticks=[], yticks=[])
    elif name == "comparison":
        tables.scores(table, ax)
    elif run is None:
        tables.table(table, quantity=name, ax=ax)
    elif name == "voids" and runs.has_gaps(run) and len(run.times) == 1:
        runs.gaps(run, ax=ax)
    else:
        runs.draw_rows(run, name, table, ax=ax)


def encode(figure: Figure, file_format: str) -> bytes:
    """The figure as the content of a png, svg or pdf file."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=file_format, dpi=150)
    return buffer.getvalue()
