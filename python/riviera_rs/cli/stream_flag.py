"""The `--stream` flag, and the note that recommends it."""

import argparse
import math
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from .. import _core
from .._checks import RING
from ..geometry import place
from ..models import Model
from .parsing import note, number

# A smaller run takes about a second in any stream.
_MANY_SITES = 10**7
# Bad input has been refused by then, and the progress bar has not yet appeared.
_NOTE_SECONDS = 0.7


def add_stream_flag(group: argparse._ActionsContainer) -> None:
    """Adds `--stream`."""
    group.add_argument(
        "--stream",
        type=_stream,
        metavar="N",
        help="the generation of samplers: 1, 2 or latest (default: the oldest that can, so that a "
        "seed keeps its result). 2 is much faster for several rates, and needs little memory",
    )


def _stream(text: str) -> object:
    return text if text.isalpha() else number(text)


@contextmanager
def noting_a_faster_stream(model: Model, arguments: Mapping[str, Any]) -> Iterator[None]:
    """Tells of a much faster stream once the call of `simulate` inside is under way, or done."""
    said = threading.Lock()

    def tell() -> None:
        if said.acquire(blocking=False) and _would_gain(model, arguments):
            note(
                f"--stream {_core.LATEST_STREAM} runs this model several times faster; "
                "a seed then gives other samples"
            )

    timer = threading.Timer(_NOTE_SECONDS, tell)
    timer.start()
    try:
        yield
        tell()
    finally:
        timer.cancel()
        timer.join()


def _would_gain(model: Model, arguments: Mapping[str, Any]) -> bool:
    if "stream" in arguments:
        return False
    try:
        where = (
            arguments.get("boundary", RING),
            arguments.get("initial"),
            arguments.get("lattice"),
        )
        system = place(model, arguments["length"], *where).native()
        times = sorted({float(time) for time in arguments.get("times", [math.inf])})
        is_large = system.sites * arguments.get("samples", 1) >= _MANY_SITES
        return is_large and system.is_much_faster_in_latest_stream(times)
    except (ValueError, TypeError):
        return False  # `simulate` says what is wrong
