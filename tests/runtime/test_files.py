"""Files are whole or absent."""

import errno
import json
import os
import stat
from pathlib import Path
from unittest import mock

import pytest

from explorer.runtime import files
from tests.support import posix_only


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
@posix_only
def test_an_overwritten_file_keeps_its_mode_and_its_draft_is_private(mode):
    files.write("old", "")
    Path("old").chmod(mode)
    with files.atomic("old") as draft:
        assert stat.S_IMODE(os.fstat(draft.fileno()).st_mode) == 0o600
    assert stat.S_IMODE(Path("old").stat().st_mode) == mode


@posix_only
def test_a_new_file_gets_the_usual_mode_under_any_name():
    Path("usual").touch()
    files.write(name := "東" * 85, "new")
    assert Path(name).stat().st_mode == Path("usual").stat().st_mode


@posix_only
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


def test_a_file_is_written_on_a_drive_without_fsync(monkeypatch):
    monkeypatch.setattr(os, "fsync", mock.Mock(side_effect=OSError(errno.EINVAL, "")))
    files.write("f", "new")
    assert Path("f").read_text() == "new"


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    files.write("kept", "old")
    with pytest.raises(KeyboardInterrupt), files.atomic("kept") as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"kept": "old"}
