"""The folders in which compiled code is kept."""

import atexit
import hashlib
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from explorer.runtime.errors import log
from explorer.runtime.version import VERSION
from explorer.search.native import index_checks

_temporary_folders: list[Path] = []
"""These stand in where the cache cannot be written, and last only as long as the process."""


@cache
def lasting_folder(sources: Path, constants: str) -> Path:
    """The folder for the code that this very compiler makes of these sources and constants."""
    import platformdirs

    digest = hashlib.sha256(repr([VERSION, constants, index_checks.ENABLED]).encode())
    for folder in (sources, Path(__file__).parent):
        for path in sorted(folder.glob("*.py")):
            digest.update(path.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("auction-explorer")
    return Path(root, digest.hexdigest()[:16]).absolute()


def places_to_look(lasting: Path, name: str) -> list[Path]:
    """The folders that there are for the kernel of that name."""
    folders = [parent / name for parent in (lasting, *_temporary_folders)]
    return [folder for folder in folders if os.path.isdir(folder)]  # noqa: PTH112 (it never raises)


def place_to_write(lasting: Path, name: str, file: str) -> Path:
    """A folder in which that kernel's file can be written: in the lasting one if possible."""
    import shutil
    import tempfile

    folder = lasting / name
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            trial.write(bytes(1 << 17))  # the disk may be full
        if not (folder / file).is_dir():
            return folder
    log.warning(
        "Cannot write in %s, so compiled code is not kept: set NUMBA_CACHE_DIR.", lasting.parent
    )
    temporary = Path(tempfile.mkdtemp(prefix="auction-explorer-"))
    _temporary_folders.append(temporary)
    atexit.register(shutil.rmtree, temporary, ignore_errors=True)
    return temporary / name
