"""Two ways to turn a range of pieces into batches of tallies, both in order."""

import concurrent.futures
import math
import time
from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, NamedTuple

from .. import _checks, _core
from . import machine
from .request import Request

# Long enough to hide a scheduler's overhead, short enough to lose little with a worker.
_TASK_SECONDS = 0.5
_TASKS_PER_WORKER = 3
_POLL_SECONDS = 0.1
_RECOUNT_SECONDS = 2.0


@dataclass(frozen=True)
class Job:
    """What another process needs in order to do any piece of a run."""

    request: Request
    samples: int
    seed: int
    threads: int | None
    stream_version: int = _core.STREAM_VERSION

    def native(self) -> _core.Simulation:
        """The run, ready to be carried out."""
        return self.request.native(self.samples, self.seed)


class Batch(NamedTuple):
    """The tallies of the pieces from the previous batch's `stop` up to this one's."""

    stop: int
    tallies: _core.Tallies
    seconds_per_piece: float = 0.0


def _threads_that_fit(simulation: _core.Simulation, wanted: int) -> int:
    advice = "This rule holds a whole sample in memory; use more samples of a shorter length"
    return machine.copies_that_fit(simulation.bytes_per_thread, wanted, advice)


def run_here(
    simulation: _core.Simulation,
    pieces: range,
    threads: int | None,
    batch_seconds: Callable[[], float],
    report_sites: Callable[[int], None],
) -> Generator[Batch, None, None]:
    """Uses this process's threads. Lack of memory is refused before the first batch."""
    fitting = _threads_that_fit(simulation, threads or machine.cores())

    def batches() -> Generator[Batch, None, None]:
        done = pieces.start
        while done < pieces.stop:
            done, tallies = simulation.run(
                done, pieces.stop, fitting, batch_seconds(), lambda sites, _: report_sites(sites)
            )
            yield Batch(done, tallies)

    return batches()


def simulate_pieces(job: Job, first: int, stop: int) -> Batch:
    """The task that an executor runs."""
    if job.stream_version != _core.STREAM_VERSION:
        raise ValueError(
            f"a worker has riviera-rs {_core.__version__}, whose random streams differ from the "
            "caller's; install one version everywhere"
        )
    simulation, started = job.native(), time.perf_counter()
    threads = _threads_that_fit(simulation, job.threads or 1)
    _, tallies = simulation.run(first, stop, threads, math.inf, None)
    return Batch(stop, tallies, (time.perf_counter() - started) / (stop - first))


def _is_dask_client(executor: object) -> bool:
    return hasattr(executor, "get_executor") and hasattr(executor, "nthreads")


def check_executor(executor: object) -> None:
    """Refuses what cannot run tasks."""
    if not (isinstance(executor, concurrent.futures.Executor | None) or _is_dask_client(executor)):
        raise TypeError(
            "executor must be a concurrent.futures.Executor, a Dask Client or None, "
            f"got {_checks.show(executor)}"
        )


def _worker_count(executor: Any) -> int:
    # Dask's own Executor keeps its client. The standard interface has no way to ask, so this
    # falls back on the attributes that the common executors have.
    client = getattr(executor, "_client", executor)
    if _is_dask_client(client):
        return max(1, int(sum(client.nthreads().values())))
    known = getattr(executor, "_max_workers", None) or getattr(executor, "num_workers", None)
    return known if isinstance(known, int) else machine.cores()


def run_on_executor(
    executor: Any, job: Job, pieces: range, report_sites: Callable[[int], None]
) -> Generator[Batch, None, None]:
    """Keeps a few tasks per worker in flight. Their sizes adapt; the sums cannot tell."""
    pool = executor.get_executor(pure=False) if _is_dask_client(executor) else executor
    in_flight: deque[concurrent.futures.Future[Batch]] = deque()
    submitted, size, workers, counted_at = pieces.start, job.threads or 1, 1, -math.inf
    try:
        while in_flight or submitted < pieces.stop:
            if time.monotonic() - counted_at > _RECOUNT_SECONDS:  # clusters grow and shrink
                workers, counted_at = _worker_count(executor), time.monotonic()
            while submitted < pieces.stop and len(in_flight) < _TASKS_PER_WORKER * workers:
                # Tasks shrink near the end, so that the workers finish together.
                share = max(job.threads or 1, size // 8, (pieces.stop - submitted) // (2 * workers))
                stop = min(submitted + min(size, share), pieces.stop)
                in_flight.append(pool.submit(simulate_pieces, job, submitted, stop))
                submitted = stop
            concurrent.futures.wait([in_flight[0]], timeout=_POLL_SECONDS)
            if in_flight[0].done():
                batch = in_flight.popleft().result()
                size = max(
                    job.threads or 1, int(_TASK_SECONDS / max(batch.seconds_per_piece, 1e-6))
                )
                yield batch
            report_sites(0)
    finally:
        for future in in_flight:
            future.cancel()
