"""Theory of the models on the infinite line, in the user's units.

Arguments arrive checked and sorted. The modules below work in units of the width.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from ... import _checks
from ...errors import refusal
from ...models import Continuum, GapRule, LineModel
from . import streets
from .counting import jammed_cumulants
from .gaps import Gaps
from .panels import Floats, Panels, doublings

MAX_RATIO = 100
MAX_ORDER = 6

_TIMES_AT_ONCE = 512
_solved = lru_cache(maxsize=2)(Gaps)


def density(model: LineModel, times: list[float]) -> Floats:
    """The covered fraction at each time."""
    rule = gap_rule(model)
    if rule.rolls or rule.widths[1:]:
        return streets.in_time(rule, math.inf, "closed", np.array(times), rule.widths)
    model, times = _as_continuum(model, "density", times)
    return _over_times(model, times, _solved(_ratio(model)).coverage)


def voids(model: LineModel, times: list[float], sizes: list[float]) -> Floats:
    """Gaps per unit length and unit size, [time, size]. At a jump, the limit from below."""
    model, times = _as_continuum(model, "voids", times)
    gaps = _solved(_ratio(model))
    x = np.array(sizes, dtype=float)
    starts = _branch_starts(model)
    branches = np.split(x, np.searchsorted(x, starts[1:], side="right"))

    def at(reduced_times: Floats) -> Floats:
        parts = [
            function(_in_widths(model, branch - start), reduced_times)
            for function, branch, start in zip(_branches(gaps), branches, starts, strict=True)
        ]
        return np.vstack(parts).T

    return _over_times(model, times, at) / model.width**2


def void_bin_averages(model: LineModel, times: list[float], edges: list[float]) -> Floats:
    """The mean of `voids` between each pair of adjacent edges, [time, bin]."""
    model, times = _as_continuum(model, "voids", times)
    gaps = _solved(_ratio(model))
    x = np.array(edges, dtype=float)
    starts = _branch_starts(model)
    integrals = np.zeros((len(times), len(x) - 1))
    for function, start, end in zip(_branches(gaps), starts, [*starts[1:], np.inf], strict=True):
        excesses = _in_widths(model, np.clip(x, start, end) - start)
        if excesses[0] < excesses[-1]:
            integrals += _over_times(model, times, partial(_in_bins, function, excesses, gaps))
    return integrals / np.diff(x) / model.width


def cumulants(model: LineModel, order: int) -> Floats:
    """Cumulants 1 to `order` of the number of houses per unit length, when jammed."""
    model, _ = _as_continuum(model, "cumulants", [])
    ratio = _ratio(model)
    return jammed_cumulants(ratio, _checks.count("order", order, 1, MAX_ORDER)) / model.width


def gap_rule(model: LineModel) -> GapRule:
    """The model's rule for one gap, without which it has no theory."""
    if (rule := model._gap_rule) is None:
        raise refusal(
            f"{model} has no theory, because its gaps do not evolve independently", "rv.simulate"
        )
    return rule


def _as_continuum(
    model: LineModel, observable: str, times: list[float]
) -> tuple[Continuum, list[float]]:
    """The model as a `Continuum`, and the times at which that one is in the same state."""
    rule = gap_rule(model)
    if isinstance(model, Continuum):
        return model, times
    if rule.rolls or rule.widths[1:]:
        raise refusal(f"theory has no {observable} for {model}", "density, street or rv.simulate")
    rate = rule.attempts / model._unit
    return Continuum(model._unit, 0), [time * rate for time in times]


def _ratio(model: Continuum) -> float:
    ratio = model.clearance / model.width
    if ratio > MAX_RATIO * (1 + 1e-15):  # the division may round up
        raise refusal(
            f"theory takes a clearance of at most {MAX_RATIO} widths, as its time and memory grow "
            f"with that ratio, got {ratio:g}",
            "rv.simulate",
        )
    return ratio


def _branch_starts(model: Continuum) -> list[float]:
    """Where the three kinds of gap begin: shaded, sunlit but final, and live."""
    return [0, model.clearance, model.clearance + model.width]


def _branches(gaps: Gaps) -> list[Callable[[Floats, Floats], Floats]]:
    """V for each kind of gap, as a function of the distance from where the kind begins."""
    return [gaps.final, gaps.final, gaps.live]


def _in_widths(model: Continuum, lengths: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.minimum(lengths / model.width, 1e300)


def _over_times(model: Continuum, times: list[float], at: Callable[[Floats], Floats]) -> Floats:
    """Calls `at` with times in units of 1 / width, a few at once to bound the memory."""
    reduced = np.array([time * model.width for time in times])
    blocks = np.split(reduced, range(_TIMES_AT_ONCE, len(times), _TIMES_AT_ONCE))
    return np.concatenate([at(block) for block in blocks])


def _in_bins(
    function: Callable[[Floats, Floats], Floats], edges: Floats, gaps: Gaps, times: Floats
) -> Floats:
    """Integrals between the edges, [time, bin], on panels that shrink towards the peak at 0."""
    first_bin_end = edges[edges > 0][0]
    grading = doublings(max(min(first_bin_end, 1) * 2.0**-60, 1e-320), edges[-1])
    mesh = Panels(edges, grading, gaps.kinks, within=(edges[0], edges[-1]))
    integrals = np.zeros((len(edges) - 1, len(times)))
    bins = np.searchsorted(edges, mesh.edges[:-1], side="right") - 1
    np.add.at(integrals, bins, mesh.panel_integrals(function(mesh.nodes, times)))
    return integrals.T
