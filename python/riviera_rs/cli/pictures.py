"""The `--plot` flag. matplotlib is loaded only when it is given."""

import argparse
import importlib
from collections.abc import Mapping
from pathlib import Path

import polars as pl

from .._files import check_writable, write_atomically
from ..simulation import Run

_FORMATS = ("png", "svg", "pdf")


def add_plot_flag(group: argparse._ActionsContainer) -> None:
    """Adds `--plot`."""
    group.add_argument(
        "--plot", type=Path, metavar="FILE", help="also draw the tables in a .png, .svg or .pdf"
    )


def check_plot_flag(arguments: argparse.Namespace) -> None:
    """Call before the work, so that a bad name or a missing matplotlib loses none."""
    if arguments.plot is not None:
        _file_format(arguments.plot)
        check_writable(arguments.plot)
        importlib.import_module("..plot", __package__)


def write_plot(
    arguments: argparse.Namespace,
    tables: Mapping[str, pl.DataFrame],
    title: str,
    run: Run | None = None,
) -> None:
    """Draws the tables, if asked to."""
    if arguments.plot is not None:
        from ..plot.sheet import encode, sheet

        picture = encode(sheet(tables, title, run), _file_format(arguments.plot))
        write_atomically(arguments.plot, picture)


def _file_format(path: Path) -> str:
    suffix = path.suffix.lower().lstrip(".")
    if suffix not in _FORMATS:
        raise ValueError(f"--plot must end in .png, .svg or .pdf, got {path}")
    return suffix
