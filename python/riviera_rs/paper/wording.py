"""Numbers as text, with no more digits than are known."""

import math
from fractions import Fraction

from .claims import FLOAT_ERROR, Check, Statement, Value

# One fewer than FLOAT_ERROR reaches.
_DECIMALS = round(-math.log10(FLOAT_ERROR)) - 1


def number(value: Value) -> str:
    """An exact value in full; a float to ten decimals."""
    if not isinstance(value, float):
        return str(value)
    return f"{round(value, _DECIMALS) + 0.0:.{_DECIMALS}f}"


def decimal(value: Value) -> str:
    """A fraction as a decimal, to set beside a simulation; empty for other values."""
    if not isinstance(value, Fraction) or value.denominator == 1:
        return ""
    return f"{float(value):.10g}"


def statement(stated: Statement) -> str:
    """What was written, or its value if that is too long to quote."""
    return stated.text or number(stated.value)


def measurement(check: Check) -> str:
    """The value, cut at the second digit of its standard error and allowance together."""
    if not (error := check.stderr + check.bias):
        return number(check.value)
    if check.value == 0:
        return f"0 ± {error:.1g}"
    places = max(1 - math.floor(math.log10(error)), 0)
    return f"{round(float(check.value), places) + 0.0:.{places}f} ± {error:.{places}f}"
