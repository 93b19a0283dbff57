"""Commands whose model flags hold lists."""

import argparse
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import polars as pl

from .._checks import RING
from ..geometry import place
from ..models import Model
from ..simulation import Run, seeds
from ..sweeping import for_each, joined, simulate_each
from .geometry_flags import state
from .output import write_results
from .run_output import printed_and_drawn

Tables = Mapping[str, pl.DataFrame]


def title(models: Sequence[Model]) -> str:
    """The model, or the first and last of several."""
    return f"{len(models)} models, {models[0]} to {models[-1]}" if models[1:] else str(models[0])


def tables_of(models: Sequence[Model], solve: Callable[[Model], Tables]) -> Tables:
    """The named tables of one model, or those of several joined."""
    return _join(models, for_each(models, solve)) if models[1:] else solve(models[0])


def _join(models: Sequence[Model], results: Sequence[Tables]) -> Tables:
    names = dict.fromkeys(name for tables in results for name in tables)
    return {
        name: joined(models, [tables.get(name, pl.DataFrame()) for tables in results])
        for name in names
    }


def simulate_all(arguments: argparse.Namespace, models: Sequence[Model], **options: Any) -> None:
    """Simulates each model, and writes the tables."""
    if arguments.save is not None:
        raise ValueError("--save holds one run, so it takes one model; use --output for the table")
    options = {"observe": "density", **options, "seed": seeds.resolve(arguments.seed)}
    where = (options.get(name) for name in ("initial", "lattice"))
    geometry = place(models[0], options["length"], options.get("boundary", RING), *where)

    def read(run: Run) -> Tables:
        return printed_and_drawn(arguments, run)[0]

    tables = _join(models, simulate_each(models, (), options, read, options.pop("progress", None)))
    state(title(models), geometry.summary)
    if arguments.seed is None:
        print(f"seed {options['seed']}", file=sys.stderr)
    write_results(arguments, tables, f"{title(models)} on {geometry.summary}")
