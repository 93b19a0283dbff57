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


@pytest.mark.parametrize("name", ["lattice", "line"])
def test_format_1_gives_the_tables_it_was_saved_with(name):
    expected = json.loads((FIXTURES / "format-1-expected.json").read_text())[name]
    run = rv.load(FIXTURES / f"format-1-{name}.json")
    assert repr(run) == expected["repr"]
    assert as_text(tables(run)) == as_text(expected["tables"])


def test_a_format_1_checkpoint_resumes(tmp_path):
    path = shutil.copy(FIXTURES / "format-1-checkpoint.json", tmp_path)
    resumed = rv.simulate(rv.Egoistic(), 10**7, observe=(), checkpoint=path)
    assert tables(resumed) == tables(rv.simulate(rv.Egoistic(), 10**7, observe=(), seed=1))
