"""The one sweep: states are expanded in canonical order, which is a topological order."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from explorer.auction.market import economy
from explorer.auction.notation import show_count
from explorer.search import packing
from explorer.search.checkpoint import Checkpoint
from explorer.search.frontier import Frontier, Pending, Tally, Task
from explorer.search.plain import PlainFrontier
from explorer.search.watch import Watch, cuts

COUNTED_STATES = 100_000
"""Unless the user decides, paths are counted in graphs of up to this many states."""
_MANY = 1000
"""A resumed run with more pending states than this goes straight to the kernels."""


@dataclass
class Sweep:
    """One run over the graph of a task."""

    task: Task
    watch: Watch = field(default_factory=Watch)
    jobs: int | None = None
    max_states: int | None = None
    checkpoint: Checkpoint | None = None
    goal: int = 0
    """The level of p^min. It serves the progress report and nothing else."""
    until: Callable[[Tally], bool] | None = None
    compiled: bool | None = None
    """Tests and benchmarks pin the way to expand. None changes over when that pays."""
    tally: Tally = field(default_factory=Tally, init=False)
    counted: bool = field(default=False, init=False)
    """Whether the sinks of the tally carry their path counts."""

    def run(self) -> str | None:
        """Fill in the tally. Return None at the end of the graph, or else the reason to stop."""
        start = self._origin()
        if self.checkpoint and (saved := self.checkpoint.load()):
            self.tally, start = saved
        with self.watch, cuts() as reasons:
            stopped = self._expand_from(start)
            if self.task.count_paths is None and not stopped:
                return self._count_if_small()
            return stopped
        return reasons[0]

    def _expand_from(self, start: Pending) -> str | None:
        self.counted = start.counts.shape[1] > 0
        able = self.compiled is not False and not self.task.rule.own
        able = able and packing.fits(economy(self.task.market))
        frontier: Frontier
        if able and (self.compiled or len(start.prices) > _MANY):
            frontier = self._compiled(start)
        else:
            frontier = PlainFrontier(self.task, start, self.watch, may_hand_over=able)
        try:
            while not frontier.done and not (reason := self._reason_to_stop()):
                if isinstance(frontier, PlainFrontier) and frontier.outgrown:
                    frontier = self._compiled(frontier.pending())
                limit = (self.max_states or sys.maxsize) - self.tally.states
                self.tally.add(frontier.advance(limit))
                if self.checkpoint and self.checkpoint.is_due:
                    self.checkpoint.save(self.tally, frontier.pending)
                states, level = self.tally.states, self.tally.level
                self.watch.report("states", states, level, self.goal, self.max_states)
            if self.checkpoint:
                self.checkpoint.save(self.tally, frontier.pending)
            return None if frontier.done else reason
        finally:
            frontier.close()

    def _count_if_small(self) -> str | None:
        """Counts would slow the kernels, so they are left to a second pass over a small graph."""
        if self.tally.states > COUNTED_STATES or self.counted:
            self.counted = self.tally.states <= COUNTED_STATES
            return None
        task = self.task._replace(count_paths=True, keep_graph=False)
        again = Sweep(task, self.watch, self.jobs, goal=self.goal)
        stopped = again._expand_from(again._origin())
        if not stopped:
            self.tally.sinks, self.counted = again.tally.sinks, True
        return stopped

    def _origin(self) -> Pending:
        prices = np.zeros((1, len(self.task.market.items)), np.int64)
        counts = np.ones((1, int(self.task.count_paths is not False)), np.int64)
        return Pending(prices, np.zeros((1, 2), np.int64), counts)

    def _compiled(self, start: Pending) -> Frontier:
        with self.watch.paused():
            from explorer.search.compiled import CompiledFrontier
        PlainFrontier.arcs_in_process = sys.maxsize
        if not self.task.count_paths:
            start, self.counted = start._replace(counts=start.counts[:, :0]), False
        return CompiledFrontier(self.task, start, self.watch, self.jobs)

    def _reason_to_stop(self) -> str | None:
        if self.max_states and self.tally.states >= self.max_states:
            return f"the limit of {show_count(self.max_states, 'state')} was reached"
        if self.until and self.until(self.tally):
            return "the state sought was found"
        if self.task.keep_graph:
            # Linking the arcs to their targets takes several times the room of the traces.
            size = 72 * self.tally.arcs + 24 * self.tally.states * len(self.task.market.items)
            if size > 1 << 22 and not self.watch.has_room(size):
                return (
                    f"the graph would not fit in {self.watch.memory_limit >> 20:,} MB: explore "
                    "without keeping it (no -o), keep a part (--max-states), or use prove"
                )
        return self.watch.reason_to_stop()
