"""Expanding levels in plain Python: for small graphs, users' own rules, and markets of any size."""

import heapq
from functools import lru_cache
from operator import add, sub
from time import perf_counter

import numpy as np

from explorer.auction.demand import NULL, Demand, Items
from explorer.auction.market import Prices, economy
from explorer.auction.state import State, state_at, step_length
from explorer.auction.steps import raise_by
from explorer.search import frontier
from explorer.search.frontier import Pending, Sink, Tally, Task, Trace, integers
from explorer.search.watch import Watch

_WIDE, _LONG, _TRIVIAL = 400, 30_000, 60
"""Loading numba pays once so many states wait, or this process has expanded so many arcs in plain
Python. Setting up its arrays never pays for a trivial number of arcs."""
_CACHED_SETS = 1 << 18


class PlainFrontier:
    """Pending states in dictionaries, by level. Each maps to [shortest, longest, paths]."""

    arcs_in_process = 0

    def __init__(self, task: Task, start: Pending, watch: Watch, *, may_hand_over: bool) -> None:
        self._task, self._watch, self._may_hand_over = task, watch, may_hand_over
        self._reserve = economy(task.market).reserve
        self._levels: dict[int, dict[Prices, list[int]]] = {}
        self._heap: list[int] = []
        self._current: list[tuple[Prices, list[int]]] = []
        """The rest of the level at hand, last state first."""
        self._families: dict[Demand, list[Items]] = {}
        self._cached = self._waiting = self._arcs = 0
        self._counting = start.counts.shape[1] > 0
        self.outgrown = False
        """Whether the compiled kernels should take over."""
        for net, (shortest, longest), limbs in zip(*(x.tolist() for x in start), strict=True):
            p = tuple(map(add, net, self._reserve))
            self._add(p, shortest, longest, frontier.from_limbs(limbs))

    @property
    def done(self) -> bool:
        return not self._waiting

    def advance(self, limit: int) -> Tally:
        tally, deadline = Tally(), perf_counter() + 0.05
        states: list[tuple[Prices, int]] = []
        arcs: list[tuple[Items, int]] = []
        while self._waiting and tally.states < limit and not self.outgrown:
            if not self._current:
                self._current = sorted(self._levels.pop(heapq.heappop(self._heap)).items())[::-1]
            p, (shortest, longest, paths) = self._current[-1]
            state = state_at(self._task.market, p)
            if (sets := self._sets(state)) is None:
                break
            self._current.pop()
            self._waiting -= 1
            for S in sets:
                step = step_length(state, S, self._task.step)
                self._add(raise_by(p, S, step), shortest + 1, longest + 1, paths)
                arcs.append((S, step))
            net = tuple(map(sub, p, self._reserve))
            states.append((net, len(sets)))
            if not sets:
                tally.sinks.append(Sink(net, shortest, longest, paths))
            tally.states, tally.arcs, tally.level = len(states), len(arcs), sum(net)
            self._weigh(len(sets))
            if perf_counter() > deadline:
                break
        if self._task.keep_graph and states:
            tally.traces.append(_trace(states, arcs))
        return tally

    def pending(self) -> Pending:
        rows = [*self._current, *(row for level in self._levels.values() for row in level.items())]
        counts = frontier.to_limbs([paths for _, (_, _, paths) in rows])
        return Pending(
            integers([[*map(sub, p, self._reserve)] for p, _ in rows], len(self._reserve)),
            integers([carried[:2] for _, carried in rows], 2),
            counts if self._counting else np.zeros((len(rows), 0), np.int64),
        )

    def close(self) -> None:
        pass

    def _add(self, p: Prices, shortest: int, longest: int, paths: int) -> None:
        if (level := self._levels.get(total := sum(p))) is None:
            level = self._levels[total] = {}
            heapq.heappush(self._heap, total)
        if known := level.get(p):
            known[:] = min(known[0], shortest), max(known[1], longest), known[2] + paths
        else:
            level[p] = [shortest, longest, paths * self._counting]
            self._waiting += 1

    def _sets(self, state: State) -> list[Items] | None:
        """The rule's sets; None if they are so many that the kernels should list them."""
        if self._task.rule.own:
            return self._listed(state)
        profile = tuple([wanted for wanted in state.demand if NULL not in wanted])
        if (sets := self._families.get(profile)) is None and (sets := self._listed(state)):
            if self._cached > _CACHED_SETS:
                self._families, self._cached = {}, 0
            self._families[profile] = sets
            self._cached += len(sets) + len(profile)
        return sets

    def _listed(self, state: State) -> list[Items] | None:
        sets: list[Items] = []
        for S in self._task.rule.sets(state):
            sets.append(S)
            if len(sets) % _WIDE == 0:
                if self._may_hand_over:
                    self.outgrown = True
                    return None
                if len(sets) > frontier.MAX_SETS:
                    raise frontier.too_many_sets()
                self._watch.poll()
                self._watch.reserve(len(sets) * 100 * len(self._reserve))
        return sets

    def _weigh(self, arcs: int) -> None:
        if self._may_hand_over:
            self._arcs += arcs
            PlainFrontier.arcs_in_process += arcs + _LONG * (self._waiting > _WIDE)
            self.outgrown = self._arcs > _TRIVIAL and PlainFrontier.arcs_in_process > _LONG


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
