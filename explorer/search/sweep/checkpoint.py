"""Snapshots of a sweep: one zip file of arrays, replaced atomically. See docs/results.md."""

import hashlib
import json
import zipfile
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any, TypeAlias

import numpy as np

from explorer.auction import amounts
from explorer.auction.extremes import MAXIMUM
from explorer.auction.frozen import frozen_numbers, frozen_text
from explorer.auction.market import Market, has_quantities
from explorer.migrations import old_checkpoint, set_aside
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError
from explorer.runtime.version import VERSION
from explorer.search.arrays import Ints, integers
from explorer.search.rules.user_code import assumed_of
from explorer.search.rules.user_rule import UserRule
from explorer.search.sweep.frontier import Pending, Sink, SweepTask, Tally, Trace
from explorer.usercode.recorded import CodeChanged, RecordedCode

FORMAT = 3
FORMAT_WITH_QUANTITIES = 4
INTERVAL = 5.0
"""Seconds between snapshots, unless writing them would take over a twentieth of the time."""
_NAME = "checkpoint.zip"

Snapshot: TypeAlias = tuple[Tally, Pending]


class Checkpoint:
    """The folder that holds the latest snapshot of one task."""

    def __init__(self, folder: Path, task: SweepTask) -> None:
        self._path = folder / _NAME
        self._task = task
        self._rule = task.auction.rule
        self._due = perf_counter() + INTERVAL
        self.resumed = False
        """Whether some of the states were loaded."""
        self._trusted = isinstance(self._rule, UserRule) and self._rule.trusted
        self._code = RecordedCode({}, trusted=self._trusted)
        self._settings: dict[str, Any] = {
            "market": _digest(frozen_numbers(task.auction.economy)),
            "to_p_max": task.auction.extreme is MAXIMUM,
            "rule": self._rule.name,
            "step": task.auction.step,
            "auction": str(task.auction.directions),
            "start": list(task.auction.economy.net(task.auction.start)),
            "count_paths": task.count_paths,
            "keep_graph": task.keep_graph,
        }
        if isinstance(self._rule, UserRule):
            self._settings["shown"] = _digest(_readable_by_rule(task.auction.market))

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What the stored states and the new ones take on trust."""
        return tuple(self._code.assumptions)

    @property
    def is_due(self) -> bool:
        """Whether it is time for a snapshot."""
        return perf_counter() >= self._due

    def save(self, tally: Tally, pending: Callable[[], Pending]) -> None:
        """Replace the snapshot."""
        start = perf_counter()
        if isinstance(self._rule, UserRule):
            self._rule.require_unchanged()
        head = {
            "format": FORMAT_WITH_QUANTITIES
            if has_quantities(self._task.auction.market)
            else FORMAT,
            "version": VERSION,
            "settings": self._settings,
            "tally": [tally.states, tally.arcs, tally.level],
            "sinks": _sinks_to_json(tally.sinks),
            "turns": _sinks_to_json(tally.turns),
            "leg": tally.leg,
            "traces": len(tally.traces),
            **self._code.entries(),
        }
        parts: list[Pending | Trace] = [pending(), *tally.traces]
        with files.atomic(self._path, resumed=True) as file, zipfile.ZipFile(file, "w") as archive:
            archive.writestr("head.json", json.dumps(head))
            for k, part in enumerate(parts):
                for name, array in zip(part._fields, part, strict=True):
                    with archive.open(f"{k}/{name}.npy", "w", force_zip64=True) as member:
                        np.save(member, array.astype(bytes) if array.dtype == object else array)
        self._due = perf_counter() + max(INTERVAL, 20 * (perf_counter() - start))

    def load(self) -> Snapshot | None:
        """The snapshot, if there is one. One that does not serve this task is refused."""
        saved = None
        if self._path.exists():
            saved = self._read()
        elif isinstance(self._rule, UserRule):
            self._settings["rule"] = self._code.first("rule", self._rule.function)
        self._code.assume(*assumed_of(self._rule))
        files.clear_drafts(self._path)
        self.resumed = saved is not None
        return saved

    def _read(self) -> Snapshot | None:
        function = self._rule.function if isinstance(self._rule, UserRule) else None
        try:
            with zipfile.ZipFile(self._path) as archive:
                if damaged := archive.testzip():
                    raise zipfile.BadZipFile(damaged)
                head = json.loads(archive.read("head.json"))
                self._require_known_format(head)
                head, stands = old_checkpoint(head, self._settings, function)
                self._require_same(head)
                sinks, turns = map(_sinks_from_json, (head["sinks"], head["turns"]))
                traces = [Trace(*_arrays(archive, k + 1, Trace)) for k in range(head["traces"])]
                states, arcs, level = head["tally"]
                tally = Tally(states, arcs, level, sinks, traces, turns, head["leg"])
                pending = Pending(*_arrays(archive, 0, Pending))
        except (ExplorerError, MemoryError):
            raise
        except Exception:  # zipfile has no one error for damage
            raise self._refusal("is damaged") from None
        if stands:
            return tally, pending
        set_aside(self._path, head["format"], "The search starts again")
        return None

    def _require_known_format(self, head: dict[str, Any]) -> None:
        if head["format"] not in (1, 2, FORMAT, FORMAT_WITH_QUANTITIES):
            maker = f" such as {head['version']}" if "version" in head else ""
            raise self._refusal(f"has format {head['format']}, which needs a newer release{maker}")

    def _require_same(self, head: dict[str, Any]) -> None:
        theirs = head["settings"]
        differences = {
            "to_p_max": f"was made {'with' if theirs['to_p_max'] else 'without'} --target max",
            "market": "is of another market",
            "shown": "is of a market with another tick or other names, which the rule may read",
            "step": f"is of another step, {theirs['step']}",
            "auction": f"is of another auction, {theirs['auction']}",
            "start": "is of another start",
            "count_paths": "was made with another setting of --count-paths",
            "keep_graph": f"was made {'with' if theirs['keep_graph'] else 'without'} a graph (-o)",
        }
        for key, difference in differences.items():
            if key in theirs and key in self._settings and theirs[key] != self._settings[key]:
                raise self._refusal(difference)
        another = f"is of another rule, {theirs['rule'].split()[0]}"
        if not isinstance(self._rule, UserRule):
            if theirs["rule"] != self._rule.name:
                raise self._refusal(f"{another} (not {self._rule.name})")
            return
        self._code = RecordedCode(head, trusted=self._trusted)
        try:
            self._settings["rule"] = self._code.resumed("rule", self._rule.function, theirs["rule"])
        except CodeChanged as change:
            raise self._refusal(f"{another} ({change})", change.remedy) from None

    def _refusal(self, fault: str, remedy: str = "choose another folder") -> ExplorerError:
        return ExplorerError(f"the checkpoint {self._path} {fault}: {remedy}")


def _sinks_to_json(sinks: list[Sink]) -> list[Any]:
    """Counts of paths are in hexadecimal, which Python converts at any length."""
    return [[sink.prices, sink.shortest, sink.longest, hex(sink.paths)] for sink in sinks]


def _sinks_from_json(rows: list[Any]) -> list[Sink]:
    return [
        Sink(tuple(prices), shortest, longest, int(paths, 16))
        for prices, shortest, longest, paths in rows
    ]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def _readable_by_rule(market: Market) -> object:
    """What a user's rule can read of a market, besides its values and reserves in ticks."""
    never_taken = [[value is None for value in row] for row in market.values]
    shown = amounts.text(market.tick), market.unit, market.bidders, market.items, never_taken
    return (shown, frozen_text(market)) if has_quantities(market) else shown


def _arrays(archive: zipfile.ZipFile, part: int, kind: type[Trace | Pending]) -> list[Ints]:
    arrays = [np.load(archive.open(f"{part}/{name}.npy")) for name in kind._fields]
    for k, array in enumerate(arrays):
        if array.dtype.kind == "S":  # integers past a word are stored as text
            arrays[k] = integers([int(text) for text in array.flat]).reshape(array.shape)
    return arrays
