"""Section IV: pair correlations and neighbouring clusters at epsilon = 1."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from ... import exact
from ...models import Egoistic
from ..claims import Claim, Statement, exactly, formula
from ..experiments import Experiments, averaged, measured
from .clusters import TAU, TIME

TITLE = "Pair correlations (Section IV)"

_MODEL = Egoistic()
_FURTHEST = 8
_NEIGHBOURS = ((1, 1), (1, 2), (1, 3), (2, 2), (2, 3), (3, 3), (1, 1, 1))

_chance = partial(exact.pattern, _MODEL)


def claims(experiments: Experiments) -> Iterator[Claim]:
    """The correlations, then the words that the paper builds them from."""
    yield from _correlations(experiments)
    yield from _sums(experiments)
    yield from _words(experiments)


def _correlations(experiments: Experiments) -> Iterator[Claim]:
    run = experiments.ring(
        _MODEL, 3e9, times=(TIME, math.inf), observe="correlations", max_distance=_FURTHEST
    )
    printed = {0: "2/9", 1: "-1/9", 2: "1/45", 3: "0"}
    for j in range(_FURTHEST + 1):
        check = measured(run, "correlations", time=math.inf, distance=j)
        if j in printed:
            yield Claim("Eqs. (39), (40)", f"C_{j}", exactly(printed[j]), _correlation(j), check)
        else:
            yield Claim("Sec. IV", f"C_{j}", None, _correlation(j), check)
    closed_forms = {
        1: formula("-τ^3(τ^3 - 6τ + 6)/9", -(TAU**3) * (TAU**3 - 6 * TAU + 6) / 9),
        2: formula("τ^5(6 - 5τ)/45", TAU**5 * (6 - 5 * TAU) / 45),
    }
    for j in range(1, 5):
        check = measured(run, "correlations", time=TIME, distance=j)
        computed = _correlation(j, TAU)
        yield Claim("Sec. IV", f"C_{j} at τ = {TAU}", None, computed, check, closed_forms.get(j))


def _sums(experiments: Experiments) -> Iterator[Claim]:
    runs = experiments.rings(_MODEL, 2e9, observe="correlations", max_distance=_FURTHEST)
    tables = [run.correlations()["value"].to_list() for run in runs]
    # The variance of the count gives the whole sum, with no cut at a largest distance.
    variance = Fraction(exact.cumulants(_MODEL, math.inf, 2)["exact"][1])
    check = averaged(runs, (2 * sum(table) - table[0] for table in tables))
    yield Claim("Eq. (38)", "sum of C_j over all j", exactly("2/45"), variance, check)
    far = (variance - _correlation(0)) / 2 - sum(_correlation(j) for j in (1, 2, 3))
    check = averaged(runs, (sum(table[4:]) for table in tables))
    yield Claim("Eq. (47)", "sum of C_j over j ≥ 4", exactly("0"), far, check)


def _words(experiments: Experiments) -> Iterator[Claim]:
    rows = list(_identities())
    words = [word for _, _, word, *_ in rows]
    run = experiments.ring(_MODEL, 3e9, observe="density", patterns=words)
    for where, name, word, printed, ours in rows:
        check = measured(run, "patterns", pattern=word)
        yield Claim(where, name, printed, _chance(word), check, ours)


def _identities() -> Iterator[tuple[str, str, str, Statement | None, Statement | None]]:
    """The paper's sums are evaluated with our values of their terms."""
    for j, printed in ((1, "1/3"), (2, "7/15"), (3, "4/9")):
        yield f"Eq. ({40 + j})", f"⟨O_0 O_{j}⟩", _pair("1", j), exactly(printed), None
    # The sums over s of (s - 4) Pi_s and of Pi_s from s = 3 are the chances of these words.
    terms = _chance("11111") + 2 * _chance("0111") + _chance("11011")
    ours = formula("add Π_1, for the word 10101", terms + _pi(1))
    yield "Eq. (44)", "⟨O_0 O_4⟩", _pair("1", 4), formula("", terms), ours
    yield "Eq. (45)", "⟨E_0 E_4⟩", _pair("0", 4), formula("", _pi(3) + _pi(1, 1)), None
    yield "Eq. (46)", "⟨E_0 E_5⟩", _pair("0", 5), formula("", _pi(4) + 2 * _pi(1, 2)), None
    rest = 2 * _pi(1, 3) + _pi(2, 2) + _pi(1, 1, 1)
    ours = formula("Π_5 in place of Π_3", _pi(5) + rest)
    yield "Eq. (46)", "⟨E_0 E_6⟩", _pair("0", 6), formula("", _pi(3) + rest), ours
    for sizes in _NEIGHBOURS:
        name = f"Π_{{{','.join(map(str, sizes))}}}"
        yield "Secs. IV, VII", name, _clusters(sizes), None, None


def _correlation(j: int, tau: Fraction = Fraction(1)) -> Fraction:
    return _chance(_pair("1", j) if j else "1", tau) - _chance("1", tau) ** 2


def _pair(site: str, distance: int) -> str:
    return site + "?" * (distance - 1) + site


def _clusters(sizes: tuple[int, ...]) -> str:
    return "0" + "".join("1" * size + "0" for size in sizes)


def _pi(*sizes: int) -> Fraction:
    return _chance(_clusters(sizes))
