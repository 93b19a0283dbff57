"""The paper's claims, a module for each topic. Each has a `TITLE` and `claims(experiments)`.

Equations are numbered as in the paper.
"""

from types import ModuleType

from . import clusters, correlations, counting, line, original, rates, segments

SECTIONS: tuple[ModuleType, ...] = (
    clusters,
    correlations,
    segments,
    line,
    rates,
    counting,
    original,
)
