"""Cumulants of the number of houses in the jammed state. The width is 1.

F(x) = E[exp(lam * houses)] for a gap x grows as exp(U(lam) x), so U is the pole of its Laplace
transform, which obeys a Riccati equation. docs/methods-theory.md has the derivation.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.special import factorial

from .panels import NODES, Floats, Panels

Complexes: TypeAlias = NDArray[np.complex128]

# A smaller circle magnifies rounding error. One of 0.8 is too large at a clearance of 100.
_RADIUS = 0.5
_POINTS = 48


def jammed_cumulants(clearance: float, order: int) -> Floats:
    """Derivatives 1 to `order` of U at 0, by Cauchy's formula on a circle."""
    half_circle = _RADIUS * np.exp(2j * np.pi * np.arange(_POINTS // 2 + 1) / _POINTS)
    series = np.fft.hfft(_growth_rates(clearance, np.exp(half_circle)), _POINTS) / _POINTS
    orders = np.arange(1, order + 1)
    derivatives: Floats = series[orders] * factorial(orders) / _RADIUS**orders
    return derivatives


def _growth_rates(clearance: float, z: Complexes) -> Complexes:
    """U for each z = exp(lam): the p at which the reciprocal h of the transform reaches 0."""
    # The room is a gap less 1. Up to `known`, a house leaves at most one live gap.
    reach = max(clearance, 1)
    known = clearance + reach
    kinks = clearance + np.arange(reach)
    mesh = Panels(np.linspace(0, known, 5), kinks, 2 * clearance)
    rooms = mesh.nodes
    generating = np.ones((len(rooms), len(z)), complex)
    live = rooms > clearance
    generating[live] = _one_sided(rooms[live] - clearance, math.ceil(reach), z)
    forbidden = np.clip(2 * clearance - rooms, 0, rooms)
    defect = (mesh.weights * forbidden)[:, None] * (generating - z)

    # At so large a p, longer gaps add nothing to the transform.
    first_p = 50 / known
    first_h = 1 / ((mesh.weights * np.exp(-first_p * rooms)) @ generating)

    def slope(fraction: float, p: Complexes) -> Complexes:
        h = fraction * first_h
        splitting = z * (np.exp(-p) - h * np.expm1(-p) / p) ** 2
        correction = h**2 * (defect * np.exp(-np.outer(rooms, p))).sum(axis=0)
        dp: Complexes = first_h / (splitting + correction)
        return dp

    start = np.full_like(z, first_p)
    solution = solve_ivp(slope, (1, 0), start, method="DOP853", rtol=3e-14, atol=1e-18)
    if not solution.success:
        raise ArithmeticError(f"the Riccati equation could not be integrated: {solution.message}")
    return solution.y[:, -1]


def _one_sided(excesses: Floats, panels: int, z: Complexes) -> Complexes:
    """F, [excess, z], for gaps in which a house leaves at most one live gap.

    Its excess is uniform from -1 to u - 1, so F(u) = z (1 + integral of F up to u - 1) / u.
    """
    unit = Panels(0, 1)
    pieces = [np.tile(z, (NODES, 1))]
    before = np.ones_like(z)
    for panel in range(1, panels):
        running = before + unit.integrate(pieces[-1], unit.nodes)
        before = before + unit.weights @ pieces[-1]
        pieces.append(z * running / (panel + unit.nodes)[:, None])
    return Panels(np.arange(panels + 1)).interpolate(np.vstack(pieces), excesses)
