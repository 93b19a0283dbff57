"""The models on sites."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .. import _checks, _core
from .._checks import Number, Rate
from .base import LatticeModel, Model, Patterns, RateLike, plain


@dataclass(frozen=True, init=False, repr=False)
class Egoistic(LatticeModel):
    """A site fills at rate 1, `epsilon` or 0 when none, some or all of its neighbours are occupied.

    `epsilon=0` is unfriendly seating: on any lattice or graph, nearest-neighbour exclusion. With
    `"+0"`, houses go beside others only once nothing else can happen, so those show only at
    infinite time.

    >>> Egoistic(0.5)
    Egoistic(epsilon='1/2')
    """

    epsilon: Rate

    def __init__(self, epsilon: RateLike = 1) -> None:
        self._set(epsilon=_checks.rate("epsilon", epsilon))

    def _rule(self) -> _core.Rule:
        return _core.Rule.egoistic(self.epsilon)

    def _patterns(self) -> Patterns:
        return self._structure().patterns()


@dataclass(frozen=True, init=False, repr=False)
class Cooperative(LatticeModel):
    """A site fills at rate `k0`, `k1` or `k2` when 0, 1 or 2 of its neighbours are occupied."""

    k0: Rate
    k1: Rate
    k2: Rate

    def __init__(self, k0: RateLike, k1: RateLike, k2: RateLike) -> None:
        self._set(k0=_checks.rate("k0", k0), k1=_checks.rate("k1", k1), k2=_checks.rate("k2", k2))

    def _rule(self) -> _core.Rule:
        return _core.Rule.cooperative((self.k0, self.k1, self.k2))

    def _patterns(self) -> Patterns:
        return self._structure().patterns()


@dataclass(frozen=True, init=False, repr=False)
class Riviera(LatticeModel):
    """The original model: no house is ever shut in by its neighbours, so `111` never forms.

    The rate is `epsilon` beside a house, else 1.
    """

    epsilon: Rate

    def __init__(self, epsilon: RateLike = 1) -> None:
        self._set(epsilon=_checks.rate("epsilon", epsilon))

    def _rule(self) -> _core.Rule:
        return _core.Rule.riviera(self.epsilon)

    def _patterns(self) -> Patterns:
        return self._structure().patterns()


@dataclass(frozen=True, init=False, repr=False)
class Kmer(LatticeModel):
    """`k` adjacent empty sites fill at once, at rate 1. Density is the covered fraction.

    On a grid they are straight rods, in each direction. On the honeycomb and on a graph, k is 1 or
    2: the random greedy matching.
    """

    k: int

    def __init__(self, k: Number) -> None:
        self._set(k=_checks.count("k", k, 1, _core.MAX_KMER))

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
        self._set(k=_checks.count("k", k, 1, _core.MAX_KMER))

    def _rule(self) -> _core.Rule:
        return _core.Rule.covering(self.k)

    def _summary(self) -> str:
        return (
            f"A {self.k}-mer is tried at each site at rate 1, and kept if it covers anything new."
        )


@dataclass(frozen=True, init=False, repr=False)
class LocalRule(LatticeModel):
    """Your own rule, as a rate for each pattern of surroundings.

    The empty sites `_` fill together, and `?` is anything. `/` parts rows from north to south, on
    the square grid. A move may look at 24 sites, up to 8 away. Patterns whose `_` have one shape
    are one move: where they overlap they must agree, and where none matches the rate is 0.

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
        return {"rates": {pattern: plain(rate) for pattern, rate in self.rates}}

    def _rule(self) -> _core.Rule:
        return _core.Rule.from_patterns(self.rates)

    def _patterns(self) -> Patterns:
        return self.rates


@dataclass(frozen=True, init=False, repr=False)
class Avoiding(LatticeModel):
    """Each empty site fills at rate 1, unless that completes one of these patterns of 1 and ?.

    `/` parts rows from north to south, on the square grid. `Avoiding("111")` is `Riviera(1)`.

    >>> Avoiding("11", "1/1")  # nearest-neighbour exclusion
    Avoiding('1/1', '11')
    """

    patterns: tuple[str, ...]

    def __init__(self, *patterns: str | Iterable[str]) -> None:
        words = _checks.several(
            "patterns",
            patterns[0] if len(patterns) == 1 else patterns,
            lambda pattern: _checks.word("patterns", pattern, "1?/"),
        )
        self._set(patterns=tuple(words))
        self._rule()  # refuses bad patterns now, not at first use

    @classmethod
    def _from_arguments(cls, arguments: Mapping[str, Any]) -> Model:
        return cls(arguments["patterns"])

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.patterns))})"

    def _rule(self) -> _core.Rule:
        return _core.Rule.avoiding(self.patterns)

    def _summary(self) -> str:
        return f"An empty site fills at rate 1, unless that completes {' or '.join(self.patterns)}."


@dataclass(frozen=True, init=False, repr=False)
class Settlement(LatticeModel):
    """The model of Puljiz, Šebek and Žubrinić, on the square grid. All rates are 1.

    Every house needs an empty lot to its east, west or south, so this is `Avoiding("111/?1?")`.
    Egoistic settlers check only their own house.
    """

    egoistic: bool

    def __init__(self, egoistic: bool = False) -> None:
        self._set(egoistic=_checks.flag("egoistic", egoistic))

    def _rule(self) -> _core.Rule:
        if self.egoistic:
            return _core.Rule.from_patterns([(sun, Fraction(1)) for sun in ("0_", "_0", "_/0")])
        return _core.Rule.avoiding(["111/?1?"])

    def _summary(self) -> str:
        whose = "it" if self.egoistic else "every house"
        return f"A house is built at rate 1, if {whose} then has an empty lot east, west or south."
