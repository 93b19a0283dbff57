"""Each site's chance of being occupied."""

import polars as pl

from .._checks import Number
from .._progress import progress_bar
from ..models import Model
from .problem import Initial, Problem
from .rationals import table


def profile(
    model: Model, length: Number, *, boundary: str = "closed", initial: Initial = None
) -> pl.DataFrame:
    """The chance that each site is occupied when jammed, by its `position` from 0.

    With independent voids the time is cubic, up to about 4,000 sites (3,000 if open, and 2,000
    from a random start). Other rules have about the limits of `mean_empty`.

    >>> from riviera_rs import Egoistic
    >>> profile(Egoistic(0), 3, boundary="open")["exact"].to_list()
    ['2/3', '1/3', '2/3']
    """
    problem = Problem(model, [length], boundary, initial)
    with progress_bar("profile") as report:
        chances = problem.system.void_profile(problem.lengths[0], report)
    if chances is None:
        chances = problem.solve("profile")
    with progress_bar("writing digits") as report:
        return table("position", range(len(chances)), chances, report)
