"""Tasks on a Dask cluster. Imported only when a client is given.

They go through the client's own futures, which wait for a lost result to be computed again.
Those of its `get_executor()` fail instead.
"""

import importlib.util
import math
import pickle
import threading
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import dask.config
import dask.utils
import distributed

from .workers import Batch, Job, threads_that_fit, timed_batch

_LOOK_SECONDS = 0.02
_ANSWER_SECONDS = 3
_FEWEST_TASKS_PER_THREAD, _MOST_TASKS_PER_THREAD = 3, 200
# A worker pauses at this share of its limit, of which Python and its libraries take some.
_USABLE_SHARE = 0.8
_WORKER_OWN_BYTES = 2**27
# A job with a large graph or start goes to the cluster once, not with every task.
_LARGEST_JOB_IN_A_TASK = 2**16


class DaskPool:
    """See `executors.Pool`. `options` are keywords for `Client.submit`."""

    def __init__(
        self, client: Any, job: Job, task_seconds: float, options: Mapping[str, object]
    ) -> None:
        _check_installed(client)
        self._client, self._task_seconds = client, task_seconds
        # Strictly first come, first served, since a checkpoint holds only an unbroken start.
        self._options = {"fifo_timeout": "0 ms", **options, "pure": False}
        is_large = len(pickle.dumps(job)) > _LARGEST_JOB_IN_A_TASK
        # Unlike scattered data, the result of a task is made again if its worker dies.
        self._job = client.submit(_unchanged, job, **self._options) if is_large else job

    def capacity(self) -> tuple[int, int]:
        """An adaptive cluster asks for a thread for each `target_duration` of waiting work.

        With twice that for each thread that it has, it doubles until it reaches its maximum.
        """
        adaptive = getattr(self._client.cluster, "_adaptive", None)
        target = getattr(adaptive, "target_duration", None) or dask.config.get(
            "distributed.adaptive.target-duration"
        )
        depth = math.ceil(2 * dask.utils.parse_timedelta(target) / self._task_seconds)
        threads = max(1, sum(self._client.nthreads().values()))
        return threads, threads * min(max(depth, _FEWEST_TASKS_PER_THREAD), _MOST_TASKS_PER_THREAD)

    def submit(self, pieces: range) -> Any:
        return self._client.submit(
            simulate_pieces, self._job, pieces.start, pieces.stop, **self._options
        )

    def collect(self, futures: Collection[Any], seconds: float) -> dict[Any, Batch]:
        deadline = time.monotonic() + seconds
        while not (done := [future for future in futures if future.done()]):
            if time.monotonic() > deadline:
                return {}
            time.sleep(_LOOK_SECONDS)
        return dict(zip(done, self._client.gather(done), strict=True))

    def cancel(self, futures: Collection[Any]) -> None:
        for future in futures:
            future.release()  # unlike cancel, this does not wait for a scheduler that is gone


def _unchanged(job: Job) -> Job:
    return job


def _check_installed(client: Any) -> None:
    """Without the library, a scheduler fills a screen with errors and a worker quits silently."""
    question, answers = (importlib.util.find_spec, "riviera_rs"), {}
    # A cluster may forbid the question, and a stalled worker would never answer.
    with suppress(Exception):
        answers["scheduler"] = client.run_on_scheduler(*question)
        by_worker = client.run(*question, on_error="ignore", callback_timeout=_ANSWER_SECONDS)
        answers |= {f"worker at {address}": found for address, found in by_worker.items()}
    if lacking := [name for name, found in answers.items() if found is None]:
        raise ImportError(
            f"the Dask {lacking[0]} cannot import riviera_rs; install riviera-rs for the "
            "scheduler and every worker"
        )


class _Reservations:
    """The memory that this process's running tasks have claimed, as shares of all of it."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._shares: list[float] = []

    @contextmanager
    def hold(self, share: float) -> Iterator[None]:
        with self._changed:
            self._changed.wait_for(lambda: math.fsum([*self._shares, share]) <= 1 + 1e-9)
            self._shares.append(share)
        try:
            yield
        finally:
            with self._changed:
                self._shares.remove(share)
                self._changed.notify_all()


_reservations = _Reservations()


def simulate_pieces(job: Job, first: int, stop: int) -> Batch:
    """The task. Those on one worker take turns if together they would pass its memory limit."""
    worker, simulation, wanted = distributed.get_worker(), job.native(), job.threads or 1
    limit = _USABLE_SHARE * (worker.memory_manager.memory_limit or math.inf) - _WORKER_OWN_BYTES
    all_wanted = wanted * worker.state.nthreads
    fitting = threads_that_fit(simulation, all_wanted, limit)
    threads = min(wanted, fitting)
    with _reservations.hold(0 if fitting == all_wanted else threads / fitting):
        return timed_batch(simulation, first, stop, threads)
