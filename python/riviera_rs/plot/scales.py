"""Where the keys and values of a table go on the axes."""

import math

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from .. import _frames
from .labels import literal

_LONGEST_WORD = 24
_MOST_WORDS = 32
# Theory's absolute error: smaller values may be noise, so they do not decide the scale.
_NOISE = 1e-11
_LARGEST_EXPONENT = 200


class KeyAxis:
    """Lays out one key. Words get a slot each, and infinity a place past the finite values."""

    def __init__(self, keys: pl.Series) -> None:
        self._keys = _frames.distinct(keys)
        self._slots: dict[object, float] = {}
        self._is_log = False
        self._infinity = 1.0
        if not keys.dtype.is_numeric():
            self._slots = {word: slot for slot, word in enumerate(self._keys)}
            return
        numbers = self._keys.cast(pl.Float64).to_numpy()
        self._finite = numbers[np.isfinite(numbers)]
        if len(self._finite):
            low, high = float(self._finite[0]), float(self._finite[-1])
            self._is_log = is_logarithmic(self._finite)
            if self._is_log:
                self._infinity = high * (high / low) ** 0.15
            else:
                self._infinity = high + 0.15 * (high - low or high or 1)

    def place(self, keys: pl.Series) -> NDArray[np.float64]:
        """The coordinate of each key."""
        if self._slots:
            return np.array([self._slots[word] for word in keys], dtype=float)
        return np.asarray(keys.cast(pl.Float64).to_numpy().clip(max=self._infinity), float)

    def set_scale(self, ax: Axes) -> None:
        """Call before drawing."""
        if self._is_log:
            ax.set_xscale("log")

    def set_ticks(self, ax: Axes) -> None:
        """Call after drawing."""
        if self._slots:
            words = [_shortened(str(word)) for word in self._slots]
            crowded = len(words) > 1 and len("".join(words)) > 30
            step = math.ceil(len(words) / _MOST_WORDS)
            ax.set_xticks(range(0, len(words), step), words[::step], rotation=90 * crowded)
            ax.set_xlim(-0.5, len(words) - 0.5)
        elif self._keys[-1] == math.inf:
            low, high = self._finite[[0, -1]] if len(self._finite) else (1, 0)
            # The locator's tick at the last key can be a rounding error beyond it.
            ticks = [t for t in ax.get_xticks() if low * (1 - 1e-9) <= t <= high * (1 + 1e-9)]
            ticks = ticks if len(ticks) > 1 else list(self._finite)
            ax.set_xticks([*ticks, self._infinity], [*(f"{tick:g}" for tick in ticks), "∞"])
            ax.set_xticks([], minor=True)
        elif self._keys.dtype.is_integer() and not self._is_log:
            whole = MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
            ax.xaxis.set_major_locator(whole)


def _shortened(word: str) -> str:
    return literal(word if len(word) <= _LONGEST_WORD else word[: _LONGEST_WORD - 1] + "…")


def is_logarithmic(keys: NDArray[np.float64]) -> bool:
    """Whether sorted keys crowd at the low end. Evenly spaced ones do not, however far they go."""
    return bool(keys[0] > 0 and keys[-1] >= 100 * keys[0] and np.median(keys) < keys[-1] / 5)


def wants_log(table: pl.DataFrame, x: str) -> bool:
    """Whether the values are positive and span decades, other than those of a distribution."""
    if x not in ("size", "length", "order", "pattern", "houses"):
        return False
    values = table["value"].cast(pl.Float64).drop_nulls().to_numpy()
    if x == "houses" and values.max(initial=0) <= 1:
        return False
    if "log10" in table.columns:
        exponents = _exponents(table)
        return bool(len(exponents) and not np.signbit(values).any() and np.ptp(exponents) > 3)
    shown = values[np.isfinite(values) & (np.abs(values) > _NOISE)]
    return len(shown) > 1 and shown.min() > 0 and shown.max() > 1000 * shown.min()


def exceeds_floats(table: pl.DataFrame, log: bool) -> bool:
    """Whether exact values lie beyond what this kind of axis can hold."""
    if "log10" not in table.columns or not len(exponents := _exponents(table)):
        return False
    extreme = np.abs(exponents).max() if log else abs(exponents.max())
    return bool(extreme > _LARGEST_EXPONENT)


def _exponents(table: pl.DataFrame) -> NDArray[np.float64]:
    exponents: NDArray[np.float64] = table["log10"].to_numpy()
    return exponents[np.isfinite(exponents)]
