"""What a run should have found: exact for its own size where that is quick, else from theory."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import polars as pl

from .. import exact, theory
from ..errors import UnsupportedModelError
from ..models import Continuum, LatticeModel
from ..simulation.estimates import Estimate, Estimator
from ..theory import continuum
from ..theory.methods import has_closed_forms

_EXACT_SECONDS = 1.0
# A ring's corrections fall faster than exponentially; by here they are below rounding error.
_RING_MARGIN_IN_CORRELATION_LENGTHS = 16
_FINITE_SIZE = (
    "the system is too short for the infinite-system theory, and has no quick exact value"
)


class Prediction(NamedTuple):
    """An expected value."""

    value: float
    is_exact: bool = False
    boundary_effect: float = 0.0
    """A bound on how far the ends of a segment can shift the simulated value."""


class Predictor:
    """Gives each row a prediction, or the reason it has none."""

    def __init__(self, estimator: Estimator) -> None:
        self._request, self._system = estimator.request, estimator.system
        self._samples = estimator.record.samples
        native = self._system.native()
        self._sites, self._correlation_length = native.sites, native.correlation_length
        self.unsupported: str | None = None
        """Why theory has no density for this model, if it has none."""

    def predict(self, name: str, rows: list[Estimate]) -> list[Prediction | str]:
        """For the rows of one observable."""
        known = self._exact(name) if math.inf in self._request.times else None
        rest = [row for row in rows if known is None or row.time < math.inf]
        from_theory = iter(self._from_theory(name, rest))
        return [
            next(from_theory)
            if known is None or row.time < math.inf
            else Prediction(known.get(row.key, 0.0), True)
            for row in rows
        ]

    def likely_counts(self) -> list[tuple[float, int]]:
        """The jammed counts that a run of this size could well have shown."""
        known = self._distribution if math.inf in self._request.times else None
        return [(math.inf, count) for count, p in (known or {}).items() if p * self._samples > 0.1]

    def _solve(self, function: Any) -> Any:
        model, length, boundary, initial = vars(self._system).values()
        if isinstance(model, Continuum):
            return None
        if (
            exact._estimated_seconds(model, function.__name__, length, boundary, initial)
            > _EXACT_SECONDS
        ):
            return None
        return function(model, length, boundary=boundary, initial=initial)

    @cached_property
    def _distribution(self) -> dict[Any, float] | None:
        return _by_first_column(self._solve(exact.distribution))

    def _exact(self, name: str) -> dict[Any, float] | None:
        if name == "density" and (empty := self._solve(exact.mean_empty)) is not None:
            return {None: float(1 - empty / self._sites)}
        if name == "cumulants":
            return _by_first_column(self._solve(exact.cumulants))
        return self._distribution if name == "distribution" else None

    def _from_theory(self, name: str, rows: list[Estimate]) -> list[Prediction | str]:
        if not rows:
            return []
        if isinstance(self._system.initial, str):
            return ["theory cannot start from a given word"] * len(rows)
        if name == "distribution":
            return ["it is known only for a short jammed lattice"] * len(rows)
        try:
            values = self._theory_values(name, rows)
        except ValueError as error:
            reason = str(error).partition("; use ")[0]  # the advice is to simulate
            if name == "density" and isinstance(error, UnsupportedModelError):
                self.unsupported = reason
            return [reason] * len(rows)
        beyond = (
            "theory has them only when jammed"
            if name == "cumulants"
            else "past theory's limit on size"
        )
        return [
            self._on_finite_system(name, row, values[row.time, row.key])
            if (row.time, row.key) in values
            else beyond
            for row in rows
        ]

    def _theory_values(self, name: str, rows: list[Estimate]) -> dict[tuple[float, Any], float]:
        model, initial = self._system.model, self._system.initial
        times, keys = sorted({row.time for row in rows}), {row.key for row in rows}
        if name == "density":
            return {
                (time, None): value
                for time, value in theory.density(model, times, initial=initial).rows()
            }
        if name == "cumulants":
            if math.inf not in times:
                return {}
            per_site = theory.cumulants(model, len(keys), initial=initial)
            return {
                (math.inf, order): value * self._system.length for order, value in per_site.rows()
            }
        if isinstance(model, Continuum):
            averages = continuum.void_bin_averages(model, times, list(self._request.bins))
            return {
                (row.time, row.key): value
                for row, value in zip(rows, averages.ravel().tolist(), strict=True)
            }
        limit = theory._largest_key(model, name, initial)
        within = [key for key in keys if _span(key) <= limit]
        if not within:
            return {}
        argument = {"correlations": "distances", "patterns": "patterns"}.get(name, "sizes")
        table = getattr(theory, name)(model, times=times, initial=initial, **{argument: within})
        return {(time, key): value for time, key, value in table.rows()}

    def _on_finite_system(self, name: str, row: Estimate, value: float) -> Prediction | str:
        model = self._system.model
        span = (
            1.0
            if row.key is None
            else _span(row.key) + (name != "patterns") + (name in ("voids", "clusters"))
        )
        if isinstance(model, Continuum) and name == "voids":
            span = self._request.bins[-1] / model.width + 2
        margin = self._ring_margin * (_span(row.key) if name == "cumulants" else 1)
        if self._sites < span + margin:
            return _FINITE_SIZE
        if self._system.boundary == "ring":
            return Prediction(value)
        # Each end can change about one count for every site within a correlation length of it.
        changed = 2 * self._correlation_length
        if name == "cumulants":
            return Prediction(value, boundary_effect=changed ** _span(row.key))
        per_count = self._samples / row.exposure if row.exposure else 3 / (self._sites - span)
        return Prediction(
            value, boundary_effect=changed * per_count + abs(value) * span / self._sites
        )

    @cached_property
    def _ring_margin(self) -> float:
        model = self._system.model
        if (
            isinstance(model, LatticeModel)
            and not self._system.initial
            and has_closed_forms(model._structure(), Fraction(0))
        ):
            return 2  # a site depends on its two neighbours' attempts and nothing else
        return _RING_MARGIN_IN_CORRELATION_LENGTHS * self._correlation_length


def _span(key: int | float | str | None) -> float:
    return len(key) if isinstance(key, str) else key or 0


def _by_first_column(table: pl.DataFrame | None) -> dict[Any, float] | None:
    return None if table is None else dict(zip(table.to_series(0), table["value"], strict=True))
