"""The `--initial` flag: a probability, a word, or a text file that holds a word."""

import argparse
import codecs
import os
import re
from fractions import Fraction
from pathlib import Path

from .. import _checks

_STRAY = re.compile(r"[^01\s,]")
# A site as numpy.savetxt or a spreadsheet writes it: 1.0 or 1.000e+00.
_DECIMALS = re.compile(r"(?<=[01])(?<![^\s,][01])\.0+(?:[eE][+-]?0+)?(?![^\s,])")
_EMPTY_CELL = re.compile(r"(?:^|(?<=[,\r\n]))[ \t]*,[ \t]*(?=[01])")
_SEPARATORS = re.compile(r"[\s,]+")
# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def add_initial_flag(parser: argparse._ActionsContainer) -> None:
    """Adds `--initial`."""
    parser.add_argument(
        "--initial",
        metavar="START",
        help="the starting state (default: empty): the probability that a site is occupied, "
        "a word such as 00100, or a text file of 0 and 1",
    )


def initial_from_flags(arguments: argparse.Namespace) -> Fraction | str | None:
    """The value for `initial=`."""
    text: str | None = arguments.initial
    if text is None:
        return None
    literal = _literal(text)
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
    return read_word(Path(text))


def _literal(text: str) -> Fraction | str | None:
    if not _STRAY.search(text):
        return _SEPARATORS.sub("", text) or None
    try:
        return _checks.rational("initial", text)
    except ValueError:
        return None


def read_word(path: Path) -> str:
    """The 0s and 1s of a text file, in which spaces, commas and line breaks mean nothing."""
    # Blanks in their place keep the columns right for the messages.
    text = _DECIMALS.sub(lambda found: " " * len(found[0]), _decode(path.read_bytes()))
    if stray := _STRAY.search(text):
        found = "a byte that is not text" if stray[0] == "\ufffd" else repr(stray[0])
        raise ValueError(
            f"{path}, {_place(stray)}: found {found}; "
            "only 0, 1, spaces, commas and line breaks are allowed"
        )
    if empty := _EMPTY_CELL.search(text):  # skipping it would shift every later site
        raise ValueError(f"{path}, {_place(empty)}: found an empty cell; write 0 for an empty site")
    if not (word := _SEPARATORS.sub("", text)):
        raise ValueError(f"{path} holds no sites; expected a word of 0 and 1")
    return word


def _place(found: re.Match[str]) -> str:
    lines = re.split(r"\r\n|\r|\n", found.string[: found.start()])
    return f"line {len(lines)}, column {len(lines[-1]) + 1}"


def _decode(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    # Without a mark, UTF-16 still shows: every allowed character has one zero byte.
    if encoding == "utf-8-sig" and len(content) >= 2 and 0 in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    return content.decode(encoding, errors="replace")
