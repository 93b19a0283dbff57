"""The table of `Run.compare`."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator

import polars as pl

from ..errors import ComparisonWarning, UnsupportedModelError
from ..estimates import Estimate, Estimator
from ..observables import Observable
from .predictions import Predictor
from .scores import LARGEST_ABSENT_SIZE, Scorer


def compare(estimator: Estimator) -> pl.DataFrame:
    """See `Run.compare`."""
    predictor, scorer = Predictor(estimator), Scorer(estimator)
    schema: dict[str, type[pl.DataType]] = {"observable": pl.String, "time": pl.Float64}
    rows: list[dict[str, object]] = []
    left_out: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for observable, estimates in _candidates(estimator, predictor):
        name = observable.name
        schema.update(observable.keys)
        for row, expected in zip(estimates, predictor.predict(observable, estimates), strict=True):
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
                keys = dict(zip(observable.keys, row.keys, strict=True))
                rows.append({"observable": name, "time": row.time, **keys, **found})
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


def _candidates(
    estimator: Estimator, predictor: Predictor
) -> Iterator[tuple[Observable, list[Estimate]]]:
    samples = estimator.record.samples
    for name, observable in estimator.geometry.observables.items():
        if not (samples > 1 if observable.of_samples else name in estimator.request.observed):
            continue
        rows = list(observable.rows(estimator))
        if observable.keys.get("size") is pl.Int64:
            largest = {row.time: min(row.key, LARGEST_ABSENT_SIZE) for row in rows}
            sizes = [(time, size) for time, top in largest.items() for size in range(1, top)]
            rows = _with_zeros(rows, sizes, estimator.places())
        elif name == "distribution":
            rows = _with_zeros(rows, predictor.likely_counts(), samples)
        yield observable, rows


def _with_zeros(
    rows: list[Estimate], keys: list[tuple[float, int]], exposure: float
) -> list[Estimate]:
    """Adds what never occurred: its absence can be the disagreement."""
    by_key = {(t, key): Estimate(t, (key,), 0.0, None, 0, exposure, exposure) for t, key in keys}
    by_key.update({(row.time, row.key): row for row in rows})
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
