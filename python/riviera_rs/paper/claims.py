"""A claim of the paper, our two numbers for it, and the verdict that follows from the three."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

Value: TypeAlias = int | Fraction | float

SIGMAS = 5
# The documented absolute error of `theory`. Integers and fractions have none.
FLOAT_ERROR = 1e-11

VERDICTS = {
    "unresolved": "our own numbers disagree, so trust none of them",
    "corrected": "the computed value and the check agree, and both exclude the printed one",
    "differs": "the computed value excludes the printed one, but the check is too coarse to tell",
    "answered": "the paper gives no value; the computed one and the check agree",
    "confirmed": "the computed value matches the printed one, and the check agrees",
}


@dataclass(frozen=True)
class Statement:
    """Something written about a number, as the range of values that would make it right."""

    text: str
    value: Value
    low: Value
    high: Value
    is_decimal: bool = False
    """Whether the text is all there is, so that `value` has no further digits."""

    def allows(self, value: Value, margin: float) -> bool:
        """Whether a value that is known to within `margin` could be in the range."""
        # Exact values are compared exactly; even adding 0.0 would round them.
        if margin == 0:
            return self.low <= value <= self.high
        return self.low - margin <= value <= self.high + margin


def formula(text: str, value: Value) -> Statement:
    """An expression and what it evaluates to. The text may be empty if it is too long to quote."""
    return Statement(text, value, value - _rounding(value), value + _rounding(value))


def exactly(text: str) -> Statement:
    """An integer or a fraction."""
    return formula("", Fraction(text))


def digits(text: str) -> Statement:
    """A decimal, whose last digit may have been rounded or cut off."""
    value = Fraction(text)
    unit = Fraction(10) ** int(Decimal(text).as_tuple().exponent)
    below, above = (unit / 2, unit) if value >= 0 else (unit, unit / 2)
    return Statement(text, float(value), value - below, value + above, is_decimal=True)


def less_than(text: str) -> Statement:
    """An upper bound."""
    return Statement(f"< {text}", float(text), -math.inf, float(text), is_decimal=True)


@dataclass(frozen=True)
class Check:
    """A second value, by another method. `bias` is an allowance for its systematic error."""

    method: str
    value: Value
    stderr: float = 0
    bias: float = 0

    @property
    def margin(self) -> float:
        """How far from it the truth may be."""
        return SIGMAS * self.stderr + self.bias + _rounding(self.value)

    def scaled(self, factor: float, offset: float = 0) -> "Check":
        """The check of `factor * value + offset`."""
        size = abs(factor)
        return Check(
            self.method, factor * self.value + offset, size * self.stderr, size * self.bias
        )


@dataclass(frozen=True)
class Claim:
    """One row of the table.

    `printed` is None for a question that the paper leaves open. `ours` is a closed form that we
    offer; it is held to the computed value like any other statement.
    """

    where: str
    quantity: str
    printed: Statement | None
    computed: Value
    check: Check
    ours: Statement | None = None

    @property
    def verdict(self) -> str:
        """A key of `VERDICTS`."""
        margin, check = _rounding(self.computed), self.check
        if not formula("", self.computed).allows(check.value, check.margin):
            return "unresolved"
        if self.ours is not None and not self.ours.allows(self.computed, margin):
            return "unresolved"
        if self.printed is None:
            return "answered"
        if self.printed.allows(self.computed, margin):
            return "confirmed"
        return "differs" if self.printed.allows(check.value, check.margin) else "corrected"


def _rounding(value: Value) -> float:
    return FLOAT_ERROR if isinstance(value, float) else 0
