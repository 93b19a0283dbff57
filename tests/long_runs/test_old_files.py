"""Files of every released format version still open. Never regenerate the fixtures."""

import json
import shutil
from pathlib import Path

import pytest

import riviera_rs as rv
from runs import tables

FIXTURES = Path(__file__).parents[1] / "fixtures"


def as_text(named_rows):
    """To 12 digits, since versions of Python round a sum of floats differently."""
    return {
        name: [
            [f"{cell:.12g}" if isinstance(cell, float) else cell for cell in row] for row in rows
        ]
        for name, rows in named_rows.items()
    }


@pytest.mark.parametrize(
    ("version", "name"), [(1, "lattice"), (1, "line"), (2, "chain"), (2, "grid"), (2, "graph")]
)
def test_a_file_gives_the_tables_it_was_saved_with(version, name):
    expected = json.loads((FIXTURES / f"format-{version}-expected.json").read_text())[name]
    run = rv.load(FIXTURES / f"format-{version}-{name}.json")
    assert repr(run) == expected["repr"]
    assert as_text(tables(run)) == as_text(expected["tables"])


def test_format_2_keeps_its_packed_graph_and_start():
    grid, graph = (rv.load(FIXTURES / f"format-2-{name}.json") for name in ("grid", "graph"))
    assert grid.initial == "100000010000001000000100"
    edges = [("=a", "Š"), ("Š", "007"), ("007", "=a"), ("007", "d")]
    assert graph.length == rv.Graph(edges, ["d", "=a", "Š", "007", "alone"])


@pytest.mark.parametrize(
    ("version", "model", "length"), [(1, rv.Egoistic(), 10**7), (2, rv.Settlement(), (4100, 4300))]
)
def test_an_unfinished_checkpoint_resumes(version, model, length, tmp_path):
    path = shutil.copy(FIXTURES / f"format-{version}-checkpoint.json", tmp_path)
    resumed = rv.simulate(model, length, observe=(), checkpoint=path)
    assert tables(resumed) == tables(rv.simulate(model, length, observe=(), seed=1))
