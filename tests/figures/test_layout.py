"""Graphviz in its child process, on this system and as if on others."""

import ctypes
import os
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock

import psutil
import pytest

from explorer.figures.graphs import layout, layout_child
from explorer.figures.render import fonts
from tests.support import (
    is_alive,
    market_file,
    posix_only,
    start,
    wait_until,
    with_temporary_folder,
)


def test_any_number_of_layout_seconds_is_taken(run):
    assert run("draw", "two-items", "-o", "g.svg", "--layout-seconds", 10**29).status == 0


def test_a_layout_whose_parent_is_gone_ends_with_no_alarm_signal():
    Path("pygraphviz.py").write_text("import re; re.match('(a*)*b', 'a' * 99)")
    script = (
        "import runpy, signal, sys; vars(signal).pop('alarm', None)\n"
        "runpy.run_path(sys.argv.pop(1), {}, '__main__')"
    )
    command = [sys.executable, "-c", script, layout_child.__file__, ".", "-1", "."]
    assert b"Timeout" in subprocess.run(command, capture_output=True, timeout=20).stderr


def test_graphviz_on_windows_is_told_to_use_fontconfig_and_the_users_fonts(monkeypatch):
    own = Path("Microsoft/Windows/Fonts").absolute()
    own.mkdir(parents=True)
    monkeypatch.setenv("LOCALAPPDATA", str(Path.cwd()))
    child = mock.Mock(wraps=subprocess.Popen)
    monkeypatch.setattr(subprocess, "Popen", child)
    assert own in fonts.folders() and layout.lay_out(["digraph { a }"], 60)
    assert child.call_args.kwargs["env"]["PANGOCAIRO_BACKEND"] == "fontconfig"


def test_graphviz_on_macos_gets_our_font_from_core_text(monkeypatch):
    monkeypatch.setattr(ctypes, "CDLL", lambda _: system)
    system = mock.Mock(CFURLCreateFromFileSystemRepresentation=mock.Mock(wraps=lambda *x: x[1]))
    layout_child.register_with_core_text(fonts.folders()[0])
    font = os.fsencode(fonts.folders()[0] / f"{fonts.FAMILY}.ttf")
    system.CTFontManagerRegisterFontsForURL.assert_any_call(font, 1, None)


FORCED = ["draw", market_file("small/uniform-6x4.csv"), "--step", "unit", "--force", "-o", "g.png"]


def test_layout_has_a_time_limit(run):
    ran = run(*FORCED, "--layout-seconds", 1)
    assert ran.status == 3 and "--layout-seconds" in ran.err


@posix_only
def test_layout_obeys_ctrl_c():
    with start(*FORCED) as command:
        parent = psutil.Process(command.pid)
        wait_until(lambda: any("layout_child" in " ".join(c.cmdline()) for c in parent.children()))
        children = parent.children()
        command.send_signal(signal.SIGINT)
        _, err = command.communicate(timeout=20)
    assert command.returncode == 3 and "Traceback" not in err
    assert not psutil.wait_procs(children, timeout=5)[1]


@pytest.mark.parametrize("whole_group", [False, pytest.param(True, marks=posix_only)])
def test_a_drawing_that_is_killed_leaves_no_child_and_no_files(whole_group):
    """The stand-in for Graphviz never ends, and like Graphviz lets no other thread run."""
    Path("slow").mkdir()
    Path("slow/pygraphviz.py").write_text(
        "import re; open('begun', 'w').close(); re.match('(a*)*b', 'a' * 99)"
    )
    (temporary := Path("temporary")).mkdir()
    environment = with_temporary_folder(temporary)
    paths = [Path("slow").absolute(), *filter(None, [environment.get("PYTHONPATH")])]
    environment["PYTHONPATH"] = os.pathsep.join(map(str, paths))
    flags = ["draw", "two-items", "--force", "-o", "g.png"]
    with start(*flags, env=environment, start_new_session=True) as command:
        wait_until(Path("begun").exists)
        children = psutil.Process(command.pid).children(recursive=True)
        assert children and [*temporary.iterdir()]
        os.killpg(command.pid, signal.SIGKILL) if whole_group else command.kill()
    wait_until(lambda: not any(map(is_alive, children)), seconds=20)
    assert not [*temporary.iterdir(), *Path().glob("*g.png*")]
