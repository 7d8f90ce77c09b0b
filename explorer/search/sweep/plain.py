"""Expanding levels in plain Python: for small graphs, for markets of any size, and as the twin by
which to read the compiled sweep."""

import heapq
from functools import lru_cache
from time import perf_counter

from explorer.auction.demand import Items
from explorer.auction.market import Prices
from explorer.auction.steps import Direction, move_by
from explorer.search.arrays import from_limbs, integers
from explorer.search.rules.answers import Answers, TooManySets
from explorer.search.sweep.frontier import Pending, Sink, SweepTask, Tally, Trace


class PlainFrontier:
    """Pending states in dictionaries, by level. Each maps to [shortest, longest, paths]."""

    def __init__(
        self, task: SweepTask, direction: Direction, start: Pending, answers: Answers
    ) -> None:
        self._task = task
        self._direction = direction
        self._answers = answers
        self._levels: dict[int, dict[Prices, list[int]]] = {}
        self._heap: list[int] = []
        self._current: list[tuple[Prices, list[int]]] = []
        """The rest of the level at hand, last state first."""
        self._counting = start.counts.shape[1] > 0
        self.waiting = 0
        """How many states are pending."""
        self._batch_size = 2
        rows = zip(
            start.prices.tolist(), start.lengths.tolist(), start.counts.tolist(), strict=True
        )
        for net, (shortest, longest), limbs in rows:
            self._add(task.auction.economy.gross(net), shortest, longest, from_limbs(limbs))

    @property
    def done(self) -> bool:
        return not self.waiting

    def advance(self, limit: int) -> Tally:
        auction = self._task.auction
        direction = self._direction
        tally = Tally()
        states: list[tuple[Prices, int]] = []
        arcs: list[tuple[Items, int]] = []
        # The first calls are short, since the kernels may be about to take over.
        limit = min(limit, self._batch_size)
        self._batch_size += 4
        deadline = perf_counter() + 0.02
        while self.waiting and len(states) < limit and perf_counter() < deadline:
            if not self._current:
                level = self._levels.pop(heapq.heappop(self._heap))
                self._current = sorted(level.items(), reverse=direction is Direction.UP)
            p, (shortest, longest, paths) = self._current[-1]
            profile = auction.profile(p)
            net = auction.economy.net(p)
            try:
                moving, sets, _ = self._answers.at(p, profile)
            except TooManySets:
                if states or tally.turns:
                    break
                raise
            self._current.pop()
            self.waiting -= 1
            if moving is not direction:
                tally.turns.append(Sink(net, shortest, longest, paths))
                continue
            for S in sets:
                change = auction.change(p, profile, S, direction)
                self._add(move_by(p, S, change), shortest + 1, longest + 1, paths)
                arcs.append((S, change))
            states.append((net, len(sets)))
            if not sets:
                tally.sinks.append(Sink(net, shortest, longest, paths))
            tally.states = len(states)
            tally.arcs = len(arcs)
            tally.level = direction * sum(net)
        if (self._task.keep_graph or self._task.keep_states) and states:
            tally.traces.append(_trace(states, arcs if self._task.keep_graph else []))
        return tally

    def pending(self) -> Pending:
        auction = self._task.auction
        rows = list(self._current)
        for level in self._levels.values():
            rows += level.items()
        states = [Sink(auction.economy.net(p), *carried) for p, carried in rows]
        return Pending.of(states, len(auction.start), counting=self._counting)

    def close(self) -> None:
        pass

    def _add(self, p: Prices, shortest: int, longest: int, paths: int) -> None:
        total = self._direction * sum(p)
        level = self._levels.get(total)
        if level is None:
            level = self._levels[total] = {}
            heapq.heappush(self._heap, total)
        if known := level.get(p):
            known[:] = min(known[0], shortest), max(known[1], longest), known[2] + paths
        else:
            level[p] = [shortest, longest, paths if self._counting else 0]
            self.waiting += 1


def _trace(states: list[tuple[Prices, int]], arcs: list[tuple[Items, int]]) -> Trace:
    return Trace(
        integers([p for p, _ in states], len(states[0][0])),
        integers([degree for _, degree in states]),
        integers([_bits(S) for S, _ in arcs]),
        integers([step for _, step in arcs]),
    )


@lru_cache(maxsize=1 << 12)
def _bits(S: Items) -> int:
    return sum(1 << i for i in S)
