"""Sharing a run out as tasks, which may finish in any order, and handing it back in order."""

import concurrent.futures
import math
import time
from collections.abc import Callable, Collection, Generator
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from .. import _checks, _core
from . import machine
from .workers import Batch, Job, simulate_pieces, threads_that_fit

# Long enough to hide a scheduler's overhead, short enough to lose little with a worker.
_TASK_SECONDS = 0.5
_TASKS_PER_WORKER = 3
_POLL_SECONDS = 0.1
_RECOUNT_SECONDS = 2.0
# A task is given out again once it has taken this long, and so many times longer than the latest.
_STALLED_SECONDS = 30.0
_STALLED_RATIO = 4


class Pool(Protocol):
    """An executor that is bound to one job."""

    def capacity(self) -> tuple[int, int]:
        """The number of workers, and of unfinished tasks that they should have between them."""

    def submit(self, pieces: range) -> Any:
        """Starts a task and returns its future."""

    def collect(self, futures: Collection[Any], seconds: float) -> dict[Any, Batch]:
        """The results of those that are done, after a wait of at most `seconds` for the first."""

    def cancel(self, futures: Collection[Any]) -> None:
        """Withdraws tasks that have not begun."""


class _StandardPool:
    def __init__(self, executor: Any, job: Job, simulation: _core.Simulation) -> None:
        # The standard interface has no way to ask, so this reads what the common executors have.
        local = getattr(executor, "_max_workers", None)
        known = local or getattr(executor, "num_workers", None)
        workers = known if isinstance(known, int) else machine.cores()
        self._capacity = workers, _TASKS_PER_WORKER * workers
        if isinstance(local, int):  # its tasks share this machine's memory
            threads = job.threads or 1
            fitting = threads_that_fit(simulation, workers * threads)
            if fitting < workers * threads:
                job = replace(job, threads=min(threads, fitting))
                self._capacity = (max(1, fitting // threads),) * 2
        self._executor, self._job = executor, job

    def capacity(self) -> tuple[int, int]:
        return self._capacity

    def submit(self, pieces: range) -> Any:
        return self._executor.submit(simulate_pieces, self._job, pieces.start, pieces.stop)

    def collect(self, futures: Collection[Any], seconds: float) -> dict[Any, Batch]:
        concurrent.futures.wait(futures, seconds, concurrent.futures.FIRST_COMPLETED)
        return {future: future.result() for future in futures if future.done()}

    def cancel(self, futures: Collection[Any]) -> None:
        for future in futures:
            future.cancel()


def _is_dask_client(executor: object) -> bool:
    return hasattr(executor, "get_executor") and hasattr(executor, "nthreads")


def check_executor(executor: object) -> None:
    """Refuses what cannot run tasks."""
    if not (isinstance(executor, concurrent.futures.Executor | None) or _is_dask_client(executor)):
        raise TypeError(
            "executor must be a concurrent.futures.Executor, a Dask Client or None, "
            f"got {_checks.show(executor)}"
        )


def run_on_executor(
    executor: Any,
    job: Job,
    simulation: _core.Simulation,
    pieces: range,
    report_sites: Callable[[int], None],
) -> Generator[Batch, None, None]:
    """An executor that cannot do the job is refused before the first batch."""
    pool: Pool
    client = getattr(executor, "_client", executor)  # Dask's own Executor wraps a client
    if _is_dask_client(client):
        from .dask_pool import DaskPool

        pool = DaskPool(client, job, _TASK_SECONDS, getattr(executor, "_kwargs", {}))
    else:
        pool = _StandardPool(executor, job, simulation)
    backlog = _Backlog(pieces.start, job.request.geometry.native().sites)
    return _share_out(pool, pieces, job.threads or 1, backlog, report_sites)


class _Backlog:
    """Batches that wait for an earlier one. Neighbours are summed, so a stall takes no memory."""

    def __init__(self, first: int, sites_per_sample: int) -> None:
        self.awaited, self._sites_per_sample = first, sites_per_sample
        self._by_first: dict[int, Batch] = {}
        self._first_by_stop: dict[int, int] = {}
        self.sites = 0

    def add(self, first: int, batch: Batch) -> None:
        self.sites += batch.tallies.units[1]
        if first in self._first_by_stop:
            first = self._first_by_stop.pop(first)
            batch = self._joined(self._by_first[first], batch)
        if batch.stop in self._by_first:
            batch = self._joined(batch, self._by_first.pop(batch.stop))
        self._by_first[first], self._first_by_stop[batch.stop] = batch, first

    def _joined(self, earlier: Batch, later: Batch) -> Batch:
        return Batch(later.stop, earlier.tallies.plus(later.tallies, self._sites_per_sample))

    def take_next(self) -> Batch | None:
        if batch := self._by_first.pop(self.awaited, None):
            del self._first_by_stop[batch.stop]
            self.awaited = batch.stop
            self.sites -= batch.tallies.units[1]
        return batch


class _Task(NamedTuple):
    pieces: range
    submitted_at: float


def _share_out(
    pool: Pool, pieces: range, threads: int, backlog: _Backlog, report_sites: Callable[[int], None]
) -> Generator[Batch, None, None]:
    """Keeps the pool busy. The sizes of tasks adapt, and the sums cannot tell."""
    in_flight: dict[Any, _Task] = {}
    unanswered: dict[int, _Task] = {}  # by first piece; a repeated task counts only once
    submitted, size, counted_at, turnaround = pieces.start, threads, -math.inf, math.inf

    def submit(part: range) -> None:
        in_flight[pool.submit(part)] = unanswered[part.start] = _Task(part, time.monotonic())

    try:
        while backlog.awaited < pieces.stop:
            if time.monotonic() - counted_at > _RECOUNT_SECONDS:  # clusters grow and shrink
                (workers, most_tasks), counted_at = pool.capacity(), time.monotonic()
            # A checkpoint cannot pass a stalled task, nor can the run end.
            if len(in_flight) < most_tasks and (oldest := unanswered.get(backlog.awaited)):
                patience = max(_STALLED_SECONDS, _STALLED_RATIO * turnaround)
                if time.monotonic() - oldest.submitted_at > patience:
                    submit(oldest.pieces)
            while submitted < pieces.stop and len(in_flight) < most_tasks:
                # Tasks shrink near the end, so that the workers finish together.
                share = max(threads, size // 8, (pieces.stop - submitted) // (2 * workers))
                stop = min(submitted + min(size, share), pieces.stop)
                submit(range(submitted, stop))
                submitted = stop
            for future, batch in pool.collect(in_flight, _POLL_SECONDS).items():
                task = in_flight.pop(future)
                if unanswered.pop(task.pieces.start, None):
                    backlog.add(task.pieces.start, batch)
                    turnaround = time.monotonic() - task.submitted_at
                    size = max(threads, int(_TASK_SECONDS / max(batch.seconds_per_piece, 1e-6)))
            if ready := backlog.take_next():
                yield ready
            report_sites(backlog.sites)
    finally:
        pool.cancel(in_flight)
