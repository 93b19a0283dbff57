"""Printing and saving a run."""

import argparse
import sys
import warnings
from pathlib import Path

import polars as pl

from .. import _checks
from ..simulation import Run, storage
from ..simulation.k_statistics import MAX_ORDER
from ..simulation.request import OBSERVABLES
from .output import add_output_flags, check_output_flags, write_tables
from .parsing import number
from .pictures import write_plot


def add_run_output_flags(parser: argparse.ArgumentParser) -> None:
    """Adds the flags that say what becomes of a run."""
    group = parser.add_argument_group("result")
    group.add_argument(
        "--order", type=number, default=4, help="last order of the cumulants (default 4)"
    )
    group.add_argument(
        "--compare", action="store_true", help="set the values beside theory, with z-scores"
    )
    group.add_argument(
        "--save",
        type=Path,
        metavar="FILE",
        help="save the run for 'riviera show', 'riviera merge' or load()",
    )
    add_output_flags(parser)


def check_run_output_flags(arguments: argparse.Namespace) -> None:
    """Call before the work, so that a mistake in these flags loses none."""
    check_output_flags(arguments)
    _checks.count("order", arguments.order, 1, MAX_ORDER)
    for name in arguments.observe or ():
        _checks.choice("observe", name, OBSERVABLES)
    if arguments.save is not None:
        storage.check_replaceable(arguments.save)
    runs = [
        arguments.save,
        getattr(arguments, "checkpoint", None),
        *getattr(arguments, "files", ()),
    ]
    for flag, path in (("--output", arguments.output), ("--plot", arguments.plot)):
        if path is not None and any(run and Path(run).resolve() == path.resolve() for run in runs):
            raise ValueError(f"{flag} {path} would overwrite the saved run of that name")


def write_run(arguments: argparse.Namespace, run: Run) -> None:
    """Saves the run if asked, then writes its tables and their picture."""
    if arguments.save is not None:
        run.save(arguments.save)
    tables = _comparison(run) if arguments.compare else None
    write_tables(arguments, tables or _observables(arguments, run), heading=repr(run))
    if arguments.plot is not None:
        write_plot(arguments, _observables(arguments, run) | (tables or {}), repr(run), run)


def _observables(arguments: argparse.Namespace, run: Run) -> dict[str, pl.DataFrame]:
    names = arguments.observe or run.observed
    if getattr(arguments, "patterns", None):
        names = [*names, "patterns"]
    return {
        name: run.cumulants(arguments.order) if name == "cumulants" else getattr(run, name)()
        for name in names
    }


def _comparison(run: Run) -> dict[str, pl.DataFrame] | None:
    """None if there is nothing to compare with; the run's own tables are then not lost."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            table, notes = run.compare(), []
        except ValueError as error:
            table, notes = pl.DataFrame(), [f"nothing to compare with: {error}"]
    for note in [*notes, *(warning.message for warning in caught)]:
        print(f"riviera: note: {note}", file=sys.stderr)
    return {"comparison": table} if table.height else None
