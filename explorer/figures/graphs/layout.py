"""Graphviz in a child process, since nothing can stop a layout in this one."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any, TypeAlias

from explorer.figures.render import fonts
from explorer.runtime.errors import ExplorerError, Incomplete
from explorer.runtime.processes import cause_of_failure
from explorer.runtime.scratch import scratch_folder

Geometry: TypeAlias = dict[str, Any]
"""A layout in Graphviz's JSON."""
SECONDS = 60
_LONGEST = 2_000_000
"""Seconds, or 23 days. The system's timers count no further."""


def lay_out(sources: list[str], seconds: int) -> list[Geometry]:
    """The geometry of each DOT text, all from one child."""
    with scratch_folder() as scratch:
        folder = scratch.folder
        targets = [folder / f"{k}.out" for k in range(len(sources))]
        for source, target in zip(sources, targets, strict=True):
            target.with_suffix(".dot").write_text(source, encoding="utf-8")
        script = Path(__file__).with_name("layout_child.py")
        seconds = min(seconds, _LONGEST)
        command = [sys.executable, "-P", *map(str, (script, folder, seconds, fonts.folders()[0]))]
        try:
            status, errors = scratch.run(command, os.environ | fonts.environment(folder), seconds)
        except subprocess.TimeoutExpired:
            raise Incomplete(
                f"the layout passed its limit of {seconds} seconds: draw less, or raise "
                "--layout-seconds"
            ) from None
        if status or not all(map(Path.exists, targets)):
            cause = cause_of_failure(status, errors)
            raise ExplorerError(f"Graphviz could not lay out the graph: {cause}")
        return [json.loads(target.read_bytes(), strict=False) for target in targets]
