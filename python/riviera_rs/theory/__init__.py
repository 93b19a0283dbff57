"""Exact results for the infinite system, in floating point."""

from .jammed import cgf, cumulants, entropy, rate_function
from .observables import clusters, correlations, density, patterns, voids
from .stopping import time_at
from .streets import street

__all__ = [
    "cgf",
    "clusters",
    "correlations",
    "cumulants",
    "density",
    "entropy",
    "patterns",
    "rate_function",
    "street",
    "time_at",
    "voids",
]
