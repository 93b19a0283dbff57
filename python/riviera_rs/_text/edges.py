"""Edge lists: a line for each edge, with the names of its two ends and perhaps more."""

import re
import warnings
from collections.abc import Callable
from decimal import Decimal
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._checks import show
from .cells import MISSING, Integers, Rows, read_rows
from .edge_columns import find_ends, is_number

# 7, or 7.0, 7e+00 and 7.000e+00 from a column of floats. 007 and 7E1 are names.
_WHOLE = re.compile(r"-?(?:0|[1-9][0-9]{0,99})")
_FLOAT = re.compile(r"-?(?:(?:0|[1-9][0-9]{0,99})[.,]0+|[0-9](?:[.,][0-9]+)?[eE][+-][0-9]{2})")


class EdgeList(NamedTuple):
    """Whole numbers are in increasing order, and text in the order of first appearance.

    `edges` has a row of two indices into `vertices` for each distinct edge, the smaller first.
    The rows are sorted.
    """

    vertices: list[int] | list[str]
    edges: Integers


def read_edges(
    path: Path,
    header: bool | None = None,
    encoding: str | None = None,
    warn: Callable[[str], None] = warnings.warn,
) -> EdgeList:
    """The simple graph in a file. Weights, other data, directions and repeats are dropped.

    `header` says whether the first row names the columns; by default the file must show it.
    """
    rows, columns = find_ends(read_rows(path, encoding), header, warn)
    cells = np.column_stack([rows.column(column) for column in columns]).ravel().tolist()
    first_seen: dict[str, int] = {}
    firsts = np.fromiter(map(first_seen.setdefault, cells, count()), np.intp, len(cells))
    names = list(first_seen)
    ends = (np.cumsum(firsts == np.arange(len(cells))) - 1)[firsts].reshape(-1, 2)
    _check_names(rows, names, ends, warn)

    vertices: list[int] | list[str] = names
    if (numbers := _whole_numbers(names)) is not None:
        vertices = sorted(set(numbers))
        ranks = {number: rank for rank, number in enumerate(vertices)}
        ends = np.array([ranks[number] for number in numbers])[ends]
    elif 2 * sum(name.isdecimal() for name in names) > len(names):
        odd = next(name for name in names if _whole_numbers([name]) is None)
        note = f"{show(odd)} is no plain whole number, so all names are kept as text"
        warn(str(rows.error(cells.index(odd) // 2, note)))
    low, high = np.minimum(*ends.T), np.maximum(*ends.T)
    if (loops := np.flatnonzero(low == high)).size:
        name = show(vertices[low[loops[0]]])
        raise rows.error(loops[0], f"found a self-loop at {name}; an edge joins two vertices")
    codes = np.sort(low * len(vertices) + high)
    distinct = codes[np.append(True, np.diff(codes) > 0)]
    return EdgeList(vertices, np.column_stack(np.divmod(distinct, len(vertices))))


def _whole_numbers(names: list[str]) -> list[int] | None:
    numbers = []
    for name in names:
        if _WHOLE.fullmatch(name):
            numbers.append(int(name))
        elif _FLOAT.fullmatch(name) and (exact := Decimal(name.replace(",", "."))) == int(exact):
            numbers.append(int(exact))
        else:
            return None
    return numbers


def _check_names(rows: Rows, names: list[str], ends: Integers, warn: Callable[[str], None]) -> None:
    """Finds the names that may stand for something else."""

    def about(name: str, message: str) -> ValueError:
        return rows.error(int(np.argmax(ends == names.index(name))) // 2, message)

    text = [name for name in names if not name.isdecimal()]
    missing = [name for name in text if name.lower() in MISSING or name == "#N/A"]
    if "" in missing:
        raise about("", "expected two vertices, found fewer")
    if missing:
        if all(name in missing or is_number(name) for name in text):
            raise about(missing[0], f"found the missing value {missing[0]} in place of a vertex")
        warn(str(about(missing[0], f"{missing[0]} counts as a name, not as a missing value")))
    marked = next((name for name in text if name[0] in "#%"), None)
    if marked and re.search(rf"(?m)^ *{marked[0]}[^\s{marked[0]}]", rows.text):
        doubt = f"lines that start with {marked[0]} may be edges or comments"
        raise about(marked, f"with a vertex named {show(marked)}, {doubt}; quote such names")
    if rows.guessed_encoding and (foreign := next((n for n in text if not n.isascii()), None)):
        guess = f"read {show(foreign)} as Windows-1252; if that is wrong, save the file as UTF-8"
        warn(str(about(foreign, guess)))
