"""The one sweep: states are expanded in canonical order, which is a topological order."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction
from explorer.runtime.limits import Limits, catching_stops
from explorer.runtime.stops import Cause, Stop
from explorer.runtime.threads import Threads
from explorer.search.arrays import integers
from explorer.search.kernels import SWEEP
from explorer.search.native import Handover
from explorer.search.rules.answers import MAX_PLAIN_SETS, Answers, TooManySets
from explorer.search.rules.user_code import kept_pure, many_calls
from explorer.search.sweep import packing
from explorer.search.sweep.checkpoint import Checkpoint
from explorer.search.sweep.frontier import Frontier, Pending, SweepTask, Tally
from explorer.search.sweep.plain import PlainFrontier

COUNTED_STATES = 100_000
"""Unless the user decides, paths are counted in graphs of up to this many states."""
ARCS_BEFORE_COMPILING = 3000
_ARCS_AMONG_MANY = 200
"""One sweep among many hands over to the kernel early, since that is loaded only once."""


@dataclass
class Sweep:
    """One run over the graph of a task."""

    task: SweepTask
    limits: Limits = field(default_factory=Limits)
    jobs: int | None = None
    max_states: int | None = None
    until: Callable[[Tally], bool] | None = None
    arcs_before_compiling: float = field(default_factory=lambda: ARCS_BEFORE_COMPILING)
    """How many arcs plain Python follows before the kernels take over. 0 is none, inf all."""
    plain_only: bool = False
    """Whether to stop where the kernels would take over."""
    tally: Tally = field(default_factory=Tally, init=False)
    counted: bool = field(default=False, init=False)
    """Whether the sinks of the tally carry their path counts."""

    @classmethod
    def one_of_many(cls, task: SweepTask, limits: Limits, max_states: int) -> "Sweep":
        """A sweep on one thread, in a process that makes many such."""
        SWEEP.count_search(limits)
        arcs = _arcs_among_many(task.auction)
        return cls(task, limits, 1, max_states, arcs_before_compiling=arcs)

    def run(self, checkpoint: Checkpoint | None = None) -> Stop | None:
        """Fill in the tally. Return None at the end of the graph, or else the reason to stop."""
        with kept_pure(self.task.auction.rule):
            start = self._origin()
            if checkpoint and (saved := checkpoint.load()):
                self.tally, start = saved
            with self.limits, catching_stops() as stops:
                stop = self._expand_from(start, checkpoint)
                if self.task.count_paths is None and not stop:
                    return self._count_if_small()
                return stop
            return stops[0]

    def _expand_from(self, start: Pending, checkpoint: Checkpoint | None) -> Stop | None:
        """A leg is swept whole before the next starts, at the states where it turned."""
        auction, tally = self.task.auction, self.tally
        answers = Answers(auction, self.limits)
        self.counted = start.counts.shape[1] > 0
        stop = self._expand_leg(start, answers, checkpoint)
        if not stop and tally.turns:
            start = Pending.of(tally.turns, len(auction.start), counting=self.counted)
            tally.level = min(auction.legs[1] * sum(turn.prices) for turn in tally.turns)
            tally.leg = 1
            tally.turns = []
            stop = self._expand_leg(start, answers, checkpoint)
        answers.recheck()
        return stop

    def _expand_leg(
        self, start: Pending, answers: Answers, checkpoint: Checkpoint | None
    ) -> Stop | None:
        """Advance a fraction of a second at a time. Between, look at limits, save and report."""
        auction, tally = self.task.auction, self.tally
        first_level, goal = self._levels_ahead(start)
        may_compile = not self.plain_only and packing.fits(auction)
        arcs_before_compiling = self.arcs_before_compiling if may_compile else math.inf
        handover = Handover(SWEEP, self.limits, arcs_before_compiling)
        frontier: Frontier
        if arcs_before_compiling == 0 and SWEEP.loaded and len(start.prices):
            frontier = self._compiled(start, answers)
        else:
            frontier = PlainFrontier(self.task, self._direction, start, answers)
        stop = None
        try:
            while not frontier.done:
                if stop := self._reason_to_stop():
                    break
                if self._should_replace(frontier, handover):
                    start = frontier.pending()
                    frontier.close()
                    frontier = self._compiled(start, answers)
                bounded = handover.is_possible or self.plain_only
                answers.most_sets = MAX_PLAIN_SETS if bounded else math.inf
                try:
                    with many_calls(auction.rule):
                        expanded = frontier.advance((self.max_states or sys.maxsize) - tally.states)
                    tally.add(expanded)
                except TooManySets:
                    if self.plain_only:
                        return Stop(Cause.SETS, MAX_PLAIN_SETS)
                    handover.require_kernel()
                if tally.leg and tally.turns:
                    raise auction.turned_back(auction.economy.gross(tally.turns[0].prices))
                if checkpoint and checkpoint.is_due:
                    checkpoint.save(tally, frontier.pending)
                self._report(first_level, goal)
            if checkpoint:
                checkpoint.save(tally, frontier.pending)
            return stop
        finally:
            frontier.close()

    @property
    def _direction(self) -> Direction:
        return self.task.auction.legs[self.tally.leg]

    def _should_replace(self, frontier: Frontier, handover: Handover) -> bool:
        """Whether to go on with a new compiled frontier: after a plain one, or to stop counting."""
        if isinstance(frontier, PlainFrontier):
            expanded = max(1, self.tally.states)
            return handover.is_due(self.tally.arcs, expanded / (expanded + frontier.waiting))
        return self.counted and not self._keeps_counting()

    def _levels_ahead(self, start: Pending) -> tuple[int, int]:
        """The level at which this leg begins, and how many levels it has to go to the goal."""
        auction, direction = self.task.auction, self._direction
        if self.tally.leg and len(start.prices):
            origin = start.prices[0].tolist()
        else:
            origin = auction.economy.net(auction.start)
        ahead = zip(origin, auction.economy.net(auction.goal), strict=True)
        return direction * sum(origin), sum(max(0, direction * (t - s)) for s, t in ahead)

    def _report(self, first_level: int, goal: int) -> None:
        position = max(0, self.tally.level - first_level)
        self.limits.report(
            "states", self.tally.states, position, goal, self.max_states, steady=not SWEEP.compiling
        )

    def _count_if_small(self) -> Stop | None:
        """Counts would slow the kernels, so they are left to a second pass over a small graph."""
        if self.tally.states > COUNTED_STATES or self.counted:
            self.counted = self.tally.states <= COUNTED_STATES
            return None
        again = Sweep(
            SweepTask(self.task.auction, count_paths=True),
            self.limits,
            self.jobs,
            arcs_before_compiling=1,
        )
        stop = again._expand_from(again._origin(), None)
        if not stop:
            self.tally.sinks = again.tally.sinks
            self.counted = True
        return stop

    def _origin(self) -> Pending:
        auction = self.task.auction
        prices = integers([auction.economy.net(auction.start)], len(auction.start))
        limbs = 0 if self.task.count_paths is False else 1
        return Pending(prices, np.zeros((1, 2), np.int64), np.ones((1, limbs), np.int64))

    def _compiled(self, start: Pending, answers: Answers) -> Frontier:
        with self.limits.paused():
            from explorer.search.sweep.compiled import CompiledFrontier
        if not self._keeps_counting():
            start = start._replace(counts=start.counts[:, :0])
            self.counted = False
        return CompiledFrontier(
            self.task, self._direction, start, answers, Threads(self.jobs, self.limits)
        )

    def _keeps_counting(self) -> bool:
        """A second pass would ask a user's rule everything again, so that counts as it goes."""
        asks = not self.task.auction.rule.listing and self.tally.states <= COUNTED_STATES
        return bool(self.task.count_paths or asks)

    def _reason_to_stop(self) -> Stop | None:
        if self.max_states and self.tally.states >= self.max_states:
            return Stop.at_limit(self.max_states, "state")
        if self.until and self.until(self.tally):
            return Stop(Cause.FOUND)
        if self.task.keep_graph:
            # Linking the arcs to their targets takes several times the room of the traces.
            size = 72 * self.tally.arcs + 24 * self.tally.states * len(self.task.auction.start)
            if size > 1 << 22 and not self.limits.has_room(size):
                return Stop(Cause.GRAPH_MEMORY, self.limits.memory_limit >> 20)
        if stop := self.limits.reason_to_stop():
            return stop
        if self.plain_only and self.tally.arcs >= self.arcs_before_compiling:
            return Stop.at_limit(int(self.arcs_before_compiling), "arc")
        return None


def _arcs_among_many(auction: SetAuction) -> float:
    """Once the kernel is loaded, plain Python is quicker only for a graph of a few arcs."""
    return 0 if SWEEP.loaded and auction.distance > 2 else _ARCS_AMONG_MANY
