"""The time at which a density is reached, for whatever `density` can solve."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import polars as pl
from numpy.polynomial import legendre

from .. import _checks
from .._checks import Number, Numbers
from ..models import Model
from .continuum.panels import ROOTS, TO_SERIES
from .general.effort import DEFAULT_SECONDS, DEFAULT_TOLERANCE, check_effort
from .mesh import Floats
from .observables import density

_MOST_DENSITIES = 10**5
# Nearer to jamming than this, the error of the density could hide whether it is ever reached.
_NOISE = 1e-12
# Doublings of time are searched outward from 1, this far in turn.
_REACHES = (4, 10, 24, 64, 200, 1000)
_USUAL_CALLS = 3


def time_at(
    model: Model,
    densities: Numbers,
    *,
    lattice: str = "chain",
    initial: Number | str | None = None,
    tolerance: Number = DEFAULT_TOLERANCE,
    seconds: Number = DEFAULT_SECONDS,
) -> pl.DataFrame:
    """When the infinite system reaches each density: columns `density`, `value`.

    The time is 0 up to the starting density. It is infinite from 1e-12 below the jammed one, and
    for what only "+0" moves reach. Its error is that of `density` over the slope there, and so
    grows near jamming. Where `density` has a column `error`, so has this table.

    >>> from riviera_rs import Kmer
    >>> time_at(Kmer(2), [0.5, 0.9])["value"].round(6).to_list()
    [0.425525, inf]
    """
    check = partial(_checks.real, "densities", minimum=0, maximum=1)
    targets = np.array(_checks.several("densities", densities, check, most=_MOST_DENSITIES))
    each = check_effort(tolerance, seconds).seconds / _USUAL_CALLS
    options: dict[str, Any] = {
        "lattice": lattice,
        "initial": initial,
        "tolerance": tolerance,
        "seconds": each,
    }
    curve = _Curve(lambda times: density(model, times, **options))
    times, errors = curve.crossings(targets)
    columns = {"density": targets, "value": times}
    if errors is not None:
        early, late = (curve.crossings(targets + sign * errors)[0] for sign in (-1, 1))
        with np.errstate(invalid="ignore"):
            columns["error"] = np.where(early == late, 0, np.fmax(late - times, times - early))
    return pl.DataFrame(columns)


class _Curve:
    """The density against time. Each call may cost an integration, so it asks for many times."""

    def __init__(self, table_at: Callable[[Floats], pl.DataFrame]) -> None:
        self._table_at = table_at
        self._known: dict[float, tuple[float, float]] = {}
        self._has_errors = False

    def _at(self, times: Floats) -> tuple[Floats, Floats]:
        """The values and their errors."""
        if new := sorted(set(times.ravel().tolist()) - set(self._known)):
            table = self._table_at(np.array(new))
            self._has_errors = "error" in table.columns
            errors = table["error"] if self._has_errors else [0.0] * len(new)
            self._known.update(zip(new, zip(table["value"], errors, strict=True), strict=True))
        found = np.array([self._known[time] for time in times.ravel().tolist()], float)
        return found[:, 0].reshape(times.shape), found[:, 1].reshape(times.shape)

    def crossings(self, targets: Floats) -> tuple[Floats, Floats | None]:
        """The first time at each target, and the error of the density there if it has one."""
        (first, last), (_, last_error) = self._at(np.array([0, math.inf]))
        times = np.where(targets <= first, 0.0, math.inf)
        errors = np.where(targets <= first, 0.0, last_error)
        if (rows := np.flatnonzero((first < targets) & (targets < last - _NOISE))).size:
            starts = self._brackets(targets[rows])
            times[rows] = starts
            if (inside := (starts > 0) & (starts < math.inf)).any():
                rows = rows[inside]
                times[rows], errors[rows] = self._within(starts[inside], targets[rows])
        return times, errors if self._has_errors else None

    def _brackets(self, targets: Floats) -> Floats:
        """The power of two after which each is crossed; 0 or infinity if there is none."""
        down, up = 0, 0
        while True:
            times = np.exp2(np.arange(-_REACHES[down], _REACHES[up] + 1))
            values = np.maximum.accumulate(self._at(times)[0])
            lower = values[0] >= targets.min() and down + 1 < len(_REACHES)
            higher = values[-1] < targets.max() and up + 1 < len(_REACHES)
            if not (lower or higher):
                return np.hstack([0, times[:-1], math.inf])[np.searchsorted(values, targets)]
            down, up = down + lower, up + higher

    def _within(self, starts: Floats, targets: Floats) -> tuple[Floats, Floats]:
        """Bisects the polynomial through the density on each doubling of time."""
        panels, panel = np.unique(starts, return_inverse=True)
        values, errors = self._at(np.outer((ROOTS + 3) / 2, panels))
        series, local = (TO_SERIES @ values)[:, panel], np.zeros(len(targets))
        for step in np.exp2(-np.arange(1, 54)):
            local += np.where(legendre.legval(local, series, tensor=False) < targets, step, -step)
        return starts * (local + 3) / 2, errors.max(axis=0)[panel]
