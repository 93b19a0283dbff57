"""How long the general method may work, in estimated seconds that are the same on every machine."""

from typing import NamedTuple

from ... import _checks
from ..._progress import Report

DEFAULT_TOLERANCE = 1e-11
DEFAULT_SECONDS = 6
# The fewest lengths that give an error may take this long, however few seconds were asked for.
_NEEDED_SECONDS = 30


class Effort(NamedTuple):
    """Words grow until every error is below `tolerance`, or `seconds` would be passed."""

    tolerance: float = DEFAULT_TOLERANCE
    seconds: float = DEFAULT_SECONDS


def check_effort(tolerance: object, seconds: object) -> Effort:
    """The two arguments of that name."""
    return Effort(
        _checks.real("tolerance", tolerance, 0, 1), _checks.real("seconds", seconds, 0, 86_400)
    )


class OutOfTimeError(Exception):
    """The work has passed its hard limit."""


class Clock:
    """Adds up the work, and shows it as progress."""

    def __init__(self, seconds: float, report: Report) -> None:
        self.spent = 0.0
        self.limit = max(1.5 * seconds, _NEEDED_SECONDS)
        self._seconds, self._report = seconds, report

    def spend(self, seconds: float) -> None:
        self.spent += seconds
        if self.spent > self.limit:
            raise OutOfTimeError
        self.show()

    def show(self, *_: int) -> None:
        self._report(round(1e3 * self.spent), round(1e3 * max(self.spent, self._seconds)))
