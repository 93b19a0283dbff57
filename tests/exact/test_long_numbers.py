import operator
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import riviera_rs as rv
from riviera_rs import exact

LONG = exact.to_fraction(f"{'7' * 5000}/1{'0' * 4999}")
BINARY = [operator.add, operator.sub, operator.mul, operator.truediv, operator.mod]


@pytest.mark.parametrize("other", [3000, np.int64(3), Fraction(2, 3), LONG], ids=type)
@pytest.mark.parametrize("operation", BINARY)
def test_arithmetic_on_a_long_result_prints(operation, other):
    plain = Fraction(int(other.numerator), int(other.denominator))
    assert exact.to_fraction(str(operation(LONG, other))) == operation(Fraction(LONG), plain)
    assert exact.to_fraction(str(operation(other, LONG))) == operation(plain, Fraction(LONG))


@pytest.mark.parametrize(
    "function",
    [
        operator.neg,
        operator.pos,
        abs,
        lambda x: x**-2,
        lambda x: round(x, 4500),
        lambda x: divmod(x, 2)[1],
        lambda x: sum([x, 1, x]),
    ],
)
def test_so_do_other_operations(function):
    assert exact.to_fraction(str(function(LONG))) == function(Fraction(LONG))


def test_floats_and_integers_stay_what_they_are():
    assert (LONG * 1.0, round(LONG), LONG // 1) == (70 / 9, 8, 7)


def test_to_fraction_reads_the_column_of_mgf():
    for lam in ("1/2", -3):
        for text in exact.by_length(rv.Egoistic(), "mgf", [0, 5, 10**5], lam=lam)["exact"]:
            assert exact.to_fraction(text) == Fraction(Decimal(text))
    assert exact.to_fraction(Decimal("-1.25")) == Fraction(-5, 4)
    assert str(exact.to_fraction("1E+5000")) == "1" + "0" * 5000


@pytest.mark.parametrize("text", ["1E+10000001", "1e-" + "9" * 5000], ids=len)
def test_a_decimal_too_long_to_write_out_is_refused(text):
    with pytest.raises(ValueError, match="exponent"):
        exact.to_fraction(text)
