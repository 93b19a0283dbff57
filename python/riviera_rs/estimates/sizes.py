"""Voids, clusters and gaps, by their size."""

from collections.abc import Iterator

from .estimator import Estimate, Estimator


def voids(run: Estimator) -> Iterator[Estimate]:
    """Connected sets of empty sites per site, for each size that occurred."""
    return _by_size(run, "voids")


def clusters(run: Estimator) -> Iterator[Estimate]:
    """Connected sets of houses per site, for each size that occurred."""
    return _by_size(run, "clusters")


def _by_size(run: Estimator, quantity: str) -> Iterator[Estimate]:
    places = run.places()
    for (time, size), sums in run.moments.sums(quantity).items():
        yield run.ratio(time, (size,), sums, places, of_sites=False)


def gaps(run: Estimator) -> Iterator[Estimate]:
    """Gaps per unit length and unit size, at the centre of every bin."""
    edges, places = run.request.bins, run.places()
    for time, index, sums in run.tallies("gaps", len(edges) - 1):
        low, high = edges[index : index + 2]
        yield run.ratio(time, ((low + high) / 2,), sums, places * (high - low), of_sites=False)
