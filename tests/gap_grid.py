"""The continuum model's gap equations on a plain grid, extrapolated to zero spacing.

The width is 1. Nothing here uses the package's theory, so it can judge it.
"""

from math import comb

import numpy as np
from scipy.integrate import cumulative_trapezoid, solve_ivp


def extrapolate(solve, steps=(4, 8, 16, 32)):
    """Richardson's method, for `solve(steps per unit)` with errors in even powers of the step."""
    powers = np.vander(1 / np.array(steps) ** 2, increasing=True)
    return np.linalg.solve(powers, np.array([solve(n) for n in steps]))[0]


def _evolve(slope, start, time):
    return solve_ivp(slope, (0, time), start, method="DOP853", rtol=1e-12, atol=1e-14).y[:, -1]


def _filling_rates(sizes, clearance):
    return np.clip(np.minimum(sizes - 1, 2 * (sizes - 1 - clearance)), 0, None)


def density(clearance, time, n):
    """The slope of the mean house count against the size of a finite gap, which is soon linear."""
    shade = round(clearance * n)
    rooms = np.arange(8 * shade + 14 * n)
    rates = _filling_rates(1 + rooms / n, clearance)

    def slope(_, means):
        # A house leaves a gap a on its left; it is refused if room - clearance <= a <= clearance.
        below = cumulative_trapezoid(np.append(np.zeros(n), means), dx=1 / n, initial=0)
        refused = below[np.minimum(rooms, shade)] - below[np.clip(rooms - shade, 0, shade)]
        return rates * (1 - means) + 2 * (below[rooms] - refused)

    means = _evolve(slope, np.zeros(len(rooms)), time)
    return means[-1] - means[-1 - n]


def voids(clearance, time, sizes, n):
    """The forward equation on gaps up to 1 + 2 * clearance, fed by exponential longer ones."""
    shade = round(clearance * n)
    points = np.arange(n + 2 * shade + 1)
    rates = _filling_rates(points / n, clearance)
    parents = points + n + np.where(points <= shade, shade, 0)

    def slope(t, state):
        gaps, fits = state[:-1], state[-1]
        longer = np.zeros(len(points) + n + shade)
        longer[: len(points)] = cumulative_trapezoid(gaps[::-1], dx=1 / n, initial=0)[::-1]
        longer = longer[parents] + t * fits * np.exp(-t * (np.maximum(parents, points[-1]) / n - 1))
        crowding = -2 * fits * (-np.expm1(-t) / t if t else 1)
        return np.append(2 * longer - rates * gaps, crowding)

    gaps = _evolve(slope, np.append(np.zeros(len(points)), 1), time)
    return gaps[np.rint(np.array(sizes) * n).astype(int)]


def jammed_cumulants(clearance, order, n):
    """Slopes of the cumulants of a finite gap's house count, from a recurrence for its moments."""
    shade = round(clearance * n)
    last = 10 * shade + 20 * n
    # The count jumps where the first house fits, so each point holds a limit from either side.
    below, above = np.zeros((2, last + 1, order + 1))
    below[:, 0] = above[:, 0] = 1
    above[n + shade] = 1
    for size in range(n + shade + 1, last + 1):
        room = size - n
        cells = np.arange(room)
        cells = cells[(cells >= shade) | (room - cells > shade)]
        joint = above[cells].T @ below[room - cells] / len(cells)
        both = [sum(comb(k, j) * joint[j, k - j] for j in range(k + 1)) for k in range(order + 1)]
        moments = [sum(comb(k, j) * both[j] for j in range(k + 1)) for k in range(order + 1)]
        below[size] = above[size] = moments
    return _cumulants(below[last]) - _cumulants(below[last - n])


def _cumulants(moments):
    found = []
    for k in range(1, len(moments)):
        known = sum(comb(k - 1, j - 1) * found[j - 1] * moments[k - j] for j in range(1, k))
        found.append(moments[k] - known)
    return np.array(found)
