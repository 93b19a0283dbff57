"""The theory that belongs behind a run's points."""

import math
import warnings
from typing import Any

import numpy as np
import polars as pl

from .. import _frames, theory
from ..errors import ComparisonWarning
from ..models import Continuum
from ..simulation import Run
from ._scales import is_logarithmic

_CURVE_POINTS = 200
_GAP_POINTS = 600
# What leads up to the jammed density when a run has no other time, in mean waits for an attempt.
_APPROACH = 5


def curves(run: Run, observable: str, rows: pl.DataFrame, x: str) -> pl.DataFrame | None:
    """A table with the keys of `rows`, finer along `x` if that is continuous; None if unknown."""
    try:
        if observable in ("distribution", "cumulants"):
            found = _expected(run, observable, rows.columns[1])
        else:
            found = _infinite_system(run, observable, rows, x)
    except ValueError:  # no theory for this model, start or size: the points stand alone
        return None
    return found if found.height else None


def _expected(run: Run, observable: str, key: str) -> pl.DataFrame:
    """These depend on the length, and `compare` knows where that is allowed for."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ComparisonWarning)
        rows = _frames.where(run.compare(), observable=observable)
    if rows.is_empty():
        return rows
    return pl.DataFrame([rows["time"], rows[key], rows["expected"].alias("value")])


def _infinite_system(run: Run, observable: str, rows: pl.DataFrame, x: str) -> pl.DataFrame:
    model = run.model
    times = sorted(set(rows["time"]))
    options: dict[str, Any] = {"times": _between(run, times) if x == "time" else times}
    if observable == "density":
        return theory.density(model, initial=run.initial, **options)
    key = rows.columns[1]
    keys = sorted(set(rows[key]))
    if isinstance(model, Continuum):
        edges = run._record.request.bins
        fine = np.linspace(edges[0], edges[-1], 2 * _GAP_POINTS + 1)[1::2]
        return theory.voids(model, sizes=fine if x == key else keys, **options)
    limit = theory._largest_key(model, observable, run.initial)
    options[f"{key}s"] = [k for k in keys if (len(k) if key == "pattern" else k) <= limit]
    found: pl.DataFrame = getattr(theory, observable)(model, initial=run.initial, **options)
    if x == "time":
        return found
    # Past the sizes that occurred, a curve would stretch a logarithmic axis for nothing.
    seen, places = set(_frames.keys(rows, ["time", key])), _frames.keys(found, ["time", key])
    return _frames.take(found, (row for row, place in enumerate(places) if place in seen))


def _between(run: Run, times: list[float]) -> list[float]:
    """The run's times, and enough others for a smooth curve through them."""
    finite = np.array([time for time in times if 0 < time < math.inf])
    if len(finite) and times[0] > 0 and is_logarithmic(finite):
        return [*np.geomspace(finite[0], finite[-1], _CURVE_POINTS), *times]
    width = run.model.width if isinstance(run.model, Continuum) else 1
    last = finite[-1] if len(finite) else _APPROACH / width
    return [*np.linspace(0, last, _CURVE_POINTS), *times]
