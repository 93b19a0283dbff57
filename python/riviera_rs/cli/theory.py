"""`riviera theory`: tables for the infinite system."""

import argparse
import inspect
from collections.abc import Callable
from typing import Any

import polars as pl

from .. import _checks, _core
from ..errors import UnsupportedModelError
from ..estimates.counts import DEFAULT_ORDER
from ..models import Model
from ..observables import DEFAULT_MAX_DISTANCE, DEFAULT_OBSERVABLES, DEFAULT_SIZES
from .geometry_flags import show_lattice, state
from .initial import add_initial_flag, initial_from_flags
from .model_flags import add_model_flags, models_from_flags
from .output import add_output_flags, check_output_flags, write_results
from .parsing import Commands, add_list, number, numbers, words
from .sweeps import tables_of, title

_OBSERVABLES = (
    *DEFAULT_OBSERVABLES,
    "patterns",
    "cumulants",
    "cgf",
    "rate_function",
    "entropy",
    "street",
    "time_at",
)
_STREET_ENDS = "open"
# Each flag, with the observables that it asks for when none is named.
_FLAGS = {
    "times": (),
    "sizes": ("voids", "clusters"),
    "distances": ("correlations",),
    "patterns": ("patterns",),
    "order": ("cumulants",),
    "lams": ("cgf",),
    "densities": ("rate_function", "entropy"),
    "lengths": ("street",),
    "boundary": (),
    "initial": (),
    "lattice": ("density",),
    "tolerance": (),
    "seconds": (),
}


def add_parser(commands: Commands) -> None:
    """Adds the subcommand."""
    parser = commands.add_parser(
        "theory",
        help="solve the infinite system, or a finite street",
        description="Solves the infinite system. Lists take commas or FIRST:LAST[:STEP].",
    )
    parser.add_argument(
        "observables",
        nargs="*",
        metavar="OBSERVABLE",
        help=f"{', '.join(_OBSERVABLES)} (default: those that the flags imply, or else the first "
        "four, as far as the model has them)",
    )
    add_list(parser, "--observe", read=words, metavar="NAME", help="the same, as a flag")
    add_list(parser, "--times", read=numbers, metavar="T", help="default: inf, the jammed state")
    add_list(
        parser,
        "--sizes",
        read=numbers,
        metavar="N",
        help=f"voids, clusters (default {DEFAULT_SIZES[0]}:{DEFAULT_SIZES[-1]})",
    )
    add_list(
        parser,
        "--distances",
        read=numbers,
        metavar="J",
        help=f"correlations (default 0:{DEFAULT_MAX_DISTANCE})",
    )
    add_list(parser, "--patterns", read=words, metavar="WORD", help="words of 0, 1 and ?")
    parser.add_argument(
        "--order", type=number, help=f"cumulants: the highest order (default {DEFAULT_ORDER})"
    )
    add_list(parser, "--lams", read=numbers, metavar="LAM", help="cgf: values of lambda")
    add_list(
        parser, "--densities", read=numbers, metavar="RHO", help="rate_function, entropy, time_at"
    )
    add_list(parser, "--lengths", "--length", read=numbers, metavar="L", help="street: its lengths")
    parser.add_argument("--boundary", help=f"street: ring, closed or open (default {_STREET_ENDS})")
    parser.add_argument(
        "--tolerance", type=number, help="for tables with an error: stop once it is below this"
    )
    parser.add_argument("--seconds", type=number, help="for those tables: about the time for each")
    parser.add_argument(
        "--lattice", type=str.lower, choices=_core.LATTICES, help="density, time_at (default chain)"
    )
    add_initial_flag(parser)
    add_model_flags(parser)
    add_output_flags(parser)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    from .. import theory  # here, so that other commands need not load scipy

    models = models_from_flags(arguments)
    check_output_flags(arguments)
    given = {flag: value for flag in _FLAGS if (value := getattr(arguments, flag)) is not None}
    if given.get("lattice") == "chain":
        del given["lattice"]  # every table has it
    if "initial" in given:
        given["initial"] = initial_from_flags(arguments)
    named = _named(arguments)
    implied = [name for flag in given for name in _FLAGS[flag]]
    functions = {name: getattr(theory, name) for name in named or implied or DEFAULT_OBSERVABLES}
    options = {name: _options(name, function, given) for name, function in functions.items()}

    def solve(model: Model) -> dict[str, pl.DataFrame]:
        tables, refusals = {}, []
        for name, function in functions.items():
            try:
                tables[name] = function(model, **options[name])
            except UnsupportedModelError as refusal:
                refusals.append(refusal)
        if refusals and (named or not tables):
            raise refusals[0]
        for flag in given:
            if not any(flag in options[name] for name in tables):
                raise ValueError(f"--{flag} does not apply to {', '.join(tables)}")
        return tables

    tables = tables_of(models, solve)
    where, short = "the infinite system, with no boundary", "infinite system"
    if "lattice" in given:
        short = f"infinite {show_lattice(given['lattice'])}"
        where = f"the {short}, with no boundary"
    if "street" in tables:
        where = short = f"streets with boundary {given.get('boundary', _STREET_ENDS)}"
    state(title(models), where)
    write_results(arguments, tables, f"{title(models)}, {short}")


def _named(arguments: argparse.Namespace) -> list[str]:
    names = ",".join([*arguments.observables, *(arguments.observe or ())]).replace("-", "_")
    return [_checks.choice("observable", name, _OBSERVABLES) for name in names.split(",") if name]


def _options(name: str, function: Callable[..., object], given: dict[str, Any]) -> dict[str, Any]:
    """The flags that this function takes."""
    parameters = inspect.signature(function).parameters
    for flag, parameter in parameters.items():
        if flag in _FLAGS and flag not in given and parameter.default is parameter.empty:
            raise ValueError(f"{name} needs --{flag}")
    if "lattice" in given and "lattice" not in parameters:
        raise ValueError(f"--lattice applies to density and time_at, not to {name}")
    return {flag: value for flag, value in given.items() if flag in parameters}
