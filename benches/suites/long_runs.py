"""What a cluster and a checkpoint cost."""

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from distributed import Client, LocalCluster

import riviera_rs as rv
from riviera_rs.simulation import storage
from timing import Row, best_seconds

SECONDS = 30

simulate = partial(rv.simulate, rv.Egoistic(), seed=1, progress=False)


def against_dask(length: int) -> Row:
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, scheduler_kwargs=scheduler, **options) as cluster,
        Client(cluster) as client,
    ):
        (remote,) = best_seconds(partial(simulate, length, executor=client), repeats=1)
    (local,) = best_seconds(partial(simulate, length, threads=2), repeats=1)
    detail = f"{remote:.1f} s against {local:.1f} s"
    return Row("Two Dask workers against two threads", 100 * local / remote, 85, "%", detail)


def checkpoint_cost(length: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "checkpoint.json"

        def with_checkpoint() -> None:
            path.unlink(missing_ok=True)
            simulate(length, threads=2, checkpoint=path)

        plain, kept = best_seconds(partial(simulate, length, threads=2), with_checkpoint)
        (write,) = best_seconds(partial(storage.write, path, storage.read(path)))
    detail = f"a run of {plain:.0f} s; one write takes {1000 * write:.1f} ms"
    yield Row("Time added by a checkpoint", 100 * (kept / plain - 1), 2, "%", detail, at_most=True)


def rows() -> Iterator[Row]:
    start = time.perf_counter()
    simulate(10**10, threads=2)
    length = int(10**10 * SECONDS / (time.perf_counter() - start))
    yield against_dask(length)
    yield from checkpoint_cost(length // 4)
