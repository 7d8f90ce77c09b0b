"""Campaigns on a Dask cluster of real processes, on loopback."""

import json
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from itertools import accumulate
from pathlib import Path
from unittest import mock

import pytest

from explorer import ExplorerError, RandomMarkets, check_claims
from explorer.runtime import memory
from explorer.runtime.limits import Limits
from explorer.runtime.version import VERSION
from explorer.verify.campaigns import batches
from explorer.verify.campaigns.cluster import Cluster as Dask
from tests.support import ROOT, start, wait_until

SLOW = """
import os, time, util

def slow(trial):
    '''It takes its time until it is told to hurry.'''
    if not os.path.exists(util.FOLDER + "/hurry"):
        util.note(+1)
        time.sleep(0.05)
        util.note(-1)
    return trial.market.values[0][0] != 10
"""
UTIL = """
import os
FOLDER = {folder!r}

def note(change):
    with open(FOLDER + "/log", "a") as file:
        file.write(f"{{os.getpid()}} {{change}}\\n")
"""
RULES = """
import random

def last(state):
    return state.excess_demand[-1:]

def draws(state):
    random.random()
    return state.excess_demand[-1:]
"""
FLAGS = ["verify", "--claim", "own.py:slow", "--markets", 1500, "--bidders", 2, "--json"]
NO_PACKAGE = """
import sys

class Without:
    def find_spec(name, *_):
        if name == "explorer":
            raise ModuleNotFoundError(name, name=name)

sys.meta_path.insert(0, Without)
"""


class Cluster:
    """A scheduler that cannot import the package, and workers that cannot see the user's files."""

    def __init__(self, stack, folder, prelude=""):
        self._stack, self._folder = stack, folder
        note = folder / "scheduler.json"
        flags = ["--port", "0", "--scheduler-file", note]
        self.scheduler = self._dask(f"{NO_PACKAGE}\n{prelude}", "scheduler", *flags)
        wait_until(lambda: note.exists() and note.read_text().endswith("}"))
        self.address = json.loads(note.read_text())["address"]

    def _dask(self, prelude, kind, *flags):
        script = f"{prelude}\nfrom distributed.cli.dask_{kind} import main; main()"
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        command = [sys.executable, "-B", "-c", script, *flags, *local]
        process = self._stack.enter_context(subprocess.Popen(command, cwd=self._folder, **quiet))
        self._stack.callback(process.kill)
        return process

    def worker(self, *flags, prelude="", path=None):
        first = f"import sys; sys.path.insert(0, {str(Path(path).absolute())!r})" if path else ""
        flags = self.address, "--no-nanny", "--nthreads", "1", *flags
        return self._dask(first or prelude, "worker", *flags)


@contextmanager
def cluster_in(folder, prelude=""):
    folder.mkdir()
    with ExitStack() as stack:
        yield Cluster(stack, folder, prelude)


@pytest.fixture
def cluster(tmp_path):
    Path("own.py").write_text(SLOW)
    Path("util.py").write_text(UTIL.format(folder=str(tmp_path)))
    Path("log").touch()
    with cluster_in(tmp_path / "elsewhere") as made:
        yield made


def log():
    return [[*map(int, line.split())] for line in Path("log").read_text().split("\n")[:-1]]


@contextmanager
def campaign(cluster):
    with start(*FLAGS, "--scheduler", cluster.address, "--out", "far") as client:
        try:
            journal = Path("far/markets.jsonl")
            wait_until(lambda: client.poll() or (journal.exists() and journal.stat().st_size))
            yield client
        finally:
            client.kill()


def test_a_cluster_that_grows_and_loses_a_worker_is_used_in_full(cluster, run):
    workers = [cluster.worker()]
    with campaign(cluster) as client:
        workers += [cluster.worker("--nthreads", "2") for _ in range(3)]
        wait_until(lambda: max(accumulate(change for _, change in log())) == 7, 60)
        workers[0].kill()
        Path("hurry").touch()
        out, err = client.communicate(timeout=60)
    assert {pid for pid, _ in log()} == {worker.pid for worker in workers} and err == ""
    near = run(*FLAGS, "--out", "near", "--jobs", 1).out
    assert [json.loads(out)[key] for key in ("status", "markets", "claims")] == [
        json.loads(near.replace("near/", "far/"))[key] for key in ("status", "markets", "claims")
    ]
    assert Path("far/markets.jsonl").read_bytes() == Path("near/markets.jsonl").read_bytes()


def test_a_worker_of_another_version_is_refused_whenever_it_joins(cluster, run):
    shutil.copytree(ROOT / "explorer", "other/explorer", ignore=shutil.ignore_patterns("*.pyc"))
    Path("other/explorer/runtime/version.py").write_text("VERSION = '9.9'")
    sound = cluster.worker()
    with campaign(cluster) as client:
        stranger = cluster.worker(path="other")
        out, err = client.communicate(timeout=60)
    words = f"has version 9.9, not auction-explorer {VERSION}"
    assert words in json.loads(out)["stopped"] and err == ""
    assert stranger.pid not in {pid for pid, _ in log()}
    sound.kill()
    assert words in run(*FLAGS, "--scheduler", cluster.address).refusal


def test_a_worker_without_the_package_and_a_killed_scheduler_are_one_line(cluster, run):
    bare = cluster.worker(prelude=NO_PACKAGE)
    assert "lacks auction-explorer" in run(*FLAGS, "--scheduler", cluster.address).refusal
    bare.kill()
    cluster.worker()
    with campaign(cluster) as client:
        cluster.scheduler.kill()
        out, err = client.communicate(timeout=60)
    assert json.loads(out)["stopped"].endswith("no longer answers") and err == ""


def test_a_worker_needs_the_users_modules_as_they_are_now_and_has_its_share(cluster, monkeypatch):
    def check():
        markets = RandomMarkets(count=2)
        return check_claims(markets, "own.py:claim", scheduler=cluster.address).status

    def limits(_):
        with mock.patch.multiple(memory, available=lambda: 1 << 40, resident=lambda: 0):
            return {"limit": Limits().memory_limit}

    Path("own.py").write_text("def claim(trial):\n    import library\n    return library.TRUE")
    ours, theirs = (Path(name, "library.py").absolute() for name in ("ours", "theirs"))
    for file in (ours, theirs):
        file.parent.mkdir()
    ours.write_text("TRUE = True")
    monkeypatch.syspath_prepend(ours.parent)
    cluster.worker("--memory-limit", str(4 << 30), path=theirs.parent)
    with pytest.raises(ExplorerError, match=r"worker at tcp://127.* lacks library.py"):
        check()
    theirs.write_text("TRUE = 1 == 1")
    with pytest.raises(ExplorerError, match=r"has another version of library.py"):
        check()
    shutil.copy(ours, theirs)
    assert check() == "verified"
    for file in (ours, theirs):
        file.write_text("TRUE = False")
    with pytest.raises(ExplorerError, match=r"loaded library.py before it was edited"):
        check()
    workers = Dask(cluster.address)
    assert [*batches.run(batches.Job(limits), iter([0]), 1, workers)] == [[{"limit": 3 << 30}]]


@pytest.mark.parametrize("handler", ["handlers['identity']", "stream_handlers['update-graph']"])
def test_a_scheduler_with_another_dask_is_one_line(handler, tmp_path):
    prelude = f"""
from distributed import Scheduler

def as_of_old(self, *arguments, real=Scheduler.__init__, **more):
    real(self, *arguments, **more)
    self.handlers["versions"] = lambda: dict(packages=dict(distributed="1.0"))
    self.{handler} = lambda argument_of_old: None

Scheduler.__init__ = as_of_old
"""
    with cluster_in(tmp_path / "elsewhere", prelude) as cluster:
        client = start("verify", "--scheduler", cluster.address)
        _, err = client.communicate(timeout=60)
    assert (client.returncode, err.count("\n")) == (2, 1) and "has Dask 1.0, not" in err


def test_results_that_are_slow_to_fetch_still_arrive(tmp_path):
    slow = """
import asyncio
from distributed import Scheduler
quick = Scheduler.gather
async def gather(self, keys, **more):
    await asyncio.sleep(0.6)
    return await quick(self, keys, **more)
Scheduler.gather = gather
"""
    with cluster_in(tmp_path / "elsewhere", slow) as cluster:
        cluster.worker()
        flags = ["--markets", 3, "--claim", "theorem-4", "--scheduler", cluster.address, "--json"]
        with start("verify", *flags) as client:
            try:
                report = json.loads(client.communicate(timeout=60)[0])
            finally:
                client.kill()
    assert (report["status"], report["markets"]) == ("verified", 3)


pytestmark = pytest.mark.slow


def test_runs_and_climbs_on_a_cluster_are_those_of_a_local_study(cluster, run):
    cluster.worker()
    Path("m.py").write_text("def moved(path): return sum(len(items) for _, items in path)")
    measure = "--runs", 2, "--sizes", "6x3", "--rule", "dgs", "--json"
    for flags in [
        ("--measure", "m.py:moved", "--markets", 20, "-o", "s.csv"),
        ("--worst", "m.py:moved", "--markets", 50),
    ]:
        far = run("study", *measure, *flags, "--scheduler", cluster.address)
        assert far.status == 0 and far.json == run("study", *measure, *flags, "--jobs", 1).json


def test_the_random_numbers_that_dask_draws_are_not_blamed_on_a_rule(cluster, run):
    Path("rules.py").write_text(RULES)
    cluster.worker()
    flags = "verify", "--all-profiles", "--bidders", 5, "--items", 3, "--scheduler", cluster.address
    assert "proved for every market of this size" in run(*flags, "--rule", "rules.py:last").out
    assert "is random: it draws from random" in run(*flags, "--rule", "rules.py:draws").refusal


def test_random_code_on_a_worker_with_four_threads_gives_the_figures_of_a_local_run(cluster, run):
    Path("m.py").write_text(
        "import random, time\nimport numpy as np\n"
        "def noise(path):\n    time.sleep(0.002)\n    return random.random() + np.random.rand()\n"
        "def pick(s):\n    time.sleep(0.0005)\n"
        "    return random.sample(s.excess_demand, min(1, len(s.excess_demand)))\n"
        "def pure(s):\n    time.sleep(0.0005)\n    return s.excess_demand\n"
    )
    cluster.worker("--nthreads", "4")
    flags = [
        "study",
        "--markets",
        "40",
        "--runs",
        "2",
        "--measure",
        "m.py:noise",
        "--measure",
        "rounds",
        "--json",
        "-o",
        "s.csv",
    ]
    for more in (["--rule", "m.py:pick"], ["--rule", "m.py:pure", "--measure", "states"]):
        far = run(*flags, *more, "--scheduler", cluster.address)
        assert far.status == 0 and far.json == run(*flags, *more, "--jobs", 1).json
