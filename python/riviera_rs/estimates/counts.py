"""The number of houses: the density, and the distribution and cumulants over samples."""

import math
from collections.abc import Iterator

from . import species
from .estimator import Estimate, Estimator, scaled
from .k_statistics import k_statistics, standard_errors

DEFAULT_ORDER = 4


def density(run: Estimator) -> Iterator[Estimate]:
    """Houses per site, or the covered fraction of the line."""
    return species.covered(run) if run.geometry.mixture else _houses(run)


def _houses(run: Estimator) -> Iterator[Estimate]:
    places, size = run.places(), run.geometry.house_size
    exposure = places if size == 1 else places / size  # a float would round a count of sites
    return (run.ratio(time, (), sums, exposure) for time, _, sums in run.tallies("houses", 1))


def histograms(run: Estimator) -> list[dict[int, int]]:
    """For each time, how many samples had each value of the geometry's count, in order."""
    by_time: list[dict[int, int]] = [{} for _ in run.request.times]
    for time, houses, samples in run.record.tallies.samples():
        by_time[time][run.geometry.count(houses)] = samples
    return [dict(sorted(histogram.items())) for histogram in by_time]


def distribution(run: Estimator) -> Iterator[Estimate]:
    """The share of samples with each count that occurred."""
    samples = run.record.samples
    for time, histogram in zip(run.request.times, histograms(run), strict=True):
        for key, n in histogram.items():
            error = math.sqrt(n * (samples - n) / (samples - 1)) / samples if n < samples else None
            yield Estimate(time, (key,), n / samples, error, n, samples, samples, error)


def cumulants(run: Estimator, order: int = DEFAULT_ORDER) -> Iterator[Estimate]:
    """Cumulants of the count in one sample."""
    for mean, histogram in zip(_houses(run), histograms(run), strict=True):
        values, errors = k_statistics(histogram, order), standard_errors(histogram, order)
        for n, (value, error) in enumerate(zip(values, errors, strict=True), 1):
            row = Estimate(mean.time, (n,), None if value is None else float(value), None)
            if n == 1:  # blocks give the mean an error even when there is one sample
                share = run.record.samples / mean.exposure
                stderr, scatter = scaled(mean.stderr, share), scaled(mean.scatter, share)
                row = row._replace(stderr=stderr, scatter=scatter)
            elif error is not None:
                stderr = error.stderr if mean.stderr else None
                row = row._replace(stderr=stderr, scatter=error.linear, curvature=error.quadratic)
            yield row
