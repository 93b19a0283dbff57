"""The flags that say where a model lives, and the line that states it."""

import argparse
import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from .. import _checks, _core
from ..geometry import Graph, place
from ..models import Model
from .initial import add_initial_flag, initial_from_flags
from .parsing import add_list, note, number, numbers

_TIMES_SIGN = re.compile("[xX\N{MULTIPLICATION SIGN}]")


def length(text: str) -> Any:
    """Reads a number, or the shape of a grid such as `1000x1000`."""
    sides = _TIMES_SIGN.split(text)
    try:
        return tuple(map(number, sides)) if sides[1:] else number(text)
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(
            f"expected a number such as 1e9, or a shape such as 100x100, got {_checks.show(text)}"
        ) from None


def lengths(text: str) -> Iterable[Any]:
    """Reads a shape, or what `numbers` reads."""
    return [length(text)] if _TIMES_SIGN.search(text) else numbers(text)


def add_geometry_flags(group: argparse._ActionsContainer, default_boundary: str) -> None:
    """Adds all but `--length`, which commands read differently."""
    group.add_argument(
        "--lattice",
        type=str.lower,
        choices=_core.LATTICES,
        help="default: chain, square or cubic, as --length has 1, 2 or 3 numbers",
    )
    group.add_argument(
        "--graph", type=Path, metavar="FILE", help="an edge list, in place of --length"
    )
    add_list(
        group,
        "--vertices",
        read=numbers,
        metavar="N",
        help="all vertices of --graph, if some have no edge: their count, or a range such as 1:50",
    )
    group.add_argument(
        "--boundary",
        type=_boundary,
        help=f"{', '.join(_checks.BOUNDARIES)}, or one for each axis, such as open,ring "
        f"(default: {default_boundary})",
    )
    add_initial_flag(group)


def _boundary(text: str) -> str | tuple[str, ...]:
    names = tuple(text.replace(",", " ").split())
    return names[0] if len(names) == 1 else names


def geometry_from_flags(arguments: argparse.Namespace, length: Any) -> dict[str, Any]:
    """Those of `length`, `lattice`, `boundary` and `initial` that the flags give."""
    if arguments.graph is not None:
        if length is not None:
            raise ValueError("--graph has its own size; leave out --length")
        length = _graph(arguments.graph, arguments.vertices)
    elif arguments.vertices is not None:
        raise ValueError("--vertices belongs to --graph")
    size = len(length.vertices) if isinstance(length, Graph) else length
    initial = initial_from_flags(arguments, size)
    if length is None and isinstance(initial, str):
        length = len(initial)
    found = {"lattice": arguments.lattice, "boundary": arguments.boundary, "initial": initial}
    return {name: x for name, x in {"length": length, **found}.items() if x is not None}


def _graph(path: Path, vertices: list[Any] | None) -> Graph:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        graph = Graph(path, vertices[0] if vertices and not vertices[1:] else vertices)
    for warning in caught:
        note(str(warning.message))
    return graph


def state(model: Model | str, where: str) -> None:
    """Says on standard error what the results are about, since a table in a file does not."""
    print(f"{model} on {where}", file=sys.stderr)


def show_lattice(lattice: str | None) -> str:
    """Such as "chain" or "square lattice"."""
    return "chain" if lattice in (None, "chain") else f"{lattice} lattice"


def summary(model: Model, lengths: Sequence[Any], boundary: Any, lattice: Any = None) -> str:
    """In words, one finite system or the chains of several lengths."""
    if lengths[1:] and isinstance(lengths[0], tuple):
        return "; ".join(summary(model, [shape], boundary, lattice) for shape in lengths)
    if lengths[1:] or not lengths[0]:
        sizes = f"{min(lengths):,} to {max(lengths):,}" if lengths[1:] else "0"
        return f"chains of {sizes} sites, boundary {boundary}"
    return place(model, lengths[0], boundary, None, lattice).summary
