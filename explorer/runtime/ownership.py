"""Which files a command may replace. `files.atomic`, the one door for all writing, asks here.

It never replaces what the command reads. It replaces a file that the user did not name only if the
same campaign wrote that, and a result that was cut short never takes the place of a whole one.
"""

import hashlib
import itertools
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from explorer.runtime.errors import ExplorerError

LEDGER = ".explorer-written"
"""In a campaign's folder: a line for each file that it has written under a name of our choosing."""


@dataclass
class _Command:
    inputs: set[str] = field(default_factory=set)
    piped: set[str] = field(default_factory=set)
    """Hashes of the inputs that have no name."""
    written: set[str] = field(default_factory=set)


_command: ContextVar[_Command | None] = ContextVar("command", default=None)


@contextmanager
def one_command() -> Iterator[None]:
    """A block in which no input is replaced."""
    token = _command.set(_Command())
    try:
        yield
    finally:
        _command.reset(token)


def note_input(path: Path) -> None:
    """The command depends on this file, which need not exist yet."""
    if (command := _command.get()) and (name := os.path.realpath(path)) not in command.written:
        command.inputs.add(name)


def note_piped(content: bytearray) -> None:
    """The command has read this from a stream, which may have come from any file."""
    if command := _command.get():
        command.piped.add(hashlib.sha256(content).hexdigest())


def note_written(path: Path) -> None:
    """The command may read this file and write it again, as a walk does with its path."""
    if command := _command.get():
        command.written.add(os.path.realpath(path))


def require_no_input(path: str | os.PathLike[str]) -> None:
    """Refuse to write over a file that the command reads."""
    if is_input(Path(path)):
        raise ExplorerError(
            f"writing {path} would overwrite the market or another input: choose another name"
        )


def is_input(path: Path) -> bool:
    """Whether the command in hand reads that file."""
    if (command := _command.get()) is None:
        return False
    for name in command.inputs:
        with suppress(OSError):
            if name == os.path.realpath(path) or path.samefile(name):
                return True
    return bool(command.piped) and _hash_of(path) in command.piped


@dataclass
class Output:
    """A file that may get the next free name, such as study-2.csv, in place of the one intended."""

    path: str
    """Once the file is written, the name that it got."""
    named: bool = True
    """Whether the user chose the name."""
    whole: bool = True
    """Whether it is of a result that was not cut short."""
    in_campaign: bool = False
    """Whether its folder is that of the campaign which writes it."""
    is_written: bool = False
    spared: str = ""
    """The file of the intended name, if it could not be replaced."""

    def __fspath__(self) -> str:
        return self.path

    __str__ = __fspath__

    def settle(self, draft: Path) -> Path:
        """Choose the name for a finished draft."""
        if self.named and self.whole:
            return Path(self.path)
        folder, content = Path(self.path).parent, _hash_of(draft)
        ours = _ledger(folder) if self.in_campaign else {}
        for path in _numbered(Path(self.path)):
            if is_input(path):
                continue
            if _reserve(path) or (there := _hash_of(path)) == content:
                break
            if there in ours and (self.whole or not ours[there]):
                break
        if self.in_campaign:
            _enter_in_ledger(folder, content, whole=self.whole)
        if path != Path(self.path):
            self.spared, self.path = self.path, str(path)
        return path


def _numbered(path: Path) -> Iterator[Path]:
    """study.csv, study-2.csv, and so on."""
    yield path
    yield from (path.with_stem(f"{path.stem}-{k}") for k in itertools.count(2))


def _reserve(path: Path) -> bool:
    """Whether the name was free. If so, no other run can now take it."""
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


def _hash_of(path: Path) -> str:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def adopt(file: Path) -> None:
    """Let the campaign of its folder replace a file, for as long as that has this content."""
    _enter_in_ledger(file.parent, _hash_of(file), whole=True)


def _enter_in_ledger(folder: Path, content: str, *, whole: bool) -> None:
    entry = {"format": 1, "sha256": content, "whole": whole}
    with (folder / LEDGER).open("a") as ledger:
        ledger.write(json.dumps(entry) + "\n")


def _ledger(folder: Path) -> dict[str, bool]:
    """By hash, whether the file was whole. A line that cannot be read vouches for nothing."""
    entries: dict[str, bool] = {}
    with suppress(FileNotFoundError):
        for line in (folder / LEDGER).read_bytes().splitlines():
            with suppress(ValueError, LookupError, TypeError):
                entry = json.loads(line)
                entries[entry["sha256"]] = entries.get(entry["sha256"]) or entry["whole"]
    return entries
