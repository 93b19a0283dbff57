"""The chance that each site is occupied."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from .estimator import Estimate, Estimator


def rows(run: Estimator) -> Iterator[Estimate]:
    """The share of samples with a house at each site, and its binomial error."""
    samples, sites = run.record.samples, int(run.geometry.volume)
    columns = run.geometry.positions(np.arange(sites)).values()
    keys = list(zip(*(column.to_list() for column in columns), strict=True))
    counts = [[0] * sites for _ in run.request.times]
    for _, time, site, sums in run.record.tallies.moments("profile"):
        counts[time][site] = sums[0]
    places = itertools.product(run.request.times, keys)
    for (time, key), n in zip(places, itertools.chain(*counts), strict=True):
        error = math.sqrt(n * (samples - n) / (samples - 1)) / samples if 0 < n < samples else None
        yield Estimate(time, key, n / samples, error, n, samples, samples, error)
