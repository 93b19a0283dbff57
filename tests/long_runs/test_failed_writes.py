"""A file that cannot be written is found out before the work, or else costs no result."""

import functools
import os
import shutil
import stat
import sys

import pytest

import riviera_rs as rv
from riviera_rs import _files
from riviera_rs.cli import main, simulate
from runs import tables

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs links, or to open a folder")


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@posix_only
@pytest.mark.parametrize("flag", ["--save", "--checkpoint", "--output"])
@pytest.mark.parametrize(("target", "fault"), [("gone/a.json", "no folder"), ("link.json", "loop")])
def test_a_link_to_nowhere_fails_before_the_work(flag, target, fault, capsys):
    os.symlink(target, "link.json")
    assert main(["simulate", "--length", "1e17", flag, "link.json"]) == 2
    assert fault in capsys.readouterr().err


@pytest.mark.parametrize("flag", ["--save", "--output"])
def test_a_folder_that_vanishes_during_the_work_costs_no_result(
    flag, tmp_path, monkeypatch, capsys
):
    @functools.wraps(rv.simulate)
    def simulate_and_remove(*arguments, **options):
        shutil.rmtree("results")
        return rv.simulate(*arguments, **options)

    command = ["simulate", "--length", "1000", "--seed", "1"]
    assert main(command) == 0
    printed = capsys.readouterr().out
    os.mkdir("results")
    monkeypatch.setattr(simulate, "simulate", simulate_and_remove)
    assert main([*command, flag, "results/run.json"]) == 2
    output, errors = capsys.readouterr()
    assert (output, "no folder" in errors) == (printed, True)
    if flag == "--save":
        (rescued,) = tmp_path.iterdir()
        assert rescued.name in errors
        assert tables(rv.load(rescued)) == tables(rv.simulate(rv.Egoistic(), 1000, seed=1))


@posix_only
def test_the_folder_is_synced_after_the_rename(tmp_path, monkeypatch):
    path, syncs = tmp_path / "file", []

    def fsync(file):
        syncs.append((stat.S_ISDIR(os.fstat(file).st_mode), path.exists()))

    monkeypatch.setattr(os, "fsync", fsync)
    _files.write_atomically(path, b"new")
    assert syncs == [(False, False), (True, True)]


def test_a_rename_is_retried_but_not_for_ever(tmp_path, monkeypatch):
    path, rename, refusals = tmp_path / "file", os.replace, [True] * 8

    def busy(*names):
        if refusals and refusals.pop():
            raise PermissionError("the file is in use")
        rename(*names)

    path.write_bytes(b"old")
    monkeypatch.setattr(os, "replace", busy)
    monkeypatch.setattr(_files, "_RENAME_PAUSES", [0] * 5)
    with pytest.raises(PermissionError, match="in use"):
        _files.write_atomically(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]
    _files.write_atomically(path, b"new")
    assert (path.read_bytes(), refusals) == (b"new", [])
