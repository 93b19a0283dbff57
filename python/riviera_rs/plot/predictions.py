"""The theory that belongs behind a run's points."""

import math
import warnings

import numpy as np
import polars as pl

from .. import _frames
from ..comparison.infinite import theory_table
from ..errors import ComparisonWarning
from ..observables import GAPS, OBSERVABLES
from ..simulation import Run
from .scales import is_logarithmic

_CURVE_POINTS = 200
_GAP_POINTS = 600
# What leads up to the jammed density when a run has no other time, in mean waits for an attempt.
_APPROACH = 5


def curves(run: Run, observable: str, rows: pl.DataFrame, x: str) -> pl.DataFrame | None:
    """A table with the keys of `rows`, finer along `x` if that is continuous; None if unknown."""
    try:
        if OBSERVABLES[observable].of_samples or observable in ("species", "profile"):
            found = _expected(run, observable, rows.columns[:-2])
        else:
            found = _infinite_system(run, observable, rows, x)
    except ValueError:  # no theory for this model, start or size: the points stand alone
        return None
    return found if found.height else None


def _expected(run: Run, observable: str, keys: list[str]) -> pl.DataFrame:
    """These depend on the length, and `compare` knows where that is allowed for."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ComparisonWarning)
        rows = _frames.where(run.compare(), observable=observable)
    if rows.is_empty():
        return rows
    return pl.DataFrame([*(rows[key] for key in keys), rows["expected"].alias("value")])


def _infinite_system(run: Run, name: str, rows: pl.DataFrame, x: str) -> pl.DataFrame:
    request, times = run._record.request, sorted(set(rows["time"]))
    observable = request.geometry.observables[name]
    key = [*observable.keys][-1] if observable.keys else None
    keys = sorted(set(rows[key])) if key else []
    if observable is GAPS and x == key:
        keys = np.linspace(request.bins[0], request.bins[-1], 2 * _GAP_POINTS + 1)[1::2].tolist()
    at = _between(run, times) if x == "time" else times
    found = theory_table(request.geometry, run._record.samples, observable, at, keys)
    if x == "time" or key is None or observable is GAPS or found.is_empty():
        return found
    # Past the sizes that occurred, a curve would stretch a logarithmic axis for nothing.
    seen, places = set(_frames.keys(rows, ["time", key])), _frames.keys(found, ["time", key])
    return _frames.take(found, (row for row, place in enumerate(places) if place in seen))


def _between(run: Run, times: list[float]) -> list[float]:
    """The run's times, and enough others for a smooth curve through them."""
    finite = np.array([time for time in times if 0 < time < math.inf])
    if len(finite) and times[0] > 0 and is_logarithmic(finite):
        return [*np.geomspace(finite[0], finite[-1], _CURVE_POINTS), *times]
    last = finite[-1] if len(finite) else _APPROACH / run._record.request.geometry.house_size
    return [*np.linspace(0, last, _CURVE_POINTS), *times]
