"""Every sampler gives the tallies and the plan of the release, and resumes its checkpoints."""

import json

import pytest

import released
import riviera_rs as rv
from runs import tables

SAVED = released.fixture("runs")


def written(document, path):
    path.write_text(json.dumps(document))
    return path


def plan_and_tallies(document):
    (part,) = document["run"]["parts"]
    return part["block"], part["pieces"], document["run"]["tallies"]


@pytest.mark.parametrize("name", SAVED)
def test_a_seed_gives_the_released_plan_and_tallies(name, tmp_path):
    released.simulate(name, seed=1).save(tmp_path / "run.json")
    saved = json.loads((tmp_path / "run.json").read_text())
    assert plan_and_tallies(saved) == plan_and_tallies(SAVED[name]["finished"])


@pytest.mark.parametrize("name", SAVED)
def test_a_released_checkpoint_resumes_to_the_released_run(name, tmp_path):
    (part,) = SAVED[name]["unfinished"]["run"]["parts"]
    assert 0 < part["pieces_done"] < part["pieces"]
    checkpoint = written(SAVED[name]["unfinished"], tmp_path / "checkpoint.json")
    finished = rv.load(written(SAVED[name]["finished"], tmp_path / "run.json"))
    assert tables(released.simulate(name, checkpoint=checkpoint)) == tables(finished)
