"""Theory's tables for the bulk of a run. `compare` and the plots both read them here."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import polars as pl

from .. import observables as known
from .. import theory
from ..errors import refusal
from ..geometry import Geometry
from ..theory.lattices.density import OutOfReachError
from ..theory.methods import largest_key

_SHARE_OF_NOISE = 0.01
_SECONDS = 2
# The function for each observable, and the argument that takes its keys.
_FUNCTIONS: dict[known.Observable, tuple[Callable[..., pl.DataFrame], str]] = {
    known.VOIDS: (theory.voids, "sizes"),
    known.CLUSTERS: (theory.clusters, "sizes"),
    known.CORRELATIONS: (theory.correlations, "distances"),
    known.PATTERNS: (theory.patterns, "patterns"),
}


def effort_for(events: float) -> dict[str, Any]:
    """Enough for theory's error to vanish beside the noise of so many events, if that is quick."""
    return {"tolerance": _SHARE_OF_NOISE / math.sqrt(max(events, 1)), "seconds": _SECONDS}


def bulk_of(geometry: Geometry, observable: known.Observable) -> dict[str, Any]:
    """The arguments that name its infinite system, if theory can have this observable there."""
    bulk = geometry.infinite_system()
    if "lattice" in bulk and observable is not known.DENSITY:
        raise refusal(f"theory has only the density on {geometry.noun}", "rv.simulate")
    return bulk


def theory_table(
    geometry: Geometry,
    samples: int,
    observable: known.Observable,
    times: Iterable[float],
    keys: Iterable[Any],
) -> pl.DataFrame:
    """Columns `time`, the key, `value` and perhaps `error`. What theory cannot reach is left out.

    Raises a ValueError if there is no theory.
    """
    bulk = bulk_of(geometry, observable)
    options = bulk | effort_for(samples * geometry.volume)
    if observable is known.DENSITY:
        at = list(times)
        try:
            return theory.density(times=at, **options)
        except OutOfReachError as error:
            if not (earlier := [time for time in at if time <= error.reach]):
                raise
            return theory.density(times=earlier, **options)
    if observable is known.GAPS:
        return theory.voids(times=times, sizes=keys, **bulk)
    if observable not in _FUNCTIONS:
        raise refusal(f"theory has no {observable.name} on {geometry.noun}", "rv.simulate")
    function, argument = _FUNCTIONS[observable]
    limit = largest_key(observable=observable.name, **bulk)
    within = [key for key in keys if reach(key) <= limit]
    return function(times=times, **{argument: within}, **options) if within else pl.DataFrame()


def reach(key: int | float | str | None) -> float:
    """The size, distance or order that a key stands for."""
    return len(key) if isinstance(key, str) else key or 0
