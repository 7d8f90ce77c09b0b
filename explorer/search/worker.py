"""One thread's share of a compiled sweep: its arrays, and their growth when a kernel asks."""

import numpy as np

from explorer.search.crew import Crew
from explorer.search.frontier import Ints, Sink, Tally, Task, Trace, from_limbs
from explorer.search.kernels import expand, levels, rows, sets
from explorer.search.kernels.jit import prepare
from explorer.search.kernels.words import Need
from explorer.search.packing import Packing

NEVER = 1 << 62
"""A level past all others."""
NARROW = 256
"""Levels of up to this many states are not worth sharing out."""
_FUEL = 1 << 22
"""Work between two returns to Python, in arcs or their like: some hundredths of a second."""


class Worker:
    """Expands slices of levels into tables of its own, which are merged when a level is due."""

    def __init__(self, task: Task, values: Ints, packing: Packing, limbs: int, crew: Crew) -> None:
        m, n = values.shape
        self._crew, self._words = crew, packing.words
        self._search = expand.new_search(
            values, packing, limbs, task.step == "long", task.keep_graph
        )
        self._families = sets.new_families(task.rule.name, n, m)
        self._levels = levels.new_levels(packing.words, limbs)
        self._narrow = np.empty((NARROW, packing.words + 2 + limbs), np.int64)
        self._scratch = np.empty((2, NARROW + 1, 2), np.int64)
        self._at = self._search.at[0]
        self._run: tuple[int, Ints] | None = None
        """The lowest level, if it is already taken from its table and sorted."""

    def prepare(self) -> None:
        """Load the kernels."""
        watch = self._crew.watch
        some, store, scratch = self._narrow, self._levels, self._scratch
        prepare(watch, rows.carry, some, 1)
        prepare(watch, rows.merge, some, some, some, 1)
        prepare(watch, levels.relist, store.directory, store.directory)
        prepare(watch, levels.add_all, store, some, store.heap)
        prepare(watch, levels.first_count, store)
        prepare(watch, levels.take, store, some, scratch)
        prepare(watch, expand.expand, self._search, self._families, store, some, scratch, 1)

    @property
    def next_level(self) -> int:
        """The lowest level at which this worker holds a state."""
        if self._run:
            return self._run[0]
        return int(self._levels.heap[0]) if self._levels.at[0]["levels"] else NEVER

    @property
    def next_is_narrow(self) -> bool:
        """Whether `sweep_narrow` can start on that level."""
        return not self._run and levels.first_count(self._levels) <= NARROW

    def add(self, new_rows: Ints, row_levels: Ints) -> None:
        """Take in pending states."""
        while len(new_rows):
            need, count = levels.add_all(self._levels, new_rows, row_levels)
            new_rows, row_levels = new_rows[count:], row_levels[count:]
            self._supply(need)

    def sort_ahead(self, level: int) -> None:
        """Sort a level that can gain no more states, if this worker holds any of it."""
        if not self._run and self.next_level == level:
            count, width = levels.first_count(self._levels), self._narrow.shape[1]
            self._crew.watch.reserve(8 * count * (2 * width + 8))
            if count >= self._scratch.shape[1]:
                self._scratch = np.empty((2, 2 * count, 2), np.int64)
            self._run = level, np.empty((count, width), np.int64)
            levels.take(self._levels, self._run[1], self._scratch)

    def take(self) -> Ints:
        """Hand over the rows of the lowest level, in canonical order."""
        self.sort_ahead(self.next_level)
        assert self._run
        (_, run), self._run = self._run, None
        return run

    def holdings(self) -> tuple[Ints, Ints]:
        """A copy of every row held here, and the level of each."""
        arena, directory = self._levels.arena, self._levels.directory
        tables = np.sort(directory[directory["slots"] > 0], order="start")
        self._crew.watch.reserve(4 * arena[: tables["count"].sum()].nbytes)
        held = arena[np.flatnonzero(arena[: self._levels.at[0]["used"], 0])]
        level, run = self._run or (0, held[:0])
        row_levels = [np.repeat(tables["level"], tables["count"]), np.full(len(run), level)]
        return np.concatenate([held, run]), np.concatenate(row_levels)

    def expand(self, block: Ints, level: int) -> Tally:
        """Expand every row of a slice of a level."""
        tally = self._start(level, len(block), len(block))
        while self._resume(block, 0, tally) != Need.NOTHING:
            self._crew.poll()
        return self._finish(tally)

    def sweep_narrow(self, horizon: int, limit: int) -> tuple[Tally, Ints]:
        """Expand narrow levels below `horizon` for a while. Return the rest of the last one too."""
        tally = self._start(self.next_level, 0, limit)
        self._resume(self._narrow, horizon, tally)
        return self._finish(tally), self._narrow[self._at["cursor"] : self._at["end"]].copy()

    def _start(self, level: int, end: int, limit: int) -> Tally:
        at = self._at
        at["level"], at["end"], at["limit"] = level, end, min(limit, NEVER)
        at["cursor"] = at["states"] = at["arcs"] = 0
        return Tally()

    def _resume(self, block: Ints, horizon: int, tally: Tally) -> Need:
        """Run the kernel until it stops between two states."""
        search, self._at["fuel"] = self._search, _FUEL
        while True:
            need = expand.expand(
                search, self._families, self._levels, block, self._scratch, horizon
            )
            if need in (Need.NOTHING, Need.PAUSE, Need.LIMBS):
                return need
            if need == Need.SINK:
                shortest, longest, *limbs = block[self._at["cursor"] - 1, self._words :].tolist()
                prices = tuple(search.bids.prices.tolist())
                tally.sinks.append(Sink(prices, shortest, longest, from_limbs(limbs)))
            elif need == Need.FLUSH:
                self._flush(tally)
            else:
                self._supply(need)

    def _supply(self, need: Need) -> None:
        self._crew.poll()
        if need == Need.ARENA:
            self._crew.watch.reserve(self._levels.arena.nbytes * self._crew.size)
            self._levels = levels.with_larger_arena(self._levels)
        elif need == Need.DIRECTORY:
            self._crew.watch.reserve(3 * self._levels.directory.nbytes)
            self._levels = levels.with_larger_directory(self._levels)
        elif need == Need.FAMILIES:
            self._families = sets.renewed(self._families)

    def _flush(self, tally: Tally) -> None:
        states = self._search.traced_states[: self._at["traced_states"]].copy()
        arcs = self._search.traced_arcs[: self._at["traced_arcs"]].copy()
        tally.traces.append(Trace(states[:, :-1], states[:, -1], arcs[:, 0], arcs[:, 1]))
        self._at["traced_states"] = self._at["traced_arcs"] = 0
        self._crew.watch.reserve(4 * arcs.nbytes)

    def _finish(self, tally: Tally) -> Tally:
        if self._at["traced_states"]:
            self._flush(tally)
        tally.states, tally.arcs = int(self._at["states"]), int(self._at["arcs"])
        tally.level = int(self._at["level"])
        return tally
