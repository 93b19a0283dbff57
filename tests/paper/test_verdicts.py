import math
from fractions import Fraction

import pytest

from riviera_rs.paper import wording
from riviera_rs.paper.claims import Check, Claim, digits, exactly, formula, less_than

THIRD = Fraction(1, 3)
FINE, COARSE = Check("", 0.3334, stderr=1e-4), Check("", 0.34, stderr=0.01)


@pytest.mark.parametrize(
    ("printed", "computed", "check", "verdict"),
    [
        (exactly("1/3"), THIRD, FINE, "confirmed"),
        (None, THIRD, FINE, "answered"),
        (exactly("7/20"), THIRD, FINE, "corrected"),
        (exactly("7/20"), THIRD, COARSE, "differs"),
        (exactly("7/20"), Fraction(7, 20), FINE, "unresolved"),
        (None, THIRD, Check("", 0.3339, stderr=1e-4), "unresolved"),
        (None, THIRD, Check("", 0.3339, stderr=1e-4, bias=1e-4), "answered"),
        (None, math.nan, COARSE, "unresolved"),
        (None, THIRD, Check("", math.nan, stderr=1), "unresolved"),
        (None, THIRD, Check("", THIRD + Fraction(1, 10**40)), "unresolved"),
        (formula("", THIRD + Fraction(1, 10**40)), THIRD, Check("", THIRD), "corrected"),
        (formula("", 1 / 3 + 1e-12), THIRD, Check("", THIRD), "confirmed"),
        (formula("", 1 / 3 + 1e-9), THIRD, Check("", THIRD), "corrected"),
        (less_than("0.34"), THIRD, FINE, "confirmed"),
        (less_than("0.33"), THIRD, FINE, "corrected"),
    ],
)
def test_the_verdict_follows_from_the_three_numbers(printed, computed, check, verdict):
    assert Claim("", "", printed, computed, check).verdict == verdict


def test_our_own_closed_form_is_checked_too():
    assert Claim("", "", None, THIRD, FINE, exactly("1/3")).verdict == "answered"
    assert Claim("", "", None, THIRD, FINE, exactly("2/3")).verdict == "unresolved"


@pytest.mark.parametrize("sign", ["", "-"])
def test_a_printed_decimal_may_be_rounded_or_cut_off_but_no_more(sign):
    value = Fraction(f"{sign}2/3")
    allowed = [last for last in range(10) if digits(f"{sign}0.66{last}").allows(value, 0)]
    assert allowed == [6, 7]


def test_scaling_a_check_scales_its_errors():
    assert Check("m", 0.25, 0.5, 2).scaled(-2, 1) == Check("m", 0.5, 1, 4)


def test_numbers_show_no_more_digits_than_are_known():
    assert wording.number(-1e-19) == "0.0000000000"
    assert wording.number(Fraction(-1622, 2027025)) == "-1622/2027025"
    assert wording.measurement(Check("", 0.123456, stderr=0.00234)) == "0.1235 ± 0.0023"
    assert wording.measurement(Check("", 0.0, stderr=1e-9)) == "0 ± 1e-09"
