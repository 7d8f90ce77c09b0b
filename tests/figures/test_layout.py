"""Graphviz in its child process."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from explorer.figures.graphs import layout_child
from tests.support import (
    is_alive,
    linux_only,
    market_file,
    posix_only,
    start,
    wait_until,
)


def test_any_number_of_layout_seconds_is_taken(run):
    assert run("draw", "two-items", "-o", "g.svg", "--layout-seconds", 10**29).status == 0


def test_a_layout_whose_parent_is_gone_ends_when_its_time_is_up():
    Path("pygraphviz.py").write_text("import re; re.match('(a*)*b', 'a' * 99)")
    command = [sys.executable, layout_child.__file__, "-1"]
    ran = subprocess.run(command, capture_output=True, timeout=20, env=with_this_folder())
    assert b"Timeout" in ran.stderr


def with_this_folder():
    return os.environ | {"PYTHONPATH": str(Path.cwd())}


FORCED = ["draw", market_file("small/uniform-6x4.csv"), "--step", "unit", "--force", "-o", "g.png"]


@pytest.mark.slow
def test_layout_has_a_time_limit(run):
    ran = run(*FORCED, "--layout-seconds", 1)
    assert ran.status == 3 and "--layout-seconds" in ran.err


@posix_only
@pytest.mark.slow
def test_layout_obeys_ctrl_c():
    with start(*FORCED) as command:
        parent = psutil.Process(command.pid)
        wait_until(lambda: any("layout_child" in " ".join(c.cmdline()) for c in parent.children()))
        children = parent.children()
        command.send_signal(signal.SIGINT)
        _, err = command.communicate(timeout=20)
    assert command.returncode == 3 and "Traceback" not in err
    assert not psutil.wait_procs(children, timeout=5)[1]


@linux_only
def test_a_drawing_that_is_killed_leaves_no_child_and_no_files():
    """The stand-in for Graphviz never ends, and like Graphviz lets no other thread run."""
    Path("pygraphviz.py").write_text(
        "import re; open('begun', 'w').close(); re.match('(a*)*b', 'a' * 99)"
    )
    with start("draw", "two-items", "-o", "g.png", env=with_this_folder()) as command:
        wait_until(Path("begun").exists)
        (child,) = psutil.Process(command.pid).children(recursive=True)
        command.kill()
    wait_until(lambda: not is_alive(child), seconds=20)
    assert not [*Path().glob("*g.png*")]
