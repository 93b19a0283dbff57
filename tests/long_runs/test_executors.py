"""Executors give the local result, bit for bit."""

import math
import multiprocessing
import pickle
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

import riviera_rs as rv
from riviera_rs import _core
from riviera_rs.simulation import executors, workers
from runs import tables
from shared_runs import CALLS, WHOLE_SAMPLES, assert_same_as_local, watch_threads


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


class Stalling(ThreadPoolExecutor):
    """The first task waits until it is released, which the last piece may do."""

    def __init__(self, releasing_stop):
        super().__init__(2)
        self.released, self.releasing_stop, self.firsts = threading.Event(), releasing_stop, []

    def submit(self, task, job, first, stop):
        stalls = not self.firsts
        self.firsts.append(first)

        def work():
            assert not stalls or self.released.wait(60)
            batch = task(job, first, stop)
            if stop == self.releasing_stop:
                self.released.set()
            return batch

        return super().submit(work)


def test_the_other_workers_go_on_past_a_stalled_task(monkeypatch):
    monkeypatch.setattr(executors, "_TASK_SECONDS", 0)
    monkeypatch.setattr(executors, "_STALLED_SECONDS", math.inf)
    local = rv.simulate(**CALLS[2], seed=1)
    with Stalling(local._record.parts[0].pieces) as pool:
        assert tables(rv.simulate(**CALLS[2], seed=1, executor=pool)) == tables(local)
    assert len(pool.firsts) == len(set(pool.firsts)) > 100


def test_a_task_that_never_ends_is_given_out_again(monkeypatch):
    monkeypatch.setattr(executors, "_STALLED_SECONDS", 0)
    with Stalling(None) as pool:
        shared = rv.simulate(**CALLS[1], seed=1, executor=pool)
        pool.released.set()
    assert pool.firsts.count(0) > 1
    assert tables(shared) == tables(rv.simulate(**CALLS[1], seed=1))


@given(st.permutations(range(8)))
def test_batches_in_any_order_come_out_in_order_and_once(order):
    backlog, taken = executors._Backlog(0, 1), 0
    for count, first in enumerate(order, 1):
        backlog.add(first, workers.Batch(first + 1, _core.Tallies([1, 2**first, 0])))
        if batch := backlog.take_next():
            taken += batch.tallies.units[1]
            assert taken == 2**batch.stop - 1
        assert taken + backlog.sites == sum(2**piece for piece in order[:count])
    assert (taken, backlog.awaited) == (255, 8)


@pytest.mark.parametrize("threads", [None, 2, 3])
def test_the_tasks_of_a_pool_share_the_memory(threads, monkeypatch):
    threads_at_once = watch_threads(monkeypatch)
    with ThreadPoolExecutor(6) as pool:
        rv.simulate(**WHOLE_SAMPLES, threads=threads, executor=pool)
    assert max(threads_at_once) == 2
