"""The page's own checks, against the test suite's enumeration and the master equation."""

import math
from collections import Counter
from fractions import Fraction

import pytest

import riviera_rs as rv
from enumeration import jammed_probabilities, probabilities_at
from riviera_rs.paper import enumeration
from riviera_rs.paper.sections.rates import integer_from_sum


@pytest.mark.parametrize("length", range(1, 10))
def test_final_states_and_their_empty_sites(length):
    expected = jammed_probabilities(rv.Egoistic(), length, "closed")
    by_empty = Counter()
    for word, chance in expected.items():
        by_empty[word.count("0")] += chance
    assert enumeration.jammed_words(length) == expected
    assert enumeration.empty_site_chances(length) == by_empty


def test_cumulants_of_a_coin():
    # Three sites keep two empty with chance 1/3, and otherwise one.
    assert enumeration.cumulants(3, 4) == [Fraction(n) for n in ("4/3", "2/9", "2/27", "-2/27")]


@pytest.mark.parametrize("word", ["0", "010", "0110", "10101"])
def test_words_agree_with_a_longer_ring(word):
    states = probabilities_at(rv.Egoistic(), 9, "ring", math.log(3))
    expected = sum(chance for state, chance in states.items() if state.startswith(word))
    assert enumeration.word_chance(word, Fraction(2, 3)) == pytest.approx(expected, abs=1e-12)


def test_the_manuals_proof_that_a_k_is_whole():
    for k in range(1, 200):
        tail = sum(math.perm(k + 2, i) * k ** (k + 2 - i) for i in range(4, k + 3))
        assert 8 * integer_from_sum(k) == 4 * k**k * (k + 1) ** 2 + tail
        assert integer_from_sum(k).denominator == 1
