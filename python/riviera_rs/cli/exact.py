"""`riviera exact`."""

import argparse
import inspect
import math
from typing import Any

import polars as pl

from .. import _checks, exact
from ..exact.tables import SCALARS
from ..models import LineModel, Model
from ..sweeping import as_table
from .geometry_flags import state, summary
from .initial import add_initial_flag, initial_from_flags
from .model_flags import add_model_flags, models_from_flags
from .output import add_output_flags, check_output_flags, write_results
from .parsing import Commands, add_list, default, number, numbers, words
from .sweeps import tables_of, title

_QUANTITIES = {
    "mean_empty": "mean number N of empty sites",
    "mean_occupied": "mean number of occupied sites",
    "profile": "chance that each site is occupied",
    "distribution": "probability of each N",
    "cumulants": "cumulants of N (--order; --length inf gives them per site)",
    "fano_factors": "cumulants divided by the mean (the same flags)",
    "pgf": "E[z^N] (--z)",
    "mgf": "E[exp(lam N)] (--lam, --digits)",
    "sparsest_probability": "probability of the largest N",
    "densest_probability": "probability of the smallest N",
    "configuration_probability": "probability of one final word (--word)",
    "jammed_counts": "number of jammed words by houses (--resistant-to)",
    "pattern": "probability of a word on the infinite lattice (--word, --tau)",
    "jamming_density": "jammed density of the infinite lattice (--digits)",
}
_ARGUMENTS = (
    *("length", "boundary", "initial", "order", "z", "lam", "digits", "word", "tau"),
    *("resistant_to", "seconds"),
)


def add_parser(commands: Commands) -> None:
    """Adds the command."""
    listing = (f"  {name.replace('_', '-'):27}{text}" for name, text in _QUANTITIES.items())
    parser = commands.add_parser(
        "exact",
        help="solve a model exactly, in arbitrary precision",
        description="Exact answers about the jammed state.\n\nquantities:\n" + "\n".join(listing),
        epilog="example: riviera exact distribution --epsilon 1/2 --length 10",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "quantity",
        nargs="?",
        default="distribution",
        type=lambda name: name.replace("-", "_"),
        metavar="QUANTITY",
        help="one of those above (default: distribution)",
    )
    add_model_flags(parser)
    group = parser.add_argument_group("question")
    add_list(
        group,
        "--length",
        "--lengths",
        read=numbers,
        metavar="L",
        help="number of sites; single numbers can be had for several, such as 1:20",
    )
    group.add_argument(
        "--boundary",
        help=f"closed, open or ring (default: {default(exact.distribution, 'boundary')})",
    )
    add_initial_flag(group)
    group.add_argument(
        "--order",
        type=number,
        help=f"highest cumulant (default {default(exact.cumulants, 'order')})",
    )
    group.add_argument("--z", type=number, help="argument of pgf")
    group.add_argument("--lam", type=number, help="argument of mgf")
    group.add_argument(
        "--digits",
        type=number,
        help=f"significant digits (default: mgf {default(exact.mgf, 'digits')}, "
        f"jamming-density {default(exact.jamming_density, 'digits')})",
    )
    group.add_argument(
        "--seconds",
        type=number,
        help="time for jamming-density of your own rule "
        f"(default {default(exact.jamming_density, 'seconds')})",
    )
    group.add_argument("--word", help="a word of 0 and 1; pattern also takes ? for anything")
    group.add_argument(
        "--tau",
        type=number,
        help=f"1 - exp(-t) for pattern (default {default(exact.pattern, 'tau')})",
    )
    add_list(group, "--resistant-to", read=words, metavar="KIND", help="predators, altruists")
    add_output_flags(parser)
    parser.set_defaults(run=_run)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _options(arguments: argparse.Namespace, function: Any) -> dict[str, Any]:
    """The function's arguments, refusing flags that it would ignore."""
    given = {name: value for name in _ARGUMENTS if (value := getattr(arguments, name)) is not None}
    parameters = dict(inspect.signature(function).parameters)
    del parameters["model"]
    quantity = arguments.quantity.replace("_", "-")
    for name in given:
        if name not in parameters:
            takes = ", ".join(map(_flag, parameters))
            raise ValueError(f"{quantity} takes {takes}, not {_flag(name)}")
    if "initial" in given:
        given["initial"] = start = initial_from_flags(arguments)
        if "length" in parameters and isinstance(start, str) and len(start) > 1:
            given.setdefault("length", [len(start)])
    for name, parameter in parameters.items():
        if parameter.default is parameter.empty and name not in given:
            raise ValueError(f"{quantity} needs {_flag(name)}")
    return given


def _run(arguments: argparse.Namespace) -> None:
    # Left to argparse, this would take the value of a mistyped flag for a bad quantity.
    names = [name.replace("_", "-") for name in _QUANTITIES]
    _checks.choice("QUANTITY", arguments.quantity.replace("_", "-"), names)

    check_output_flags(arguments)
    models, quantity = models_from_flags(arguments), arguments.quantity
    function = getattr(exact, quantity)
    options = _options(arguments, function)
    sizes = options.get("length", [len(options["word"])] if "configuration" in quantity else [])
    table = tables_of(models, lambda model: {quantity: _table(model, quantity, **options)})[
        quantity
    ]
    if sizes and math.inf not in sizes:
        state(title(models), summary(models[0], sizes, arguments.boundary or _checks.CLOSED))
    else:
        space = "line" if isinstance(models[0], LineModel) else "chain"
        state(title(models), f"the infinite {space}, with no boundary")
    if arguments.output is None and arguments.format in (None, "table"):
        # Exact values vary in width, so they read best last.
        table = table.select(pl.exclude("exact"), "exact")
    write_results(arguments, {quantity: table}, heading=title(models))


def _table(model: Model, quantity: str, **options: Any) -> pl.DataFrame:
    function = getattr(exact, quantity)
    if quantity in SCALARS:
        return exact.by_length(model, quantity, options.pop("length"), **options)
    if "length" in options:
        length, *others = options.pop("length") or [None]
        if others:
            raise ValueError(f"{quantity.replace('_', '-')} takes one --length, not several")
        return as_table(function(model, length, **options))
    table = as_table(function(model, **options))
    if "word" in options:
        key = "pattern" if quantity == "pattern" else "word"
        table.insert_column(0, pl.Series(key, [options["word"]]))
    return table
