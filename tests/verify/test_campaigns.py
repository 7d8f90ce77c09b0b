"""Campaigns on random markets: seeds, counterexamples, resuming and configuration files."""

import json
import os
import shlex
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import joblib
import psutil
import pytest

from explorer import RandomMarkets, read_market
from explorer.verify.campaigns import batches, cluster
from tests.support import ROOT, STOPS, posix_only, start, wait_until

FLAGS = ["--claim", "theorem-1", "--claim", "ed-is-minimal", "--max-value", 3, "--json"]
WITNESS = """
import os, time

def witness(trial):
    with open({log!r}, "a") as file:
        print(os.getpid(), file=file)
    time.sleep(0.01)
    return True
"""


def lines(folder):
    path = Path(folder, "markets.jsonl")
    return path.read_bytes().splitlines() if path.exists() else []


def findings(report):
    for finding in report["claims"].values():
        for key in ("file", "replay"):
            (finding["counterexample"] or {}).pop(key, None)
    return report["markets"], report["claims"]


@pytest.fixture
def witness(tmp_path):
    """A user's claim that writes down which process ran it."""
    log = tmp_path / "pids"
    Path("own.py").write_text(WITNESS.format(log=str(log)))
    return lambda: [*map(int, log.read_text().split())] if log.exists() else []


def test_results_do_not_depend_on_the_jobs(run, witness, monkeypatch):
    monkeypatch.setattr(batches, "_SERIAL_SECONDS", 0)
    flags = ["verify", *FLAGS, "--claim", "own.py:witness", "--markets", 60]
    one, two = (run(*flags, "--jobs", jobs, "--out", f"out{jobs}") for jobs in (1, 2))
    assert findings(one.json) == findings(two.json) and lines("out1") == lines("out2")
    assert set(witness()) > {os.getpid()}


@pytest.mark.parametrize("backend", ["multiprocessing", "threading"])
def test_a_campaign_has_its_workers_inside_a_users_parallel_config(
    run, witness, monkeypatch, backend
):
    monkeypatch.setattr(batches, "_SERIAL_SECONDS", 0)
    with joblib.parallel_config(backend=backend):
        ran = run("verify", *FLAGS, "--claim", "own.py:witness", "--markets", 20, "--jobs", 2)
    assert ran.json["markets"] == 20 and set(witness()) > {os.getpid()}


def test_generate_writes_market_k_of_the_campaign(run):
    flags = ["--seed", 5, "--generator", "mixed", "--max-reserve", 3, "--bidders", "3-5"]
    source = RandomMarkets(seed=5, generator="mixed", max_reserve=3, bidders=(3, 5))
    for k, file in enumerate(["m.toml", "m.csv", "m.json"] * 4):
        assert run("generate", *flags, "--index", k, "-o", file).status == 0
        assert read_market(file) == source[k]


def test_a_seed_keeps_its_markets():
    assert RandomMarkets(bidders=2, items=2, max_value=100, seed=1)[3].values == (
        (27, 51),
        (93, 81),
    )


def test_a_counterexample_is_saved_and_replays(run):
    claim = f"{ROOT}/configs/conjectures.py:minimal_sets_are_disjoint"
    ran = run("verify", "--markets", 40, "--claim", claim, "--json")
    example = ran.json["claims"][claim]["counterexample"]
    assert ran.status == 1 and set(example["sets"]["S"]) & set(example["sets"]["T"])
    assert [*map(list, read_market(example["file"]).values)] == example["values"]
    again = run(*shlex.split(example["replay"])[1:], "--json")
    assert again.json["claims"][claim]["counterexample"]["values"] == example["values"]


@posix_only
@pytest.mark.parametrize("stop", STOPS)
@pytest.mark.slow
def test_a_stopped_campaign_resumes_with_no_market_lost_or_counted_twice(run, witness, stop):
    flags = ["verify", *FLAGS, "--claim", "own.py:witness", "--markets", 400]
    with start(*flags, "--out", "cut", "--jobs", 2, start_new_session=True) as first:
        wait_until(lambda: len(set(witness())) > 1 and len(lines("cut")) > 60)
        workers = psutil.Process(first.pid).children()
        os.killpg(first.pid, stop) if stop == signal.SIGINT else first.kill()
        out, err = first.communicate(timeout=60)
    assert not psutil.wait_procs(workers, timeout=10)[1] or all(
        w.status() == "zombie" for w in workers if w.is_running()
    )
    done = len(lines("cut"))
    assert done < 400
    if stop == signal.SIGINT:
        assert json.loads(out)["stopped"] == "interrupted" and "Traceback" not in err
    with Path("cut/markets.jsonl").open("a") as file:
        file.write('{"market":')
    before = len(witness())
    resumed = run(*flags, "--out", "cut", "--jobs", 1)
    assert len(witness()) - before == 400 - done
    assert findings(resumed.json) == findings(run(*flags, "--out", "whole").json)
    assert lines("cut") == lines("whole")


def test_a_folder_of_another_campaign_or_a_damaged_one_is_refused(run, witness):
    flags = ["verify", "--claim", "own.py:witness", "--markets", 3, "--out", "out"]
    assert run(*flags).status == 0
    assert "differs in seed" in run(*flags, "--seed", 1).refusal
    sound = lines("out")
    for bad in (b"{", b'{"market":1}', sound[0]):
        Path("out/markets.jsonl").write_bytes(b"\n".join([sound[0], bad, sound[2], b""]))
        assert "line 2, is damaged" in run(*flags).refusal
    Path("own.py").write_text("def witness(trial): return False")
    assert "differs in claims" in run(*flags).refusal


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("market_s = 3", "unknown key 'market_s'"),
        ("markets = 2.5", "--markets"),
        ("markets = [1]", "cannot be a list"),
        ("bidders = [5, 2]", "--bidders"),
        ("format = 2", "newer release"),
        ("seed = ", "not TOML"),
    ],
)
def test_a_bad_configuration_is_refused_by_name(run, text, message):
    Path("c.toml").write_text(text)
    refusal = run("verify", "--config", "c.toml").refusal
    assert "c.toml" in refusal and message in refusal


@pytest.mark.slow
def test_a_dask_cluster_does_the_work_and_survives_the_loss_of_a_worker(run, witness, monkeypatch):
    def dask(*arguments):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [Path(sys.executable).with_name("dask"), *arguments, *local]
        process = stack.enter_context(subprocess.Popen(command, cwd="elsewhere", **quiet))
        stack.callback(process.kill)
        return process

    Path("elsewhere").mkdir()
    flags = ["verify", *FLAGS, "--claim", "own.py:witness", "--markets", 500]
    with ExitStack() as stack:
        dask("scheduler", "--port", "0", "--scheduler-file", "s.json")
        note = Path("elsewhere/s.json")
        wait_until(lambda: note.exists() and note.read_text().endswith("}"))
        address = json.loads(note.read_text())["address"]
        monkeypatch.setattr(cluster, "WAIT_SECONDS", 2)
        assert "has no workers" in run(*flags, "--scheduler", address).refusal
        workers = [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with start(*flags, "--scheduler", address, "--out", "far") as client:
            wait_until(lambda: len(set(witness())) == 2 and len(witness()) > 150)
            workers[0].kill()
            assert client.poll() is None
            out, err = client.communicate(timeout=120)
        assert "Traceback" not in err and json.loads(out)["stopped"] is None
        assert run(*flags, "--markets", 5, "--scheduler", address).json["markets"] == 5
    assert set(witness()) == {worker.pid for worker in workers}
    assert findings(json.loads(out)) == findings(run(*flags, "--out", "near").json)
    assert lines("far") == lines("near")


def test_a_scheduler_that_is_not_there_is_one_line(run, monkeypatch):
    monkeypatch.setattr(cluster, "WAIT_SECONDS", 1)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        assert address in run("verify", "--scheduler", address).refusal
