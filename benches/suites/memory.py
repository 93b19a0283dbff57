"""Peak memory above that of the import, and how time grows with length."""

import subprocess
import sys
from collections.abc import Iterator

from timing import Row

CLOCKED = [
    ("Egoistic(0.5)", 3e8),
    ("Riviera(2)", 3e8),
    ("LocalRule({'0?_?0': 1, '1?_00': 2, '00_?1': 0.5})", 1e8),
    ("Continuum(egoistic=False)", 3e7),
]
# getrusage would not do: a child inherits its parent's peak.
MEASURE = """
import time
import riviera_rs as rv

def peak():
    status = dict(line.split(":", 1) for line in open("/proc/self/status"))
    return 1024 * int(status["VmHWM"].split()[0])

before, start = peak(), time.perf_counter()
{}
print(peak() - before, time.perf_counter() - start)
"""


def measure(call: str) -> tuple[float, float]:
    """The bytes and the seconds of one call, in a process of its own."""
    output = subprocess.check_output([sys.executable, "-c", MEASURE.format(call)], text=True)
    size, seconds = output.split()
    return float(size), float(seconds)


def simulating(arguments: str) -> tuple[float, float]:
    return measure(f"rv.simulate({arguments}, seed=1, progress=False).density()")


def rows() -> Iterator[Row]:
    if sys.platform != "linux":
        print("Memory is measured on Linux only.", file=sys.stderr)
        return
    (_, short), (size, long) = (simulating(f"rv.Egoistic(), {length}") for length in (1e10, 1e11))
    yield Row("ε = 1, 1e11 sites, default observables", size / 1e6, 50, " MB", at_most=True)
    yield Row("Its time over that of 1e10 sites", long / short, 11, at_most=True)
    for model in ("Riviera(1)", "Cooperative(1, 0.3, 2)", "Kmer(2)", "Continuum()"):
        size, _ = simulating(f"rv.{model}, 1e9")
        yield Row(f"`{model}`, length 1e9", size / 1e6, 50, " MB", at_most=True)
    for model in ("Riviera(0.01)", "LocalRule({'00_00': 1, '10_0?': 20})"):
        size, _ = simulating(f"rv.{model}, 5e7")
        yield Row(f"`{model}`, stream 1, for each site", size / 5e7, 16, " B", at_most=True)
    for model, length in CLOCKED:
        size, _ = simulating(f"rv.{model}, {length}, times=[1, 1e9], stream=2")
        yield Row(f"`{model}`, stream 2, length {length:g}", size / 1e6, 50, " MB", at_most=True)
    size, seconds = measure("rv.exact.distribution(rv.Egoistic(), 10_000)")
    yield Row("Exact P(N, 10,000), ε = 1", size / 1e9, 1, " GB", f"{seconds:.0f} s", at_most=True)
