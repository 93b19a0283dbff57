"""What a run looks at: everything about it except its seed and its number of samples."""

from dataclasses import dataclass

from .. import _checks, _core
from ..geometry import Geometry
from ..observables import DEFAULT_OBSERVABLES, OBSERVABLES
from . import streams
from .seeds import key_of

_MAX_ROWS = 2 * 10**6


@dataclass(frozen=True)
class Request:
    """Arguments that do not affect the run are blanked, so equal runs compare equal."""

    geometry: Geometry
    times: tuple[float, ...]
    observe: tuple[str, ...]
    patterns: tuple[str, ...]
    max_distance: int | None
    bins: tuple[float, ...]

    @classmethod
    def checked(
        cls,
        geometry: Geometry,
        times: object,
        observe: object,
        patterns: object,
        max_distance: object,
        bins: object,
    ) -> "Request":
        """Builds one from a user's arguments."""
        words = _checks.several("patterns", patterns, geometry.pattern, fewest=0)
        names = _observed(geometry, observe, words)
        farthest = min(
            _checks.count("max_distance", max_distance, 0, _core.MAX_SPAN),
            int(max(axis.side for axis in geometry.axes)) - 1,
        )
        request = cls(
            geometry,
            tuple(_checks.times(times, _core.MAX_TIMES)),
            names,
            tuple(words),
            farthest if "correlations" in names else None,
            geometry.bin_edges(bins, "voids" in names),
        )
        pairs = len(geometry.axes) * len(request.distances)
        rows = len(request.times) * (pairs + len(words) + len(request.bins))
        if rows > _MAX_ROWS:
            raise ValueError(
                f"times by distances, patterns and bins may make {_MAX_ROWS:,} rows, got {rows:,}"
            )
        return request

    @property
    def observed(self) -> tuple[str, ...]:
        """The names of what is counted, beside the count in each sample."""
        return (*self.observe, "patterns") if self.patterns else self.observe

    @property
    def distances(self) -> range:
        """The distances at which correlations are counted."""
        return range(0 if self.max_distance is None else self.max_distance + 1)

    def native(self, samples: int, seed: int, stream: int | None = None) -> _core.Simulation:
        """The run, ready to be carried out."""
        runs = ("voids" in self.observe, "clusters" in self.observe)
        observe = (runs, len(self.distances), self.patterns, self.bins)
        return _core.Simulation(
            streams.choose(self.geometry.native(), stream),
            samples,
            self.times,
            observe,
            key_of(seed),
            species="species" in self.observe,
            profile="profile" in self.observe,
        )


def _observed(geometry: Geometry, observe: object, patterns: list[str]) -> tuple[str, ...]:
    """In the order of the table, without patterns and what every run has."""
    entries = geometry.observables
    if patterns and "patterns" not in entries:
        raise geometry.lacks("patterns")
    if observe is DEFAULT_OBSERVABLES:
        return tuple(name for name, entry in entries.items() if entry.by_default)
    chosen = _checks.several(
        "observe", observe, lambda name: _checks.choice("observe", name, OBSERVABLES), fewest=0
    )
    names = geometry.observed({"density", *chosen})
    if "patterns" in names and not patterns:
        raise ValueError("observe includes 'patterns', but patterns is empty; try patterns=['010']")
    kept = names - {"patterns"}
    return tuple(name for name, entry in entries.items() if name in kept and not entry.of_samples)
