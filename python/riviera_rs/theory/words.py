"""The equation of a word's probability, for rules in which two empty sites shield.

Words are made of 0, 1 and ?. A `|` at an end is a site held empty for ever. While two adjacent
sites stay empty, each side evolves as if the other's first site were such a pin, so
P(u00v) = P(u0|) P(|0v). Only words without 00 therefore need an equation.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

Term: TypeAlias = tuple[float, list[str]]

_REACH = 2
_MARGIN = "?" * _REACH


class Equation(NamedTuple):
    """dP/dt = sum of terms - decay * P, or P = sum of terms if `decay` is None.

    A term is a positive coefficient and the words whose probabilities it multiplies.
    """

    terms: list[Term]
    decay: float | None


def factors(word: str) -> list[str]:
    """The independent parts of a word, each in one spelling for it and its mirror image."""
    parts = word.strip("?").replace("00", "0| |0").replace("00", "0| |0").split()
    return [min(part, part[::-1]) for part in parts]


class WordEquations:
    """The equations of a mirror-symmetric rule, given as rates of patterns such as `01_0`."""

    def __init__(self, rates: Mapping[str, float]) -> None:
        self._moves = [
            (
                rate,
                {at - pattern.index("_"): site for at, site in enumerate(pattern) if site != "_"},
            )
            for pattern, rate in rates.items()
            if rate > 0
        ]
        self._known_moves: dict[str, list[tuple[float, str]]] = {}

    def equation(self, word: str) -> Equation:
        """The equation of a word without 00."""
        padded = _MARGIN + word + _MARGIN
        gains, decay = [], 0.0
        for start, site in enumerate(word):
            if site in "?|":
                continue
            end = start + 2 * _REACH + 1
            window = padded[start:end]
            for rate, before in self._moves_at_centre(window):
                if site == "1":
                    gains.append((rate, padded[:start] + before + padded[end:]))
                elif before == window:
                    decay += rate
                else:
                    # Summing over the unknown site keeps every term positive.
                    unknown = start + _nearest_difference(window, before)
                    cases = [padded[:unknown] + case + padded[unknown + 1 :] for case in "01"]
                    return Equation([(1, factors(case)) for case in cases], None)
        return Equation([(rate, factors(before)) for rate, before in gains], decay)

    def _moves_at_centre(self, window: str) -> list[tuple[float, str]]:
        """The rate of each move that could fill the centre, and the window just before it."""
        if window not in self._known_moves:
            self._known_moves[window] = [
                (rate, _overlay(window, {**needs, 0: "0"}))
                for rate, needs in self._moves
                if all(
                    window[_REACH + offset].replace("|", "0") in ("?", site)
                    for offset, site in needs.items()
                )
            ]
        return self._known_moves[window]


def _overlay(window: str, sites: Mapping[int, str]) -> str:
    return "".join(
        old if old == "|" else sites.get(offset, old) for offset, old in enumerate(window, -_REACH)
    )


def _nearest_difference(window: str, other: str) -> int:
    differences = (at for at in range(len(window)) if window[at] != other[at])
    return min(differences, key=lambda at: abs(at - _REACH))
