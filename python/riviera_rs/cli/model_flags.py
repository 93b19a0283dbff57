"""The flags that choose a model."""

import argparse
import inspect

from ..models import MODELS, Continuum, Egoistic, Model
from .parsing import add_list, default, number, words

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


def add_model_flags(parser: argparse.ArgumentParser) -> None:
    """Adds `--model` and the parameters of every model."""
    group = parser.add_argument_group("model")
    group.add_argument(
        "--model",
        type=lambda name: name.lower().replace("-", "").replace("_", ""),
        choices=_NAMES,
        metavar="NAME",
        help=f"{', '.join(_NAMES)} (default: egoistic, localrule with --rule, "
        "or avoiding with --avoid)",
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
    group.add_argument("--k", type=number, help="kmer, covering: sites in a k-mer")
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
    for name, meaning in ("width", "width of a house"), ("clearance", "gap needed on one side"):
        group.add_argument(
            f"--{name}", help=f"continuum: {meaning} (default {default(Continuum, name)})"
        )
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


def model_from_flags(arguments: argparse.Namespace) -> Model:
    """Builds the model, refusing flags that belong to another."""
    # `patterns` is also the name of what `simulate` counts.
    values = {**vars(arguments), "patterns": arguments.avoid}
    given = {name: value for name in _FLAGS if (value := values[name]) is not None}
    implied = "localrule" if "rates" in given else "avoiding" if arguments.avoid else "egoistic"
    name = arguments.model or implied
    parameters = inspect.signature(_NAMES[name]).parameters
    takes = ", ".join(_FLAGS[parameter] for parameter in parameters)
    for parameter in given:
        if parameter not in parameters:
            raise ValueError(f"--model {name} takes {takes}, not {_FLAGS[parameter]}")
    if any(p.default is p.empty and p.name not in given for p in parameters.values()):
        raise ValueError(f"--model {name} needs {takes}")
    return _NAMES[name]._from_arguments(given)
