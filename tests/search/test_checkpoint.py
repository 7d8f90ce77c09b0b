"""Checkpoints: a run in pieces is the unbroken run, and a snapshot that does not fit is refused."""

import json
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from explorer import ExplorerError, Market, explore
from explorer.runtime import files
from explorer.runtime.version import VERSION
from explorer.search.sweep import checkpoint
from tests.support import (
    COMMAND,
    EXAMPLE,
    EXPECTED,
    STOPS,
    arcs_of,
    known,
    market_file,
    posix_only,
    wait_until,
)

SNAPSHOT = Path("run/checkpoint.zip")
HASTY = (
    "from explorer.search.sweep import checkpoint; checkpoint.Checkpoint.is_due = True;"
    "from explorer.cli import main; main()"
)


@pytest.mark.parametrize(
    ("market", "rule", "step"),
    [
        (EXAMPLE, "overdemanded", "long"),
        (known("small/uniform-6x4.csv"), "ed", "unit"),
        (Market([[v * 10**25 for v in row] for row in EXAMPLE.values]), "ed", "long"),
    ],
)
def test_a_run_in_pieces_is_the_unbroken_run(market, rule, step):
    whole = explore(market, rule=rule, step=step)
    for limit in (3, whole.states // 2, whole.states - 2, None, None):
        result = explore(
            market, rule=rule, step=step, max_states=limit, keep_graph=True, checkpoint="run"
        )
        assert result.states == (limit or whole.states)
    assert result == whole and arcs_of(result) == arcs_of(whole)


def test_wide_frontiers_resume_with_their_counts_on_other_jobs():
    market, how = known("bench/10x6-small.csv"), {"step": "unit", "count_paths": True}
    explore(market, max_states=120_000, jobs=2, checkpoint="run", **how)
    assert explore(market, jobs=1, checkpoint="run", **how) == explore(market, **how)


@posix_only
@pytest.mark.parametrize("stop", STOPS)
@pytest.mark.slow
def test_the_same_command_resumes(stop):
    name = "bench/10x6.csv"
    flags = ["explore", market_file(name), "--step", "unit", "--checkpoint", "run", "--json"]
    command = [sys.executable, "-c", HASTY, *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as first:
        wait_until(lambda: SNAPSHOT.exists() and SNAPSHOT.stat().st_size > 500_000)
        first.send_signal(stop)
        out, err = first.communicate()
    if stop == signal.SIGINT:
        cut = json.loads(out)
        assert (first.returncode, cut["status"], cut["sinks"]) == (3, "incomplete", [])
        assert cut["states"] > 0 and b"Traceback" not in err and b"explorer prove" in err
    else:
        assert first.returncode == -signal.SIGKILL
    result = json.loads(subprocess.run([*COMMAND, *flags], capture_output=True, check=True).stdout)
    assert {key: result[key] for key in ("states", "arcs")} == EXPECTED[name]["ed unit"]
    assert result["shortest"] == 97


@pytest.mark.parametrize(
    ("market", "how", "fault"),
    [
        (Market(EXAMPLE.values, reserve=1), {}, "another market"),
        (EXAMPLE, {"rule": "mod"}, "another rule, ed"),
        (EXAMPLE, {"step": "unit"}, "another step, long"),
        (EXAMPLE, {"keep_graph": True}, "without a graph"),
        (EXAMPLE, {"count_paths": True}, "count-paths"),
    ],
)
def test_a_snapshot_of_another_task_is_refused_and_untouched(market, how, fault):
    explore(EXAMPLE, max_states=5, checkpoint="run")
    before = SNAPSHOT.read_bytes()
    with pytest.raises(ExplorerError, match=f"checkpoint.zip .*{fault}"):
        explore(market, checkpoint="run", **how)
    assert SNAPSHOT.read_bytes() == before


def test_damage_is_refused_or_harmless_wherever_it_strikes():
    explore(EXAMPLE, max_states=5, checkpoint="run")
    sound, whole, refused = SNAPSHOT.read_bytes(), explore(EXAMPLE), 0
    flipped = [sound[:k] + bytes([sound[k] ^ 5]) + sound[k + 1 :] for k in range(0, len(sound), 11)]
    for damaged in [b"", sound[:-30], *flipped]:
        SNAPSHOT.write_bytes(damaged)
        try:
            assert explore(EXAMPLE, checkpoint="run") == whole
        except ExplorerError as error:
            assert "damaged" in str(error) and SNAPSHOT.read_bytes() == damaged
            refused += 1
    assert refused > len(flipped) // 2


def test_snapshots_are_taken_at_intervals(monkeypatch):
    saved, save = [], checkpoint.Checkpoint.save
    monkeypatch.setattr(checkpoint, "INTERVAL", 0)
    monkeypatch.setattr(
        checkpoint.Checkpoint, "save", lambda *args: saved.append(args[1].states) or save(*args)
    )
    explore(known("bench/10x6-small.csv"), checkpoint="run")
    assert saved[0] < saved[-1] == 82_804


def test_resuming_again_and_again_does_not_widen_the_counts():
    market, sizes = known("bench/10x6-small.csv"), []
    for limit in range(60_000, 60_006):
        explore(market, step="unit", count_paths=True, max_states=limit, checkpoint="run")
        sizes.append(SNAPSHOT.stat().st_size)
    assert sizes[-1] < 3 * sizes[0]


def test_two_runs_cannot_share_a_folder():
    with files.locked(Path("run")), pytest.raises(ExplorerError, match="in use"):
        explore(EXAMPLE, checkpoint="run")


RULE = "import util\ndef f(state): return util.sets(state)"
UTIL = "def sets(state): return state.excess_demand"


def test_a_checkpoint_keeps_the_version_and_says_what_was_edited():
    Path("own.py").write_text(RULE)
    Path("util.py").write_text(UTIL)
    for limit in (3, 6):
        assert explore(EXAMPLE, rule="own.py:f", max_states=limit, checkpoint="run").states == limit
    with zipfile.ZipFile("run/checkpoint.zip") as archive:
        assert json.loads(archive.read("head.json"))["version"] == VERSION
    Path("util.py").write_text(UTIL + "[:1]")
    with pytest.raises(ExplorerError, match=r"another rule, f \(util.py was edited\)"):
        explore(EXAMPLE, rule="own.py:f", checkpoint="run")
