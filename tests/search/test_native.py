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
from explorer.search.native import Kernel, cache, compilation, object_files
from explorer.search.sweep import sweep
from tests import literal
from tests.support import (
    COMMAND,
    EXAMPLE,
    is_alive,
    known,
    linux_only,
    market_file,
    posix_only,
    start,
    wait_until,
    with_temporary_folder,
)

LARGE = ["explore", market_file("huge/16x8.csv"), "--step", "unit", "--json"]
PROFILE = Profile((frozenset({0}),) * 2, frozenset(), 1)


@pytest.fixture
def empty_cache(monkeypatch, tmp_path):
    """An empty cache for this process and its children, and the folder that is full."""
    full = kernels.LISTING._folder().parent
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "folder", cache.folder.__wrapped__)
    monkeypatch.setattr(kernels, "LISTING", kernels._kernel("listing"))
    monkeypatch.setattr(listing, "_cached_lister", listing._cached_lister.__wrapped__)
    return full


def stand_in(monkeypatch, body, check=None):
    """A kernel with the name of the one that lists sets, and this body."""
    Path("own").mkdir()
    Path("own/listing.py").write_text(
        "from explorer.search.kernels.listing import Lister\n"
        "from explorer.search.native.language import compiled, words_at\n"
        f"@compiled\ndef run(lister: Lister) -> None:\n    {body}\n"
    )
    monkeypatch.syspath_prepend(Path.cwd())
    return Kernel("own.listing", Path("own"), check=check)


def comes_to_be_loaded(kernel):
    wait_until(lambda: kernel.ready(Limits(), compiling=True) or kernel.failed)
    return kernel.loaded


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


@pytest.mark.slow
def test_damaged_code_is_compiled_again_even_with_numba_switched_off(
    empty_cache, monkeypatch, caplog
):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    shutil.copytree(empty_cache / "listing", kernels.LISTING._folder())
    file = kernels.LISTING._folder() / object_files.file_name()
    code = file.read_bytes()
    file.write_bytes(code[:999] + bytes([code[999] ^ 1]) + code[1000:])
    assert listing.listed(PROFILE, ED, Direction.UP) == [{0}]
    assert "Compiling" in caplog.text and object_files.read(file)


@pytest.mark.slow
def test_a_cache_that_cannot_be_written_is_done_without(empty_cache, caplog):
    Path("cache").write_text("a file in the way")
    assert listing.listed(PROFILE, ED, Direction.UP) == [{0}]
    assert "not kept" in caplog.text


def test_where_nothing_can_be_compiled_plain_python_serves(empty_cache, monkeypatch, caplog):
    monkeypatch.setattr(sweep, "SWEEP", broken := kernels._kernel("absent"))
    with pytest.raises(RuntimeError, match="could not be compiled"):
        broken.wait(Limits())
    assert explore(known("small/uniform-6x4.csv"), step="unit").states == 1907
    assert re.search(r"No module named .*absent.*plain Python, far slower", caplog.text)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("lister.sets.size = 0", r"it gave \[\], and not \[\[0\], \[0, 2\], \[2\]\]"),
        ("words_at(lister.scope)[1] = 1", "signal|access violation|IndexError"),
    ],
    ids=["wrong", "crash"],
)
def test_code_that_fails_on_a_known_market_is_neither_kept_nor_run(
    empty_cache, monkeypatch, caplog, body, cause
):
    kernel = stand_in(monkeypatch, body, kernels.LISTING._check)
    assert not comes_to_be_loaded(kernel)
    assert re.search(f"numba .* failed on a known market: .*({cause})", caplog.text)
    assert not [*Path("cache").rglob("*.code")]


def test_an_old_backport_beside_the_package_hides_nothing_from_the_compiler(
    empty_cache, monkeypatch
):
    (packages := Path("site-packages").absolute()).mkdir()
    for name in ("pathlib", "dataclasses", "argparse"):
        (packages / f"{name}.py").write_text("raise ImportError('made for Python 2')")
    monkeypatch.setattr(compilation, "_IMPORT_ROOT", str(packages))
    assert comes_to_be_loaded(stand_in(monkeypatch, "lister.scope = 0"))


@pytest.mark.parametrize("package", ["numba", "llvmlite"])
def test_code_is_not_kept_from_one_version_of_the_compiler_for_another(
    empty_cache, monkeypatch, package
):
    before = kernels.LISTING._folder()
    (installed := Path(f"{package}-99.dist-info")).mkdir()
    (installed / "METADATA").write_text(f"Name: {package}\nVersion: 99\n")
    monkeypatch.syspath_prepend(Path.cwd())
    assert kernels.LISTING._folder() != before


DENY_EXECUTABLE_MEMORY = "import ctypes\nif ctypes.CDLL(None).prctl(65, 1, 0, 0, 0): exit(77)"
BREAK_LLVMLITE = """import ctypes
def refuse(self, name, *more, load=ctypes.CDLL.__init__, **options):
    if "llvmlite" in str(name):
        raise OSError({})
    load(self, name, *more, **options)
ctypes.CDLL.__init__ = refuse"""


@pytest.mark.parametrize(
    ("prelude", "cause"),
    [
        pytest.param(DENY_EXECUTABLE_MEMORY, "no executable memory", marks=linux_only),
        (BREAK_LLVMLITE.format("'wrong ELF class'"), "load shared object file"),
        (BREAK_LLVMLITE.format("12, 'Cannot allocate memory'"), "memory ran out"),
    ],
    ids=["denied", "broken", "no-memory"],
)
def test_where_code_cannot_be_loaded_plain_python_serves(prelude, cause):
    script = f"{prelude}\nfrom explorer.__main__ import main\nmain()"
    flags = ["explore", market_file("small/uniform-6x4.csv"), "--step", "unit", "--json"]
    ran = subprocess.run([COMMAND[0], "-c", script, *flags], capture_output=True, text=True)
    if ran.returncode == 77:
        pytest.skip("Linux can deny executable memory in this way from version 6.3")
    assert (ran.returncode, json.loads(ran.stdout)["states"]) == (0, 1907)
    assert re.fullmatch(f"Note: .*{cause}.*plain Python, far slower.\n", ran.stderr)


ENDLESS_COMPILATION = """from pathlib import Path
from explorer.runtime.limits import Limits
from explorer.search.native import Kernel
import sys
sys.path.append(str(Path.cwd()))
Kernel("endless", Path()).wait(Limits())"""


def test_a_run_that_is_killed_while_it_compiles_with_no_cache_leaves_nothing(empty_cache):
    Path("cache").write_text("a file in the way")
    Path("endless.py").write_text("import time\nopen('begun', 'w').close()\ntime.sleep(200)")
    Path("temporary").mkdir()
    command = [COMMAND[0], "-c", ENDLESS_COMPILATION]
    with subprocess.Popen(command, env=with_temporary_folder("temporary")) as killed:
        wait_until(Path("begun").exists)
        children = psutil.Process(killed.pid).children(recursive=True)
        killed.kill()
    assert children
    wait_until(lambda: not any(map(is_alive, children)), seconds=20)
    assert not [*Path("temporary").iterdir()]


@posix_only
@pytest.mark.parametrize("flags", [["--max-seconds", 1], []], ids=["limit", "ctrl-c"])
@pytest.mark.slow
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
        monkeypatch.setattr(compilation, "Compilation", lambda *_: SimpleNamespace(is_running=True))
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
