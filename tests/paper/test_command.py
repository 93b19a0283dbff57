import base64
import contextlib
import io
import math
import re
import sys
from collections import Counter
from fractions import Fraction
from html.parser import HTMLParser
from types import SimpleNamespace

import polars as pl
import pytest

import riviera_rs as rv
from riviera_rs.cli import main
from riviera_rs.paper import experiments
from riviera_rs.paper.claims import Check, Claim, exactly
from riviera_rs.paper.page import page
from riviera_rs.paper.results import Results
from riviera_rs.paper.sections import clusters, segments

LEAST = ["--effort", "0.001"]


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper") / "new" / "folder"
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        assert main(["paper", "--output", str(folder), *LEAST, "--progress", "--threads", "1"]) == 0
    claims = pl.read_csv(folder / "claims.csv", infer_schema_length=None)
    return SimpleNamespace(folder=folder, claims=claims, out=out.getvalue(), err=err.getvalue())


def test_exactly_the_known_misprints_are_corrected(done):
    assert set(done.claims["verdict"]) == {"confirmed", "corrected", "answered"}
    assert Counter(done.claims.filter(verdict="corrected")["where"]) == {
        **dict.fromkeys(["Eq. (34)", "Eq. (35)", "Fig. 2"], 3),
        **dict.fromkeys(["Eq. (44)", "Eq. (46)", "Eq. (53)", "Table I"], 1),
        **dict.fromkeys(["Eq. (82)", "after Eq. (82)", "after Eq. (86)", "App. A"], 1),
        **dict.fromkeys(["Eq. (A8)", "Eq. (A9)"], 2),
        **dict.fromkeys(["App. B", "Eq. (B5)", "Eq. (B6b)", "Eq. (B8)"], 1),
    }


@pytest.mark.parametrize(
    ("quantity", "value"),
    [
        ("τ_1 of Eq. (36), where P_1 is largest", 0.446426217782),
        ("Fano factor F_{7}", -1622 / 2027025),
        ("continuum: jammed empty fraction", 0.4685826640296976),
        ("C_3 at ε = +0", -0.0741318654),
        ("J_{10}, the number of jammed states", 143),
        ("C_4", 0),
        ("Π_{1,3}", 64 / 2835),
        ("variance of the number of empty sites, per site, at ε = +0", math.exp(-4)),
        ("how many of A_1 to A_{50} are integers", 50),
    ],
)
def test_computed_values(done, quantity, value):
    found = done.claims.filter(quantity=quantity)["computed_value"].item()
    assert found == pytest.approx(value, abs=1e-10)


def test_the_summary_counts_the_table_and_progress_goes_to_standard_error(done):
    counts = {verdict: int(count) for count, verdict in re.findall(r"(\d+) ([a-z]+)", done.out)}
    assert counts == {"claims": len(done.claims), **Counter(done.claims["verdict"])}
    assert done.out.endswith(f"{done.folder / 'index.html'}\n")
    assert "paper:" in done.err


def test_the_points_of_every_figure_lie_on_its_curve(done):
    tables = [pl.read_csv(path, infer_schema_length=None) for path in done.folder.glob("fig*.csv")]
    assert len(tables) == 5
    for table in tables:
        keys = ["series", pl.col(table.columns[2]).round(9)]
        points = table.filter(pl.col("source").is_in(["simulation", "exact count"]))
        both = points.join(table.filter(source="theory"), on=keys, suffix="_theory")
        assert len(both) == len(points) > 0
        for value, expected, stderr in both.select("value", "value_theory", "stderr").rows():
            # A count of states is off by a factor of at most L = 2000.
            margin = math.log(2000) / 2000 if stderr is None else 5 * stderr + 1e-12
            assert abs(value - expected) <= margin


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.found = []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.found.append((tag, dict(attrs)))


def test_the_page_holds_every_row_and_picture_and_loads_nothing(done):
    tags = Tags((done.folder / "index.html").read_text(encoding="utf-8")).found
    sources = [attrs["src"].split("base64,") for _, attrs in tags if "src" in attrs]
    pictures = [path.read_bytes() for path in sorted(done.folder.glob("*.png"))]
    assert [base64.b64decode(data) for _, data in sources] == pictures
    assert [picture[:4] for picture in pictures] == [b"\x89PNG"] * 5
    anchors = {f"#{attrs['id']}" for _, attrs in tags if "id" in attrs}
    assert {attrs["href"] for _, attrs in tags if "href" in attrs} == anchors
    badges = Counter(attrs["class"].split()[1] for tag, attrs in tags if tag == "span")
    in_tally = Counter(set(done.claims["verdict"]))
    assert badges == Counter(done.claims["verdict"]) + in_tally


def test_an_unresolved_row_comes_first_and_its_text_stays_text():
    claims = [
        Claim("", "a misprint", exactly("2"), 1, Check("", 1)),
        Claim("", "<x> & y_1", exactly("1"), 1, Check("", 2)),
    ]
    text = page(Results(experiments.Experiments(1, 1), {"": claims}, []), {})
    assert text.index("&lt;x&gt; &amp; y<sub>1</sub>") < text.index("a misprint")


def test_without_matplotlib_the_tables_are_the_same(done, tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert main(["paper", "--output", str(tmp_path), *LEAST, "--threads", "2"]) == 0
    assert "riviera-rs[plot]" in capsys.readouterr().err
    assert "riviera-rs[plot]" in (tmp_path / "index.html").read_text(encoding="utf-8")
    assert not list(tmp_path.glob("*.png"))
    for path in done.folder.glob("*.csv"):
        assert (tmp_path / path.name).read_bytes() == path.read_bytes()


def test_a_slightly_wrong_simulator_leaves_claims_unresolved(monkeypatch):
    def wrong(model, *arguments, **options):
        return rv.simulate(rv.Egoistic("0.97"), *arguments, **options)

    monkeypatch.setattr(experiments, "simulate", wrong)
    assert next(clusters.claims(experiments.Experiments(0.001, 1))).verdict == "unresolved"


def test_a_slightly_wrong_solver_is_not_taken_for_a_correction(monkeypatch):
    right = rv.exact.mean_empty
    monkeypatch.setattr(rv.exact, "mean_empty", lambda *given: right(*given) + Fraction(1, 10**30))
    assert next(segments.claims(experiments.Experiments(0.001, 1))).verdict == "unresolved"


def test_the_seed_changes_the_checks_and_nothing_else():
    one, two = (next(clusters.claims(experiments.Experiments(0.001, seed))) for seed in (1, 2))
    assert one.check.value != two.check.value
    assert (one.printed, one.computed, one.verdict) == (two.printed, two.computed, two.verdict)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "--output"),
        (["--output", "file"], "not a folder"),
        (["--output", "out", "--effort", "0"], "from 0.001 to 1000"),
        (["--output", "out", "--seed", "-1"], "seed must be"),
        (["--output", "out", "--threads", "0"], "--threads must be"),
    ],
)
def test_mistakes_are_refused_before_the_work(flags, message, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_text("mine")
    assert main(["paper", *flags]) == 2
    assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
