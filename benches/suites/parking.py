"""Mixtures and ballistic discs against `Continuum`, and the time of the answers about streets."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import riviera_rs as rv
from riviera_rs.theory.continuum import streets
from timing import Row, best_seconds

LENGTH = 1e7


def mixture(count: int) -> rv.Parking:
    """Widths from 1 to 2, which have no short sums in common."""
    return rv.Parking({2 ** (step / (count - 1)): 1 for step in range(count)})


MODELS: dict[str, Any] = {
    "`Ballistic()`": rv.Ballistic(),
    **{f"`Parking`, {count} widths": mixture(count) for count in (2, 4, 8, 16)},
}
ANSWERS: dict[str, Callable[[], object]] = {
    "`street`, `Continuum(1, 1)`": partial(rv.theory.street, rv.Continuum(), range(1, 1000)),
    "`street`, 16 widths": partial(rv.theory.street, mixture(16), range(1, 1000)),
    "`density` at 20 times, 2 widths": partial(rv.theory.density, mixture(2), range(20)),
    "`density` at 20 times, 16 widths": partial(rv.theory.density, mixture(16), range(20)),
    "Rényi's constant, 1,000 digits": partial(rv.exact.jamming_density, rv.Continuum(1, 0), 1000),
    "`exact.profile`, `Kmer(2)`, 500 sites": partial(rv.exact.profile, rv.Kmer(2), 500),
}


def cars(model: Any, times: list[float]) -> int:
    run = rv.simulate(
        model, LENGTH, times=times, observe="density", threads=1, seed=1, progress=False
    )
    return int(run.distribution()["houses"][-1])


def rows() -> Iterator[Row]:
    for state, times in ("jammed", [math.inf]), ("four times", [0.5, 1, 2, math.inf]):
        jobs = [partial(cars, model, times) for model in (rv.Continuum(1, 0), *MODELS.values())]
        seconds = best_seconds(*jobs)
        theirs, *ours = (job() / time for job, time in zip(jobs, seconds, strict=True))
        for name, rate in zip(MODELS, ours, strict=True):
            detail = f"{rate:.2g} against {theirs:.2g} cars/s"
            yield Row(
                f"{name}, {state}, against `Continuum(1, 0)`", rate / theirs, 0.5, detail=detail
            )
    for name, answer in ANSWERS.items():
        streets._solved.cache_clear()
        yield Row(name, best_seconds(answer, repeats=1)[0], unit=" s")
