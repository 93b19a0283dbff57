"""The exact solvers beside the same answers from gmpy2 (GMP) and python-flint (FLINT)."""

import math
from collections.abc import Iterator
from fractions import Fraction

import flint
import gmpy2

import riviera_rs as rv
from riviera_rs import exact
from timing import Row, best_seconds


def gmpy2_triangle(length: int) -> list[str]:
    """P(N, L) at epsilon = 1 as text in lowest terms, like the `exact` column."""
    row = [gmpy2.mpz(0), gmpy2.mpz(1)]
    for sites in range(2, length + 1):
        if sites % 2:
            row.append(row[0])
        for n in range(len(row) - 1, 0, -1):
            row[n] = row[n] * (2 * n) + row[n - 1] * (sites - 2 * n + 2)
    orders = gmpy2.fac(length)
    return [str(gmpy2.mpq(count, orders)) for count in row[1:]]


def flint_splitting(length: int) -> list[str]:
    """P(N, L) at epsilon = 1/2, on integer polynomials (L - 1)! F_L and using the symmetry."""
    z = flint.fmpz_poly([0, 1])
    scaled = [flint.fmpz_poly([1]), z]
    for sites in range(2, length + 1):
        total = flint.fmpz_poly()
        for left in range(1, (sites + 1) // 2):
            right = sites - 1 - left
            ways = math.comb(sites - 3, left - 1) * (1 if left == right else 2)
            total += scaled[left] * ways * scaled[right]
        scaled.append(scaled[-1] + total * (sites - 2))
    orders = flint.fmpz.fac_ui(length - 1)
    return [str(flint.fmpq(count, orders)) for count in scaled[length].coeffs()[1:]]


def gmpy2_mgf(length: int, digits: int) -> gmpy2.mpfr:
    """F(1/2, L) by the quadratic recurrence, using the symmetry."""
    with gmpy2.context(precision=int(digits * 3.33) + 20):
        values = [gmpy2.mpfr(1), gmpy2.exp(0.5)]
        for sites in range(2, length + 1):
            half = sites // 2
            total = 2 * sum(map(gmpy2.mul, values[:half], reversed(values)))
            values.append((total + values[half] ** 2 if sites % 2 else total) / sites)
    return values[length]


def _require(holds: bool) -> None:
    if not holds:
        raise RuntimeError("a baseline and riviera_rs disagree")


def _times(ours: float, theirs: float) -> str:
    return f"{ours * 1e3:.1f} ms against {theirs * 1e3:.1f} ms"


def _table_row(work: str, epsilon: str, length: int, baseline, target: float) -> Row:
    answers = {}
    ours, theirs = best_seconds(
        lambda: answers.update(ours=exact.distribution(rv.Egoistic(epsilon), length)),
        lambda: answers.update(theirs=baseline(length)),
    )
    _require(answers["ours"]["exact"].to_list() == answers["theirs"])
    return Row(work, theirs / ours, target, detail=_times(ours, theirs))


def _sparsest_row() -> Row:
    s = 20_002
    tangent = abs(flint.fmpq.bernoulli(s)) * 2**s * (2**s - 1) / s
    m = exact.sparsest_probability(rv.Egoistic(), s - 1)
    _require(flint.fmpq(m.numerator, m.denominator) * flint.fmpz.fac_ui(s - 1) == tangent)
    ours, theirs = best_seconds(
        lambda: exact.sparsest_probability(rv.Egoistic(), s - 1),
        lambda: flint.fmpq.bernoulli(s),
        repeats=7,
    )
    work = "m_n at n = 10,000, time over FLINT's Bernoulli number alone"
    return Row(work, ours / theirs, 5, detail=_times(ours, theirs), at_most=True)


def _mgf_row() -> Row:
    expected = Fraction(*map(int, gmpy2_mgf(2000, 50).as_integer_ratio()))
    _require(abs(Fraction(exact.mgf(rv.Egoistic(), 2000, "1/2", 50)) / expected - 1) < 1e-49)
    ours, theirs = best_seconds(
        lambda: exact.mgf(rv.Egoistic(), 10**6, "1/2", 50), lambda: gmpy2_mgf(2000, 50)
    )
    work = "F(1/2, 1e6) to 50 digits, against gmpy2 floats at L = 2,000"
    return Row(work, theirs / ours, 1, detail=_times(ours, theirs))


def rows() -> Iterator[Row]:
    yield _table_row("P(N, 3000), epsilon 1, against gmpy2", "1", 3000, gmpy2_triangle, 2)
    yield _table_row("P(N, 200), epsilon 1/2, against FLINT", "1/2", 200, flint_splitting, 1)
    yield _sparsest_row()
    yield _mgf_row()

    uncut = rv.LocalRule({"0?_?0": 1, "1?_?0": 2, "0?_?1": 3, "10_01": 1, "11_01": 1})
    for work, job, target in [
        ("Riviera(1) density, 20 digits", lambda: exact.jamming_density(rv.Riviera(), 20), 60),
        (
            "Riviera(1) density, 1,000 digits",
            lambda: exact.jamming_density(rv.Riviera(), 1000),
            None,
        ),
        ("P(N, 30), Riviera(1)", lambda: exact.distribution(rv.Riviera(), 30), None),
        ("P(N, 20), a general rule", lambda: exact.distribution(uncut, 20), None),
    ]:
        yield Row(work, best_seconds(job, repeats=1)[0], target, " s", at_most=True)
