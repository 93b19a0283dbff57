"""Seeded random rules, and how often the `error` of the general theory fails to cover the truth.

`python tests/random_rules.py 0 200` runs the calibration that the manual quotes.
"""

import itertools
import math
import random
import re
import sys
from collections import Counter

import riviera_rs as rv

RATES = {
    "mild": [0, 0, 1, 1, 2, 3, 5],
    "+0": [0, 0, 1, 3, "+0", "+0"],
    "decades": [0, 0, 0, 1, 30, 1000, 10**4],
    "fronts": [0, 0, 0, 1, "1/100"],
    "wide": [0, 1, 1, 3],
    "several sites": [0, 1, 1, 4, 50, "+0"],
}
FRONTS = ["11_..", ".1_0.", "10_0.", "01_00|10_00", "10_0.|.0_01", "11_0.|01_0.|00_1."]
PATTERNS = [
    "1",
    *(f"1{'0' * size}1" for size in (1, 2, 3, 6)),
    *(f"0{'1' * size}0" for size in (1, 2, 3, 5, 8, 13, 21, 30)),
    *(f"1{'?' * (distance - 1)}1" for distance in (1, 2, 3, 5, 8, 13, 21, 30)),
]
SIGMAS = 5


def random_rule(seed):
    """Its kind, the model and its start."""
    chance = random.Random(seed)
    kind = [*RATES][seed % len(RATES)]
    shapes = ["xx_xx"]
    if kind == "wide":
        shapes = [chance.choice(["x?x_x?x", "xx?_?xx", "x??x_xx", "xxx_x"])]
    elif kind == "several sites":
        shapes = chance.sample(["x__x", "xx_x", "x_?_x", "x___", "_x_"], chance.choice([1, 2]))
        shapes = shapes[:1] if {"x_?_x", "_x_"} == set(shapes) else shapes
    front, speed = chance.choice(FRONTS), chance.choice([1, 30, 1000])
    rates = {}
    for shape in shapes:
        for sites in itertools.product("01", repeat=shape.count("x")):
            pattern, rate = shape.replace("x", "{}").format(*sites), chance.choice(RATES[kind])
            if kind == "fronts" and re.fullmatch(front, pattern):
                rate = speed
            # Something must start, and the chain should seldom fill.
            rates[pattern] = (rate or 1) if "1" not in sites else rate if "0" in sites else 0
    return kind, rv.LocalRule(rates), chance.choice([None, None, None, "1/5", "1/50"])


def ring_density(model):
    """The jammed density and its uncertainty, if exact rings of 15 to 20 sites have settled."""
    densities = [
        1 - float(rv.exact.mean_empty(model, n, boundary="ring")) / n for n in range(15, 21)
    ]
    spread = max(abs(density - densities[-1]) for density in densities)
    return [(densities[-1], 2 * spread + 1e-15)] if spread < 1e-4 else []


def references(model, initial, times, seed, sites):
    """For each table and key: values, each with the room that it needs."""
    run = rv.simulate(
        model,
        4000,
        sites // 4000,
        times=times,
        initial=initial,
        patterns=PATTERNS,
        observe=["patterns"],
        seed=seed,
        threads=1,
    )
    # A few counts cannot give their own error.
    found = {
        (time, pattern): [(value, SIGMAS * stderr + 10 / sites)]
        for time, pattern, value, stderr in run.patterns().rows()
        if stderr is not None
    }
    for time, order, value, stderr in run.cumulants(2).rows():
        if time == math.inf and stderr:
            found[order,] = [(value / 4000, 1.5 * SIGMAS * stderr / 4000)]
    return found


def misses(seed, seconds, sites, rings=True):
    """The rows that are further from a reference than both allow, and the number compared."""
    kind, model, initial = random_rule(seed)
    times = [0.3, math.inf]
    options = {"initial": initial, "seconds": seconds}
    rows = rv.theory.patterns(model, PATTERNS, times, **options).rows()
    rows += rv.theory.cumulants(model, 2, **options).rows()
    known = references(model, initial, times, seed, sites)
    if rings and not initial and kind == "mild":
        known.setdefault((math.inf, "1"), []).extend(ring_density(model))
    pairs = [(row, *each) for row in rows for each in known.get(row[:-2], ())]
    return [pair for pair in pairs if abs(pair[0][-2] - pair[1]) > pair[0][-1] + pair[2]], len(
        pairs
    )


if __name__ == "__main__":
    totals = Counter()
    for seed in range(*map(int, sys.argv[1:3])):
        try:
            missed, rows = misses(seed, 0.1, 1_000_000)
        except rv.UnsupportedModelError:
            totals["refused"] += 1
            continue
        totals.update(answered=1, rows=rows, missed=len(missed))
        if seed % 20 == 19:
            print(dict(totals), flush=True)
        if missed:
            print(seed, *random_rule(seed), *missed, sep="\n  ", flush=True)
    print(dict(totals))
