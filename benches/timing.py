"""What the benchmark suites share."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    """One figure. It must reach `target`, or stay under it if `at_most`; None only informs."""

    work: str
    value: float
    target: float | None = None
    unit: str = "x"
    detail: str = ""
    at_most: bool = False


def best_seconds(*jobs: Callable[[], object], repeats: int = 3) -> list[float]:
    """The fastest of several runs of each job. Jobs take turns, so drift hits all alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best
