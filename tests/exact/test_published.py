"""Values from the OEIS (by sequence number) and from P. L. Krapivsky, arXiv:2606.16791."""

import math
from decimal import Decimal
from fractions import Fraction

import pytest

import riviera_rs as rv
from riviera_rs import exact


def total(table):
    return sum(map(int, table["exact"]))


def test_permutations_by_peaks_a008303():
    table = exact.distribution(rv.Egoistic(), 10)
    counts = [Fraction(text) * math.factorial(10) for text in table["exact"]]
    assert counts == [512, 128512, 1304832, 1841152, 353792]


def test_tangent_numbers_a000182():
    table = exact.by_length(rv.Egoistic(), "sparsest_probability", range(1, 16, 2))
    tangents = [Fraction(text) * math.factorial(length) for length, _, text, _ in table.rows()]
    assert tangents == [1, 2, 16, 272, 7936, 353792, 22368256, 1903757312]


@pytest.mark.parametrize(
    ("boundary", "resistant_to", "expected"),
    [
        ("open", (), [1, 1, 3, 3, 4, 6, 9, 12, 16, 24, 33, 46, 64, 91]),
        ("closed", (), [1, 2, 2, 4, 4, 7, 9, 13, 18, 25, 36]),
        ("open", ("predators", "altruists"), [1, 1, 0, 2, 1, 1, 3, 1, 3, 4, 2, 6, 5, 5, 10]),
    ],
    ids=["A080013", "A253412", "A052920"],
)
def test_riviera_counts(boundary, resistant_to, expected):
    for length, count in enumerate(expected, 1):
        table = exact.jammed_counts(rv.Riviera(), length, resistant_to, boundary=boundary)
        assert total(table) == count


def test_riviera_counts_peak_at_the_published_density():
    table = exact.jammed_counts(rv.Riviera(), 1000, boundary="ring")
    mean = Fraction(sum(houses * int(text) for houses, _, text, _ in table.rows()), total(table))
    assert float(mean / 1000) == pytest.approx(0.577203, abs=1e-6)


def test_egoistic_counts_are_fibonacci_numbers_less_one():
    fibonacci = [0, 1]
    while len(fibonacci) < 1003:
        fibonacci.append(sum(fibonacci[-2:]))
    for length in (1, 2, 7, 1000):
        assert total(exact.jammed_counts(rv.Egoistic("1/3"), length)) == fibonacci[length + 2] - 1


def test_fano_factors():
    # The paper's table prints the seventh with the opposite sign.
    assert exact.fano_factors(rv.Egoistic(), math.inf, 10)["exact"].to_list() == [
        *("1", "2/15", "-2/315", "-22/1575", "2/1485", "94442/14189175", "-1622/2027025"),
        *("-3581702/516891375", "196599626/206239658625", "47221599182/3781060408125"),
    ]


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (rv.Riviera(), "0.600385"),
        (rv.Kmer(2), "0.864664716763387308"),  # A219863
        (rv.Kmer(3), "0.823652963177338337"),  # A307154
    ],
    ids=repr,
)
def test_jamming_densities(model, expected):
    assert exact.jamming_density(model, len(expected) - 2) == Decimal(expected)


def test_long_kmers_approach_renyi_parking_a050996():
    density = {k: float(exact.jamming_density(rv.Kmer(k))) for k in (250, 500, 1000)}
    extrapolated = (8 * density[1000] - 6 * density[500] + density[250]) / 3
    assert extrapolated == pytest.approx(0.747597920253411435, abs=1e-9)


@pytest.mark.parametrize(("k", "integer"), [(1, 2), (2, 21), (3, 276), (4, 4370), (5, 81030)])
def test_half_integer_epsilon(k, integer):
    empty = (math.factorial(k + 2) * math.exp(k) - 8 * integer) / k ** (k + 3)
    density = exact.jamming_density(rv.Egoistic(1 + k / 2))
    assert float(density) == pytest.approx(1 - empty, abs=1e-13)
