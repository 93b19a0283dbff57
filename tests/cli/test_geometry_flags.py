"""Grids and graphs on the command line."""

import io
import shlex
import sys
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import riviera_rs as rv
from riviera_rs.cli import main

EDGES = "# a path\nfrom;to;weight\n=b;Š;1\nŠ;c;2\nc;Š;2\n"


@pytest.fixture
def riviera(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("edges.csv").write_text(EDGES, "utf-16")
    Path("gaps.txt").write_text("0 1\n1 3\n")
    Path("loop.txt").write_text("0 1\n1 1\n")
    np.savetxt("start.txt", np.eye(3, 4))

    def run(command, status=0):
        assert main(shlex.split(command)) == status
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("flags", "model", "length", "options"),
    [
        ("--model settlement --length 1e1x12", rv.Settlement(), (10, 12), {}),
        ("--model settlement --egoistic --length 5X5", rv.Settlement(True), (5, 5), {}),
        ("--avoid 11 1/1 --length 5x5", rv.Avoiding("11", "1/1"), (5, 5), {}),
        ("--rule __/__=1,_=1/2 --length 5x5", rv.LocalRule({"__/__": 1, "_": 0.5}), (5, 5), {}),
        ("--length 4x4x4", rv.Egoistic(), (4, 4, 4), {}),
        (
            "--length 2x6 --lattice honeycomb --boundary open,ring",
            rv.Egoistic(),
            (2, 6),
            {"lattice": "honeycomb", "boundary": ("open", "ring")},
        ),
        ("--length 3x4 --initial start.txt", rv.Egoistic(), (3, 4), {"initial": np.eye(3, 4)}),
        ("--length 3x3 --initial 100/010/001", rv.Egoistic(), (3, 3), {"initial": np.eye(3)}),
        ("--length 3x3 --initial 1/10", rv.Egoistic(), (3, 3), {"initial": 0.1}),
        ("--graph edges.csv --initial 100", rv.Egoistic(), [(0, 1), (1, 2)], {"initial": "100"}),
        ("--graph gaps.txt --vertices 4", rv.Egoistic(), [(0, 1), (1, 3)], {}),
    ],
)
def test_the_flags_give_the_call(riviera, flags, model, length, options):
    output = riviera(f"simulate {flags} --samples 99 --seed 1 --observe density --format csv").out
    length = rv.Graph(length) if isinstance(length, list) else length
    expected = rv.simulate(model, length, 99, seed=1, observe="density", **options).density()
    assert pl.read_csv(io.StringIO(output)).rows() == expected.rows()


@pytest.mark.parametrize(
    ("command", "line"),
    [
        ("simulate --length 1e3", "a chain of 1,000 sites, boundary ring"),
        ("simulate --length 2x6 --boundary open,ring", "a 2x6 square grid, boundary open,ring"),
        ("simulate --graph edges.csv", "a graph of 3 vertices, 2 edges, with no boundary"),
        ("exact --length 5", "a chain of 5 sites, boundary closed"),
        ("exact mean-empty --length 0:5 --boundary open", "chains of 0 to 5 sites, boundary open"),
        ("exact jamming-density", "the infinite chain, with no boundary"),
    ],
)
def test_a_command_states_its_system(riviera, command, line):
    assert f"Egoistic(epsilon=1) on {line}" in riviera(f"{command} --format csv").err.splitlines()


def test_a_saved_run_needs_no_edge_list(riviera):
    printed = riviera("simulate --graph edges.csv --samples 50 --save run.json").out
    Path("edges.csv").unlink()
    assert riviera("show run.json --plot run.png").out == printed
    assert rv.load("run.json").length.vertices == ("=b", "Š", "c")


def test_several_tables_of_a_grid_stack_and_draw(riviera):
    riviera("simulate --length 9x9 --samples 50 --patterns 1/0 --output all.csv --plot all.png")
    assert pl.read_csv("all.csv").columns[:5] == [
        "observable",
        "time",
        "axis",
        "distance",
        "pattern",
    ]


@pytest.mark.parametrize(("form", "shown"), [("csv", '"Š"'), ("table", r"\u0160")])
def test_names_stay_text_in_any_locale(riviera, monkeypatch, form, shown):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), "ascii"))
    riviera(f"simulate --graph edges.csv --observe profile --format {form} --plot profile.png")
    assert shown in written.getvalue().decode()
    assert ("'=b" in written.getvalue().decode()) == (form == "csv")


def test_numbers_that_an_edge_list_skips_get_a_note(riviera):
    assert "no edge at 1 of the numbers from 0 to 3" in riviera("simulate --graph gaps.txt").err


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("--length 5x", "100x100"),
        ("--length 5 --lattice square", "needs a length"),
        ("--length 5x5 --boundary open,wall", "boundary"),
        ("--length 4x3 --initial start.txt", "4 rows of 3 sites"),
        ("--length 5x5 --avoid 11/1", "equally long"),
        ("--length 50 --model settlement", "square lattice"),
        ("--length 5x5 --vertices 3", "--graph"),
        ("--graph edges.csv --length 3", "--length"),
        ("--graph edges.csv --boundary open", "no boundary"),
        ("--graph edges.csv --output edges.csv", "overwrite the --graph file"),
        ("--graph loop.txt", "line 2: found a self-loop"),
        ("--graph missing.txt", "missing.txt"),
    ],
)
def test_a_mistake_is_one_line(riviera, flags, complaint):
    output, errors = riviera(f"simulate {flags}", status=2)
    assert (output, errors.count("\n")) == ("", 1)
    assert complaint in errors
