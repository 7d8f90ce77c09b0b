"""Expanding levels with the kernels: the structs that they work on, and what comes back."""

from collections.abc import Iterable
from functools import partial
from time import perf_counter
from typing import TypeVar

import numpy as np

from explorer.auction.demand import Profile
from explorer.auction.steps import Direction, Step
from explorer.runtime.stops import Cause, Stopped
from explorer.runtime.threads import Threads
from explorer.search.arrays import Ints, from_limbs
from explorer.search.kernels import SWEEP
from explorer.search.kernels.bids import Bids
from explorer.search.kernels.containers import Vector
from explorer.search.kernels.expand import GRAPH, STATES, Expander
from explorer.search.kernels.levels import Levels
from explorer.search.kernels.listing import Lister
from explorer.search.kernels.plans import Planner
from explorer.search.kernels.rows import LONGEST
from explorer.search.kernels.sweep import Pool, Worker
from explorer.search.native.language import scratch
from explorer.search.rules.answers import Answers, ListedAnswer
from explorer.search.sweep.crew import Crew
from explorer.search.sweep.frontier import Pending, Sink, SweepTask, Tally, Trace
from explorer.search.sweep.packing import Packing

_Halves = TypeVar("_Halves", int, Ints)
_SLICE_SECONDS = 0.04
_FIRST_ARCS = 1 << 19
"""Until a slice has been timed, it has no more states than could have so many arcs."""
_MIN_SHARED_ROWS = 48
_HEADROOM = 1 << 28
"""After so many states the lengths of paths are counted afresh, before they can overflow."""
_SMALL = 100_000
"""A graph is small if it has fewer states and arcs than this."""
_MOST_IDLE = 64
_idle: dict[tuple[int, ...], Worker] = {}
"""By shape, workers that swept a small graph alone. To set one up takes as long as such a sweep."""


class CompiledFrontier:
    """Pending states as packed rows: the rest of the level at hand, and the workers' tables."""

    def __init__(
        self,
        task: SweepTask,
        direction: Direction,
        start: Pending,
        answers: Answers,
        threads: Threads,
    ) -> None:
        self._task = task
        self._direction = direction
        self._answers = answers
        self._threads = threads
        arcs = _FIRST_ARCS if task.auction.rule.listing else 0
        self._quota = max(64, arcs >> start.prices.shape[1])
        self._workers: list[Worker] = []
        self._work = 0
        self._finished = False
        self._load(start)

    def _load(self, start: Pending) -> None:
        """Lay the rows out afresh, with room for the counts to double in length."""
        self.close()
        self._threads = Threads(self._threads.size, self._threads.limits)
        self._packing = Packing(self._task.auction, self._direction, start.prices)
        counts = start.counts
        if counts.shape[1]:
            used = int(np.flatnonzero(counts.any(axis=0)).max(initial=0)) + 1
            counts = np.hstack([counts[:, :used], np.zeros((len(counts), used + 2), np.int64)])
        # Lengths have half a word each, so they count from the least, and are soon counted afresh.
        self._least = start.lengths.min(axis=0)
        self._headroom = _HEADROOM
        lengths = start.lengths - self._least
        if lengths.max() > LONGEST - 2 * _HEADROOM:
            raise Stopped(
                Cause.OTHER, "the paths at hand differ in length by over a billion rounds"
            )
        halves = lengths[:, :1] | ((LONGEST - lengths[:, 1:]) << 32)
        rows = np.concatenate([self._packing.keyed(start.prices), halves, counts], axis=1)
        self._width = rows.shape[1] - 1
        n, m = len(self._task.auction.economy.values), start.prices.shape[1]
        self._shape = n, m, self._packing.words, self._width
        if self._threads.size == 1 and (worker := _idle.pop(self._shape, None)):
            self._pool = worker.pool
            worker.pool.quota = 0
            worker.threads.limits = self._threads.limits
            self._workers.append(self._configured(worker))
        else:
            self._pool = Pool(unstarted=self._threads.size - 1, min_shared_rows=_MIN_SHARED_ROWS)
            self._pool.generation = scratch(1)
            self._pool.unfinished = scratch(1)
            self._pool.incoming = Vector(self._threads)
            self._pool.block = Vector(self._threads, 4096)
        self._pool.incoming.fill(rows.ravel())
        self._pool.add_workers = partial(self._add_workers, self._threads.size)
        self._add_workers(1)
        SWEEP(self._workers[0])

    def _configured(self, worker: Worker) -> Worker:
        """Tell it all that differs between sweeps of one shape."""
        task, auction, expander = self._task, self._task.auction, worker.expander
        lister = expander.planner.lister
        bids = Bids(auction.economy)
        lister.reset(bids, auction.rule.listing, self._direction, self._ask)
        expander.planner.start(auction.legs, self._packing.fields, long=auction.step is Step.LONG)
        expander.planner.size_numbers(self._packing.widest_gap)
        expander.corner = self._packing.corner
        if task.keep_graph:
            expander.tracing = GRAPH
        else:
            expander.tracing = STATES if task.keep_states else 0
        return worker

    def _add_workers(self, count: int) -> None:
        words, threads = self._packing.words, self._threads
        for number in range(len(self._workers), count):
            lister = Lister(Bids(self._task.auction.economy), None, self._direction, threads)
            levels = Levels(words, self._width, threads)
            expander = Expander(Planner(lister, words, threads), levels, threads)
            worker = Worker(pool=self._pool, number=number, expander=expander, threads=threads)
            worker.tasks = scratch(1)
            worker.runs = scratch(2 * threads.size)
            self._workers.append(self._configured(worker))
        for k, worker in enumerate(self._workers):
            worker.next = self._workers[(k + 1) % count]
        self._pool.size = self._pool.awake = count
        self._pool.crew = Crew(count)
        self._pool.unstarted = threads.size - count
        for number in range(1, count):
            threads.start(partial(_run_worker, self._workers, number))

    def _ask(self, net: Iterable[int], profile: Profile) -> ListedAnswer:
        return self._answers.at(self._task.auction.economy.gross(net), profile)

    @property
    def done(self) -> bool:
        waiting = any(worker.expander.levels.heap.size for worker in self._workers)
        return not waiting and self._pool.cursor == self._pool.block.size

    def advance(self, limit: int) -> Tally:
        pool = self._pool
        start = perf_counter()
        pool.quota = min(limit, self._quota)
        pool.crew.start_stretch()
        SWEEP(self._workers[0])
        pool.crew.end_stretch()
        pool.awake = pool.crew.awake
        affordable = int(pool.done * _SLICE_SECONDS / (perf_counter() - start)) + 1
        self._quota = min(affordable, 8 * self._quota, _HEADROOM)
        tally = self._collect()
        self._headroom -= pool.done
        if pool.needs_limbs or (self._headroom < 0 and not self.done):
            self._load(self.pending())
        self._work += tally.states + tally.arcs
        self._finished = self.done
        return tally

    def _collect(self) -> Tally:
        expanders = [worker.expander for worker in self._workers]
        m = len(self._packing.corner)
        level = self._pool.level + self._direction * sum(self._packing.corner.tolist())
        tally = Tally(sum(x.states for x in expanders), sum(x.arcs for x in expanders), level)
        ends: list[list[int]] = []
        for expander in expanders:
            ends += expander.ends.drain(2 + m + self._width).tolist()
            expander.states = expander.arcs = 0
        for _, sets, *end in sorted(ends):
            halves, *limbs = end[m + self._packing.words :]
            shortest, longest = self._lengths(halves)
            sink = Sink(tuple(end[:m]), shortest, longest, from_limbs(limbs))
            if sets < 0:
                tally.turns.append(sink)
            else:
                tally.sinks.append(sink)
        tally.states -= len(tally.turns)
        if tally.states and expanders[0].tracing:
            states = np.vstack([expander.traced_states.drain(2 + m) for expander in expanders])
            arcs = np.vstack([expander.traced_arcs.drain(2) for expander in expanders])
            tally.traces.append(_trace(states, arcs, shuffled=len(expanders) > 1))
        return tally

    def pending(self) -> Pending:
        pool = self._pool
        words = self._packing.words
        block = pool.block.words[pool.cursor : pool.block.size].reshape(-1, self._width)
        block = block[block[:, 0] != 0]
        parts = [(block, np.full(len(block), pool.level))]
        parts += [worker.expander.levels.all_rows() for worker in self._workers]
        held = np.concatenate([rows for rows, _ in parts])
        levels = np.concatenate([row_levels for _, row_levels in parts])
        self._threads.limits.reserve(3 * 8 * len(held) * len(self._packing.corner))
        keys, halves, counts = np.hsplit(held, [words, words + 1])
        return Pending(self._packing.prices(keys, levels), np.hstack(self._lengths(halves)), counts)

    def _lengths(self, halves: _Halves) -> tuple[_Halves, _Halves]:
        shortest, longest = self._least.tolist()
        return shortest + (halves & LONGEST), longest + LONGEST - (halves >> 32)

    def close(self) -> None:
        keeps = self._finished and self._work < _SMALL and self._threads.size == 1
        if self._workers:
            self._pool.crew.needed.set()
        if not keeps:
            self._threads.close()
        for worker in self._workers:  # without these cycles, the tables are freed at once
            del worker.next
            worker.pool.add_workers = None
            worker.expander.planner.lister.asker = None
            if keeps and len(_idle) < _MOST_IDLE:
                _idle[self._shape] = worker
        self._workers = []


def _run_worker(ring: list[Worker], number: int) -> None:
    """A thread holds the whole ring, which so outlives its kernel even after `close`."""
    SWEEP(ring[number])


def _trace(states: Ints, arcs: Ints, *, shuffled: bool) -> Trace:
    """What the workers traced, in the order of the sweep."""
    if shuffled:
        order = np.argsort(states[:, 0], kind="stable")
        degrees = states[:, 1]
        if len(arcs):
            old_starts = (np.cumsum(degrees) - degrees)[order]
            new_starts = np.cumsum(degrees[order]) - degrees[order]
            arcs = arcs[np.arange(len(arcs)) + np.repeat(old_starts - new_starts, degrees[order])]
        states = states[order]
    return Trace(prices=states[:, 2:], degrees=states[:, 1], sets=arcs[:, 0], steps=arcs[:, 1])
