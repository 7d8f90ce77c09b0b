"""The folder in which compiled code is kept."""

import hashlib
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from explorer.runtime.version import VERSION
from explorer.search.native import index_checks


def root() -> Path:
    """The folder that holds the code of every version."""
    import platformdirs

    place = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("auction-explorer")
    return Path(place).absolute()


@cache
def folder(sources: Path, constants: str) -> Path:
    """The folder for the code that this very compiler makes of these sources and constants."""
    versions = [VERSION, _version_of("numba"), _version_of("llvmlite")]
    digest = hashlib.sha256(repr([*versions, constants, index_checks.ENABLED]).encode())
    for package in (sources, Path(__file__).parent):
        for path in sorted(package.glob("*.py")):
            digest.update(path.read_bytes())
    return root() / digest.hexdigest()[:16]


def _version_of(package: str) -> str | None:
    """As it was installed. To import numba would take a second."""
    from importlib import metadata

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def exists(path: Path) -> bool:
    """Whether the folder is there. `Path.is_dir` raises if its parent is closed to us."""
    return os.path.isdir(path)  # noqa: PTH112


def can_write(file: Path) -> bool:
    """Whether code could be kept in that file. Its folder is made."""
    import tempfile

    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=file.parent, buffering=0) as trial:
            trial.write(bytes(1 << 17))  # the disk may be full
        return not file.is_dir()
    return False
