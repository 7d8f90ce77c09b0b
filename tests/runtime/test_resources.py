"""How much memory and how many cores a run may take."""

import os
from pathlib import Path

import pytest

from explorer.runtime import cgroups, memory, threads
from explorer.runtime.limits import Limits
from explorer.runtime.threads import job_count

MB = 1 << 20


@pytest.mark.parametrize(
    ("groups", "folder", "names"),
    [
        ("0::/job/step", "job", "memory.max memory.current inactive_file"),
        ("0::/seen/from/outside", "", "memory.max memory.current inactive_file"),
        (
            "4:cpu:/\n3:blkio,memory:/job",
            "blkio,memory/job",
            "memory.limit_in_bytes memory.usage_in_bytes total_inactive_file",
        ),
    ],
)
def test_free_memory_is_what_the_cgroup_has_left(groups, folder, names, monkeypatch):
    limit, use, cached = names.split()
    Path("groups").write_text(groups)
    (folder := Path("mount", folder)).joinpath("step").mkdir(parents=True)
    (folder / "step" / limit).write_text("max")
    for name, text in {limit: 100 * MB, use: 90 * MB, "memory.stat": f"{cached} {MB}"}.items():
        (folder / name).write_text(f"{text}\n")
    monkeypatch.setattr(cgroups, "_GROUPS", Path("groups"))
    monkeypatch.setattr(cgroups, "_MOUNT", Path("mount"))
    assert memory.available() == 11 * MB


@pytest.mark.parametrize(
    ("groups", "files", "jobs"),
    [
        ("0::/job/step", {"job/cpu.max": "250000 100000", "job/step/cpu.max": "max 100000"}, 3),
        ("0::/job/step", {"cpu.max": "800000 100000", "job/step/cpu.max": "50000 100000"}, 1),
        ("0::/seen/from/outside", {"cpu.max": "400000 100000"}, 4),
        ("0::/job", {"other/cpu.max": "100000 100000"}, 64),
        (
            "3:cpuset:/\n2:cpu,cpuacct:/job/step",
            {
                "cpu,cpuacct/cpu.cfs_quota_us": "-1",
                "cpu,cpuacct/cpu.cfs_period_us": "100000",
                "cpu,cpuacct/job/cpu.cfs_quota_us": "500000",
                "cpu,cpuacct/job/cpu.cfs_period_us": "100000",
            },
            5,
        ),
    ],
)
def test_the_jobs_are_within_the_quota_of_every_cgroup(groups, files, jobs, monkeypatch):
    Path("groups").write_text(groups)
    for name, text in files.items():
        Path("mount", name).parent.mkdir(parents=True, exist_ok=True)
        Path("mount", name).write_text(f"{text}\n")
    monkeypatch.setattr(cgroups, "_GROUPS", Path("groups"))
    monkeypatch.setattr(cgroups, "_MOUNT", Path("mount"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert job_count(None) == jobs


def test_no_more_threads_are_started_than_there_are_cores(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(threads, "_cores", lambda: 3)
    assert [threads.Threads(jobs, Limits()).size for jobs in (1, 2, None, 32)] == [1, 2, 3, 3]


@pytest.mark.parametrize(("has_limit", "status"), [(True, 3), (False, 70)])
def test_a_library_that_finds_no_address_space_is_a_lack_of_memory(
    run, monkeypatch, has_limit, status
):
    def load(*_, **__):
        raise ImportError("_core.so: failed to map segment from shared object")

    monkeypatch.setattr("explorer.reading.markets._fetch", load)
    monkeypatch.setattr(memory, "_has_address_limit", lambda: has_limit)
    ran = run("solve", "example1")
    assert (ran.status, "memory ran out" in ran.err) == (status, has_limit)
