"""Earlier releases to compare with, taken from this repository's history."""

import io
import subprocess
import zipfile
from pathlib import Path

from benchmarks.measuring import ROOT

COMMITS = {"0.1": "c2e46c4", "0.2": "575feac"}
_FOLDER = ROOT / ".venv" / "releases"
"""They are kept, along with Python's bytecode for them."""


def checkout(version: str) -> Path | None:
    """The folder that holds a release's package. None if the history is not at hand."""
    folder = _FOLDER / version
    if not folder.exists():
        archive = ["git", "-C", ROOT, "archive", "--format=zip", COMMITS[version], "explorer"]
        try:
            content = subprocess.check_output(archive, stderr=subprocess.DEVNULL)
        except (OSError, subprocess.CalledProcessError):
            print(f"  skipped: a comparison that needs release {version} in git's history")
            return None
        draft = _FOLDER / f"{version}.draft"
        zipfile.ZipFile(io.BytesIO(content)).extractall(draft)
        draft.rename(folder)
    return folder
