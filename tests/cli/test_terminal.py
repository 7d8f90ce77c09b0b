"""Closed streams, odd encodings and Ctrl-C, here and as if on Windows."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock

import click
import pytest

from explorer.runtime import processes
from tests.search.test_checkpoint import RULE, UTIL
from tests.support import COMMAND, posix_only


@pytest.mark.parametrize(
    ("words", "status"),
    [("solve - <&-", 2), ("walk example1 <&-", 0), ("explore example1 --json >&- 2>&-", 0)],
)
@posix_only
def test_a_closed_stream_is_an_empty_one(words, status):
    ran = subprocess.run(["sh", "-c", f'"$@" {words}', "sh", *COMMAND], capture_output=True)
    assert ran.returncode == status and ran.stderr.count(b"\n") == (status == 2)


def test_signs_that_the_encoding_lacks_have_stand_ins():
    def output(*arguments):
        environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
        return subprocess.check_output([*COMMAND, *arguments], env=environment).decode("cp1252")

    text = output("sets", "example1", "--at", "90,90,90") + output("verify", "--list")
    assert "{Ø}" in text and "5 bidders × 3" in text and "p >= r" in text and "\\u" not in text


@posix_only
def test_ctrl_c_during_imports_is_one_line():
    slow_import = f"import os, time; os.kill(os.getpid(), {signal.SIGINT:d}); time.sleep(9)"
    Path("numpy.py").write_text(slow_import)
    ran = subprocess.run([*COMMAND, "explore", "example1"], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (3, "Error: interrupted\n")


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


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_breaks_no_file_of_the_users(run, encoding):
    settings = 'markets = 2\nclaim = "theorem-4"\nrule = "own.py:f"'
    for name, text in {"own.py": RULE, "util.py": UTIL, "c.toml": settings}.items():
        Path(name).write_text(text, encoding, newline="\r\n")
    assert run("verify", "--config", "c.toml", "--json").json["status"] == "verified"
