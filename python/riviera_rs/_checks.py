"""Turns arguments into plain values, or into errors that name the argument."""

import math
import numbers
import re
import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from ._arrays import flat, scalar, vector

T = TypeVar("T")

Number: TypeAlias = int | float | Fraction | Decimal | np.integer[Any] | np.floating[Any]
Numbers: TypeAlias = Number | Iterable[Number]
Rate: TypeAlias = Fraction | Literal["+0"]

BOUNDARIES = ("ring", "closed", "open")
MAX_DIGITS = 1000
_TOO_LARGE: int = 10**MAX_DIGITS


class DefaultBoundary(str):
    """A boundary that the caller left out: a graph has none, and a grid may have another."""

    @property
    def on_a_grid(self) -> str:
        """Finite grids are open in the literature, where finite chains are closed."""
        return "open" if self == "closed" else str(self)


RING, CLOSED = DefaultBoundary("ring"), DefaultBoundary("closed")


def show(value: object) -> str:
    """A short repr for error messages, whatever the size of the value."""
    value = scalar(value)
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int | Fraction) and _is_huge(Fraction(value)):
        return f"a number of more than {MAX_DIGITS} digits"
    return str(value) if isinstance(value, Fraction) else reprlib.repr(value)


def _show_decimal(value: object) -> str:
    """As `show`, but a decimal that was read exactly looks as it was typed: 10.5, not 21/2."""
    if isinstance(value, Fraction) and abs(value) < 1e308 and Fraction(repr(float(value))) == value:
        return repr(float(value)).removesuffix(".0")
    return show(value)


def _is_huge(value: Fraction) -> bool:
    return max(abs(value.numerator), value.denominator) >= _TOO_LARGE


def _is_number(value: object) -> bool:
    # numpy counts a duration, whatever its unit, among the integers.
    is_real = isinstance(value, numbers.Real | Decimal)
    return is_real and not isinstance(value, bool | np.timedelta64)


def count(name: str, value: Any, minimum: int = 0, maximum: int | None = None) -> int:
    """A whole number. `1e6` and numpy integers pass; `2.5` and `True` do not."""
    value = scalar(value)
    if is_number := _is_number(value):
        with suppress(ValueError, OverflowError):
            whole = int(value)
            if whole == value and whole >= minimum and (maximum is None or whole <= maximum):
                return whole
    allowed = f"of at least {minimum}" if maximum is None else f"from {minimum} to {maximum:,}"
    error = ValueError if is_number else TypeError
    raise error(f"{name} must be a whole number {allowed}, got {_show_decimal(value)}")


def real(name: str, value: Any, minimum: float = -math.inf, maximum: float = math.inf) -> float:
    """A float within the closed range; infinite only if a bound is. Never NaN."""
    value = scalar(value)
    if is_number := _is_number(value):
        with suppress(OverflowError):
            if minimum <= (number := float(value)) <= maximum:
                return number + 0.0  # turns -0.0 into 0.0
    unbounded = (minimum, maximum) == (-math.inf, math.inf)
    allowed = "" if unbounded else f" from {minimum:g} to {maximum:g}"
    error = ValueError if is_number else TypeError
    raise error(f"{name} must be a number{allowed}, got {_show_decimal(value)}")


def rational(name: str, value: Any) -> Fraction:
    """An exact finite number. A float means its shortest decimal; text may be `"1/2"`."""
    value = scalar(value)
    message = (
        f"{name} must be a finite number of at most {MAX_DIGITS} digits, "
        f"such as 2, 0.5 or '1/2', got {show(value)}"
    )
    if not (_is_number(value) or isinstance(value, str)):
        raise TypeError(message)
    try:
        if isinstance(value, numbers.Rational):
            exact = Fraction(int(value.numerator), int(value.denominator))
        else:
            top, slash, bottom = str(value).partition("/")
            exact = _decimal(top) / (_decimal(bottom) if slash else 1)
    except (ValueError, ZeroDivisionError, InvalidOperation):
        raise ValueError(message) from None
    if _is_huge(exact):
        raise ValueError(message)
    return exact


def _decimal(text: str) -> Fraction:
    number = Decimal(text)
    # Expanding an exponent such as 1e999999999 would take hours.
    if not number.is_finite() or abs(number.adjusted()) > MAX_DIGITS:
        raise ValueError(text)
    return Fraction(number)


def rate(name: str, value: object) -> Rate:
    """A rational of at least 0, or the limit `"+0"`."""
    value = scalar(value)
    if isinstance(value, str) and value.strip() == "+0":
        return "+0"
    if isinstance(value, str) and re.fullmatch(r"\s*(0\+|\+0\.0*)\s*", value):
        raise ValueError(f"{name} is ambiguous: write 0, or '+0' for the limit, got {show(value)}")
    exact = rational(name, value)
    if exact < 0:
        raise ValueError(f"{name} must be at least 0, or '+0', got {show(value)}")
    return exact


def flag(name: str, value: object) -> bool:
    """`True` or `False`, and nothing that merely converts to one."""
    value = scalar(value)
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {show(value)}")
    return bool(value)


def choice(name: str, value: object, allowed: Collection[str]) -> str:
    """One of a few names."""
    value = scalar(value)
    message = f"{name} must be one of {', '.join(map(repr, allowed))}, got {show(value)}"
    if not isinstance(value, str):
        raise TypeError(message)
    if value not in allowed:
        raise ValueError(message)
    return str(value)


def boundary(value: object) -> str:
    """The name of a boundary condition."""
    return choice("boundary", value, BOUNDARIES)


def word(name: str, value: object, symbols: str = "01?") -> str:
    """A non-empty string of the given symbols."""
    value = scalar(value)
    message = f"{name} must be a word made of {', '.join(symbols)}, got {show(value)}"
    if not isinstance(value, str):
        raise TypeError(message)
    if not value or not set(value) <= set(symbols):
        raise ValueError(message)
    return str(value)


def several(
    name: str, values: Any, check: Callable[[Any], T], *, most: int = 10**6, fewest: int = 1
) -> list[T]:
    """One value or a sequence of them, each checked; sorted and without repeats."""
    values = flat(name, scalar(values))
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        values = [values]
    checked: set[Any] = set()
    for seen, value in enumerate(values):
        if seen == most:
            raise ValueError(f"{name} may hold at most {most:,} values")
        checked.add(check(value))
    if len(checked) < fewest:
        raise ValueError(f"{name} must hold at least one value, got none")
    return sorted(checked)


def times(values: object, most: int = 10**6) -> list[float]:
    """Times from 0 to infinity, in any order; sorted and without repeats."""
    return several("times", values, lambda value: real("times", value, 0), most=most)


def initial(value: Any, length: int | None) -> Fraction | str | None:
    """A starting state: a probability, a 0/1 word of `length` sites, or None for empty.

    With `length=None`, the infinite lattice, only a probability passes.
    """
    if (value := scalar(value)) is None:
        return None
    is_text = isinstance(value, str)
    # "0" and "1" mean the same as a word and as a probability.
    if _is_number(value) or (is_text and (value in ("0", "1") or set(value) & set("./eE"))):
        probability = rational("initial", value)
        if not 0 <= probability <= 1:
            raise ValueError(f"initial must be a probability from 0 to 1, got {show(value)}")
        return probability or None
    sites = configuration("initial", value, "a probability, or ")
    if length is None:
        raise ValueError(f"initial must be a probability on an infinite lattice, got {show(sites)}")
    if len(sites) != length:
        raise ValueError(f"initial must have as many sites as length ({length}), got {len(sites)}")
    return sites if "1" in sites else None


def configuration(name: str, value: Any, alternative: str = "") -> str:
    """A word or array of 0 and 1, as a word. It may be empty."""
    allowed = f"{name} must be {alternative}a word or one-dimensional array of 0 and 1"
    if isinstance(value := scalar(value), str):
        if stray := re.search("[^01]", value):
            raise ValueError(f"{allowed}, got {stray[0]!r} at index {stray.start()}")
        return str(value)
    if (sites := vector(name, value)) is None:
        raise TypeError(f"{allowed}, got {show(value)}")
    if (strays := np.flatnonzero((sites != 0) & (sites != 1))).size:
        raise ValueError(f"{allowed}, got {show(sites[strays[0]])} at index {strays[0]}")
    word: str = (sites.astype(np.uint8) + ord("0")).tobytes().decode()
    return word
