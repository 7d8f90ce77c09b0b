"""Files that are whole or absent, never half written."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from explorer.errors import ExplorerError, brief

PathLike: TypeAlias = str | os.PathLike[str]


def path_of(path: PathLike) -> Path:
    """A user's path, if it is one."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise ExplorerError(f"expected the name of a file or folder, not {brief(path)}")
    return Path(path)


@contextmanager
def atomic(path: PathLike) -> Iterator[BinaryIO]:
    """Open a draft that takes the place of `path` only if the block ends well."""
    target = Path(os.path.realpath(path_of(path)))
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise ExplorerError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write(path: PathLike, content: str | bytes) -> None:
    """Write a whole file atomically; text as UTF-8."""
    with atomic(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def read(path: PathLike, limit: int) -> bytes:
    """Read a whole file of at most `limit` bytes."""
    try:
        with path_of(path).open("rb") as file:
            return read_stream(file, str(path), limit)
    except OSError as error:
        raise ExplorerError(f"cannot read {path}: {error.strerror}") from None


def read_stream(file: BinaryIO, name: str, limit: int) -> bytes:
    """Read an open file of at most `limit` bytes to its end."""
    content = bytearray()
    while block := file.read(1 << 20):
        content += block
        if len(content) > limit:
            raise ExplorerError(f"{name}: the file is larger than the limit of {limit >> 20} MB")
    return bytes(content)


@contextmanager
def claimed(folder: Path, *, wait: bool = False) -> Iterator[None]:
    """Make `folder`, and keep other runs out of it until the block ends or the process dies.

    The lock is on the folder itself, so nothing in it is touched. Windows and some network drives
    have no such lock, and there the folder goes unguarded.
    """
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ExplorerError(f"cannot write in {folder}: {error.strerror}") from None
        try:
            import fcntl

            stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
            fcntl.flock(handle, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            raise ExplorerError(f"{folder} is in use by another run") from None
        except (ImportError, OSError):
            pass
        yield


def clear_drafts(path: Path) -> None:
    """Remove the drafts of `path` that killed runs left in a claimed folder."""
    for draft in path.parent.glob(f".{path.name}.*.part"):
        draft.unlink()
