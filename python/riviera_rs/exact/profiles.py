"""Each site's chance of being occupied."""

import numpy as np
import polars as pl

from .. import _checks
from .._progress import progress_bar
from ..geometry import Boundary, Length
from ..models import Model
from .problem import Initial, Problem
from .rationals import table


def profile(
    model: Model,
    length: Length,
    *,
    boundary: Boundary = _checks.CLOSED,
    initial: Initial = None,
    lattice: str | None = None,
) -> pl.DataFrame:
    """The chance that each site is occupied when jammed, by its `position` from 0.

    A grid has `row` and `column` (and `layer`) in its place, and a graph `vertex`.

    With independent voids the time is cubic, up to about 4,000 sites (3,000 if open, and 2,000
    from a random start). Other rules have about the limits of `mean_empty`.

    >>> from riviera_rs import Egoistic
    >>> profile(Egoistic(0), 3, boundary="open")["exact"].to_list()
    ['2/3', '1/3', '2/3']
    """
    problem = Problem(model, [length], boundary, initial, lattice)
    with progress_bar("profile") as report:
        chances = problem.system.void_profile(problem.lengths[0], report)
    if chances is None:
        chances = problem.solve("profile")
    with progress_bar("writing digits") as report:
        found = table("position", range(len(chances)), chances, report)
    if problem.geometry is None:
        return found
    places = problem.geometry.positions(np.arange(len(chances)))
    return pl.DataFrame([*(place.alias(name) for name, place in places.items()), *list(found)[1:]])
