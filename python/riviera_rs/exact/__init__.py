"""Exact answers about the jammed state, in arbitrary precision.

N is the number of sites left empty. The functions of a finite system take `length` (a number, the
shape of a grid, or a `Graph`), `lattice`, `boundary` ("closed", "open" or "ring"; by default a
chain is closed and a grid open) and `initial` (a 0/1 word or array, or the probability that a site
starts occupied). Work estimated at over 300 s or 4 GB is refused with a ValueError. Ctrl-C stops
any call.
"""

from .bounds import jamming_bounds
from .expansion import series
from .infinite import jamming_density, pattern
from .profiles import profile
from .rationals import to_fraction
from .scalars import (
    configuration_probability,
    densest_probability,
    mean_empty,
    mean_occupied,
    mgf,
    pgf,
    sparsest_probability,
)
from .tables import by_length, cumulants, distribution, fano_factors, jammed_counts

__all__ = [
    "by_length",
    "configuration_probability",
    "cumulants",
    "densest_probability",
    "distribution",
    "fano_factors",
    "jammed_counts",
    "jamming_bounds",
    "jamming_density",
    "mean_empty",
    "mean_occupied",
    "mgf",
    "pattern",
    "pgf",
    "profile",
    "series",
    "sparsest_probability",
    "to_fraction",
]
