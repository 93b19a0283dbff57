"""From a generating function in `lam` to a function of the density."""

import math
from collections.abc import Callable
from fractions import Fraction

from scipy.optimize import minimize_scalar

# Generating functions near their asymptotes at least as fast as exp(-|lam| / 6).
_FAR = 240.0
# A density such as 2/3 arrives rounded, and still means the end of the range.
_ROUNDING = 2.0**-52


def transform(
    function: Callable[[float], float],
    empty: float,
    fewest: Fraction,
    most: Fraction,
    lowest: float = -_FAR,
) -> float:
    """The supremum of lam * empty - function(lam), for a convex function.

    Its slope runs from `fewest` to `most`, and passes `empty` at a lam above `lowest`.
    """
    for end, lam in ((fewest, -_FAR), (most, _FAR)):
        if abs(empty - end) <= (_ROUNDING if 0 < end < 1 else 0):
            return lam * end - function(lam)
    if not fewest < empty < most:
        return math.inf

    def deficit(stretched: float) -> float:
        lam = math.sinh(stretched)
        return function(lam) - lam * empty

    bounds = math.asinh(lowest), math.asinh(_FAR)
    best = minimize_scalar(deficit, bounds=bounds, method="bounded", options={"xatol": 1e-9})
    return -float(best.fun)
