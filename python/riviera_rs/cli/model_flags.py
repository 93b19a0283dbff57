"""The flags that choose a model."""

import argparse
import inspect
import itertools
import math

from ..models import MODELS, Continuum, Egoistic, Model
from ..sweeping import MOST_MODELS
from .parsing import add_list, default, number, numbers, words

_NAMES = {name.lower(): model for name, model in MODELS.items()}
_FLAGS = {
    "epsilon": "--epsilon",
    "k0": "--k0",
    "k1": "--k1",
    "k2": "--k2",
    "k": "--k",
    "rates": "--rule",
    "patterns": "--avoid",
    "width": "--width",
    "clearance": "--clearance",
    "egoistic": "--egoistic/--no-egoistic",
}


_SWEPT = ("epsilon", "k0", "k1", "k2", "k", "width", "clearance")


def add_model_flags(parser: argparse.ArgumentParser) -> None:
    """Adds `--model` and the parameters of every model."""
    group = parser.add_argument_group(
        "model", "A number may be a list, such as 0,1/2,1 or 0:2:0.25, for one table of all."
    )
    group.add_argument(
        "--model",
        type=lambda name: name.lower().replace("-", "").replace("_", ""),
        choices=_NAMES,
        metavar="NAME",
        help=f"{', '.join(_NAMES)} (default: egoistic, localrule with --rule, "
        "avoiding with --avoid, or parking with --cars)",
    )
    group.add_argument(
        "--epsilon",
        metavar="RATE",
        help="egoistic, riviera: rate beside a house, or +0 "
        f"(default {default(Egoistic, 'epsilon')})",
    )
    for houses in range(3):
        group.add_argument(
            f"--k{houses}", metavar="RATE", help=f"cooperative: rate with {houses} of 2 neighbours"
        )
    group.add_argument("--k", help="kmer, covering: sites in a k-mer")
    group.add_argument(
        "--rule",
        dest="rates",
        type=_rule,
        metavar="RULE",
        help='your own rule, like "0_0=1,1_0=1/2,0_1=1/2"; the _ fill, ? is anything, '
        "and / parts rows",
    )
    add_list(
        group,
        "--avoid",
        read=words,
        metavar="PATTERN",
        help="patterns of 1 and ? that may never form, like 111/?1?",
    )
    group.add_argument(
        "--cars", type=_cars, help="parking: widths with their rates (default 1), like 1=1,2.5=1/2"
    )
    for name, meaning in (
        ("width", "continuum, ballistic: width of a house"),
        ("clearance", "continuum: gap needed on one side"),
    ):
        group.add_argument(f"--{name}", help=f"{meaning} (default {default(Continuum, name)})")
    group.add_argument(
        "--egoistic",
        action=argparse.BooleanOptionalAction,
        help="continuum, settlement: whether a house may take a neighbour's last sunlight "
        "(default: only in continuum)",
    )


def _rule(text: str) -> dict[str, str]:
    rates: dict[str, str] = {}
    for entry in filter(str.strip, text.split(",")):
        pattern, equals, rate = (part.strip() for part in entry.partition("="))
        if not equals:
            raise argparse.ArgumentTypeError(f"expected PATTERN=RATE, like 0_0=1, got {entry!r}")
        if rates.setdefault(pattern, rate) != rate:
            raise argparse.ArgumentTypeError(f"pattern {pattern!r} is given two rates")
    if not rates:
        raise argparse.ArgumentTypeError("expected at least one PATTERN=RATE, like 0_0=1")
    return rates


def _cars(text: str) -> dict[str, str]:
    entries = text.replace(",", " ").split()
    if not entries or "" in (part for entry in entries for part in entry.split("=")):
        raise argparse.ArgumentTypeError(f"expected WIDTH=RATE, like 1=1,2=1/2, got {text!r}")
    return _rule(",".join(entry if "=" in entry else f"{entry}=1" for entry in entries))


def _values(name: str, text: str) -> list[object]:
    """The values of a flag that may be a list. The model reads single ones, such as +0."""
    values: list[object] = []
    try:
        for item in text.split(","):
            values += numbers(item) if ":" in item else [number(item) if name == "k" else item]
    except argparse.ArgumentTypeError as error:
        raise ValueError(f"argument {_FLAGS[name]}: {error}") from None
    return values


def models_from_flags(arguments: argparse.Namespace) -> list[Model]:
    """Builds a model for each combination of values, refusing flags that belong to another."""
    # `patterns` is also the name of what `simulate` counts.
    values = {**vars(arguments), "patterns": arguments.avoid}
    if arguments.cars is not None:
        if arguments.rates is not None or arguments.model not in (None, "parking"):
            raise ValueError("--cars belongs to --model parking, and takes the place of --rule")
        values.update(rates=arguments.cars, model="parking")
    given = {name: value for name in _FLAGS if (value := values[name]) is not None}
    implied = "localrule" if "rates" in given else "avoiding" if arguments.avoid else "egoistic"
    name = values["model"] or implied
    parameters = inspect.signature(_NAMES[name]).parameters
    takes = "--cars" if name == "parking" else ", ".join(map(_FLAGS.__getitem__, parameters))
    for parameter in given:
        if parameter not in parameters:
            raise ValueError(f"--model {name} takes {takes}, not {_FLAGS[parameter]}")
    if any(p.default is p.empty and p.name not in given for p in parameters.values()):
        raise ValueError(f"--model {name} needs {takes}")
    lists = [_values(key, value) if key in _SWEPT else [value] for key, value in given.items()]
    if (count := math.prod(map(len, lists))) > MOST_MODELS:
        raise ValueError(f"the lists may make {MOST_MODELS:,} models, got {count:,}")
    return [
        _NAMES[name]._from_arguments(dict(zip(given, chosen, strict=True)))
        for chosen in itertools.product(*lists)
    ]
