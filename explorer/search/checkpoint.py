"""Snapshots of a sweep: one zip file of arrays, replaced atomically. See docs/formats.md."""

import hashlib
import json
import zipfile
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from explorer.auction.auction import identity
from explorer.auction.own_rule import OwnRule
from explorer.runtime import files, usercode
from explorer.runtime.errors import ExplorerError, log
from explorer.runtime.version import VERSION
from explorer.search.frontier import Ints, Pending, Sink, Tally, Task, Trace, integers

FORMAT = 2
INTERVAL = 5.0
"""Seconds between snapshots, unless writing them would take over a twentieth of the time."""
_NAME = "checkpoint.zip"


class Checkpoint:
    """The folder that holds the latest snapshot of one task."""

    def __init__(self, folder: Path, task: Task) -> None:
        self._path, self._rule = folder / _NAME, task.auction.rule
        self._due = perf_counter() + INTERVAL
        self._settings: dict[str, Any] = {
            "market": hashlib.sha256(json.dumps(task.auction.economy).encode()).hexdigest(),
            "rule": identity(task.auction.rule),
            "step": task.auction.step,
            "auction": str(task.auction.course),
            "start": [*task.auction.economy.net(task.auction.start)],
            "count_paths": task.count_paths,
            "keep_graph": task.keep_graph,
        }

    @property
    def is_due(self) -> bool:
        """Whether it is time for a snapshot."""
        return perf_counter() >= self._due

    def save(self, tally: Tally, pending: Callable[[], Pending]) -> None:
        """Replace the snapshot."""
        start = perf_counter()
        head = {
            "format": FORMAT,
            "version": VERSION,
            "settings": self._settings,
            "tally": [tally.states, tally.arcs, tally.level],
            "sinks": [[*sink[:3], hex(sink.paths)] for sink in tally.sinks],
            "turns": [[*turn[:3], hex(turn.paths)] for turn in tally.turns],
            "leg": tally.leg,
            "traces": len(tally.traces),
        }
        parts: list[Pending | Trace] = [pending(), *tally.traces]
        with files.atomic(self._path) as file, zipfile.ZipFile(file, "w") as archive:
            archive.writestr("head.json", json.dumps(head))
            for k, part in enumerate(parts):
                for name, array in zip(part._fields, part, strict=True):
                    with archive.open(f"{k}/{name}.npy", "w", force_zip64=True) as member:
                        np.save(member, array.astype(bytes) if array.dtype == object else array)
        self._due = perf_counter() + max(INTERVAL, 20 * (perf_counter() - start))

    def load(self) -> tuple[Tally, Pending] | None:
        """The snapshot, if there is one. One that does not serve this task is refused."""
        saved = self._read() if self._path.exists() else None
        if not saved and (doubt := self._change(self._settings["rule"])):
            log.warning("This rule's checkpoint will not be resumed: %s.", doubt)
        files.clear_drafts(self._path)
        return saved

    def _read(self) -> tuple[Tally, Pending]:
        try:
            with zipfile.ZipFile(self._path) as archive:
                if damaged := archive.testzip():
                    raise zipfile.BadZipFile(damaged)
                head = json.loads(archive.read("head.json"))
                self._require_same(head)
                sinks, turns = (
                    [Sink(tuple(p), a, b, int(paths, 16)) for p, a, b, paths in listed]
                    for listed in (head["sinks"], head.get("turns", []))
                )
                traces = [Trace(*_arrays(archive, k + 1, Trace)) for k in range(head["traces"])]
                states, arcs, level = head["tally"]
                pending = Pending(*_arrays(archive, 0, Pending))
                return Tally(states, arcs, level, sinks, traces, turns, head.get("leg", 0)), pending
        except (ExplorerError, MemoryError):
            raise
        except Exception:  # zipfile has no one error for damage
            raise self._refusal("is damaged") from None

    def _require_same(self, head: dict[str, Any]) -> None:
        if head["format"] not in (1, FORMAT):
            maker = f" such as {head['version']}" if "version" in head else ""
            raise self._refusal(f"has format {head['format']}, which needs a newer release{maker}")
        at_reserve = [0] * len(self._settings["start"])
        theirs = {"auction": "ascending", "start": at_reserve} | head["settings"]
        differences = {
            "market": "is of another market",
            "step": f"is of another step, {theirs['step']}",
            "auction": f"is of another auction, {theirs['auction']}",
            "start": "is of another start",
            "count_paths": "was made with another setting of --count-paths",
            "keep_graph": f"was made {'with' if theirs['keep_graph'] else 'without'} a graph (-o)",
        }
        for key, difference in differences.items():
            if theirs[key] != self._settings[key]:
                raise self._refusal(difference)
        if change := self._change(theirs["rule"]):
            raise self._refusal(f"is of another rule, {theirs['rule'].split()[0]} ({change})")

    def _change(self, saved: Any) -> str | None:
        """How the rule differs from the one that was saved."""
        if isinstance(self._rule, OwnRule):
            return usercode.difference(saved, self._rule.choose)
        return None if saved == self._rule.name else f"not {self._rule.name}"

    def _refusal(self, fault: str) -> ExplorerError:
        return ExplorerError(f"the checkpoint {self._path} {fault}: choose another folder")


def _arrays(archive: zipfile.ZipFile, part: int, kind: type[Trace | Pending]) -> list[Ints]:
    arrays = [np.load(archive.open(f"{part}/{name}.npy")) for name in kind._fields]
    return [
        integers([*map(int, a.flat)]).reshape(a.shape) if a.dtype.kind == "S" else a for a in arrays
    ]
