"""Reading numbers and lists from flags."""

import argparse
import difflib
import inspect
import math
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from .. import _checks


class Parser(argparse.ArgumentParser):
    """Reports a mistake as one line, through `main`, and takes no abbreviated flags."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # argparse would take the values -1e-3, -1/2 and -1,0,1 for flags.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf)")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Lets the subcommand refuse what it does not know, since it has the flags to suggest."""
        arguments, unknown = super().parse_known_args(args, namespace)
        if unknown:
            flags = {flag.lstrip("-"): flag for flag in self._option_string_actions}
            typed = unknown[0].partition("=")[0].lstrip("-").lower()
            close = difflib.get_close_matches(typed, flags, n=1)
            hint = f"; did you mean {flags[close[0]]}?" if close else ""
            self.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")
        return arguments, unknown

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see '{self.prog} --help')")


if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[Parser]
else:
    Commands = argparse._SubParsersAction


def number(text: str) -> int | Fraction | float:
    """Reads `1e9`, `1/2` and `0.1` exactly; only `inf` becomes a float."""
    if text.strip().lower().lstrip("+-") in ("inf", "infinity"):
        return -math.inf if "-" in text else math.inf
    try:
        exact = _checks.rational("value", text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected a number such as 3, 0.5, 1/2, 1e9 or inf, got {_checks.show(text)}"
        ) from None
    return exact.numerator if exact.denominator == 1 else exact


def numbers(text: str) -> Iterable[int | Fraction | float]:
    """Reads a number, or `FIRST:LAST[:STEP]` with both ends included."""
    if ":" not in text:
        return [number(text)]
    first, last, *rest = (number(part) for part in text.split(":"))
    step = rest[0] if rest else 1
    if len(rest) > 1 or step <= 0 or any(isinstance(x, float) for x in (first, last, step)):
        raise argparse.ArgumentTypeError(f"expected a range such as 1:10 or 0:2:0.1, got {text!r}")
    steps = int((last - first) // step)
    if not 0 <= steps < 10**6:
        raise argparse.ArgumentTypeError(f"the range {text!r} must hold 1 to 1,000,000 values")
    return [first + index * step for index in range(steps + 1)]


def note(message: object) -> None:
    """Tells the user something that is no error."""
    print(f"riviera: note: {message}", file=sys.stderr)


def default(function: Callable[..., object], name: str) -> str:
    """The default of a library argument, as a help text shows it."""
    return str(inspect.signature(function).parameters[name].default)


def words(text: str) -> Iterable[str]:
    """Reads a word as it stands."""
    return [text]


def add_list(
    parser: argparse._ActionsContainer,
    *flags: str,
    read: Callable[[str], Iterable[object]],
    **options: Any,
) -> None:
    """Adds a flag that takes values apart by commas or spaces, and may be repeated."""

    class Extend(argparse.Action):
        def __call__(
            self,
            parser: argparse.ArgumentParser,
            namespace: argparse.Namespace,
            values: str | Sequence[Any] | None,
            option_string: str | None = None,
        ) -> None:
            earlier = getattr(namespace, self.dest)
            items = " ".join(values or ()).replace(",", " ").split()
            try:
                parsed = [value for item in items for value in read(item)]
            except argparse.ArgumentTypeError as error:
                raise argparse.ArgumentError(self, str(error)) from None
            setattr(namespace, self.dest, ([] if earlier is self.default else earlier) + parsed)

    parser.add_argument(*flags, nargs="+", action=Extend, **options)
