"""Graphviz in its child process, on this system and as if on others."""

import ctypes
import os
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock

import psutil

from explorer.figures.graphs import layout, layout_child
from explorer.figures.render import fonts
from tests.support import (
    market_file,
    start,
    wait_until,
)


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
    own = Path("Microsoft/Windows/Fonts").absolute()
    own.mkdir(parents=True)
    monkeypatch.setenv("LOCALAPPDATA", str(Path.cwd()))
    child = mock.Mock(wraps=subprocess.run)
    monkeypatch.setattr(subprocess, "run", child)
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


def test_layout_obeys_ctrl_c():
    with start(*FORCED) as command:
        parent = psutil.Process(command.pid)
        wait_until(lambda: any("layout_child" in " ".join(c.cmdline()) for c in parent.children()))
        children = parent.children()
        command.send_signal(signal.SIGINT)
        _, err = command.communicate(timeout=20)
    assert command.returncode == 3 and "Traceback" not in err
    assert not psutil.wait_procs(children, timeout=5)[1]
