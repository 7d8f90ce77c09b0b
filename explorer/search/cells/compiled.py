"""Closing the cells of a leg with the kernels, on several threads.

Threads only read the known cells, and what they find is inserted in the order of their slices. So
cells are numbered as one breadth-first search would, for any number of jobs.
"""

import math
from time import perf_counter
from typing import NamedTuple

import numpy as np

from explorer.auction.demand import NULL, Items
from explorer.runtime.threads import Threads
from explorer.search.arrays import Ints
from explorer.search.cells.bounds import Extent, Key, Leg, extent
from explorer.search.cells.plain import CellEvent, CellMode
from explorer.search.kernels.bids import Bids, items_of, word_of
from explorer.search.kernels.cell_bounds import UNBOUNDED, Splitter
from explorer.search.kernels.cell_sizes import SizeCounter
from explorer.search.kernels.cells import Checker
from explorer.search.kernels.constants import EventKind
from explorer.search.kernels.containers import HashTable, Vector
from explorer.search.kernels.count import Counter
from explorer.search.kernels.listing import Lister
from explorer.search.kernels.plans import Planner
from explorer.search.kernels.vertices import MODULUS_BITS, Cones
from explorer.search.native.language import scratch
from explorer.search.rules.answers import Asker

_ROUND_SECONDS = 0.1
_SLICE_SECONDS = 5e-4


class _Slice(NamedTuple):
    new: Ints
    events: Ints
    arcs: Ints
    extents: Ints | None


class CompiledClosure:
    """What `PlainClosure` is, with the cells as packed keys."""

    def __init__(self, leg: Leg, mode: CellMode, asker: Asker, threads: Threads) -> None:
        self.leg = leg
        self._mode = mode
        self._asker = asker
        self._threads = threads
        self._m = len(leg.origin)
        self._known = HashTable(threads)
        self._cell_seconds = 1e-4
        self._moduli = _moduli(leg) if mode.counts else []
        self._workers = [self._new_worker()]
        self._extents: list[list[int]] = []
        self.expanded = self.arcs = 0
        self.events: list[CellEvent] = []
        self.kept_arcs: list[tuple[int, int, Items]] = []
        self._insert(self._first_entry())

    def _first_entry(self) -> Ints:
        """The origin's cell as an entry of a hash table: a spare word, and then its key."""
        m, profile = self._m, self.leg.first.profile
        everything = frozenset([*range(m), NULL])
        entry = [0] * (1 + self._workers[0].splitter.length)
        for row, wanted in enumerate([*profile.demand, everything - profile.raised, everything]):
            word, place = divmod(row, 64 // (m + 1))
            entry[1 + word] |= word_of(wanted, m) << place * (m + 1)
        return np.array([word % (1 << 64) for word in entry], np.uint64).view(np.int64)

    def _new_worker(self) -> Checker | Counter:
        leg, threads, auction = self.leg, self._threads, self.leg.auction
        bids = Bids(auction.economy, leg.origin)
        splitter = Splitter(bids, leg.direction, self._known, self._mode is CellMode.KEEP, threads)
        lister = Lister(bids, auction.rule.listing, leg.direction, threads, self._asker)
        if self._mode.counts:
            points = SizeCounter(Cones(self._moduli, self._m + 1, threads), self._m + 1, threads)
            return Counter(splitter, lister, points, self._mode is CellMode.COUNT_ALL, threads)
        planner = Planner(lister, 0, threads)
        planner.start(auction.legs, scratch(0), long=False)
        return Checker(splitter=splitter, planner=planner, extents=Vector(threads))

    @property
    def found(self) -> int:
        """How many cells are known."""
        return self._known.count

    @property
    def totals(self) -> tuple[int, int, int]:
        """What was counted, by the Chinese remainder theorem."""
        whole = math.prod(self._moduli)
        states = arcs = minimal_arcs = 0
        for r, q in enumerate(self._moduli):
            unit = whole // q * pow(whole // q, -1, q)
            for worker in self._workers:
                states += unit * int(worker.states[r])
                arcs += unit * int(worker.arcs[r])
                minimal_arcs += unit * int(worker.minimal_arcs[r])
        return states % whole, arcs % whole, minimal_arcs % whole

    def key(self, cell: int) -> Key:
        """What a cell's price vectors share."""
        m, length = self._m, self._workers[0].splitter.length
        start = 2 + cell * (1 + length)
        words = self._known.entries.words[start : start + length].tolist()
        shifts = range(0, 64 - m, m + 1)
        mask = (1 << (m + 1)) - 1
        sets = [word >> shift & mask for word in words for shift in shifts]
        *D, seller, stayed = sets[: len(self.leg.first.profile.demand) + 2]
        demand = tuple([items_of(S, m) for S in D])
        profile = self.leg.first.profile._replace(demand=demand, raised=items_of(~seller, m))
        return Key(profile, items_of(~stayed, m))

    def extent(self, cell: int) -> Extent:
        """The box around a cell."""
        if cell >= len(self._extents):
            return extent(self.leg.bounds(self.key(cell)))
        lower, upper = self._extents[cell][: self._m], self._extents[cell][self._m :]
        return tuple(lower), tuple(x if x < UNBOUNDED // 2 else None for x in upper)

    def advance(self, limit: int) -> None:
        """Expand the next cells: at most `limit`, and for a fraction of a second."""
        jobs = self._threads.size
        affordable = int(jobs * _ROUND_SECONDS / self._cell_seconds) + 1
        count = min(limit, affordable, self.found - self.expanded)
        worthwhile = int(count * self._cell_seconds / _SLICE_SECONDS)
        most_parts = 1 + 8 * (jobs - 1)
        parts = max(1, min(worthwhile, most_parts, count))
        edges = [self.expanded + count * k // parts for k in range(parts + 1)]
        while len(self._workers) < min(parts, jobs):
            self._workers.append(self._new_worker())
        start = perf_counter()
        slices = self._threads.share(
            lambda job, k: self._expand(job, edges[k], edges[k + 1]), parts
        )
        self._cell_seconds = (perf_counter() - start) * min(parts, jobs) / count
        for new, events, arcs, extents in slices:
            self._insert(new)
            self.events += [
                CellEvent(k, EventKind(x), items_of(S, self._m)) for k, x, S in events.tolist()
            ]
            if extents is not None:
                self._keep(arcs, extents)
        self.expanded += count
        self.arcs = sum(worker.splitter.arcs for worker in self._workers)

    def _expand(self, job: int, first: int, end: int) -> _Slice:
        worker = self._workers[job]
        splitter = self._workers[job].splitter
        splitter.first = first
        splitter.end = end
        self._mode.kernel(worker)
        new = splitter.new.entries.words[1 : splitter.new.entries.size].copy()
        extents = worker.extents.drain(2 * self._m) if splitter.keeps_arcs else None
        return _Slice(new, splitter.events.drain(3), splitter.kept_arcs.drain(3), extents)

    def _insert(self, entries: Ints) -> None:
        splitter = self._workers[0].splitter
        splitter.first = splitter.end = 0
        splitter.incoming.fill(entries)
        self._mode.kernel(self._workers[0])

    def _keep(self, arcs: Ints, extents: Ints) -> None:
        """Inserting left each new cell's place among the known ones at the head of its entry."""
        splitter = self._workers[0].splitter
        places = arcs[:, 1]
        step = 1 + splitter.length
        new = places < 0
        places[new] = splitter.incoming.words[-places[new] - 1 - step]
        places //= step
        self._threads.limits.reserve(200 * len(arcs))
        self.kept_arcs += [(a, b - 1, items_of(S, self._m)) for a, b, S in arcs.tolist()]
        self._extents += extents.tolist()


def _moduli(leg: Leg) -> list[int]:
    """Coprime numbers with no small factor, whose product passes any count of arcs."""
    columns = zip(leg.origin, *leg.auction.economy.net_values(), strict=True)
    most = math.prod(2 * (max(column) + 1) for column in columns)
    moduli: list[int] = []
    taken = math.factorial(64)
    candidate = 1 << MODULUS_BITS
    while math.prod(moduli) <= most:
        candidate -= 1
        if math.gcd(candidate, taken) == 1:
            moduli.append(candidate)
            taken *= candidate
    return moduli
