"""The entropy of the jammed configurations that a model can reach from an empty lattice.

Each such configuration is a sequence of blocks, in exactly one way.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import entr

from ..models import Structure
from .growth import first_root, log_sum
from .legendre import transform
from .mesh import Floats
from .splitting import splitting


class Block(NamedTuple):
    """A word, into which the word `repeated` may go any number of times."""

    word: str
    repeated: str = ""


_ISOLATED_EMPTY_SITES = [Block("1"), Block("10")]


def jammed_blocks(structure: Structure) -> list[Block] | None:
    """The blocks of a model, if they are known."""
    if structure.family == "kmer":
        return [Block("1" * structure.k + "0" * gap) for gap in range(structure.k)]
    if structure.family == "covering":
        # Beside a long void any house can be the last built, so every short gap is reachable.
        return [Block("1" + "0" * gap) for gap in range(structure.k)]
    if structure.family not in ("riviera", "cooperative"):
        return None
    alone, beside = structure.rates[:2]
    if alone == 0:
        return [Block("0")]
    if structure.family == "cooperative":
        return _cooperative_blocks(structure)
    if alone == beside or "+0" not in (alone, beside):
        return [Block("10"), Block("110", repeated="1100")]
    if beside == "+0":
        # Each 11 grew into a void that is now one site, so between two 00 stands a lone house.
        return [Block("10"), Block("110"), Block("110011010", repeated="110")]
    return None


def _cooperative_blocks(structure: Structure) -> list[Block]:
    model = splitting(structure, Fraction(0))
    if model.most == 0:
        return [Block("1")]
    if model.double == 2:
        return [Block("10" if model.single else "11"), Block("100")]
    if model.epsilon:
        return _ISOLATED_EMPTY_SITES
    # A 111 grew into both its voids, so a lone house stands before the next 111.
    return [Block("10"), Block("110"), Block("111010", repeated="110")]


def entropy_function(blocks: list[Block]) -> Callable[[float], float]:
    """The log of the number of configurations per site at a density; -inf if there are none."""
    if blocks == _ISOLATED_EMPTY_SITES:
        return _binomial_entropy
    shares = [Fraction(word.count("0"), len(word)) for block in blocks for word in block if word]
    counts = np.array([[(word.count("0"), len(word)) for word in block] for block in blocks], float)
    fewest, most = min(shares), max(shares)
    growth = partial(_growth, counts, float(fewest), float(most))

    def entropy(density: float) -> float:
        value = -transform(growth, 1 - density, fewest, most)
        return value if math.isinf(value) else max(0.0, value)

    return entropy


def _binomial_entropy(density: float) -> float:
    if density < 0.5:
        return -math.inf
    return float(entr(1 - density) + entr(2 * density - 1) - entr(density)) + 0.0


def _growth(counts: Floats, fewest: float, most: float, lam: float) -> float:
    """The rate at which the sum of exp(lam * empty sites) over configurations grows per site."""
    repeats = counts[:, 1, 1] > 0

    def margin(trial: float) -> float:
        logs, repeated = (counts @ (lam, -trial)).T
        if np.any(repeated[repeats] >= 0):
            return -1
        logs[repeats] -= np.log(-np.expm1(repeated[repeats]))
        return -log_sum(logs)

    low, high = sorted((lam * fewest, lam * most))
    return first_root(margin, low, high + math.log(2))
