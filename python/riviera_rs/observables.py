"""The table of observables, read by `simulate`, `compare`, the plots and the command line.

Where an observable differs between geometries it has several entries, of one name. Each geometry
lists the entries that it has.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

import polars as pl

from .estimates import Estimate, correlations, counts, patterns, profile, sizes, species

DEFAULT_OBSERVABLES = ("density", "voids", "clusters", "correlations")
DEFAULT_MAX_DISTANCE = 8
DEFAULT_SIZES = range(1, 13)

# The key columns that follow `time`, in their order in a table, with their axis labels.
KEYS = {
    "size": "size",
    "axis": "axis",
    "distance": "distance $j$",
    "pattern": "pattern",
    "species": "species",
    "position": "position",
    "layer": "layer",
    "row": "row",
    "column": "column",
    "vertex": "vertex",
    "empty": "empty sites $N$",
    "houses": "houses",
    "order": "order",
}


@dataclass(frozen=True, eq=False)
class Observable:
    """One table of a run."""

    name: str
    label: str
    """Of the vertical axis of a plot."""
    rows: Callable[..., Iterable[Estimate]]
    """Reads it off an `Estimator`."""
    keys: Mapping[str, type[pl.DataType]] = field(default_factory=dict)
    size_label: str | None = None
    """Of the key `size`, with the letter that `label` uses."""
    by_default: bool = False
    """Whether a run counts it when `observe` is not given."""
    of_samples: bool = False
    """Whether it comes from the count in each whole sample, which every run keeps."""


DENSITY = Observable("density", r"density $\rho$", counts.density, by_default=True)
VOIDS = Observable(
    "voids", "voids per site $V_n$", sizes.voids, {"size": pl.Int64}, "size $n$", by_default=True
)
GAPS = replace(
    VOIDS,
    label="gaps per unit length and size $V(x)$",
    rows=sizes.gaps,
    keys={"size": pl.Float64},
    size_label="gap $x$",
)
CLUSTERS = replace(
    VOIDS,
    name="clusters",
    label="clusters per site $P_s$",
    rows=sizes.clusters,
    size_label="size $s$",
)
# Where they are connected sets, counting them needs whole samples.
CONNECTED_VOIDS, CONNECTED_CLUSTERS = (replace(x, by_default=False) for x in (VOIDS, CLUSTERS))
CORRELATIONS = Observable(
    "correlations", "correlation $C_j$", correlations.rows, {"distance": pl.Int64}, by_default=True
)
PATTERNS = Observable("patterns", "probability", patterns.rows, {"pattern": pl.String})
SPECIES = Observable(
    "species", "objects per site or unit length", species.rows, {"species": pl.String}
)
PROFILE = Observable("profile", "chance of a house", profile.rows, {"position": pl.Int64})
DISTRIBUTION = Observable(
    "distribution", "probability", counts.distribution, {"empty": pl.Int64}, of_samples=True
)
HOUSES = replace(DISTRIBUTION, keys={"houses": pl.Int64})
CUMULANTS = Observable(
    "cumulants", "cumulant", counts.cumulants, {"order": pl.Int64}, of_samples=True
)


def by_name(*entries: Observable) -> dict[str, Observable]:
    """The entries, in this order."""
    return {entry.name: entry for entry in entries}


# Every name that `observe` takes, with its first entry.
OBSERVABLES = by_name(
    DENSITY, VOIDS, CLUSTERS, CORRELATIONS, PATTERNS, SPECIES, PROFILE, DISTRIBUTION, CUMULANTS
)
