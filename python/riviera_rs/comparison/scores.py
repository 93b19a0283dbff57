"""How surprising a difference is, in standard deviations, without false alarms."""

import math

from scipy import special

from ..estimates import Estimate, Estimator, counts
from ..estimates.rare_events import clump_size
from .predictions import Prediction

# Sizes up to the largest that occurred are compared even if they did not, up to this one.
LARGEST_ABSENT_SIZE = 200
# With fewer independent events, an error measured from them is too skewed for a five-sigma test.
_ENOUGH_EVENTS = 400
_ENOUGH_FOR_CUMULANT = {1: 0, 2: 1_000, 3: 10_000, 4: 10_000}
# Beyond this, Student's law and the normal differ little even at five sigma.
_NORMAL_FREEDOM = 100
# An error whose linear part is fewer times its quadratic part has tails far from normal.
_NEARLY_LINEAR = 15
# The absolute error allowed to a theoretical value near 0 or 1.
_THEORY_NOISE = 1e-12
_TOO_FEW = "too few samples differ for a fair test"


class Scorer:
    """Gives each row a z-score, or the reason it cannot have one."""

    def __init__(self, estimator: Estimator) -> None:
        self._volume, self._moments = estimator.geometry.volume, estimator.moments
        self._samples = estimator.record.samples
        self._correlation_length = estimator.correlation_length
        self._densities = {row.time: row for row in counts.density(estimator)}
        self._unusual_samples = {
            time: self._samples - max(histogram.values())
            for time, histogram in zip(
                estimator.request.times, counts.histograms(estimator), strict=True
            )
        }

    def score(self, name: str, row: Estimate, expected: Prediction) -> float | str:
        """The z-score of one row."""
        if name in ("distribution", "profile"):
            if row.stderr and not self._is_rare(row, expected, 1):
                return (_value(row) - expected.value) / row.stderr
            return self._by_counts(row, expected, 1)
        if not self._moments.has_errors or (row.scatter is None and (row.hits or not row.exposure)):
            return "they have no standard error, which more samples would give"
        if row.exposure:
            clump = self._clump(name, row)
            noise = row.scatter or math.sqrt(clump) / row.exposure
        else:
            clump, noise = 0, row.stderr or row.scatter or 0
        if expected.boundary_effect > noise / 2:
            return "the ends of the segment would show at this precision; a ring has none"
        if row.exposure and self._is_rare(row, expected, clump):
            listed = self._chance_of_a_row(name, row, expected)
            return self._by_counts(row, expected, clump, listed)
        return self._objection(name, row) or self._by_error(row, expected)

    def _clump(self, name: str, row: Estimate) -> float:
        """A generous guess at how many counts come together, since rare ones cannot show it."""
        measured = clump_size((row.scatter or 0) * row.exposure, self._rarer_side(row, row.hits))
        reach = min(self._correlation_length, self._volume)
        if name == "density" and row.trials < math.inf:
            return max(measured, reach)
        if isinstance(row.key, str):
            # Matches overlap along a run of equal sites.
            density = _value(self._densities[row.time])
            rarer = max(min(density, 1 - density), 1 / self._volume)
            run: float = (
                1 / rarer if len(set(row.key) - {"?"}) == 1 and len(row.key) * rarer > 1 else 1
            )
            return max(measured, 2 * reach * run)
        return measured

    def _rarer_side(self, row: Estimate, count: float) -> float:
        return min(count, row.trials - count)

    def _is_rare(self, row: Estimate, expected: Prediction, clump: float) -> bool:
        both = (row.hits, expected.value * row.exposure)
        return min(self._rarer_side(row, count) for count in both) < _ENOUGH_EVENTS * clump

    def _chance_of_a_row(self, name: str, row: Estimate, expected: Prediction) -> float:
        """A large size has a row only because it occurred, so that alone is no surprise.

        Early on, each void has a size of its own, picked from about as many as the size itself.
        """
        is_size = name in ("voids", "clusters") and isinstance(row.key, int)
        if not is_size or (size := int(row.key)) < LARGEST_ABSENT_SIZE:
            return 1.0
        return max(-math.expm1(-expected.value * row.exposure), 1 / size)

    def _by_counts(
        self, row: Estimate, expected: Prediction, clump: float, listed: float = 1.0
    ) -> float:
        """The signed root of the likelihood ratio, for Poisson or binomial counts."""
        slack = 0 if expected.is_exact else _THEORY_NOISE + expected.error
        difference = _value(row) - expected.value
        if abs(difference) <= slack:
            return 0.0
        mean = max(expected.value + math.copysign(slack, difference), 0) * row.exposure
        deviance = special.kl_div(row.hits, mean) + math.log(listed)
        if row.trials < math.inf:
            deviance += special.kl_div(row.exposure - row.hits, max(row.exposure - mean, 0))
        return math.copysign(math.sqrt(max(2 * deviance, 0) / clump), difference)

    def _objection(self, name: str, row: Estimate) -> str | None:
        """Why the measured error would not make a fair test, if it would not."""
        unusual, density = self._unusual_samples[row.time], self._densities[row.time]
        if name == "cumulants":
            needed = _ENOUGH_FOR_CUMULANT[row.key]
            if self._samples < needed or unusual < needed / 10:
                return _TOO_FEW
        # If nearly all samples are alike, the error rests on the few that are not.
        if name in ("density", "cumulants") and unusual < min(_ENOUGH_EVENTS, self._samples // 8):
            return _TOO_FEW
        if name == "correlations":
            rarer = min(_value(density), 1 - _value(density))
            if density.exposure * rarer**2 < _ENOUGH_EVENTS:
                return "too few pairs of the rarer kind of site for a fair test"
            if row.key == 0 and 0.5 - rarer < 20 * (density.stderr or 0):
                return "at density 1/2 the error of C_0 is not normal; the density row tests it"
        return None

    def _by_error(self, row: Estimate, expected: Prediction) -> float | str:
        difference = _value(row) - expected.value
        if not row.stderr:
            return 0.0 if abs(difference) <= _THEORY_NOISE + expected.error else _TOO_FEW
        # Shrunk so that, over the run's error alone, it is measured in both errors together.
        difference *= row.stderr / math.hypot(row.stderr, expected.error)
        ratio, freedom = difference / row.stderr, self._moments.degrees_of_freedom
        linear = row.scatter or 0
        if linear < _NEARLY_LINEAR * row.curvature:
            # Noise of z deviations moves the value by up to linear z + curvature z² / sqrt(2).
            root = math.sqrt(linear**2 + math.sqrt(8) * row.curvature * abs(difference))
            ratio = 2 * difference / (linear + root) if difference else 0.0
        if freedom >= _NORMAL_FREEDOM:
            return ratio
        tail = max(special.stdtr(freedom, -abs(ratio)), 1e-300)
        return math.copysign(special.ndtri(tail), ratio)


def _value(row: Estimate) -> float:
    return row.value or 0.0
