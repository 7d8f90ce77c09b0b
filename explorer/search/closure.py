"""Closing the cells from that of the reservation prices, on several threads.

Workers only read the known cells, and what they find is entered in the order of their slices. So
cells are numbered as one breadth-first search would, for any number of jobs.
"""

from time import perf_counter

import numpy as np

from explorer.auction.demand import NULL, Items, demand
from explorer.auction.market import Economy
from explorer.search.crew import Crew
from explorer.search.frontier import Ints
from explorer.search.kernels import cells, sets
from explorer.search.kernels.jit import prepare
from explorer.search.kernels.words import NULL_BIT, Need
from explorer.search.watch import Watch

_ROUND_SECONDS = 0.1
_SLICE_SECONDS = 5e-4
_FUEL = 1 << 19


def items_of(word: int) -> Items:
    """The set that a kernel's word stands for."""
    return frozenset(NULL if i == 63 else i for i in range(64) if word >> i & 1)


class Closure:
    """The cells found so far. The first `expanded` of them have had all their sets raised."""

    def __init__(self, economy: Economy, rule: str, crew: Crew) -> None:
        self._crew, n, m = crew, len(economy.values), len(economy.reserve)
        self._values = np.array([[*row, 0] for row in economy.net_values()], np.int64)
        self._known = cells.new_table(n + 1, 64)
        self._splitters = [cells.new_splitter(self._values) for _ in range(crew.size)]
        self._families = [sets.new_families(rule, n, m) for _ in range(crew.size)]
        self._cell_seconds = 1e-3
        self.expanded = self.arcs = 0
        self.flaws = np.zeros((64, 2), np.int64)
        """By expanded cell: a weakly underdemanded set or 0, and whether it has no arcs."""
        splitter, families, known = self._splitters[0], self._families[0], self._known
        with crew.watch.paused():
            prepare(crew.watch, cells.enter, known, known.keys)
            prepare(crew.watch, cells.describe, self._values, known.keys[0], splitter.bounds[0])
            prepare(crew.watch, cells.close, splitter, families, known, known, self.flaws)
        D = demand(economy, economy.reserve)
        start = [sum(NULL_BIT if i == NULL else 1 << i for i in wanted) for wanted in D]
        cells.enter(known, np.array([[*start, 0]], np.int64))

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_crew": None}

    @property
    def keys(self) -> Ints:
        """By cell: every bidder's demand set, then I⁺(p)."""
        return self._known.keys[: self._known.used[0]]

    def bounds(self, cell: int) -> list[list[int | None]]:
        """The least upper bound on each difference of net prices; the null item comes last."""
        d = np.empty((self._values.shape[1],) * 2, np.int64)
        cells.describe(self._values, self.keys[cell], d)
        return [[x if x < cells.UNBOUNDED // 2 else None for x in row] for row in d.tolist()]

    def advance(self, limit: int) -> None:
        """Expand the next cells: at most `limit`, and for a fraction of a second."""
        affordable = int(self._crew.size * _ROUND_SECONDS / self._cell_seconds) + 1
        count = min(limit, affordable, len(self.keys) - self.expanded)
        worthwhile = int(count * self._cell_seconds / _SLICE_SECONDS)
        parts = max(1, min(worthwhile, count, 8 * self._crew.size - 7))
        edges = [self.expanded + count * k // parts for k in range(parts + 1)]
        start = perf_counter()
        found = self._crew.share(lambda job, k: self._expand(job, edges[k], edges[k + 1]), parts)
        self._cell_seconds = (perf_counter() - start) * min(parts, self._crew.size) / count
        for keys, _ in found:
            while len(self.keys) + len(keys) > len(self._known.keys):
                self._known = self._doubled(self._known)
                self.flaws = np.tile(self.flaws, (2, 1))
            cells.enter(self._known, keys)
        self.expanded += count
        self.arcs += sum(arcs for _, arcs in found)

    def arc_list(self) -> Ints:
        """Source, set and target of every arc. They are found again, now that they are wanted."""
        arcs, self._crew = np.empty((self.arcs, 3), np.int64), Crew(1, Watch())
        self._splitters[0] = self._splitters[0]._replace(arcs=arcs)
        self._expand(0, 0, self.expanded)
        return arcs

    def _expand(self, job: int, first: int, end: int) -> tuple[Ints, int]:
        """The unknown successors of a slice of the cells, and the number of its arcs."""
        splitter, new = self._splitters[job], cells.new_table(self._known.keys.shape[1], 256)
        at = splitter.at[0]
        at["cursor"], at["end"], at["next_set"], at["arcs"] = first, end, 0, 0
        while True:
            at["fuel"] = _FUEL
            need = cells.close(splitter, self._families[job], self._known, new, self.flaws)
            if need == Need.NOTHING:
                return new.keys[: new.used[0]], int(at["arcs"])
            self._crew.poll()
            if need == Need.CELLS:
                new = self._doubled(new)
            elif need == Need.FAMILIES:
                self._families[job] = sets.renewed(self._families[job])

    def _doubled(self, table: cells.Table) -> cells.Table:
        self._crew.watch.reserve(2 * (table.keys.nbytes + table.slots.nbytes))
        larger = cells.new_table(table.keys.shape[1], 2 * len(table.keys))
        cells.enter(larger, table.keys[: table.used[0]])
        return larger
