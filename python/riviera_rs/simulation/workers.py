"""Turning a range of pieces into batches of tallies, in this process or as a task in another."""

import math
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple

from .. import _core
from . import machine, streams
from .request import Request


@dataclass(frozen=True)
class Job:
    """What another process needs in order to do any piece of a run."""

    request: Request
    samples: int
    seed: int
    threads: int | None
    stream_version: int

    def native(self) -> _core.Simulation:
        """The run, ready to be carried out."""
        if self.stream_version > _core.LATEST_STREAM:
            raise ValueError(
                f"a worker has riviera-rs {_core.__version__}, whose random streams differ from "
                "the caller's; install one version everywhere"
            )
        return self.request.native(self.samples, self.seed, self.stream_version)


class Batch(NamedTuple):
    """The tallies of the pieces from the previous batch's `stop` up to this one's."""

    stop: int
    tallies: _core.Tallies
    seconds_per_piece: float = 0.0


def threads_that_fit(simulation: _core.Simulation, wanted: int, limit: float = math.inf) -> int:
    """How many of `wanted` threads this machine has memory for, within `limit` bytes."""
    advice = "This rule holds a whole sample in memory; use more samples of a shorter length"
    if simulation.latest_stream_needs_less:
        advice += f". {streams.LATEST_NEEDS_LESS}"
    return machine.copies_that_fit(simulation.bytes_per_thread, wanted, advice, limit)


def run_here(
    simulation: _core.Simulation,
    pieces: range,
    threads: int | None,
    batch_seconds: Callable[[], float],
    report_sites: Callable[[int], None],
) -> Generator[Batch, None, None]:
    """Uses this process's threads. Lack of memory is refused before the first batch."""
    fitting = threads_that_fit(simulation, threads or machine.cores())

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
    simulation = job.native()
    return timed_batch(simulation, first, stop, threads_that_fit(simulation, job.threads or 1))


def timed_batch(simulation: _core.Simulation, first: int, stop: int, threads: int) -> Batch:
    """Carries out the pieces, and notes how long one took."""
    started = time.perf_counter()
    _, tallies = simulation.run(first, stop, threads, math.inf, None)
    return Batch(stop, tallies, (time.perf_counter() - started) / (stop - first))
