"""Theory's tables for the bulk of a run. `compare` and the plots both read them here."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import polars as pl

from .. import observables as known
from .. import theory
from ..errors import refusal
from ..geometry import Geometry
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


def theory_table(
    geometry: Geometry,
    samples: int,
    observable: known.Observable,
    times: Iterable[float],
    keys: Iterable[Any],
) -> pl.DataFrame:
    """Columns `time`, the key, `value` and perhaps `error`. Keys past theory's limit are left out.

    Raises a ValueError if there is no theory.
    """
    bulk = geometry.infinite_system()
    options = bulk | effort_for(samples * geometry.volume)
    if observable is known.DENSITY:
        return theory.density(times=times, **options)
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
