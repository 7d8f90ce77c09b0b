"""Files that are whole or absent, never half written, and folders that one run has to itself."""

import errno
import os
import stat
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, TypeAlias, cast

from explorer.runtime import ownership
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.ownership import Output

PathLike: TypeAlias = str | os.PathLike[str]
LOCK = ".explorer-lock"


def path_of(path: PathLike) -> Path:
    """A user's path, if it is one."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise ExplorerError(f"expected the name of a file or folder, not {brief(path)}")
    return Path(path)


@contextmanager
def atomic(path: PathLike, *, resumed: bool = False) -> Iterator[BinaryIO]:
    """Open a draft that takes the place of `path` only if the block ends well.

    `ownership` says what may be replaced. A file that is `resumed` is an input that its run keeps.
    """
    given, old = path_of(path), None
    output = path if isinstance(path, Output) else Output(str(path))
    if output.named and not resumed:
        ownership.require_no_input(path)
    with suppress(OSError):
        old = given.stat()
    is_stream = old and not (stat.S_ISREG(old.st_mode) or stat.S_ISDIR(old.st_mode))
    try:
        with _streamed(given) if is_stream else _replaced(output, old) as file:
            yield file
    except OSError as error:
        raise ExplorerError(f"cannot write {path}: {error.strerror or error}") from None


@contextmanager
def _streamed(target: Path) -> Iterator[BinaryIO]:
    """A pipe or a device stays what it is, and gets the draft once that is whole."""
    import shutil
    import tempfile

    with tempfile.TemporaryFile() as draft:
        yield cast(BinaryIO, draft)
        draft.seek(0)
        with target.open("wb") as stream:
            shutil.copyfileobj(draft, stream)


@contextmanager
def _replaced(output: Output, old: os.stat_result | None) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(output))
    draft = target.with_name(f".{target.name[:50]}.{os.urandom(6).hex()}.part")
    mode = 0o600 if old else 0o666  # the draft of a private file is never open to others
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with open(draft, "xb", opener=partial(os.open, mode=mode)) as file:
            yield file
            file.flush()
            try:
                os.fsync(file.fileno())
            except OSError as error:  # some network drives cannot
                if error.errno not in (errno.EINVAL, errno.ENOTSUP):
                    raise
        if old:
            _inherit(draft, old)
        _rename(draft, target := Path(os.path.realpath(output.settle(draft))))
        ownership.note_written(target)
        output.is_written = True
    finally:
        with suppress(OSError):
            draft.unlink()


def _inherit(draft: Path, old: os.stat_result) -> None:
    """The old file's group, owner and mode, as far as we may set them. Windows has none."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
        with suppress(OSError):
            draft.chmod(old.st_mode & 0o777)


def _rename(draft: Path, target: Path) -> None:
    """Windows refuses while a file is open, as a new one briefly is in a virus scanner."""
    for _ in range(20 if sys.platform == "win32" else 0):
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(0.05)
    draft.replace(target)


def write(path: PathLike, content: str | bytes | Iterable[str]) -> None:
    """Write a whole file atomically. Text is in UTF-8, and its pieces are written as they come."""
    with atomic(path) as file:
        for piece in [content] if isinstance(content, str | bytes) else content:
            file.write(piece.encode() if isinstance(piece, str) else piece)


def read(path: PathLike, limit: int) -> bytes:
    """Read a whole file of at most `limit` bytes."""
    try:
        with path_of(path).open("rb") as file:
            ownership.note_input(Path(path))
            return _read_stream(file, str(path), limit, named=Path(path).is_file())
    except OSError as error:
        raise ExplorerError(f"cannot read {path}: {error.strerror}") from None


def read_input(source: PathLike, limit: int) -> tuple[str, bytes]:
    """What messages call a file, or standard input ("-"), and its content."""
    if source == "-":
        return "standard input", _read_stream(sys.stdin.buffer, "standard input", limit)
    return str(source), read(source, limit)


def _read_stream(file: BinaryIO, name: str, limit: int, *, named: bool = False) -> bytes:
    """Read an open file of at most `limit` bytes to its end."""
    content = bytearray()
    while block := file.read(1 << 20):
        content += block
        if len(content) > limit:
            raise ExplorerError(f"{name}: the file is larger than the limit of {limit >> 20} MB")
    if not named:
        ownership.note_piped(content)
    return bytes(content)


@contextmanager
def locked(folder: Path, *, wait: bool = False) -> Iterator[None]:
    """Make `folder`, and keep other runs out of it until the block ends or the process dies."""
    import filelock

    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(folder / LOCK, blocking=wait))
        except filelock.Timeout:
            raise ExplorerError(f"{folder} is in use by another run") from None
        except OSError as error:
            raise ExplorerError(f"cannot write in {folder}: {error.strerror}") from None
        yield


def clear_drafts(path: Path) -> None:
    """Remove the drafts of `path` that killed runs left in a claimed folder."""
    for draft in path.parent.glob(f".{path.name[:50]}.*.part"):
        with suppress(OSError):
            draft.unlink()
