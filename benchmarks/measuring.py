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
DRIFT = 1.5
"""A ratio of two times may be this many times worse from one run to the next, with no change."""
_PEAK = (
    "import atexit, runpy, sys;"
    "atexit.register(lambda: print(open('/proc/self/status').read(), file=sys.stderr));"
    "runpy.run_module('explorer', run_name='__main__')"
)
"""getrusage would give the peak of the parent, where that is larger."""


@dataclass
class Bench:
    """The settings of a run, and what it has found."""

    published: Path | None
    barvinok: str
    repeats: int
    unmet: dict[str, str] = field(default_factory=dict)
    failed: dict[str, float] = field(default_factory=dict)
    bars: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Our seconds and SPIN's, for the plot."""

    def medians(self, *runs: Callable[[], float]) -> list[float]:
        """Each run's median. They take turns, so that a slow minute slows them all."""
        turns = [[run() for run in runs] for _ in range(self.repeats)]
        return [statistics.median(times) for times in zip(*turns, strict=True)]

    def ratio(
        self, measure: str, value: float, least: float = 0, most: float = 0, fails_at: float = 0
    ) -> None:
        """Print a ratio of two times beside its goal, which is a `least` or a `most`.

        It is a slowing if it misses by more than the machine's drift explains. A goal that has
        never been met needs `fails_at`, from what has been.
        """
        self.goal(measure, value, least, most)
        bar = fails_at or (most * DRIFT if most else least / DRIFT)
        slower = value > bar if most else value < bar
        if slower:
            self.failed[measure] = value

    def megabytes(self, measure: str, value: float, most: float) -> None:
        """Print a peak of memory. That does not drift, so its limit is strict."""
        self.ratio(f"peak MB, {measure}", value, most=most, fails_at=most)

    def seconds(self, measure: str, value: float, most: float) -> None:
        """Print a time, which depends too much on the machine to show a slowing."""
        self.goal(f"seconds, {measure}", value, most=most)

    def goal(self, measure: str, value: float, least: float = 0, most: float = 0) -> None:
        """Print a figure beside a goal that it may miss."""
        met = value <= most if most else value >= least
        goal = f"at most {most:,}" if most else f"at least {least:,}"
        print(f"{measure}: {value:,.2f} ({goal}: {'met' if met else 'not met'})", flush=True)
        self.unmet.pop(measure, None)
        if not met:
            self.unmet[measure] = f"{value:,.2f}, for a goal of {goal}"

    def run(self, part: "Callable[[Bench], None]") -> None:
        """Measure a part. A slowing counts only if a second measurement shows it too."""
        earlier = set(self.failed)
        part(self)
        if suspects := self.failed.keys() - earlier:
            print("  measured again, to tell a slowing from a slow minute")
            self.failed = {name: self.failed[name] for name in earlier}
            part(self)
            self.failed = {x: value for x, value in self.failed.items() if x in earlier | suspects}

    def sum_up(self) -> int:
        """List the goals that are not met and the slowings, and return the exit status."""
        for measure, words in self.unmet.items():
            if measure not in self.failed:
                print(f"goal not yet met: {measure}: {words}")
        for measure, value in self.failed.items():
            print(f"FAILED: {measure}: {value:,.2f}")
        return 1 if self.failed else 0

    def has(self, *options: str) -> bool:
        """Whether these were given. If not, say what is skipped."""
        if lacking := [option for option in options if not getattr(self, option)]:
            print(f"  skipped: a comparison that needs --{lacking[0]}")
        return not lacking


def process(*arguments: object, **setting: str) -> dict[str, Any]:
    """What a command prints in a process of its own, with its `wall` time and peak `megabytes`."""
    line = [sys.executable, "-P", "-c", _PEAK, *map(str, arguments)]
    setting = os.environ | {"PYTHONPATH": str(ROOT)} | setting
    setting.pop("PYTHONDONTWRITEBYTECODE", None)
    start = perf_counter()
    ran = subprocess.run(line, input="", capture_output=True, text=True, env=setting)
    wall = perf_counter() - start
    said = ran.stderr.partition("Name:\t")[0]
    worked = bool(ran.stdout) and ran.returncode in (0, 1, 3) and "Traceback" not in said
    require(worked, f"{shlex.join(line[4:])} gave no report\n{said}")
    megabytes = int(ran.stderr.split("VmHWM:")[1].split()[0]) >> 10
    return {"out": ran.stdout, "wall": wall, "megabytes": megabytes}


def command(*arguments: object, **how: Any) -> dict[str, Any]:
    """The same, with the keys of the command's JSON. The caller checks its status."""
    ran = process(*arguments, "--json", **how)
    return json.loads(ran.pop("out")) | ran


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
