"""Files of every released format version still open. Never regenerate the fixtures."""

import json
import shutil
from pathlib import Path

import pytest

import riviera_rs as rv
from runs import tables

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.mark.parametrize("name", ["lattice", "line"])
def test_format_1_gives_the_tables_it_was_saved_with(name):
    expected = json.loads((FIXTURES / "format-1-expected.json").read_text())[name]
    run = rv.load(FIXTURES / f"format-1-{name}.json")
    assert repr(run) == expected["repr"]
    for observable, rows in tables(run).items():
        assert rows == [pytest.approx(row, rel=1e-13) for row in expected["tables"].pop(observable)]
    assert not expected["tables"]


def test_a_format_1_checkpoint_resumes(tmp_path):
    path = shutil.copy(FIXTURES / "format-1-checkpoint.json", tmp_path)
    resumed = rv.simulate(rv.Egoistic(), 10**7, observe=(), checkpoint=path)
    assert tables(resumed) == tables(rv.simulate(rv.Egoistic(), 10**7, observe=(), seed=1))
