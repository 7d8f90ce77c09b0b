"""Graphviz in a child process, since nothing can stop a layout in this one."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any, TypeAlias

from explorer.runtime.errors import ExplorerError, Incomplete
from explorer.runtime.processes import cause_of_failure

Geometry: TypeAlias = dict[str, Any]
"""A layout in Graphviz's JSON."""
SECONDS = 60
_LONGEST = 2_000_000
"""Seconds, or 23 days. The system's timers count no further."""


def lay_out(sources: list[str], seconds: int) -> list[Geometry]:
    """The geometry of each DOT text, all from one child."""
    seconds = min(seconds, _LONGEST)
    command = [sys.executable, "-P", str(Path(__file__).with_name("layout_child.py")), str(seconds)]
    given = json.dumps(sources).encode()
    try:
        child = subprocess.run(command, input=given, capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        raise Incomplete(
            f"the layout passed its limit of {seconds} seconds: draw less, or raise "
            "--layout-seconds"
        ) from None
    if child.returncode:
        cause = cause_of_failure(child.returncode, child.stderr)
        raise ExplorerError(f"Graphviz could not lay out the graph: {cause}")
    return list(json.loads(child.stdout))
