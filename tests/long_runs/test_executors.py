"""Executors give the local result, bit for bit."""

import json
import math
import multiprocessing
import pickle
import sys
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor

import psutil
import pytest
from distributed import Client, LocalCluster

import riviera_rs as rv
from riviera_rs.cli import main
from runs import tables

CALLS = [
    {"model": rv.Egoistic(), "length": 10**8 + 1, "patterns": "0110"},
    {"model": rv.Egoistic("1/2"), "length": 10**6, "samples": 3, "times": [1, math.inf]},
    {"model": rv.Riviera("1/2"), "length": 30, "samples": 20_000, "initial": 0.1},
    {"model": rv.Continuum(), "length": 3e6},
]


def assert_same_as_local(executor):
    for call in CALLS:
        local = tables(rv.simulate(**call, seed=1))
        assert tables(rv.simulate(**call, seed=1, executor=executor)) == local


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    # The scheduler serves status pages even without a dashboard; keep those on loopback too.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    folder = str(tmp_path_factory.mktemp("dask"))
    with (
        LocalCluster(
            n_workers=2, scheduler_kwargs=scheduler, local_directory=folder, **options
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.filterwarnings("ignore:.*fork.*")
@pytest.mark.parametrize("method", ["spawn"] if sys.platform == "win32" else ["fork", "spawn"])
def test_process_pools_after_the_parent_has_simulated(method):
    rv.simulate(rv.Egoistic(), 10**7, threads=2).clusters()
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context(method)) as pool:
        assert_same_as_local(pool)
        in_child = pool.submit(rv.simulate, rv.Egoistic(), 10**6, seed=1, threads=2).result()
    assert tables(in_child) == tables(rv.simulate(rv.Egoistic(), 10**6, seed=1))


def test_only_small_messages_travel_and_few_at_a_time():
    class Watched(ThreadPoolExecutor):
        futures, most_in_flight = (), 0

        def submit(self, *task):
            self.futures += (super().submit(*task),)
            waiting = sum(not future.done() for future in self.futures)
            self.most_in_flight = max(self.most_in_flight, waiting)
            return self.futures[-1]

    with Watched(2) as pool:
        assert_same_as_local(pool)
    assert pool.most_in_flight <= 6 < len(pool.futures)
    assert max(len(pickle.dumps(future.result())) for future in pool.futures) < 20_000


def test_a_failure_in_a_task_reaches_the_caller():
    class Failing(ThreadPoolExecutor):
        def submit(self, *task):
            return super().submit(math.sqrt, -1)

    with Failing() as pool, pytest.raises(ValueError, match=r"domain|nonnegative"):
        rv.simulate(rv.Egoistic(), 10**15, executor=pool)


def test_dask(client):
    assert_same_as_local(client)


def test_the_command_line_uses_a_running_cluster(client, capsys):
    flags = ["--length", "1e7", "--seed", "1", "--observe", "density", "--format", "json"]
    assert main(["simulate", *flags, "--scheduler", client.scheduler.address]) == 0
    local = rv.simulate(rv.Egoistic(), 10**7, seed=1).density()
    assert json.loads(capsys.readouterr().out)[0]["value"] == local["value"].item()


@pytest.mark.parametrize("address", ["127.0.0.1", "127.0.0.1:abc", "http://127.0.0.1:1", ""])
def test_a_malformed_scheduler_address_is_refused_before_connecting(address, capsys, monkeypatch):
    monkeypatch.setattr("distributed.Client", None)
    assert main(["simulate", "--length", "100", "--scheduler", address]) == 2
    assert "tcp://HOST:8786" in capsys.readouterr().err


def test_a_cluster_that_drops_the_work_is_one_line_and_keeps_the_checkpoint(
    client, capsys, monkeypatch, tmp_path
):
    def cancelled(*task):
        future = Future()
        future.cancel()
        return future

    monkeypatch.setattr("distributed.cfexecutor.ClientExecutor.submit", cancelled)
    flags = ["simulate", "--length", "1e5", "--checkpoint", str(tmp_path / "run.json")]
    assert main([*flags, "--scheduler", client.scheduler.address]) == 2
    assert "dropped the work" in capsys.readouterr().err
    assert main(flags) == 0


def test_dask_when_a_worker_is_killed_mid_run(client):
    call = {"model": rv.Egoistic(), "length": 10**10, "seed": 1}
    address, victim = next(iter(client.run(lambda: psutil.Process().pid).items()))
    with ThreadPoolExecutor(1) as background:
        run = background.submit(rv.simulate, **call, executor=client)
        while not run.done() and not client.processing().get(address):
            time.sleep(0.002)
        psutil.Process(victim).kill()
        assert not run.done()
        assert tables(run.result(timeout=120)) == tables(rv.simulate(**call))
