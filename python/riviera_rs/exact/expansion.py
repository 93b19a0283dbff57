"""The density of an infinite lattice as a series in time."""

import polars as pl

from .. import _checks, _core
from .._checks import Number
from .._progress import progress_bar
from ..models import Model
from ..simulation.machine import cores
from .problem import lattice_rule
from .rationals import table

_MOST_THREADS = 1024


def series(
    model: Model,
    order: Number,
    *,
    lattice: str = "chain",
    threads: Number | None = None,
    seconds: Number = 300,
) -> pl.DataFrame:
    """The time derivatives of the density at t = 0 on the empty lattice, for `order` 1, 2, ...

    Any rule is allowed, and "+0" counts as 0. Each order takes a few times as long as the last.
    Work estimated at over `seconds` on one thread is refused, with the order that would fit.
    `threads` is by default every core, and has no effect on the result.

    >>> from riviera_rs import Egoistic
    >>> series(Egoistic(0), 5, lattice="square")["exact"].to_list()
    ['1', '-5', '37', '-349', '3925']
    """
    rule = lattice_rule(model)
    highest = _checks.count("order", order, 1, _core.MAX_SERIES_ORDER)
    workers = cores() if threads is None else _checks.count("threads", threads, 1, _MOST_THREADS)
    limit = _checks.real("seconds", seconds, 0, 10**7)
    moves = _core.LatticeMoves(rule, _checks.choice("lattice", lattice, _core.LATTICES))
    with progress_bar("series") as report:
        derivatives = moves.series(highest).derivatives(highest, workers, limit, report)
        return table("order", range(1, highest + 1), derivatives, report)
