"""Sets a run beside exact results and theory."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator

import polars as pl

from ..errors import ComparisonWarning, UnsupportedModelError
from ..simulation.estimates import Estimate, Estimator
from .predictions import Predictor
from .scores import LARGEST_ABSENT_SIZE, Scorer

_KEYS = {
    "voids": "size",
    "clusters": "size",
    "correlations": "distance",
    "patterns": "pattern",
    "cumulants": "order",
}
_CUMULANT_ORDER = 4


def compare(estimator: Estimator) -> pl.DataFrame:
    """See `Run.compare`."""
    predictor, scorer = Predictor(estimator), Scorer(estimator)
    keys = {**_KEYS, "distribution": "houses" if estimator.on_line else "empty"}
    schema: dict[str, type[pl.DataType]] = {"observable": pl.String, "time": pl.Float64}
    rows: list[dict[str, object]] = []
    left_out: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for name, estimates in _candidates(estimator, predictor):
        key = keys.get(name, "")
        if key:
            size = pl.Float64 if estimator.on_line else pl.Int64
            schema[key] = {"size": size, "pattern": pl.String}.get(key, pl.Int64)
        for row, expected in zip(estimates, predictor.predict(name, estimates), strict=True):
            z = expected if isinstance(expected, str) else scorer.score(name, row, expected)
            if isinstance(z, str):
                left_out[z][name] += 1
            elif not isinstance(expected, str):
                found = {
                    "value": row.value,
                    "stderr": row.stderr,
                    "expected": expected.value,
                    "z": z,
                }
                rows.append({"observable": name, "time": row.time, key: row.key, **found})
    if not rows and predictor.unsupported is not None:
        raise UnsupportedModelError(
            f"nothing to compare with: {predictor.unsupported}, "
            "and this run has no quick exact value"
        )
    _warn(left_out)
    schema.update(dict.fromkeys(("value", "stderr", "expected", "z"), pl.Float64))
    return pl.DataFrame(
        [pl.Series(name, [row.get(name) for row in rows], dtype) for name, dtype in schema.items()]
    )


def _candidates(estimator: Estimator, predictor: Predictor) -> Iterator[tuple[str, list[Estimate]]]:
    request, samples = estimator.request, estimator.record.samples
    yield "density", list(estimator.density())
    for name in ("voids", "clusters"):
        if name in request.observe:
            rows = list(estimator.runs(name))
            if not estimator.on_line:
                largest = {row.time: min(int(row.key or 0), LARGEST_ABSENT_SIZE) for row in rows}
                sizes = [(time, size) for time, top in largest.items() for size in range(1, top)]
                rows = _with_zeros(rows, sizes, samples * estimator.system.length)
            yield name, rows
    if request.distances:
        yield "correlations", list(estimator.correlations())
    if request.patterns:
        yield "patterns", list(estimator.patterns())
    if samples > 1:
        yield (
            "distribution",
            _with_zeros(list(estimator.distribution()), predictor.likely_counts(), samples),
        )
        yield "cumulants", list(estimator.cumulants(_CUMULANT_ORDER))


def _with_zeros(
    rows: list[Estimate], keys: list[tuple[float, int]], exposure: float
) -> list[Estimate]:
    """Adds what never occurred: its absence can be the disagreement."""
    by_key = {(time, key): Estimate(time, key, 0.0, None, 0, exposure) for time, key in keys}
    by_key.update({(row.time, int(row.key or 0)): row for row in rows})
    return [by_key[key] for key in sorted(by_key)]


def _warn(left_out: dict[str, Counter[str]]) -> None:
    # Every run has a distribution and cumulants unasked, so their absence alone is no news.
    if all(set(names) <= {"distribution", "cumulants"} for names in left_out.values()):
        return
    reasons = (
        f"{', '.join(f'{name} ({count})' for name, count in names.items())}: {reason}"
        for reason, names in left_out.items()
    )
    warnings.warn(f"compare left out rows of {'; '.join(reasons)}", ComparisonWarning, stacklevel=4)
