"""Closed streams, odd encodings and Ctrl-C."""

import os
import signal
import subprocess
from pathlib import Path
from unittest import mock

import click
import pytest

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


def test_output_is_utf_8_whatever_the_locale():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    out = subprocess.check_output([*COMMAND, "sets", "example1", "--at=90,90,90"], env=environment)
    assert "{∅}" in out.decode() and "5 bidders × 3" in out.decode()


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


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_breaks_no_file_of_the_users(run, encoding):
    settings = 'markets = 2\nclaim = "theorem-4"\nrule = "own.py:f"'
    for name, text in {"own.py": RULE, "util.py": UTIL, "c.toml": settings}.items():
        Path(name).write_text(text, encoding, newline="\r\n")
    assert run("verify", "--config", "c.toml", "--json").json["status"] == "verified"
