"""Time and peak memory of exact answers, series and theory on grids and graphs.

We know of no public code to set beside these, so the targets are times.
"""

import sys
from collections.abc import Iterator

from suites.memory import measure
from timing import Row

EXCLUSION, SETTLEMENT = "rv.Egoistic(0)", "rv.Settlement()"
PAIRS = "[(a, b) for a in range(20) for b in range(a) if {}]"
COMPLETE, TANGLED = PAIRS.format("True"), PAIRS.format("(a * a + 3 * b + a * b * b) % 7 < 3")
UNCUT = """rv.LocalRule({
    "?0?/0_0": 1, "?0?/1_0": "0.31", "?0?/0_1": "1.7", "?0?/1_1": "0.123",
    "?1?/?_0": 2, "?1?/0_1": 3
})"""

# The work, its call in `rv`, and its target in seconds.
CALLS = [
    ("P(N), `Egoistic(0)` on 6x6", f"exact.distribution({EXCLUSION}, (6, 6))", 60),
    ("The same on 2x100", f"exact.distribution({EXCLUSION}, (2, 100))", 60),
    ("The same on 7x7", f"exact.distribution({EXCLUSION}, (7, 7))", 60),
    ("P(N), `Settlement()` on 5x5", f"exact.distribution({SETTLEMENT}, (5, 5))", 60),
    ("P(N), six rates on 4x5", f"exact.distribution({UNCUT}, (4, 5))", 60),
    ("P(N), `Kmer(2)` on K20", f"exact.distribution(rv.Kmer(2), rv.Graph({COMPLETE}))", 60),
    (
        "P(N), `Riviera(0.123)` on a dense graph of 20",
        f"exact.distribution(rv.Riviera(0.123), rv.Graph({TANGLED}))",
        60,
    ),
    ("Counts, `Settlement()` on 100x10", f"exact.jammed_counts({SETTLEMENT}, (100, 10))", 60),
    ("Counts, `Egoistic(0)` on 100x12", f"exact.jammed_counts({EXCLUSION}, (100, 12))", 60),
    ("The same on 100x16", f"exact.jammed_counts({EXCLUSION}, (100, 16))", 300),
    ("Square exclusion, 16 terms", f"exact.series({EXCLUSION}, 16, lattice='square')", 60),
    ("Square dimers, 14 terms", "exact.series(rv.Kmer(2), 14, lattice='square')", None),
    ("`Settlement()`, 17 terms", f"exact.series({SETTLEMENT}, 17, lattice='square')", None),
    ("Theory of square exclusion", f"theory.density({EXCLUSION}, lattice='square')", 10),
]


def rows() -> Iterator[Row]:
    if sys.platform != "linux":
        print("Memory is measured on Linux only.", file=sys.stderr)
        return
    for work, call, target in CALLS:
        size, seconds = measure(f"rv.{call}")
        yield Row(work, seconds, target, " s", f"{size / 1e6:,.0f} MB", at_most=True)
