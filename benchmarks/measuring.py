"""Timing runs, and checking that what was timed is right."""

import json
import os
import shlex
import statistics
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from time import perf_counter
from typing import Any

ROOT = Path(__file__).parent.parent
MARKETS = ROOT / "tests" / "markets"
EXPECTED = json.loads((MARKETS / "expected.json").read_text())
_PEAK = (
    "import atexit, runpy, sys;"
    "atexit.register(lambda: print(open('/proc/self/status').read(), file=sys.stderr));"
    "runpy.run_module('explorer', run_name='__main__')"
)
"""getrusage would give the peak of the parent, where that is larger."""


@dataclass
class Bench:
    """The settings of a run, and what it has found."""

    released: Path | None
    """A checkout of the release to compare with."""
    published: Path | None
    barvinok: str
    loop: str
    repeats: int
    missed: list[str] = field(default_factory=list)
    bars: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Our seconds and SPIN's, for the plot."""

    def medians(self, *runs: Callable[[], float]) -> list[float]:
        """Each run's median. They take turns, so that a slow minute slows them all."""
        turns = [[run() for run in runs] for _ in range(self.repeats)]
        return [statistics.median(times) for times in zip(*turns, strict=True)]

    def target(self, measure: str, value: float, least: float = 0, most: float = 0) -> None:
        """Print a figure beside its target."""
        met = value >= least and (not most or value <= most)
        goal = f"at most {most:,}" if most else f"at least {least:,}"
        print(f"{measure}: {value:,.2f} ({goal}: {'met' if met else 'MISSED'})", flush=True)
        self.missed += [measure] * (not met)

    def has(self, *options: str) -> bool:
        """Whether these were given. If not, say what is skipped."""
        if lacking := [option for option in options if not getattr(self, option)]:
            print(f"  skipped: a comparison that needs --{lacking[0]}")
        return not lacking


def command(*arguments: object, package: Path | None = None, **setting: str) -> dict[str, Any]:
    """The JSON of a command in a process of its own, with its `wall` time and peak `megabytes`.

    The caller checks its status. `package` is another checkout to run.
    """
    line = [sys.executable, "-P", "-c", _PEAK, *map(str, arguments), "--json"]
    setting = os.environ | {"PYTHONPATH": str(package or ROOT)} | setting
    setting.pop("PYTHONDONTWRITEBYTECODE", None)
    start = perf_counter()
    ran = subprocess.run(line, capture_output=True, text=True, env=setting)
    wall = perf_counter() - start
    said = ran.stderr.partition("Name:\t")[0]
    require(bool(ran.stdout), f"{shlex.join(line[4:])} gave no report\n{said}")
    megabytes = int(ran.stderr.split("VmHWM:")[1].split()[0]) >> 10
    return json.loads(ran.stdout) | {"wall": wall, "megabytes": megabytes}


def baseline(program: str | Path, *arguments: object) -> dict[str, Any]:
    """The JSON that another tool's driver prints: a script of ours, or a command."""
    words = [sys.executable, program]
    if isinstance(program, str):  # on Windows, backslashes are kept
        words = [word.strip('"') for word in shlex.split(program, posix=os.name != "nt")]
    return json.loads(subprocess.check_output([*words, *map(str, arguments)]))


def require(right: bool, what: str) -> None:
    """A wrong answer has no speed."""
    if not right:
        sys.exit(f"wrong result: {what}")
