"""Expanding levels with the compiled kernels, on several threads.

Each worker expands one slice of a sorted level. Neighbours in that order share most successors, so
the workers' tables hardly overlap and need no locks. Sums, minima and maxima do not depend on how
the slices fall, so the result is the same for any number of jobs.
"""

from itertools import accumulate, pairwise
from time import perf_counter

import numpy as np

from explorer.auction.market import economy
from explorer.search.crew import Crew
from explorer.search.frontier import Ints, Pending, Tally, Task
from explorer.search.kernels import rows
from explorer.search.packing import Packing
from explorer.search.watch import Watch
from explorer.search.worker import NARROW, NEVER, Worker

_BLOCK_SECONDS = 0.1
_SHARED_SECONDS = 2e-4
"""Less work than this for each thread is done sooner than the thread wakes."""


class CompiledFrontier:
    """Pending states as packed rows: the rest of the level at hand, and the workers' tables."""

    def __init__(self, task: Task, start: Pending, watch: Watch, jobs: int | None) -> None:
        self._task, self._crew = task, Crew(jobs, watch)
        self._values = np.array(economy(task.market).net_values(), np.int64).T.copy()
        self._packing = Packing(
            self._values, only_demanded_items_rise=task.rule.name != "overdemanded"
        )
        self._row_seconds = 1e-3
        self._load(start)

    def _load(self, start: Pending) -> None:
        """Lay the rows out afresh, with room for the counts to double in length."""
        used = int(np.flatnonzero(start.counts.any(axis=0)).max(initial=0)) + 1
        self._limbs = 2 * used + 2 if start.counts.shape[1] else 0
        counts = start.counts[:, :used]
        spare = np.zeros((len(counts), self._limbs - counts.shape[1]), np.int64)
        loaded = np.hstack([self._packing.keys(start.prices), start.lengths, counts, spare])
        self._workers: list[Worker] = []
        self._shares: list[float] = []
        self._hire(1)
        with self._crew.watch.paused():
            self._workers[0].prepare()
        rows.carry(loaded, self._packing.words)
        self._workers[0].add(loaded, start.prices.sum(axis=1))
        self._block, self._level = loaded[:0].copy(), 0

    def _hire(self, count: int) -> None:
        while len(self._workers) < count:
            worker = Worker(self._task, self._values, self._packing, self._limbs, self._crew)
            self._workers.append(worker)
            self._shares = [1.0] * len(self._workers)

    @property
    def done(self) -> bool:
        return not len(self._block) and all(w.next_level == NEVER for w in self._workers)

    def advance(self, limit: int) -> Tally:
        if len(self._block):
            return self._expand_block(limit)
        first, *others = self._workers
        horizon = min((worker.next_level for worker in others), default=NEVER)
        if first.next_level < horizon and first.next_is_narrow:
            start = perf_counter()
            tally, self._block = first.sweep_narrow(horizon, limit)
            self._level = tally.level
            self._row_seconds = (perf_counter() - start) / max(tally.states, 1)
        else:
            tally, self._level = Tally(), min(first.next_level, horizon)
            self._block = self._merged([w for w in self._workers if w.next_level == self._level])
        if not rows.carry(self._block, self._packing.words):
            self._load(self.pending())
        elif len(self._block) and not tally.states:
            return self._expand_block(limit)
        return tally

    def _merged(self, holders: list[Worker]) -> Ints:
        runs = [worker.take() for worker in holders]
        while len(runs) > 1:
            pairs = list(zip(runs[::2], runs[1::2], strict=False))
            runs = self._crew.map(self._merge, pairs) + runs[2 * len(pairs) :]
        return runs[0]

    def _merge(self, pair: tuple[Ints, Ints]) -> Ints:
        merged = np.empty((len(pair[0]) + len(pair[1]), pair[0].shape[1]), np.int64)
        return merged[: rows.merge(*pair, merged, self._packing.words)]

    def _expand_block(self, limit: int) -> Tally:
        count = min(limit, int(self._crew.size * _BLOCK_SECONDS / self._row_seconds) + 1)
        block, self._block = self._block[:count], self._block[count:]
        worthwhile = int(len(block) * self._row_seconds / _SHARED_SECONDS)
        jobs = max(1, min(self._crew.size, len(block), worthwhile))
        self._hire(jobs)
        shares = self._shares[:jobs]
        cuts = [round(len(block) * x / sum(shares)) for x in accumulate(shares[:-1], initial=0)]
        slices = [block[a:b] for a, b in pairwise([*cuts, len(block)])]
        start = perf_counter()

        def work(k: int) -> tuple[Tally, float]:
            part = self._workers[k].expand(slices[k], self._level)
            if not len(self._block) and (jobs > 1 or len(block) > NARROW):
                self._workers[k].sort_ahead(self._level + 1)
            return part, perf_counter() - start

        tally, times = Tally(), []
        for part, seconds in self._crew.map(work, range(jobs)):
            tally.add(part)
            times.append(seconds)
        self._row_seconds = sum(times) / len(block)
        # A worker that finished late gets less of the next level, which is much like this one.
        for k, seconds in enumerate(times):
            shares[k] *= (sum(times) / jobs / seconds) ** 0.5
        self._shares[:jobs] = [max(0.2, share * jobs / sum(shares)) for share in shares]
        return tally

    def pending(self) -> Pending:
        parts = [(self._block, np.full(len(self._block), self._level))]
        parts += [worker.holdings() for worker in self._workers]
        held, levels = (np.concatenate(column) for column in zip(*parts, strict=True))
        self._crew.watch.reserve(3 * 8 * len(held) * len(self._values))
        keys, lengths, counts = np.hsplit(held, [self._packing.words, self._packing.words + 2])
        return Pending(self._packing.prices(keys, levels), lengths, counts)

    def close(self) -> None:
        self._crew.close()
