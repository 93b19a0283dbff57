"""How long Ctrl-C takes to stop native work."""

import signal
import threading
import time
from collections.abc import Callable, Iterator

import riviera_rs as rv
from riviera_rs import exact
from timing import Row

WAIT_SECONDS = 0.7
JOBS: dict[str, list[Callable[[], object]]] = {
    "simulations": [
        lambda: rv.simulate(rv.Egoistic(), 10**16),
        lambda: rv.simulate(rv.Egoistic(2), 10**12, times=range(10_000)),
        lambda: rv.simulate(rv.Egoistic(), 10**12, max_distance=20_000),
        lambda: rv.simulate(rv.Riviera("+0"), 3 * 10**8),
        lambda: rv.simulate(rv.Continuum(egoistic=False), 10**8),
        lambda: rv.sample(rv.Egoistic(2), 4 * 10**9),
        lambda: rv.history(rv.Egoistic(), 2 * 10**7),
    ],
    "exact solvers": [
        lambda: exact.distribution(rv.Egoistic(), 15_000),
        lambda: exact.distribution(rv.Egoistic("1/2"), 1500),
        lambda: exact.distribution(rv.Riviera(), 35),
        lambda: exact.sparsest_probability(rv.Egoistic(), 200_001),
        lambda: exact.by_length(rv.Egoistic(), "mgf", range(5000, 5010), lam=1, digits=10_000),
        lambda: exact.jamming_density(rv.Riviera(), 2000),
        lambda: exact.jamming_bounds(rv.LocalRule({"0?_?0": 1, "1?_00": 2})),
        lambda: rv.theory.clusters(rv.LocalRule({"0??????_??????0": 1})),
    ],
}


def seconds_to_stop(job: Callable[[], object]) -> float:
    timer = threading.Timer(WAIT_SECONDS, signal.raise_signal, [signal.SIGINT])
    start = time.perf_counter()
    timer.start()
    try:
        job()
    except KeyboardInterrupt:
        return time.perf_counter() - start - WAIT_SECONDS
    timer.cancel()
    raise AssertionError("a job ended before the signal; make it longer")


def rows() -> Iterator[Row]:
    for kind, jobs in JOBS.items():
        work = f"Ctrl-C, the slowest of {len(jobs)} {kind} to stop"
        yield Row(work, max(map(seconds_to_stop, jobs)), 0.5, " s", at_most=True)
