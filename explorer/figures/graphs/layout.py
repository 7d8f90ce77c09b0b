"""Graphviz in a child process, since nothing can stop a layout in this one."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, TypeAlias

from explorer.figures.render import fonts
from explorer.runtime.errors import ExplorerError, Incomplete

Geometry: TypeAlias = dict[str, Any]
"""A layout in Graphviz's JSON."""
SECONDS = 60
_LONGEST = 2_000_000
"""Seconds, or 23 days. The system's timers count no further."""


def lay_out(sources: list[str], seconds: int) -> list[Geometry]:
    """The geometry of each DOT text, all from one child."""
    with tempfile.TemporaryDirectory() as folder:
        targets = [Path(folder, f"{k}.out") for k in range(len(sources))]
        for source, target in zip(sources, targets, strict=True):
            target.with_suffix(".dot").write_text(source, encoding="utf-8")
        script = Path(__file__).with_name("layout_child.py")
        seconds = min(seconds, _LONGEST)
        try:
            child = subprocess.run(
                [sys.executable, "-P", script, folder, str(seconds), fonts.folders()[0]],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=seconds,
                env=os.environ | fonts.environment(Path(folder)),
            )
        except subprocess.TimeoutExpired:
            raise Incomplete(
                f"the layout passed its limit of {seconds} seconds: draw less, or raise "
                "--layout-seconds"
            ) from None
        if child.returncode or not all(map(Path.exists, targets)):
            messages = child.stderr.decode(errors="replace").strip().splitlines()
            cause = messages[-1] if messages else "it crashed"
            raise ExplorerError(f"Graphviz could not lay out the graph: {cause}")
        return [json.loads(target.read_bytes(), strict=False) for target in targets]
