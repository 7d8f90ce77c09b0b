"""When a campaign starts workers, and what they get."""

import multiprocessing
import os
import subprocess
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

from explorer.runtime import memory
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Stopped
from explorer.verify.campaigns import batches
from tests.support import wait_until


def on_two(do, count):
    return batches.run(batches.Job(do), iter(range(count)), count, batches.Machine(2))


def test_the_workers_of_a_campaign_share_the_memory(monkeypatch):
    def room(_):
        with mock.patch.multiple(memory, available=lambda: 800, resident=lambda: 0):
            return {"room": Limits().memory_limit}

    monkeypatch.setattr(batches, "_SERIAL_SECONDS", 0)
    rooms = [x["room"] for batch in on_two(room, 4) for x in batch]
    assert rooms == [600, 300, 300, 300]


@pytest.mark.parametrize(
    ("count", "first", "later", "alone"),
    [(30, 0.1, 0.001, 30), (1000, 0.3, 0.001, 1000), (5000, 0.1, 0.001, 2), (30, 5, 5, 1)],
)
def test_workers_start_only_if_the_work_ahead_pays_for_them(
    monkeypatch, count, first, later, alone
):
    seconds, batches_of_one = iter([first, *[later] * count]), ([k] for k in range(count))
    job = SimpleNamespace(on=lambda batch, _: (batch, next(seconds)))
    monkeypatch.setattr(batches.Machine, "_in_processes", lambda _, __, rest: [*rest][:0])
    assert len([*batches.Machine(2).run(job, batches_of_one, count)]) == alone


def test_code_that_cannot_be_sent_to_workers_is_run_here(monkeypatch, caplog):
    monkeypatch.setattr(batches, "_SERIAL_SECONDS", 0)
    lock = threading.Lock()
    done = on_two(lambda k: {k: lock.locked()}, 9)
    assert [x for batch in done for x in batch] == [{k: False} for k in range(9)]
    assert caplog.text.count("one does all") == 1


@pytest.fixture
def in_workers(monkeypatch):
    """A job's records for the numbers below 40, with workers from the second on."""
    monkeypatch.setattr(batches, "_SERIAL_SECONDS", 0)
    return lambda job: (x for batch in on_two(job, 40) for x in batch)


def test_other_processes_share_the_work_in_order_and_the_next_campaign_gets_new_ones(in_workers):
    workers = []
    for _ in range(2):
        records = [*in_workers(lambda k: time.sleep(0.01) or {"k": k, "by": os.getpid()})]
        assert [x["k"] for x in records] == [*range(40)]
        workers.append({x["by"] for x in records[1:]})
    assert os.getpid() not in workers[0] and workers[0].isdisjoint(workers[1])


def test_results_do_not_pile_up_while_nobody_takes_them(monkeypatch, tmp_path):
    monkeypatch.setattr(batches, "_SERIAL_SECONDS", 0)
    monkeypatch.setattr(batches, "_WINDOW", 2)
    job = batches.Job(lambda k: Path(tmp_path, str(k)).touch() or {})
    results = batches.Machine(2).run(job, ([k] for k in range(99)), 99)
    next(results), next(results)
    wait_until(Path("5").exists)
    time.sleep(0.3)
    results.close()
    assert len([*Path().iterdir()]) == 6


def test_the_first_error_is_raised_and_nothing_after_it_is_reported(in_workers):
    def fails(k):
        time.sleep(0.01)
        if k >= 2:
            raise ValueError(k)
        return {"k": k}

    records = []
    with pytest.raises(ValueError, match=r"^2$"):
        records.extend(in_workers(fails))
    assert records in ([{"k": 0}], [{"k": 0}, {"k": 1}])


def test_a_worker_that_dies_stops_the_campaign(in_workers):
    parent = os.getpid()
    with pytest.raises(Stopped, match="a worker process died"):
        [*in_workers(lambda k: time.sleep(0.01) or {} if os.getpid() == parent else os._exit(1))]


def test_a_process_that_may_start_no_other_does_all(in_workers, monkeypatch):
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    assert {x["by"] for x in in_workers(lambda _: {"by": os.getpid()})} == {os.getpid()}


def test_a_worker_ends_with_its_parent_even_if_getppid_does_not_tell():
    script = (
        "import os, sys, time; from explorer.verify.campaigns import batches\n"
        "parent = int(sys.argv[1]); os.getppid = lambda: parent\n"
        "batches._serve(parent, 0); os.write(1, b'.'); time.sleep(100)"
    )
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent:
        command = [sys.executable, "-c", script, str(parent.pid)]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as worker:
            assert worker.stdout.read(1) and worker.poll() is None
            parent.kill()
            assert worker.wait(20) == 1
