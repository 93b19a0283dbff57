"""The models on the continuous line."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .. import _checks, _core
from .base import LineModel, RateLike, plain
from .gap_rule import GapRule

_FASTEST = Fraction(10**20)


@dataclass(frozen=True, init=False, repr=False)
class Continuum(LineModel):
    """Houses of one `width` on a line, tried at rate 1 per unit length.

    A new house needs a gap above `clearance` on one side; `clearance=0` is Rényi's parking.
    With `egoistic=False` it may not take a neighbour's last such gap either.
    """

    width: float
    clearance: float
    egoistic: bool

    def __init__(self, width: RateLike = 1, clearance: RateLike = 1, egoistic: bool = True) -> None:
        self._set(
            width=_width(width),
            clearance=_checks.real("clearance", _checks.rational("clearance", clearance), 0, 1e100),
            egoistic=_checks.flag("egoistic", egoistic),
        )

    def _summary(self) -> str:
        neighbours = "even if that takes" if self.egoistic else "and may not take"
        return (
            f"Houses of width {self.width:g} are tried at rate 1 per unit length. A new one needs "
            f"a gap above {self.clearance:g} on one side, {neighbours} a neighbour's last such gap."
        )

    @property
    def _unit(self) -> float:
        return self.width

    @property
    def _gap_span(self) -> float:
        return 2 * (self.width + self.clearance)  # twice the longest gap that egoistic houses leave

    @property
    def _gap_rule(self) -> GapRule | None:
        if self.clearance and not self.egoistic:
            return None
        return GapRule((1.0,), (1.0,), self.width, self._clearance_in_widths)

    @property
    def _clearance_in_widths(self) -> float:
        return float(Fraction(repr(self.clearance)) / Fraction(repr(self.width)))

    def _on_street(self, length: float, boundary: str) -> _core.SampledSystem:
        widths, clearance = self._in_widths(length, boundary), self._clearance_in_widths
        return _core.SampledSystem.line(widths, clearance, self.width, self.egoistic, boundary)

    def _in_widths(self, length: float, boundary: str) -> float:
        """Jamming fills any room at all, so rounding must not decide whether a house fits.

        With width 0.1 and clearance 0.2, a closed line of length 0.3 stays empty, and a ring of
        0.4 gets one house.
        """
        if length == math.inf:
            return length
        width, clearance, exact = (Fraction(repr(x)) for x in (self.width, self.clearance, length))
        scaled, needed = float(min(exact / width, Fraction(10**300))), self._clearance_in_widths
        for houses in (2, 1) if boundary == "ring" else (1,):
            fits = exact > houses * width + clearance
            while (scaled - (houses - 1) - 1 > needed) != fits:
                scaled = math.nextafter(scaled, math.inf if fits else 0)
        return scaled


@dataclass(frozen=True, init=False, repr=False)
class Parking(LineModel):
    """Cars of up to 16 widths on a line, as `{width: rate}`. Density is the covered fraction.

    Each width is tried at its rate per unit length, and stays if it overlaps nothing.
    `Parking({1: 1})` is `Continuum(1, 0)`.

    >>> Parking({2: 0.5, 1: 1})
    Parking(rates={1: 1, 2: '1/2'})
    """

    rates: tuple[tuple[float, Fraction], ...]

    def __init__(self, rates: Mapping[Any, RateLike]) -> None:
        if not isinstance(rates, Mapping):
            raise TypeError(
                f"rates must map widths to rates, like {{1: 1, 2: 0.5}}, got {_checks.show(rates)}"
            )
        checked = {_width(width): _parking_rate(width, rate) for width, rate in rates.items()}
        if len(checked) < len(rates):
            raise ValueError(f"rates must name each width once, got {_checks.show(rates)}")
        if not any(checked.values()):
            raise ValueError(f"rates must have a rate above 0, got {_checks.show(rates)}")
        self._set(rates=tuple(sorted(checked.items())))
        self._on_street(self._unit, "open")  # refuses too many or too unlike widths now

    def _arguments(self) -> dict[str, object]:
        return {"rates": {_text(width): plain(rate) for width, rate in self.rates}}

    def __repr__(self) -> str:
        cars = ", ".join(f"{_text(width)}: {plain(rate)!r}" for width, rate in self.rates)
        return f"Parking(rates={{{cars}}})"

    def _summary(self) -> str:
        cars = ", ".join(f"width {width:g} at rate {rate:g}" for width, rate in self._cars)
        return f"Cars are tried per unit length, and stay if they overlap nothing: {cars}."

    @property
    def _cars(self) -> tuple[tuple[float, float], ...]:
        return tuple((width, float(rate)) for width, rate in self.rates if rate)

    @property
    def _unit(self) -> float:
        return self._cars[0][0]

    @property
    def _gap_span(self) -> float:
        return 2 * self._unit

    @property
    def _gap_rule(self) -> GapRule:
        widths, rates = zip(*self._cars, strict=True)
        shares = tuple(rate / sum(rates) for rate in rates)
        return GapRule(tuple(x / widths[0] for x in widths), shares, widths[0] * sum(rates))

    def _on_street(self, length: float, boundary: str) -> _core.SampledSystem:
        return _core.SampledSystem.parking(length, self._cars, boundary)


@dataclass(frozen=True, init=False, repr=False)
class Ballistic(LineModel):
    """Discs of one `width` fall on a line at rate 1 per unit length.

    One that hits a disc rolls off on that side, and stays, touching it, if it fits, even exactly.
    A closed end acts as a disc, and nothing rolls off an open end.
    """

    width: float

    def __init__(self, width: RateLike = 1) -> None:
        self._set(width=_width(width))

    def _summary(self) -> str:
        return (
            f"Discs of width {self.width:g} fall at rate 1 per unit length. One that hits a disc "
            "rolls off on that side, and stays if it fits."
        )

    @property
    def _unit(self) -> float:
        return self.width

    @property
    def _gap_span(self) -> float:
        return 2 * self.width

    @property
    def _gap_rule(self) -> GapRule:
        return GapRule((1.0,), (1.0,), self.width, rolls=True)

    def _on_street(self, length: float, boundary: str) -> _core.SampledSystem:
        return _core.SampledSystem.ballistic(length, self.width, boundary)


def _width(value: object) -> float:
    return _checks.real("width", _checks.rational("width", value), 1e-100, 1e100)


def _parking_rate(width: object, value: object) -> Fraction:
    name = f"the rate of width {_checks.show(width)}"
    rate = _checks.rate(name, value)
    if rate == "+0" or (rate and not 1 / _FASTEST <= rate <= _FASTEST):
        raise ValueError(f"{name} must be 0, or from 1e-20 to 1e20, got {_checks.show(value)}")
    return rate


def _text(width: float) -> str:
    return repr(width).removesuffix(".0")
