"""Limits on memory and cores, as batch systems and containers set them."""

import os
import sys

import pytest

from riviera_rs.simulation import machine

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="cgroups are Linux's")

MOUNT_2 = "42 32 0:39 / {top} rw shared:4 - cgroup2 cgroup2 rw\n"
MOUNTS_1 = (
    "33 32 0:30 {branch} {top}/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
    "36 32 0:33 {branch} {top}/memory rw - cgroup cgroup rw,memory\n"
)
LAYOUTS = {
    "SLURM, version 2": (
        "0::/slurm/job_7/step_0\n",
        MOUNT_2,
        {
            "slurm/job_7/memory.max": 10**8,
            "slurm/job_7/step_0/memory.max": "max",
            "slurm/job_8/memory.max": 10**6,
            "slurm/cpu.max": "max 100000",
            "slurm/job_7/step_0/cpu.max": "250000 100000",
        },
    ),
    "SLURM, version 1": (
        "4:memory:/slurm/job_7\n2:cpu,cpuacct:/slurm/job_7\n1:cpuset:/other\n0::/\n",
        MOUNTS_1.replace("{branch}", "/"),
        {
            "memory/memory.limit_in_bytes": 2**63 - 4096,
            "memory/slurm/job_7/memory.limit_in_bytes": 10**8,
            "cpu/cpu.cfs_quota_us": -1,
            "cpu/cpu.cfs_period_us": 100000,
            "cpu/slurm/cpu.cfs_quota_us": 150000,
            "cpu/slurm/cpu.cfs_period_us": 50000,
        },
    ),
    "container, version 2": ("0::/\n", MOUNT_2, {"memory.max": 10**8, "cpu.max": "300000 100000"}),
    "container, version 1": (
        "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n",
        MOUNTS_1.replace("{branch}", "/docker/abc"),
        {
            "memory/memory.limit_in_bytes": 10**8,
            "cpu/cpu.cfs_quota_us": 300000,
            "cpu/cpu.cfs_period_us": 100000,
        },
    ),
}


@pytest.fixture
def top(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_PROCESS", tmp_path)
    monkeypatch.setattr(machine, "_cpu_quota", machine._cpu_quota.__wrapped__)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    return tmp_path


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_tightest_limit_above_the_process_binds(layout, top):
    groups, mounts, files = LAYOUTS[layout]
    for name, text in {"cgroup": groups, "mountinfo": mounts.format(top=top), **files}.items():
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).write_text(str(text))
    assert machine.cores() == 3
    assert machine.copies_that_fit(3e7, 64, "") == 2
    with pytest.raises(ValueError, match="too large"):
        machine.copies_that_fit(9e7, 1, "")


def test_without_cgroups_the_machine_is_the_limit(top):
    assert (machine.cores(), machine.copies_that_fit(9e7, 2, "")) == (64, 2)
