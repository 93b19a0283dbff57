"""`simulate`, through the Python API, against the baselines in `baselines/` and numpy."""

import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import riviera_rs as rv
from timing import Row, best_seconds

TIME_BASELINE = Path(__file__).parents[2] / "target" / "release" / "time-baseline"
TEN_TIMES = [step / 2 for step in range(1, 11)]
ROUNDS = 2

EGOISTIC, HALF = rv.Egoistic(1), rv.Egoistic("1/2")
UNBLOCKING = rv.LocalRule({"00_00": 1, "10_0?": 20})
USUAL = {"observe": ("density", "voids", "clusters", "correlations")}
TIMED = {"times": TEN_TIMES}
CLOCKS = {"stream": 2}

# Work, baseline, target, model, length, other arguments.
CASES: list[tuple[str, str, float, Any, float, dict[str, Any]]] = [
    ("ε = 1, jammed, density", "egoistic-1", 150, EGOISTIC, 2e9, {}),
    ("ε = 1, jammed, default observables", "egoistic-1", 15, EGOISTIC, 5e8, USUAL),
    ("ε = 1/2, jammed", "egoistic-1/2", 10, HALF, 1e8, {}),
    ("ε = 2, jammed", "egoistic-2", 10, rv.Egoistic(2), 1e8, {}),
    ("ε = 1, ten times", "egoistic-1-timed", 15, EGOISTIC, 3e8, TIMED),
    ("ε = 1/2, ten times, stream 2", "egoistic-1/2-timed", 2, HALF, 2e7, CLOCKS | TIMED),
    ("ε = 1, 1e7 samples of 20 sites", "short-samples", 10, EGOISTIC, 20, {"samples": 1e7}),
    ("`Riviera(1)`, jammed", "riviera-1", 10, rv.Riviera(1), 3e8, {}),
    ("`Kmer(2)`, jammed", "dimers", 5, rv.Kmer(2), 1e8, {}),
    ("`Cooperative(1, 0.3, 2)`, jammed", "cooperative", 1, rv.Cooperative(1, 0.3, 2), 1e8, {}),
    ("`Riviera(1/2)`, jammed, stream 2", "riviera-1/2", 1, rv.Riviera(0.5), 1e7, CLOCKS),
    (
        "`Riviera(1/2)`, ten times, stream 2",
        "riviera-1/2-timed",
        1,
        rv.Riviera(0.5),
        1e7,
        CLOCKS | TIMED,
    ),
    ("`Riviera(1/100)`, jammed, stream 2", "riviera-1/100", 1, rv.Riviera(0.01), 1e7, CLOCKS),
    ("`00_00=1,10_0?=20`, jammed, stream 2", "unblocking", 1, UNBLOCKING, 1e7, CLOCKS),
    ("`Continuum(1, 1)`, jammed", "continuum", 1.5, rv.Continuum(1, 1), 5e7, {}),
]


def simulate(model: Any, length: float, **arguments: Any) -> rv.Run:
    usual = {"observe": ["density"], "threads": 1, "seed": 1, "progress": False}
    return rv.simulate(model, length, **usual | arguments)


def time_baseline(name: str) -> tuple[float, float, int]:
    """Its sites per second, the density it finds, and the size of sample that suits it best."""
    rate, density, size = subprocess.check_output([TIME_BASELINE, name], text=True).split()
    return float(rate), float(density), int(size)


def against_baseline(
    work: str, name: str, target: float, model: Any, length: float, arguments: dict[str, Any]
) -> Row:
    def job() -> float:
        run = simulate(model, length, **arguments)
        run.distribution()
        return float(run.density()["value"][-1])

    ours, theirs, density = 0.0, (0.0, 0), job()
    for _ in range(ROUNDS):
        rate, found, size = time_baseline(name)
        if abs(found - density) > 1e-3 + 2 / size:  # its samples have two ends
            raise AssertionError(f"baseline {name} finds density {found}, not {density}")
        sites = length * arguments.get("samples", 1)
        ours = max(ours, sites / best_seconds(job, repeats=2)[0])
        theirs = max(theirs, (rate, size))
    detail = f"{ours:.2g} against {theirs[0]:.2g} sites/s at {theirs[1]:,} sites"
    return Row(work, ours / theirs[0], target, detail=detail)


def numpy_peaks(sites: int, chunk: int = 2**16) -> int:
    """Counts peaks of float32 attempt times, in buffers that stay in cache."""
    generator = np.random.Generator(np.random.SFC64(1))
    times, rises = np.empty(chunk + 2, np.float32), np.empty(chunk + 1, bool)
    peaks, total = np.empty(chunk, bool), 0
    for _ in range(sites // chunk):
        generator.random(out=times, dtype=np.float32)
        np.greater(times[1:], times[:-1], out=rises)
        total += np.count_nonzero(np.greater(rises[:-1], rises[1:], out=peaks))
    return int(total)


def rows() -> Iterator[Row]:
    yield from (against_baseline(*case) for case in CASES)

    ours, peer = best_seconds(partial(simulate, EGOISTIC, 2**31), partial(numpy_peaks, 2**26))
    detail = f"numpy does {2**26 / peer:.2g} sites/s"
    yield Row("ε = 1, jammed, density, against numpy", 32 * peer / ours, 20, detail=detail)
    bits = max(time_baseline("generator")[0] for _ in range(ROUNDS))
    detail = f"the bare generator gives {bits:.2g} bits/s"
    yield Row("Time for one site, in random bits", bits * ours / 2**31, unit="", detail=detail)

    for work, length, samples in [("one sample", 1e10, 1), ("many samples", 1e4, 5e5)]:
        jobs = (partial(simulate, EGOISTIC, length, samples=samples, threads=n) for n in (1, 2))
        one, two = best_seconds(*jobs)
        yield Row(f"Two threads against one, {work}", one / two, 1.8)
