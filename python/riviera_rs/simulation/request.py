"""What a run looks at: everything about it except its seed and its number of samples."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _arrays, _checks, _core
from ..errors import UnsupportedModelError
from ..models import Continuum
from .seeds import key_of
from .system import System

DEFAULT_OBSERVABLES = ("density", "voids", "clusters", "correlations")
OBSERVABLES = (*DEFAULT_OBSERVABLES, "patterns", "distribution", "cumulants")
_DEFAULT_BINS = 40
_MAX_BINS = 10**5
_MAX_ROWS = 2 * 10**6


@dataclass(frozen=True)
class Request:
    """Arguments that do not affect the run are blanked, so equal runs compare equal."""

    system: System
    times: tuple[float, ...]
    observe: tuple[str, ...]
    patterns: tuple[str, ...]
    max_distance: int | None
    bins: tuple[float, ...]

    @classmethod
    def checked(
        cls,
        system: System,
        times: object,
        observe: object,
        patterns: object,
        max_distance: object,
        bins: object,
    ) -> "Request":
        """Builds one from a user's arguments."""
        words = _checks.several(
            "patterns", patterns, lambda w: _checks.word("patterns", w), fewest=0
        )
        names = _observed(system, observe, words)
        farthest = min(
            _checks.count("max_distance", max_distance, 0, _core.MAX_SPAN), int(system.length) - 1
        )
        request = cls(
            system,
            tuple(_checks.times(times, _core.MAX_TIMES)),
            tuple(name for name in DEFAULT_OBSERVABLES if name in names),
            tuple(words),
            farthest if "correlations" in names else None,
            _edges(system, bins, "voids" in names),
        )
        rows = len(request.times) * (len(request.distances) + len(words) + len(request.bins))
        if rows > _MAX_ROWS:
            raise ValueError(
                f"times by distances, patterns and bins may make {_MAX_ROWS:,} rows, got {rows:,}"
            )
        return request

    @property
    def distances(self) -> range:
        """The distances at which correlations are counted."""
        return range(0 if self.max_distance is None else self.max_distance + 1)

    def native(self, samples: int, seed: int) -> _core.Simulation:
        """The run, ready to be carried out."""
        runs = ("voids" in self.observe, "clusters" in self.observe)
        observe = (runs, len(self.distances), self.patterns, self.bins)
        return _core.Simulation(self.system.native(), samples, self.times, observe, key_of(seed))


def _observed(system: System, observe: object, patterns: list[str]) -> set[str]:
    chosen = _checks.several(
        "observe", observe, lambda name: _checks.choice("observe", name, OBSERVABLES), fewest=0
    )
    names = {"density", *chosen}
    if "patterns" in names and not patterns:
        raise ValueError("observe includes 'patterns', but patterns is empty; try patterns=['010']")
    if not isinstance(system.model, Continuum):
        return names
    if patterns or (names != set(DEFAULT_OBSERVABLES) and names & {"clusters", "correlations"}):
        raise UnsupportedModelError(
            "clusters, correlations and patterns exist on a lattice only; "
            "a Continuum has density, voids, distribution and cumulants"
        )
    return names - {"clusters", "correlations"}


def _edges(system: System, bins: Any, wanted: bool) -> tuple[float, ...]:
    model, bins = system.model, _arrays.scalar(bins)
    if not isinstance(model, Continuum) or not wanted:
        if bins is not None:
            raise ValueError("bins applies only to a Continuum with 'voids' in observe")
        return ()
    if bins is None or not isinstance(bins, Iterable):
        count = _DEFAULT_BINS if bins is None else _checks.count("bins", bins, 1, _MAX_BINS)
        # Twice the longest gap that egoistic houses leave.
        span = 2 * (model.width + model.clearance)
        return tuple((np.arange(count + 1) * span / count).tolist())
    edges = _checks.several(
        "bins", bins, lambda edge: _checks.real("bins", edge, 0), most=_MAX_BINS + 1, fewest=0
    )
    if len(edges) < 2 or edges[-1] == math.inf:
        raise ValueError(
            f"bins must be a count, or two or more finite edges, got {_checks.show(bins)}"
        )
    return tuple(edges)
