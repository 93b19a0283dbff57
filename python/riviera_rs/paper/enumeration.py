"""Brute force over small systems, written from the rules and sharing nothing with the solvers."""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from itertools import permutations
from math import comb, factorial


@cache
def jammed_words(length: int) -> dict[str, Fraction]:
    """The chance of each final state of a closed segment at epsilon = 1."""
    jammed = {}
    words = {"0" * length: Fraction(1)}
    while words:
        later: dict[str, Fraction] = defaultdict(Fraction)
        for word, chance in words.items():
            walled = f"1{word}1"
            sites = [i for i in range(length) if walled[i : i + 3] in ("000", "001", "100")]
            if not sites:
                jammed[word] = chance
            for site in sites:
                later[word[:site] + "1" + word[site + 1 :]] += chance / len(sites)
        words = later
    return jammed


def empty_site_chances(length: int) -> dict[int, Fraction]:
    """The chance of each final number of empty sites on a closed segment at epsilon = 1.

    It counts all orders of the sites, grouped by the first house, and so reaches further than
    `jammed_words`.
    """
    return {empty: Fraction(n, factorial(length)) for empty, n in _orders(length).items()}


@cache
def _orders(length: int) -> Counter[int]:
    if length < 2:
        return Counter({length: 1})
    orders: Counter[int] = Counter()
    for left in range(length):
        interleavings = comb(length - 1, left)
        for empty_left, ways_left in _orders(left).items():
            for empty_right, ways_right in _orders(length - 1 - left).items():
                orders[empty_left + empty_right] += interleavings * ways_left * ways_right
    return orders


def cumulants(length: int, order: int) -> list[Fraction]:
    """The cumulants of `empty_site_chances`, from the first to this order."""
    chances = empty_site_chances(length)
    moments = [sum(p * empty**n for empty, p in chances.items()) for n in range(order + 1)]
    found: list[Fraction] = []
    for n in range(1, order + 1):
        lower = sum(comb(n - 1, k - 1) * found[k - 1] * moments[n - k] for k in range(1, n))
        found.append(Fraction(moments[n] - lower))
    return found


def word_chance(word: str, tau: Fraction) -> Fraction:
    """The chance of a word on the infinite lattice at epsilon = 1.

    By then each site has been tried with chance tau, in a random order, and a site that failed
    once fails for ever. A ring with two more sites than the word is as good as an infinite one.
    """
    length = len(word) + 2
    return Fraction(
        sum(
            Fraction(orders, factorial(tried)) * tau**tried * (1 - tau) ** (length - tried)
            for tried, orders in _orders_giving(word, length).items()
        )
    )


@cache
def _orders_giving(word: str, length: int) -> Counter[int]:
    matches: Counter[int] = Counter()
    for tried in range(length + 1):
        for order in permutations(range(length), tried):
            ring = ["0"] * length
            for site in order:
                if "0" in (ring[site - 1], ring[(site + 1) % length]):
                    ring[site] = "1"
            matches[tried] += "".join(ring).startswith(word)
    return matches
