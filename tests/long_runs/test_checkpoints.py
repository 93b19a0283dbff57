"""A broken run resumes to the very same result."""

import errno
import math
import os
import time

import pytest

import riviera_rs as rv
from riviera_rs.cli import main
from riviera_rs.simulation import checkpoint, storage
from runs import python, tables

CALLS = [
    {"model": rv.Egoistic(2), "length": 2 * 10**7, "times": [1, math.inf]},
    {"model": rv.Riviera("1/2"), "length": 30, "samples": 10**5},
    {"model": rv.Continuum(), "length": 5e6},
]


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_INTERVAL_SECONDS", 1e-4)
    monkeypatch.setattr(checkpoint, "_WORK_PER_WRITE", 0)
    return tmp_path / "checkpoint.json"


def fail_from_write(first_failure, error, monkeypatch, failures=math.inf):
    writes, flush = iter(range(1, 10**6)), os.fsync

    def fsync(file):
        if first_failure <= next(writes) < first_failure + failures:
            raise error
        flush(file)

    monkeypatch.setattr(os, "fsync", fsync)


def progress_in(path):
    part = storage.read(path).parts[0]
    return part.pieces_done / part.pieces


@pytest.mark.parametrize("call", CALLS, ids=lambda call: repr(call["model"]))
def test_after_ctrl_c_the_same_call_resumes_with_the_stored_seed(call, path, monkeypatch):
    with monkeypatch.context() as patch:
        fail_from_write(3, KeyboardInterrupt(), patch, failures=1)
        with pytest.raises(KeyboardInterrupt):
            rv.simulate(**call, checkpoint=path, threads=1)
    assert 0 < progress_in(path) < 1
    with pytest.raises(ValueError, match="unfinished"):
        rv.load(path)
    seed = storage.read(path).parts[0].seed
    monkeypatch.undo()
    resumed = rv.simulate(**call, checkpoint=path, threads=3)
    assert resumed.seed == seed
    assert tables(resumed) == tables(rv.simulate(**call, seed=seed)) == tables(rv.load(path))


def test_a_full_disk_leaves_the_previous_checkpoint_whole(path, monkeypatch):
    fail_from_write(3, OSError(errno.ENOSPC, "No space left on device"), monkeypatch)
    with pytest.raises(OSError, match="No space"):
        rv.simulate(**CALLS[0], seed=1, checkpoint=path)
    assert list(path.parent.iterdir()) == [path]
    assert 0 < progress_in(path) < 1
    monkeypatch.undo()
    resumed = rv.simulate(**CALLS[0], seed=1, checkpoint=path)
    assert tables(resumed) == tables(rv.simulate(**CALLS[0], seed=1))


def test_a_killed_process_resumes(tmp_path):
    path, call = tmp_path / "checkpoint.json", "rv.simulate(rv.Egoistic(), 5 * 10**9, seed=1, {})"
    code = f"""
from riviera_rs.simulation import checkpoint
checkpoint._INTERVAL_SECONDS, checkpoint._WORK_PER_WRITE = 0.01, 0
{call.format("checkpoint='checkpoint.json', threads=1")}
"""
    with python(code, cwd=tmp_path) as process:
        while process.poll() is None and not (path.exists() and progress_in(path)):
            time.sleep(0.005)
        process.kill()
    assert 0 < progress_in(path) < 1
    assert tables(eval(call.format("checkpoint=path"))) == tables(eval(call.format("")))


@pytest.mark.parametrize(
    ("name", "value"), [("model", rv.Egoistic(2)), ("samples", 2), ("times", 1), ("seed", 2)]
)
def test_a_checkpoint_of_other_arguments_is_refused_by_name(name, value, path):
    call = {"model": rv.Egoistic(), "length": 1000, "seed": 1, "checkpoint": path}
    rv.simulate(**call)
    content = path.read_bytes()
    with pytest.raises(ValueError, match=f"another run: its {name} is"):
        rv.simulate(**{**call, name: value})
    assert path.read_bytes() == content


def test_a_checkpoint_that_cannot_be_written_fails_before_the_work(tmp_path):
    with pytest.raises(FileNotFoundError, match="no folder"):
        rv.simulate(rv.Egoistic(), 10**17, checkpoint=tmp_path / "missing" / "checkpoint.json")


def test_an_empty_file_such_as_a_new_temporary_one_starts_a_checkpoint(path):
    path.touch()
    run = rv.simulate(rv.Egoistic(), 1000, checkpoint=path)
    assert tables(rv.load(path)) == tables(run)


def test_only_its_own_run_is_saved_over_an_unfinished_checkpoint(path, monkeypatch):
    with monkeypatch.context() as patch:
        fail_from_write(2, KeyboardInterrupt(), patch)
        with pytest.raises(KeyboardInterrupt):
            rv.simulate(rv.Egoistic(), 1000, seed=1, checkpoint=path)
    with pytest.raises(ValueError, match=r"unfinished checkpoint\. It was not overwritten"):
        rv.simulate(rv.Egoistic(), 10).save(path)
    assert main(["simulate", "--length=1000", f"--checkpoint={path}", f"--save={path}"]) == 0
    assert rv.load(path).seed == 1
