"""Goodness of fit, in standard deviations, so that every test can use the same threshold."""

import math

from scipy import stats

FIVE_SIGMA = 5
_FEWEST_EXPECTED = 20


def _in_sigmas(chi_squared, freedom):
    return stats.norm.isf(stats.chi2.sf(chi_squared, freedom)) if freedom > 0 else 0.0


def misfit(counts, probabilities):
    """How badly counts fit exact probabilities. An impossible outcome is infinitely bad."""
    if any(count and key not in probabilities for key, count in counts.items()):
        return math.inf
    total, cells, observed, expected = sum(counts.values()), [], 0, 0.0
    # Rare outcomes are pooled, rarest first, until chi-squared can be trusted.
    for key in sorted(probabilities, key=probabilities.get):
        observed, expected = observed + counts.get(key, 0), expected + total * probabilities[key]
        if expected >= _FEWEST_EXPECTED:
            cells.append((observed, expected))
            observed, expected = 0, 0.0
    return _in_sigmas(sum((o - e) ** 2 / e for o, e in cells), len(cells) - 1)


def mismatch(first, second):
    """How badly two samples of real numbers fit one law, by Kolmogorov and Smirnov's test."""
    return stats.norm.isf(stats.ks_2samp(first, second, method="asymp").pvalue)
