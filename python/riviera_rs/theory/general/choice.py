"""Chooses between words and rings for the fluctuations of the jammed state."""

import math
from contextlib import suppress
from typing import Any

from ...errors import refusal
from ...models import Model
from ..methods import lattice, words_of
from . import fluctuations, rings
from .convergence import Estimate
from .effort import Effort, OutOfTimeError
from .words import Words

# With more sweeps than this, fronts outrun the rings.
_SWEEPS_OF_SHORT_FRONTS = 1000


def fluctuation(
    model: Model, observable: str, keys: Any, initial: object, effort: Effort
) -> Estimate:
    """`cumulants` up to an order, or `cgf` or `rate_function` at some points."""
    (family, k, _), occupied = lattice(model, observable, initial)
    estimate: Estimate
    if family in ("kmer", "covering"):
        sparsest = k / (2 * k - 1) if family == "kmer" and not occupied else 1 / k
        try:
            estimate = getattr(rings, observable)(
                rings.Rings(model, occupied, 2 * k, sparsest), keys, effort
            )
        except OutOfTimeError:
            raise refusal(
                f"theory's {observable} for {model} needs longer rings than time and memory allow",
                "more seconds, or rv.simulate",
            ) from None
    elif observable == "cumulants":
        return _cumulants(words_of(model, observable, initial), keys, effort)
    else:
        estimate = getattr(fluctuations, observable)(
            words_of(model, observable, initial), keys, effort
        )
    if observable != "cumulants" and estimate.error.min() == math.inf:
        finite = "mgf" if observable == "cgf" else "distribution"
        raise refusal(
            f"theory's {observable} did not converge for {model} at any of these points",
            f"points nearer the typical state, more seconds, or rv.exact.{finite}",
        )
    return estimate


def _cumulants(words: Words, order: int, effort: Effort) -> Estimate:
    """Rings often do better at low orders, and words at high ones. Each checks the other."""
    half = effort._replace(seconds=effort.seconds / 2)
    estimate = fluctuations.cumulants(words, order, half)
    if estimate.error.max() > effort.tolerance and words.sweeps <= _SWEEPS_OF_SHORT_FRONTS:
        same = rings.Rings(
            words.model, words.occupied, max(4, words.rule.span - 1), sweeps=words.sweeps
        )
        with suppress(OutOfTimeError):
            return estimate.or_better(rings.cumulants(same, order, half))
    return estimate
