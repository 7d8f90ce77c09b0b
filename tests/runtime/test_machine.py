"""Memory, files, terminals and other systems, as far as they can be played here."""

import ctypes
import errno
import json
import os
import re
import signal
import stat
import subprocess
import sys
import threading
import tomllib
import zipfile
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import click
import pytest
from packaging.requirements import Requirement

import explorer
from benchmarks import measuring
from explorer import ExplorerError, explore
from explorer.figures.graphs import layout, layout_child
from explorer.figures.render import fonts
from explorer.runtime import files, memory, processes
from explorer.runtime.limits import Watch
from explorer.runtime.version import VERSION
from explorer.verify.campaigns import batches
from tests.support import COMMAND, EXAMPLE, ROOT

MB = 1 << 20
RULE = "import util\ndef f(state): return util.sets(state)"
UTIL = "def sets(state): return state.excess_demand"


def required(**machine):
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    return [x for x in map(Requirement, listed) if not x.marker or x.marker.evaluate(machine)]


def test_every_package_that_is_imported_is_declared():
    source = "".join(file.read_text("utf-8") for file in ROOT.glob("explorer/**/*.py"))
    tops = re.findall(r"^ *(?:import|from(?=.* import )) (\w+)", source, re.MULTILINE)
    providers = metadata.packages_distributions()
    used = {name.lower().replace("_", "-") for top in tops for name in providers.get(top, ())}
    assert "numba" in used
    assert used <= {"auction-explorer", "distributed", *(x.name for x in required())}


@pytest.mark.parametrize(("chip", "has_wheels"), [("x86_64", False), ("arm64", True)])
def test_an_intel_mac_gets_a_numba_that_has_wheels(chip, has_wheels):
    wanted = required(sys_platform="darwin", platform_machine=chip)
    assert all("0.63" in x.specifier for x in wanted if x.name == "numba") == has_wheels


def test_the_version_is_the_same_everywhere(run):
    assert run("--version").out == f"auction-explorer {VERSION}\n"
    assert explorer.__version__ == VERSION
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text()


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
    monkeypatch.setattr(memory, "_GROUPS", Path("groups"))
    monkeypatch.setattr(memory, "_MOUNT", Path("mount"))
    assert memory.available() == 11 * MB


def test_the_workers_of_a_campaign_share_the_memory(monkeypatch):
    def room(_):
        with mock.patch.multiple(memory, available=lambda: 800, resident=lambda: 0):
            return {"room": Watch().memory_limit}

    monkeypatch.setattr(batches, "_ALONE_SECONDS", 0)
    rooms = [x["room"] for batch in batches.run(room, iter(range(4)), 4, 2, None) for x in batch]
    assert rooms == [600, 300, 300, 300]


@pytest.mark.parametrize(
    ("count", "first", "later", "alone"),
    [(30, 0.1, 0.001, 30), (1000, 0.3, 0.001, 1000), (4000, 0.1, 0.001, 2), (30, 5, 5, 1)],
)
def test_workers_start_only_if_the_work_ahead_pays_for_them(
    monkeypatch, count, first, later, alone
):
    seconds, batches_of_one = iter([first, *[later] * count]), ([k] for k in range(count))
    monkeypatch.setattr(batches, "work", lambda _, batch, __: (batch, next(seconds)))
    monkeypatch.setattr(batches, "_in_processes", lambda _, rest, __: [*rest][:0])
    assert len([*batches._here(None, batches_of_one, count, 2)]) == alone


def test_code_that_cannot_be_sent_to_workers_is_run_here(monkeypatch, caplog):
    monkeypatch.setattr(batches, "_ALONE_SECONDS", 0)
    lock = threading.Lock()
    done = batches.run(lambda k: {k: lock.locked()}, iter(range(9)), 9, 2, None)
    assert [x for batch in done for x in batch] == [{k: False} for k in range(9)]
    assert caplog.text.count("one does all") == 1


def test_a_worker_ends_with_its_parent_even_if_getppid_does_not_tell():
    script = (
        "import os, sys, time; from explorer.verify.campaigns import batches\n"
        "parent = int(sys.argv[1]); os.getppid = lambda: parent\n"
        "batches._serve(parent); os.write(1, b'.'); time.sleep(100)"
    )
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent:
        command = [sys.executable, "-c", script, str(parent.pid)]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as worker:
            assert worker.stdout.read(1) and worker.poll() is None
            parent.kill()
            assert worker.wait(20) == 1


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_an_overwritten_file_keeps_its_mode_and_its_draft_is_private(mode):
    files.write("old", "")
    Path("old").chmod(mode)
    with files.atomic("old") as draft:
        assert stat.S_IMODE(os.fstat(draft.fileno()).st_mode) == 0o600
    assert stat.S_IMODE(Path("old").stat().st_mode) == mode


def test_a_new_file_gets_the_usual_mode_under_any_name():
    Path("usual").touch()
    files.write(name := "東" * 85, "new")
    assert Path(name).stat().st_mode == Path("usual").stat().st_mode


def test_a_fifo_stays_one_and_gets_only_a_whole_file(run):
    os.mkfifo("g.json")
    reader = os.open("g.json", os.O_RDONLY | os.O_NONBLOCK)
    with pytest.raises(KeyboardInterrupt), files.atomic("g.json") as draft:
        draft.write(b"half")
        raise KeyboardInterrupt
    assert run("explore", "example1", "-o", "g.json").status == 0
    with os.fdopen(reader) as pipe:
        assert Path("g.json").is_fifo() and json.load(pipe)["format"] == 1


def test_two_writers_of_one_file_do_not_share_a_draft():
    with files.atomic("f") as first:
        first.write(b"first")
        files.write("f", "second")
    assert Path("f").read_text() == "first" and len([*Path().iterdir()]) == 1


def test_a_file_is_written_past_a_virus_scanner_and_on_a_drive_without_fsync(monkeypatch):
    replace = mock.Mock(wraps=os.replace, side_effect=[PermissionError, mock.DEFAULT])
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(os, "replace", replace)
        patch.setattr(os, "fsync", mock.Mock(side_effect=OSError(errno.EINVAL, "")))
        files.write("f", "new")
    assert Path("f").read_text() == "new"


@pytest.mark.parametrize(
    ("words", "status"),
    [("solve - <&-", 2), ("walk example1 <&-", 0), ("explore example1 --json >&- 2>&-", 0)],
)
def test_a_closed_stream_is_an_empty_one(words, status):
    ran = subprocess.run(["sh", "-c", f'"$@" {words}', "sh", *COMMAND], capture_output=True)
    assert ran.returncode == status and ran.stderr.count(b"\n") == (status == 2)


def test_signs_that_the_encoding_lacks_have_stand_ins():
    def output(*arguments):
        environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
        return subprocess.check_output([*COMMAND, *arguments], env=environment).decode("cp1252")

    text = output("sets", "example1", "--at", "90,90,90") + output("verify", "--list")
    assert "{Ø}" in text and "5 bidders × 3" in text and "p >= r" in text and "\\u" not in text


def test_ctrl_c_during_imports_is_one_line():
    slow_import = f"import os, time; os.kill(os.getpid(), {signal.SIGINT:d}); time.sleep(9)"
    Path("numpy.py").write_text(slow_import)
    ran = subprocess.run([*COMMAND, "explore", "example1"], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (3, "Error: interrupted\n")


def test_the_public_names_are_there_though_loaded_late():
    script = "from explorer import *; import explorer; print(Market.__name__, *dir(explorer))"
    names = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {*explorer.__all__} < {*names}
    assert not hasattr(explorer, "nothing")


def test_only_ctrl_c_is_called_an_interrupt_however_it_is_wrapped(run, monkeypatch):
    wrapped = ImportError("initialization failed")
    wrapped.__cause__ = KeyboardInterrupt()
    monkeypatch.setattr(click, "echo", mock.Mock(side_effect=[wrapped, EOFError]))
    assert run("solve", "example1")[::2] == (3, "Error: interrupted\n")
    assert run("solve", "example1").status == 70


def test_a_closed_pipe_on_windows_is_quiet():
    script = (
        "import click, sys; from explorer import cli\n"
        f"def echo(*_, **__): sys.platform = 'win32'; raise OSError({errno.EINVAL}, 'Invalid')\n"
        "click.echo = echo; cli.main(['solve', 'example1'])"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (ran.returncode, ran.stderr) == (141, b"")


def test_a_replay_on_windows_is_quoted_for_its_shells(run, monkeypatch):
    monkeypatch.setattr(processes, "sys", mock.Mock(platform="win32"))
    ran = run("verify", "example1", "--claim", "ed-is-minimal", "--out", "R&D runs", "--json")
    example = ran.json["claims"]["ed-is-minimal"]["counterexample"]
    assert example["replay"].startswith(f'explorer verify "{example["file"]}" --claim ed-is')
    assert processes.command_line([r"C:\a\own.py:f", "a b\\"]) == r'C:\a\own.py:f "a b\\"'


def test_a_baseline_command_keeps_its_backslashes_on_windows(monkeypatch):
    monkeypatch.setattr(measuring, "os", SimpleNamespace(name="nt"))
    monkeypatch.setattr(measuring, "subprocess", SimpleNamespace(check_output=json.dumps))
    words = measuring.baseline(r'"C:\My Tools\python.exe" tools\count.py', "m.csv")
    assert words == [r"C:\My Tools\python.exe", r"tools\count.py", "m.csv"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_breaks_no_file_of_the_users(run, encoding):
    settings = 'markets = 2\nclaim = "theorem-4"\nrule = "own.py:f"'
    for name, text in {"own.py": RULE, "util.py": UTIL, "c.toml": settings}.items():
        Path(name).write_text(text, encoding, newline="\r\n")
    assert run("verify", "--config", "c.toml", "--json").json["status"] == "verified"


def test_any_number_of_layout_seconds_is_taken(run):
    assert run("draw", "two-items", "-o", "g.svg", "--layout-seconds", 10**29).status == 0


def test_a_layout_whose_parent_is_gone_ends_with_no_alarm_signal():
    Path("pygraphviz.py").write_text("import re; re.match('(a*)*b', 'a' * 99)")
    script = (
        "import runpy, signal, sys; del signal.alarm\n"
        "runpy.run_path(sys.argv.pop(1), {}, '__main__')"
    )
    command = [sys.executable, "-c", script, layout_child.__file__, ".", "-1", "."]
    assert b"Timeout" in subprocess.run(command, capture_output=True, timeout=20).stderr


def test_graphviz_on_windows_is_told_to_use_fontconfig_and_the_users_fonts(monkeypatch):
    (own := Path("Microsoft/Windows/Fonts").absolute()).mkdir(parents=True)
    monkeypatch.setenv("LOCALAPPDATA", str(Path.cwd()))
    monkeypatch.setattr(subprocess, "run", child := mock.Mock(wraps=subprocess.run))
    assert own in fonts.folders() and layout.lay_out(["digraph { a }"], 60)
    assert child.call_args.kwargs["env"]["PANGOCAIRO_BACKEND"] == "fontconfig"


def test_graphviz_on_macos_gets_our_font_from_core_text(monkeypatch):
    monkeypatch.setattr(ctypes, "CDLL", lambda _: system)
    system = mock.Mock(CFURLCreateFromFileSystemRepresentation=mock.Mock(wraps=lambda *x: x[1]))
    layout_child.register_with_core_text(fonts.folders()[0])
    font = os.fsencode(fonts.folders()[0] / f"{fonts.FAMILY}.ttf")
    system.CTFontManagerRegisterFontsForURL.assert_any_call(font, 1, None)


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
