import io
import json
import math
import subprocess
import sys

import numpy as np
import polars as pl
import pytest

import riviera_rs as rv
from riviera_rs.cli import main
from runs import tables


@pytest.fixture
def riviera(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder, and returns its output or else its complaint."""
    monkeypatch.chdir(tmp_path)

    def run(command, status=0):
        assert main(command.split()) == status
        output, errors = capsys.readouterr()
        if status:
            assert (output, errors.count("\n")) == ("", 1)
        return errors if status else output

    return run


def test_the_module_runs_and_prints_tables():
    command = [sys.executable, "-m", "riviera_rs", "simulate", "--length", "1e6", "--seed", "1"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    density = rv.simulate(rv.Egoistic(), 10**6, seed=1).density()["value"].item()
    assert all(text in output for text in ("seed=1", str(density), "clusters", "stderr"))


@pytest.mark.parametrize(
    ("flags", "model", "options"),
    [
        ("--epsilon 1/2 --times 0.5,inf", rv.Egoistic("1/2"), {"times": [0.5, math.inf]}),
        ("--epsilon +0 --boundary open", rv.Egoistic("+0"), {"boundary": "open"}),
        (
            "--rule 0_0=1,1_0=1/2 --initial 1/4",
            rv.LocalRule({"0_0": 1, "1_0": 0.5}),
            {"initial": 0.25},
        ),
        ("--model kmer --k 3 --patterns 010 1?1", rv.Kmer(3), {"patterns": ["010", "1?1"]}),
        (
            "--model continuum --no-egoistic --bins 0:2:1",
            rv.Continuum(1, 1, False),
            {"bins": [0, 1, 2]},
        ),
    ],
)
def test_flags_mean_what_the_arguments_do(riviera, flags, model, options):
    riviera(f"simulate --length 1e3 --samples 40 --seed 7 --save run.json {flags}")
    assert tables(rv.load("run.json")) == tables(rv.simulate(model, 1000, 40, seed=7, **options))


def test_every_format_holds_the_same_numbers(riviera):
    command = "simulate --length 1e5 --seed 1 --observe clusters"
    expected = rv.simulate(rv.Egoistic(), 10**5, seed=1).clusters()
    assert pl.read_csv(io.StringIO(riviera(f"{command} --format csv"))).equals(expected)
    rows = json.loads(riviera(f"{command} --format json"))
    assert [row["value"] for row in rows] == expected["value"].to_list()
    assert riviera(f"{command} --output table.parquet") == ""
    assert pl.read_parquet("table.parquet").equals(expected)


def test_saved_runs_are_shown_merged_and_compared(riviera):
    printed = riviera("simulate --length 1e5 --seed 1 --checkpoint a.json")
    assert riviera("show a.json") == printed
    riviera("simulate --length 1e5 --seed 2 --save b.json")
    assert "expected" in riviera("merge a.json b.json --compare --save both.json")
    assert rv.load("both.json").seed == (1, 2)
    assert "twice" in riviera("merge a.json both.json", status=2)
    assert "overwrite" in riviera("show a.json --output a.json", status=2)


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("", "--length is required"),
        ("--lenght 9", "did you mean --length? (see 'riviera simulate --help')"),
        ("--length 9 --time=1", "did you mean --times?"),
        ("--length ten", "expected a number"),
        ("--length 2.5", "whole number"),
        ("--length 10.5", "got 10.5"),
        ("--length 9 --model continuum --width 1e-300", "got 1e-300"),
        ("--length 9 --epsilon 0+", "'+0' for the limit"),
        ("--length 9 --epsilon +0.0", "'+0' for the limit"),
        ("--length 9 --epsilon -1", "epsilon"),
        ("--length 9 --k 2", "not --k"),
        ("--length 9 --model kmer", "needs --k"),
        ("--length 9 --rule 0_0", "PATTERN=RATE"),
        ("--length 9 --rule 0_=1,_0=2", "0_"),
        ("--length 9 --initial missing.txt", "existing file"),
        ("--length 1e17 --output table.xlsx", ".csv"),
        ("--length 1e17 --save missing/run.json", "no folder"),
        ("--length 1e17 --observe energy", "observe"),
    ],
)
def test_a_mistake_is_one_line_and_status_2(riviera, flags, complaint):
    assert complaint in riviera(f"simulate {flags}", status=2)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("text", ["0010011", "0 0 1\r\n0 0 1 1\r\n", "0,0,1,0,\n0,\t1,1"])
def test_an_initial_file_reads_the_same_however_it_was_saved(riviera, tmp_path, text, encoding):
    (tmp_path / "start.txt").write_bytes(text.encode(encoding))
    riviera("simulate --initial start.txt --save run.json")
    assert rv.load("run.json").initial == "0010011"


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"010\r\n012", "line 2, column 3: found '2'"),
        (b"01\xff", "column 3"),
        (b" \n", "no sites"),
        (b"0,1,,1,0", "line 1, column 5: found an empty cell"),
        (b"0,1,0\n,1,0", "line 2, column 1: found an empty cell"),
        (b"1.0 0.01", "column 6: found '.'"),
        (b"0 10.0", "column 5: found '.'"),
        (b"0 1.0e+01", "column 4: found '.'"),
    ],
)
def test_anything_else_in_an_initial_file_is_located(riviera, tmp_path, content, complaint):
    (tmp_path / "start.txt").write_bytes(content)
    assert complaint in riviera("simulate --initial start.txt", status=2)


@pytest.mark.parametrize("style", ["%.18e", "%.1f", "%d"])
def test_an_initial_file_may_come_from_numpy(riviera, style):
    np.savetxt("start.txt", [0, 0, 1, 0, 1, 1], fmt=style)
    riviera("simulate --initial start.txt --save run.json")
    assert rv.load("run.json").initial == "001011"


def test_tables_replace_tables_but_no_saved_run_or_starting_state(riviera, tmp_path):
    riviera("simulate --length 100 --seed 1 --save run.json")
    (tmp_path / "start.csv").write_text("0,1,0,0")
    for command in ("simulate --length 100", "theory", "exact --length 5"):
        assert "overwrite the saved run" in riviera(f"{command} --output run.json", status=2)
        riviera(f"{command} --output table.json")
    assert "--initial" in riviera("simulate --initial start.csv --output start.csv", status=2)
    assert rv.load("run.json").seed == 1
    assert (tmp_path / "start.csv").read_text() == "0,1,0,0"


def test_compare_keeps_the_rows_that_have_no_prediction(riviera):
    command = "simulate --length 10 --samples 1e4 --boundary closed --seed 1 --order 6"
    table = pl.read_csv(io.StringIO(riviera(f"{command} --compare --format csv")))
    run = rv.simulate(rv.Egoistic(), 10, 10**4, boundary="closed", seed=1)
    clusters = table.filter(observable="clusters")
    assert clusters["value"].to_list() == run.clusters()["value"].to_list()
    assert clusters["z"].is_null().all()
    cumulants = table.filter(observable="cumulants")
    assert cumulants["value"].to_list() == run.cumulants(6)["value"].to_list()
    assert cumulants["z"].is_null().to_list() == [False] * 4 + [True] * 2
