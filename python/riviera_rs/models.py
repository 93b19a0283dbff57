"""The models: frozen, hashable, picklable descriptions of a rule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from . import _checks, _core
from ._checks import Number, Rate
from ._display import model_html

RateLike: TypeAlias = Number | str
Patterns: TypeAlias = Sequence[tuple[str, Rate]]

_ONE = Fraction(1)
_MAX_K = 10_000


class Structure(NamedTuple):
    """The family a lattice model belongs to, however it was written.

    `family` is "cooperative" (rates k0, k1, k2), "riviera" (rates alone and beside a house),
    "kmer" or "covering" (`k` and one rate), or "general".
    """

    family: str
    k: int
    rates: tuple[Rate, ...]


def _plain(value: object) -> object:
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else str(value)
    return value


@dataclass(frozen=True, init=False, repr=False)
class Model:
    """The base of every model."""

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _arguments(self) -> dict[str, object]:
        """JSON-ready arguments that build this model again."""
        return {field.name: _plain(getattr(self, field.name)) for field in fields(self)}

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self._arguments().items())
        return f"{type(self).__name__}({arguments})"

    def _patterns(self) -> Patterns:
        """The rate in each surroundings, for the models that are stated that way."""
        return ()

    def _summary(self) -> str:
        return "An empty site gets a house at the rate of its surroundings; unlisted ones have 0."

    def _repr_html_(self) -> str:
        return model_html(repr(self), self._summary(), self._patterns())


class LatticeModel(Model):
    """The base of the models on a lattice, where 1 is a house and 0 an empty site."""

    def _rule(self) -> _core.Rule:
        return _core.Rule.from_patterns(self._patterns())

    def _structure(self) -> Structure:
        family, k, rates = self._rule().structure()
        return Structure(family, k, tuple(rates))


@dataclass(frozen=True, init=False, repr=False)
class Egoistic(LatticeModel):
    """A site fills at rate 1, `epsilon` or 0 when 0, 1 or 2 of its neighbours are occupied.

    `epsilon=0` is unfriendly seating. With `"+0"`, houses go beside others only once nothing
    else can happen, so those show only at infinite time.

    >>> Egoistic(0.5)
    Egoistic(epsilon='1/2')
    """

    epsilon: Rate

    def __init__(self, epsilon: RateLike = 1) -> None:
        self._set(epsilon=_checks.rate("epsilon", epsilon))

    def _patterns(self) -> Patterns:
        return Cooperative(1, self.epsilon, 0)._patterns()


@dataclass(frozen=True, init=False, repr=False)
class Cooperative(LatticeModel):
    """A site fills at rate `k0`, `k1` or `k2` when 0, 1 or 2 of its neighbours are occupied."""

    k0: Rate
    k1: Rate
    k2: Rate

    def __init__(self, k0: RateLike, k1: RateLike, k2: RateLike) -> None:
        self._set(k0=_checks.rate("k0", k0), k1=_checks.rate("k1", k1), k2=_checks.rate("k2", k2))

    def _patterns(self) -> Patterns:
        return [("0_0", self.k0), ("1_0", self.k1), ("0_1", self.k1), ("1_1", self.k2)]


@dataclass(frozen=True, init=False, repr=False)
class Riviera(LatticeModel):
    """The original model: `111` never forms. The rate is `epsilon` beside a house, else 1."""

    epsilon: Rate

    def __init__(self, epsilon: RateLike = 1) -> None:
        self._set(epsilon=_checks.rate("epsilon", epsilon))

    def _patterns(self) -> Patterns:
        return [("0_0", _ONE), ("01_0", self.epsilon), ("0_10", self.epsilon)]


@dataclass(frozen=True, init=False, repr=False)
class Kmer(LatticeModel):
    """`k` adjacent empty sites fill at once, at rate 1. Density is the covered fraction."""

    k: int

    def __init__(self, k: Number) -> None:
        self._set(k=_checks.count("k", k, 1, _MAX_K))

    def _rule(self) -> _core.Rule:
        return _core.Rule.kmer(self.k)

    def _summary(self) -> str:
        return f"Every run of {self.k} empty sites fills at once, at rate 1."


@dataclass(frozen=True, init=False, repr=False)
class Covering(LatticeModel):
    """Random covering by overlapping k-mers. Density is k-mers per site.

    A site is the position of a k-mer. It is tried at rate 1 and kept if it covers anything new.
    """

    k: int

    def __init__(self, k: Number) -> None:
        self._set(k=_checks.count("k", k, 1, _MAX_K))

    def _rule(self) -> _core.Rule:
        return _core.Rule.covering(self.k)

    def _summary(self) -> str:
        return (
            f"A {self.k}-mer is tried at each site at rate 1, and kept if it covers anything new."
        )


@dataclass(frozen=True, init=False, repr=False)
class LocalRule(LatticeModel):
    """Your own rule, as a rate for each pattern of surroundings.

    `_` is the empty site that fills and `?` is anything, with up to 8 sites on each side.
    Surroundings that match no pattern have rate 0. Patterns that overlap must agree.

    >>> LocalRule({"0_0": 1, "1_0": 0.5})
    LocalRule(rates={'0_0': 1, '1_0': '1/2'})
    """

    rates: tuple[tuple[str, Rate], ...]

    def __init__(self, rates: Mapping[str, RateLike]) -> None:
        if not isinstance(rates, Mapping) or not all(isinstance(key, str) for key in rates):
            raise TypeError(
                f"rates must map patterns to rates, like {{'0_0': 1}}, got {_checks.show(rates)}"
            )
        checked = {
            str(pattern): _checks.rate(f"the rate of {_checks.show(pattern)}", rate)
            for pattern, rate in rates.items()
        }
        self._set(rates=tuple(sorted(checked.items())))
        self._rule()  # refuses bad or clashing patterns now, not at first use

    def _arguments(self) -> dict[str, object]:
        return {"rates": {pattern: _plain(rate) for pattern, rate in self.rates}}

    def _patterns(self) -> Patterns:
        return self.rates


@dataclass(frozen=True, init=False, repr=False)
class Continuum(Model):
    """Houses of one `width` on a line, tried at rate 1 per unit length.

    A new house needs a gap above `clearance` on one side; `clearance=0` is Rényi's parking.
    With `egoistic=False` it may not take a neighbour's last such gap either.
    """

    width: float
    clearance: float
    egoistic: bool

    def __init__(self, width: RateLike = 1, clearance: RateLike = 1, egoistic: bool = True) -> None:
        self._set(
            width=_checks.real("width", _checks.rational("width", width), 1e-100, 1e100),
            clearance=_checks.real("clearance", _checks.rational("clearance", clearance), 0, 1e100),
            egoistic=_checks.flag("egoistic", egoistic),
        )

    def _summary(self) -> str:
        neighbours = "even if that takes" if self.egoistic else "and may not take"
        return (
            f"Houses of width {self.width:g} are tried at rate 1 per unit length. A new one needs "
            f"a gap above {self.clearance:g} on one side, {neighbours} a neighbour's last such gap."
        )


MODELS: dict[str, type[Model]] = {
    model.__name__: model
    for model in (Egoistic, Cooperative, Riviera, Kmer, Covering, LocalRule, Continuum)
}


def check_model(model: object) -> LatticeModel | Continuum:
    """The model itself, or a TypeError."""
    if not isinstance(model, LatticeModel | Continuum) or type(model) is LatticeModel:
        raise TypeError(f"model must be a model such as Egoistic(), got {_checks.show(model)}")
    return model
