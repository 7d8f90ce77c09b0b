"""Compiled code: how it is made, kept and loaded, and what happens when it cannot be."""

import json
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Market, explore
from explorer.auction.demand import Profile
from explorer.auction.rules import ED, RULES
from explorer.auction.steps import Direction
from explorer.runtime.limits import Limits
from explorer.runtime.progress import with_progress
from explorer.search import kernels
from explorer.search.kernels import listing
from explorer.search.native import cache, object_files
from explorer.search.sweep import sweep
from tests import literal
from tests.support import COMMAND, EXAMPLE, known, market_file, start

LARGE = ["explore", market_file("huge/16x8.csv"), "--step", "unit", "--json"]
PROFILE = Profile((frozenset({0}),) * 2, frozenset(), 1)


@pytest.fixture
def empty_cache(monkeypatch, tmp_path):
    """An empty cache for this process and its children, and the folder that is full."""
    full = kernels.LISTING._lasting_folder()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "lasting_folder", cache.lasting_folder.__wrapped__)
    monkeypatch.setattr(cache, "_temporary_folders", [])
    monkeypatch.setattr(kernels, "LISTING", kernels._kernel("listing"))
    monkeypatch.setattr(listing, "_cached_lister", listing._cached_lister.__wrapped__)
    return full


@given(
    st.lists(st.frozensets(st.integers(-1, 4), min_size=1, max_size=3), min_size=1, max_size=9),
    st.frozensets(st.integers(0, 4)),
    st.sampled_from(["ed", "mod", "largest", "overdemanded"]),
)
def test_the_kernels_list_the_families_as_they_are_defined(D, raised, rule):
    def listed(way):
        sets = listing.listed(Profile(tuple(D), raised, 5), RULES[rule], way)
        return sorted(sets, key=lambda S: (len(S), sorted(S)))

    assert listed(Direction.UP) == literal.family(rule, D, 5)
    p = [i in raised for i in range(5)]
    assert listed(Direction.DOWN) == literal.falling_family(rule, D, p, [0] * 5)


@pytest.mark.parametrize("command", ["prove", "count"])
def test_small_jobs_compile_nothing(empty_cache, command):
    line = [COMMAND[0], "-X", "importtime", *COMMAND[1:], command, "example1"]
    loaded = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert not re.search(r"\b(numba|llvmlite)\b", loaded) and not Path("cache").exists()


def test_many_small_searches_load_the_kernel():
    kernel = kernels._kernel("single_run")
    for _ in range(199):
        kernel.count_search(Limits())
    assert not kernel.loaded
    kernel.count_search(Limits())
    assert kernel.loaded


def test_a_large_job_loads_its_code_without_numba():
    line = [COMMAND[0], "-X", "importtime", *COMMAND[1:], *LARGE, "--max-states", "200000"]
    loaded = subprocess.run(line, capture_output=True, text=True).stderr
    assert "llvmlite" in loaded and not re.search(r"\b(numba|loky)\b", loaded)


def test_damaged_code_is_compiled_again_even_with_numba_switched_off(
    empty_cache, monkeypatch, caplog
):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    shutil.copytree(empty_cache, kernels.LISTING._lasting_folder())
    file = kernels.LISTING._lasting_folder() / "listing" / object_files.file_name()
    code = file.read_bytes()
    file.write_bytes(code[:999] + bytes([code[999] ^ 1]) + code[1000:])
    assert listing.listed(PROFILE, ED, Direction.UP) == [{0}]
    assert "Compiling" in caplog.text and object_files.read(file)


def test_a_cache_that_cannot_be_written_is_done_without(empty_cache, caplog):
    Path("cache").write_text("a file in the way")
    assert listing.listed(PROFILE, ED, Direction.UP) == [{0}]
    assert "not kept" in caplog.text


def test_where_nothing_can_be_compiled_plain_python_serves(empty_cache, monkeypatch, caplog):
    monkeypatch.setattr(sweep, "SWEEP", broken := kernels._kernel("absent"))
    with pytest.raises(RuntimeError, match="could not be compiled"):
        broken.wait(Limits())
    assert explore(known("small/uniform-6x4.csv"), step="unit").states == 1907
    assert "plain Python, far slower" in caplog.text


@pytest.mark.parametrize("flags", [["--max-seconds", 1], []], ids=["limit", "ctrl-c"])
def test_limits_and_ctrl_c_are_honoured_while_it_compiles(empty_cache, flags):
    with start(*LARGE, *flags, start_new_session=True) as command:
        assert "Compiling" in command.stderr.readline()
        (compiler,) = psutil.Process(command.pid).children()
        compiler.suspend()
        try:
            if not flags:
                command.send_signal(signal.SIGINT)
            out, err = command.communicate(timeout=60)
        finally:
            compiler.kill()
    assert (command.returncode, "Traceback" in err) == (3, False)
    assert json.loads(out)["states"] > 0
    assert ("1 second" if flags else "interrupted") in json.loads(out)["stopped"]


@pytest.mark.parametrize("compiling", [True, False])
def test_progress_is_not_steady_while_the_kernel_compiles(empty_cache, monkeypatch, compiling):
    if compiling:  # a compiler that never ends
        monkeypatch.setattr(
            subprocess, "Popen", lambda *_, **__: SimpleNamespace(poll=lambda: None)
        )
        monkeypatch.setattr(sweep, "SWEEP", kernels._kernel("sweep"))
        assert not sweep.SWEEP.ready(Limits(), compiling=True)
    reports = []
    with with_progress(reports.append):
        assert explore(EXAMPLE).status == "verified"
    assert {progress.steady for progress in reports} == {not compiling}


def test_long_steps_on_either_side_of_half_a_word_are_exact():
    for scale in ((1 << 32) // 8, (1 << 32) - 1, 1 << 32):
        market = Market([[v * scale + v % 2 for v in row] for row in EXAMPLE.values])
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(sweep, "ARCS_BEFORE_COMPILING", 0)
            compiled = explore(market)
            patch.setattr(sweep, "ARCS_BEFORE_COMPILING", float("inf"))
            assert compiled == explore(market) and compiled.status == "verified"


def test_a_rule_that_fails_in_another_thread_is_reported(monkeypatch):
    def rule(state):
        return state.excess_demand if len(state.excess_demand) < 20 else os.nonsense

    monkeypatch.setattr(sweep, "ARCS_BEFORE_COMPILING", 0)
    with pytest.raises(ValueError, match=r"rule rule at prices .* raised AttributeError"):
        explore(known("bench/10x6-small.csv"), rule=rule, step="unit", jobs=4)
