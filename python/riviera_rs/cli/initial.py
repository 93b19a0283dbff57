"""The `--initial` flag: a probability, a word, or a text file of 0 and 1."""

import argparse
import os
import re
from fractions import Fraction
from pathlib import Path
from typing import Any

from .. import _checks
from .._text.sites import read_grid, read_word
from ..geometry.grid import check_shape
from .parsing import note

_STRAY = re.compile(r"[^01\s,]")
_SEPARATORS = re.compile(r"[\s,]+")


def add_initial_flag(parser: argparse._ActionsContainer) -> None:
    """Adds `--initial`."""
    parser.add_argument(
        "--initial",
        metavar="START",
        help="the starting state (default: empty): the probability that a site is occupied, "
        "a word such as 00100 or rows such as 010/000, or a text file of 0 and 1",
    )


def initial_from_flags(arguments: argparse.Namespace, size: Any = None) -> Any:
    """The value for `initial=`. `size` is the number of sites or the shape, if that is known."""
    text: str | None = arguments.initial
    if text is None:
        return None
    is_grid = isinstance(size, tuple)
    literal = text if is_grid and re.fullmatch("[01]+(/[01]+)+", text) else _literal(text)
    is_file = os.path.exists(text)
    if literal is not None and is_file:
        raise ValueError(
            f"--initial {text} is both a value and a file; write ./{text} for the file"
        )
    if literal is not None:
        return literal
    if not is_file:
        raise ValueError(
            "--initial must be a probability, a word of 0 and 1 or an existing file, "
            f"got {_checks.show(text)}"
        )
    if is_grid:
        return read_grid(Path(text), check_shape(size))
    return read_word(Path(text), size if isinstance(size, int) else _length(arguments), note)


def _length(arguments: argparse.Namespace) -> int | None:
    """The number of sites, if the other flags tell it."""
    length = getattr(arguments, "length", None)
    if isinstance(length, list):
        length = length[0] if length else None
    if length is None and (word := getattr(arguments, "word", None)):
        return len(word)
    return length if isinstance(length, int) else None


def _literal(text: str) -> Fraction | str | None:
    if not _STRAY.search(text):
        return _SEPARATORS.sub("", text) or None
    try:
        return _checks.rational("initial", text)
    except ValueError:
        return None
