"""What a run should have found: exact for its own size where that is quick, else from theory."""

import math
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import polars as pl

from .. import _frames, exact, theory
from .. import observables as known
from ..errors import UnsupportedModelError, reason_of
from ..estimates import Estimate, Estimator
from ..estimates.counts import DEFAULT_ORDER
from ..exact.problem import estimated_seconds
from ..models import LatticeModel, LineModel
from ..theory import continuum
from ..theory.methods import has_independent_neighbourhoods
from ..theory.streets import street_in_time
from .infinite import bulk_of, effort_for, reach, theory_table

_EXACT_SECONDS = 1.0
_QUICK_VOID_PROFILE = 300
# A probability this uncertain would agree with anything.
_USELESS_ERROR = 0.05
_STREET_ERROR = 1e-10
# A ring's corrections fall faster than exponentially; by here they are below rounding error.
_RING_MARGIN_IN_CORRELATION_LENGTHS = 16
_FINITE_SIZE = (
    "the system is too short for the infinite-system theory, and has no quick exact value"
)


class Prediction(NamedTuple):
    """An expected value."""

    value: float
    error: float = 0.0
    """What a theory that is truncated or resummed says of its own error."""
    is_exact: bool = False
    boundary_effect: float = 0.0
    """A bound on how far the ends of the system can shift the simulated value."""


# By the time and the keys of a row.
Predictions: TypeAlias = dict[tuple[Any, ...], Prediction]


class Predictor:
    """Gives each row a prediction, or the reason it has none."""

    def __init__(self, estimator: Estimator) -> None:
        self._request, self._geometry = estimator.request, estimator.geometry
        self._samples = estimator.record.samples
        self._sites = self._geometry.native().sites
        self._correlation_length = estimator.correlation_length
        self.unsupported: str | None = None
        """Why theory has no density for this model, if it has none."""

    def predict(self, observable: known.Observable, rows: list[Estimate]) -> list[Prediction | str]:
        """For the rows of one observable."""
        if (on_street := self._on_street(observable)) is not None:
            return [*on_street]
        jammed = self._exact(observable) if math.inf in self._request.times else None
        rest = [row for row in rows if jammed is None or row.time < math.inf]
        from_theory = iter(self._from_theory(observable, rest))
        return [
            next(from_theory)
            if jammed is None or row.time < math.inf
            else Prediction(jammed.get(row.keys, 0.0), is_exact=True)
            for row in rows
        ]

    def _on_street(self, observable: known.Observable) -> list[Prediction] | None:
        """For each time and species, if the model is one whose finite streets are solved."""
        model, geometry = self._geometry.model, self._geometry
        if not isinstance(model, LineModel) or model._gap_rule is None:
            return None
        if observable not in (known.DENSITY, known.SPECIES):
            return None
        counted = range(len(model._cars)) if observable is known.SPECIES else [None]
        columns = [
            street_in_time(model, geometry.length, geometry.boundary, self._request.times, species)
            for species in counted
        ]
        values = (float(value) for row in zip(*columns, strict=True) for value in row)
        return [Prediction(value, _STREET_ERROR * value) for value in values]

    def likely_counts(self) -> list[tuple[float, int]]:
        """The jammed counts that a run of this size could well have shown."""
        shares = self._distribution if math.inf in self._request.times else None
        return [(math.inf, n) for (n,), p in (shares or {}).items() if p * self._samples > 0.1]

    def _is_quick(self, quantity: str, argument: object = None) -> bool:
        return estimated_seconds(quantity, argument, **self._geometry.arguments()) <= _EXACT_SECONDS

    def _has_quick_profile(self) -> bool:
        model, length = self._geometry.model, self._geometry.length
        is_short_chain = isinstance(length, int) and length <= _QUICK_VOID_PROFILE
        if is_short_chain and isinstance(model, LatticeModel):
            family = model._structure().family
            if family in ("cooperative", "kmer", "covering") and self._is_quick("mean_empty"):
                return True
        return self._is_quick("profile")

    @cached_property
    def _distribution(self) -> dict[tuple[Any, ...], float] | None:
        if not self._is_quick("distribution"):
            return None
        return _by_key(exact.distribution(**self._geometry.arguments()))

    def _exact(self, observable: known.Observable) -> dict[tuple[Any, ...], float] | None:
        system = self._geometry.arguments()
        if observable is known.DENSITY and self._is_quick("mean_empty"):
            return {(): float(1 - exact.mean_empty(**system) / self._sites)}
        if observable is known.CUMULANTS and self._is_quick("cumulants", DEFAULT_ORDER):
            return _by_key(exact.cumulants(order=DEFAULT_ORDER, **system))
        if observable.name == "profile" and self._has_quick_profile():
            table = exact.profile(**system)
            return dict(zip(_frames.keys(table, [*observable.keys]), table["value"], strict=True))
        return self._distribution if observable is known.DISTRIBUTION else None

    def _from_theory(
        self, observable: known.Observable, rows: list[Estimate]
    ) -> list[Prediction | str]:
        if not rows:
            return []
        # Finding out that a rule's fronts run too far takes seconds, and once is enough.
        if self.unsupported is not None and not isinstance(self._geometry.model, LineModel):
            return [self.unsupported] * len(rows)
        if self._is_too_short(observable):
            return [_FINITE_SIZE] * len(rows)
        try:
            found, beyond = self._in_the_bulk(observable, rows)
        except ValueError as error:
            if observable is known.DENSITY and isinstance(error, UnsupportedModelError):
                self.unsupported = reason_of(error)
            return [reason_of(error)] * len(rows)
        return [
            self._on_finite_system(observable, row, found[(row.time, *row.keys)])
            if (row.time, *row.keys) in found
            else beyond
            for row in rows
        ]

    def _is_too_short(self, observable: known.Observable) -> bool:
        """Whether a chain or a grid could use no row of a theory, which may take seconds."""
        model, axes = self._geometry.model, self._geometry.axes
        has_theory = observable is not known.DISTRIBUTION and not isinstance(model, LineModel)
        return (
            has_theory
            and isinstance(self._geometry.length, int | tuple)
            and min(axis.side for axis in axes) < self._ring_margin
        )

    def _in_the_bulk(
        self, observable: known.Observable, rows: list[Estimate]
    ) -> tuple[Predictions, str]:
        """What theory has, and why it lacks the rest."""
        bulk, times = bulk_of(self._geometry, observable), sorted({row.time for row in rows})
        if observable is known.CUMULANTS:
            per_site = (
                _predictions(
                    theory.cumulants(
                        order=DEFAULT_ORDER, **bulk, **effort_for(100 * self._samples)
                    ),
                    ["order"],
                )
                if math.inf in times
                else {}
            )
            volume = self._geometry.volume
            return {
                (math.inf, *order): Prediction(each.value * volume, each.error * volume)
                for order, each in per_site.items()
            }, "theory has them only when jammed"
        if observable.of_samples:
            return {}, "it is known only for a short jammed lattice"
        if observable is known.GAPS:
            means = continuum.void_bin_averages(bulk["model"], times, list(self._request.bins))
            pairs = zip(rows, means.ravel().tolist(), strict=True)
            return {(row.time, row.key): Prediction(mean) for row, mean in pairs}, ""
        table = theory_table(
            self._geometry, self._samples, observable, times, {row.key for row in rows}
        )
        limit = "theory's limit on size" if observable.keys else "the time that theory reaches"
        return _predictions(table, ["time", *observable.keys]), f"past {limit}"

    def _span(self, observable: known.Observable, row: Estimate) -> float:
        """The sites in a line that a row is about."""
        if observable is known.GAPS:
            return self._request.bins[-1] / self._geometry.house_size + 2
        return reach(row.key) + (
            2 if "size" in observable.keys else observable is not known.PATTERNS
        )

    def _on_finite_system(
        self, observable: known.Observable, row: Estimate, bulk: Prediction
    ) -> Prediction | str:
        if bulk.error >= (math.inf if observable.of_samples else _USELESS_ERROR):
            return "theory has not converged for them"
        axes, span = self._geometry.axes, self._span(observable, row)
        order = row.key if observable is known.CUMULANTS else 1
        sides = [axis.side for axis in axes] if axes[1:] else [self._sites]
        if min(sides) < span + self._ring_margin * order:
            return _FINITE_SIZE
        with_ends = [side for side, axis in zip(sides, axes, strict=True) if axis.has_ends]
        if not with_ends:
            return bulk
        # Each end can change about one count for every site within a correlation length of it.
        changed = sum(2 * self._correlation_length * (self._sites / side) for side in with_ends)
        if observable is known.CUMULANTS:
            return bulk._replace(boundary_effect=changed**order)
        places = self._sites * math.prod(1 - span / side for side in with_ends)
        per_count = self._samples / row.exposure if row.exposure else 3 / places
        missed = sum(span / side for side in with_ends)
        return bulk._replace(boundary_effect=changed * per_count + abs(bulk.value) * missed)

    @cached_property
    def _ring_margin(self) -> float:
        if has_independent_neighbourhoods(self._geometry.model, self._geometry.initial):
            return 2
        return _RING_MARGIN_IN_CORRELATION_LENGTHS * self._correlation_length


def _predictions(table: pl.DataFrame, keys: list[str]) -> Predictions:
    if table.is_empty():
        return {}
    results = _frames.keys(table, [name for name in ("value", "error") if name in table.columns])
    places = _frames.keys(table, keys)
    return {place: Prediction(*cells) for place, cells in zip(places, results, strict=True)}


def _by_key(table: pl.DataFrame) -> dict[tuple[Any, ...], float]:
    return dict(zip(_frames.keys(table, table.columns[:1]), table["value"], strict=True))
