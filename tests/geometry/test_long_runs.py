"""Runs on grids and graphs are saved, merged, resumed and shared out as any others are."""

import json
import math
import pickle
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import riviera_rs as rv
from runs import tables

NAMED = rv.Graph(nx.relabel_nodes(nx.petersen_graph(), dict(enumerate("=Šabcdefg7"))))
CALLS = {
    "blocks": {"model": rv.Settlement(), "length": (4100, 4300), "patterns": "1/0"},
    "batches": {
        "model": rv.Egoistic("1/2"),
        "length": (4, 6),
        "samples": 3000,
        "lattice": "honeycomb",
        "boundary": ("closed", "ring"),
        "initial": np.eye(4, 6),
        "times": [1, math.inf],
        "observe": ["clusters"],
    },
    "cubic": {
        "model": rv.Kmer(2),
        "length": (4, 5, 6),
        "samples": 900,
        "initial": Fraction(10, 11),
    },
    "graph": {"model": rv.Riviera(), "length": NAMED, "samples": 2000, "initial": "0100000000"},
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def everything(run):
    return repr(run), run.length, run.initial, tables(run)


class FailsAfterThreeTasks(Executor):
    num_workers, tasks = 1, 0

    def submit(self, function, /, *arguments):
        future = Future()
        if self.tasks >= 3:
            future.set_exception(InterruptedError())
        else:
            future.set_result(function(*pickle.loads(pickle.dumps(arguments))))
        self.tasks += 1
        return future


@each_call
def test_threads_executors_files_and_checkpoints_change_nothing(call, tmp_path):
    run, path = rv.simulate(**call, seed=1, threads=1), tmp_path / "run.json"
    with pytest.raises(InterruptedError):
        rv.simulate(**call, seed=1, checkpoint=path, executor=FailsAfterThreeTasks())
    (part,) = json.loads(path.read_text())["run"]["parts"]
    assert 0 < part["pieces_done"] < part["pieces"]
    assert part["stream_version"] == run.stream == 2
    with ThreadPoolExecutor(2) as pool:
        shared = rv.simulate(**call, seed=1, executor=pool)
    resumed = rv.simulate(**call, checkpoint=path, threads=3)
    for other in shared, resumed, rv.load(path), pickle.loads(pickle.dumps(run)):
        assert everything(other) == everything(run)


@each_call
def test_a_saved_run_merges_with_a_new_one(call, tmp_path):
    first, second = (rv.simulate(**call, seed=seed) for seed in (1, 2))
    first.save(tmp_path / "run.json")
    merged = rv.merge([rv.load(tmp_path / "run.json"), second]).density()["value"]
    mean = (first.density()["value"] + second.density()["value"]) / 2
    assert merged.to_list() == pytest.approx(mean.to_list(), abs=1e-15)


@pytest.mark.parametrize(
    ("first", "second", "named"),
    [
        ({"length": (4, 6)}, {"length": (6, 4)}, "length"),
        ({"length": (4, 6)}, {"length": 24}, "lattice"),
        ({"length": (4, 6)}, {"length": (4, 6), "lattice": "triangular"}, "lattice"),
        ({"length": rv.Graph([(0, 1)], 3)}, {"length": rv.Graph([(1, 2)])}, "not the same"),
    ],
)
def test_runs_on_different_systems_are_not_merged(first, second, named):
    runs = [rv.simulate(rv.Egoistic(), seed=i, **call) for i, call in enumerate([first, second])]
    with pytest.raises(ValueError, match=named):
        rv.merge(runs)


@pytest.mark.parametrize(
    ("model", "length", "version"),
    [
        (rv.LocalRule({"0_0": 1}), 100, 1),
        (rv.Continuum(), 100, 1),
        (rv.LocalRule({"__": 1}), 100, 2),
        (rv.Avoiding("111"), 100, 2),
        (rv.Egoistic(), (9, 9), 2),
        (rv.Egoistic(), NAMED, 2),
    ],
    ids=str,
)
def test_only_runs_that_need_it_get_format_2(model, length, version, tmp_path):
    rv.simulate(model, length).save(path := tmp_path / "run.json")
    assert json.loads(path.read_text())["version"] == version
    assert rv.load(path).model == model


def test_large_starts_and_graphs_are_stored_compactly(tmp_path):
    path, start = tmp_path / "run.json", np.random.default_rng(1).random((500, 500)) < 0.5
    rv.simulate(rv.Egoistic(0), start.shape, initial=start, observe=()).save(path)
    assert path.stat().st_size < start.size / 5
    ring = rv.Graph(np.column_stack([np.arange(10**5), np.roll(np.arange(10**5), 1)]))
    rv.simulate(rv.Egoistic(0), ring).save(path)
    assert path.stat().st_size < len(ring.edges) / 5
    assert rv.load(path).length == ring
