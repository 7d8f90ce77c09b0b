"""Snapshots of a sweep: one zip file of arrays, replaced atomically. See docs/formats.md."""

import hashlib
import json
import zipfile
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from explorer import files
from explorer.auction.market import economy
from explorer.errors import ExplorerError
from explorer.search.frontier import Ints, Pending, Sink, Tally, Task, Trace, integers

FORMAT = 1
INTERVAL = 5.0
"""Seconds between snapshots, unless writing them would take over a twentieth of the time."""
_NAME = "checkpoint.zip"


class Checkpoint:
    """The folder that holds the latest snapshot of one task."""

    def __init__(self, folder: Path, task: Task) -> None:
        self._path = folder / _NAME
        self._due = perf_counter() + INTERVAL
        self._settings = {
            "market": hashlib.sha256(json.dumps(economy(task.market)).encode()).hexdigest(),
            "rule": task.rule.identity,
            "step": task.step,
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
            "settings": self._settings,
            "tally": [tally.states, tally.arcs, tally.level],
            "sinks": [[*sink[:3], hex(sink.paths)] for sink in tally.sinks],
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
        files.clear_drafts(self._path)
        return saved

    def _read(self) -> tuple[Tally, Pending]:
        try:
            with zipfile.ZipFile(self._path) as archive:
                if damaged := archive.testzip():
                    raise zipfile.BadZipFile(damaged)
                head = json.loads(archive.read("head.json"))
                self._require_same(head)
                sinks = [Sink(tuple(p), a, b, int(paths, 16)) for p, a, b, paths in head["sinks"]]
                traces = [Trace(*_arrays(archive, k + 1, Trace)) for k in range(head["traces"])]
                states, arcs, level = head["tally"]
                pending = Pending(*_arrays(archive, 0, Pending))
                return Tally(states, arcs, level, sinks, traces), pending
        except (ExplorerError, MemoryError):
            raise
        except Exception:  # zipfile has no one error for damage
            raise self._refusal("is damaged") from None

    def _require_same(self, head: dict[str, Any]) -> None:
        if head["format"] != FORMAT:
            raise self._refusal(f"has format {head['format']}, which needs a newer release")
        theirs = head["settings"]
        differences = {
            "market": "is of another market",
            "rule": f"is of another rule, {theirs['rule']}",
            "step": f"is of another step, {theirs['step']}",
            "count_paths": "was made with another setting of --count-paths",
            "keep_graph": f"was made {'with' if theirs['keep_graph'] else 'without'} a graph (-o)",
        }
        for key, difference in differences.items():
            if theirs[key] != self._settings[key]:
                raise self._refusal(difference)

    def _refusal(self, fault: str) -> ExplorerError:
        return ExplorerError(f"the checkpoint {self._path} {fault}: choose another folder")


def _arrays(archive: zipfile.ZipFile, part: int, kind: type[Trace | Pending]) -> list[Ints]:
    arrays = [np.load(archive.open(f"{part}/{name}.npy")) for name in kind._fields]
    return [
        integers([*map(int, a.flat)]).reshape(a.shape) if a.dtype.kind == "S" else a for a in arrays
    ]
