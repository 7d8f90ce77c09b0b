"""Timing runs, and checking that what was timed is right."""

import json
import shlex
import statistics
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

MARKETS = Path(__file__).parent.parent / "tests" / "markets"
EXPECTED = json.loads((MARKETS / "expected.json").read_text())
_PEAK = (
    "import atexit, sys; from explorer.cli import main;"
    "atexit.register(lambda: print(open('/proc/self/status').read(), file=sys.stderr)); main()"
)
"""getrusage would give the peak of the parent, where that is larger."""


@dataclass
class Bench:
    """The settings of a run, and what it has found."""

    spin_command: str
    published: Path | None
    repeats: int
    missed: list[str] = field(default_factory=list)
    bars: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Our seconds and SPIN's, for the plot."""
    _spin: dict[tuple[str, str], float] = field(default_factory=dict)

    def spin(self, name: str, step: str) -> float:
        """The seconds of SPIN's search."""
        if (name, step) not in self._spin:
            command = [*shlex.split(self.spin_command), str(MARKETS / name), step]
            report = json.loads(subprocess.check_output(command))
            require(report["states"] == EXPECTED[name][f"ed {step}"]["states"], f"SPIN on {name}")
            self._spin[name, step] = report["seconds"]
        return self._spin[name, step]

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


def command(*arguments: object) -> dict[str, Any]:
    """The JSON of a command in a process of its own, with its peak `megabytes`."""
    line = [sys.executable, "-c", _PEAK, *map(str, arguments), "--json"]
    ran = subprocess.run(line, capture_output=True, text=True)
    require(ran.returncode in (0, 3), ran.stderr)
    return json.loads(ran.stdout) | {
        "megabytes": int(ran.stderr.split("VmHWM:")[1].split()[0]) >> 10
    }


def require(right: bool, what: str) -> None:
    """A wrong answer has no speed."""
    if not right:
        sys.exit(f"wrong result: {what}")
