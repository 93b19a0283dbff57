"""Gap densities and coverage from the amplitude. The width is 1.

A gap is live while it can take a house, and its excess is its size less 1 + clearance. Other
gaps are final. Each is the child of a live gap, so counting them takes the exposure of live
gaps: their density integrated over time.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import exp1

from .amplitude import SETTLED, START, Amplitude, crowding
from .panels import Floats, Panels, doublings

# Below this excess only the filling rate varies, so integrals have a closed form.
_NARROW = 2.0**-60

# Clearances between two whole numbers share an integration, which makes a sweep over them quick.
amplitude_down_to = lru_cache(maxsize=4)(Amplitude)


class Gaps:
    """The solution for one clearance, at any time up to and including infinity."""

    def __init__(self, clearance: float) -> None:
        self._clearance = clearance
        self._amplitude = amplitude_down_to(max(math.ceil(clearance), 1))
        self.kinks = clearance - np.arange(clearance)

        self._clock = Panels(doublings(START / 2, SETTLED), 0)
        top = max(clearance, 1)
        self._mesh = Panels(doublings(_NARROW, top), self.kinks, within=(_NARROW, top))
        times, excesses = self._clock.nodes, self._mesh.nodes
        self._rates = self._rate(excesses)
        self._live = self.live(excesses, times).T
        self._live_when_settled = self.live(excesses, np.array([SETTLED]))

        # Gaps beyond the mesh are distributed exponentially, and are gone once settled.
        top_rate = top + clearance
        fits = crowding(times) * np.exp(-top_rate * times)
        self._beyond_mesh = fits * times
        self._building = self._live @ (self._mesh.weights * self._rates)
        self._building += fits * (1 + top_rate * times)

    def _rate(self, excesses: Floats) -> Floats:
        return excesses + np.minimum(excesses, self._clearance)

    def live(self, excesses: Floats, times: Floats) -> Floats:
        """The density of live gaps, [excess, time]."""
        early = np.clip(times, START, SETTLED)
        scale = np.minimum(times, SETTLED) ** 2 * crowding(early)
        survival = np.exp(-_product(self._rate(excesses), times))
        return scale * self._amplitude(self._clearance - excesses, times) * survival

    def final(self, excesses: Floats, times: Floats) -> Floats:
        """The density of final gaps whose parents must exceed each excess, [excess, time]."""
        early = np.clip(times, START, SETTLED)
        exposure = self._clock.integrate(self._live, early).T + self._late_exposure(times)
        below = self._mesh.integrate(exposure, np.maximum(excesses, _NARROW))
        total = self._mesh.weights @ exposure + self._clock.integrate(self._beyond_mesh, early)
        above: Floats = total - below
        narrow, late = excesses < _NARROW, times > SETTLED
        above[np.ix_(narrow, late)] += self._narrow_exposure(excesses[narrow], times[late])
        return 2 * above * (np.minimum(times, START) / START) ** 2

    def coverage(self, times: Floats) -> Floats:
        """The covered fraction: the rate of building, integrated over time."""
        early = self._clock.integrate(self._building, np.clip(times, START, SETTLED))
        late = (self._mesh.weights * self._rates) @ self._late_exposure(times)
        covered: Floats = early * (np.minimum(times, START) / START) + late
        return covered

    def _late_exposure(self, times: Floats) -> Floats:
        """Exposure since settling, [node, time]: live gaps only decay, as none are born."""
        filled = -np.expm1(-_product(self._rates, np.maximum(times - SETTLED, 0)))
        return self._live_when_settled * filled / self._rates[:, None]

    def _narrow_exposure(self, excesses: Floats, times: Floats) -> Floats:
        """Exposure between each excess and the mesh, which holds the logarithmic peak."""
        end = np.full_like(excesses, _NARROW)
        kink = np.clip(self._clearance, excesses, end)
        low, middle, high = (self._rate(excess) for excess in (excesses, kink, end))
        # The rate grows twice as fast with the excess below the kink as above it.
        integral = _lifetimes(low, middle, times) / 2 + _lifetimes(middle, high, times)
        return self.live(np.zeros(1), np.array([SETTLED])) * integral


def _product(rates: Floats, times: Floats) -> Floats:
    """rate * time, [rate, time]. A rate of 0 does nothing even in infinite time."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where((rates[:, None] == 0) | (times == 0), 0, np.outer(rates, times))


def _lifetimes(lows: Floats, highs: Floats, times: Floats) -> Floats:
    """The integral of (1 - exp(-rate * t)) / rate between two rates, [rate, time]."""

    def antiderivative(rates: Floats) -> Floats:
        decay = _product(rates, times)
        at_zero = -np.euler_gamma - np.log(times)
        return np.where(decay < 1e-17, at_zero, np.log(rates)[:, None] + exp1(decay))

    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where((lows < highs)[:, None], antiderivative(highs) - antiderivative(lows), 0)
