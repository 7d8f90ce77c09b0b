"""The one sweep: states are expanded in canonical order, which is a topological order."""

import sys
from collections.abc import Callable
from contextlib import ExitStack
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

    def run(self) -> str | None:
        """Fill in the tally. Return None at the end of the graph, or else the reason to stop."""
        start = self._origin()
        if self.checkpoint and (saved := self.checkpoint.load()):
            self.tally, start = saved
        with self.watch, cuts() as reasons, ExitStack() as stack:
            frontier = self._first(start)
            stack.callback(lambda: frontier.close())
            while not frontier.done and not (reason := self._reason_to_stop()):
                if isinstance(frontier, PlainFrontier) and frontier.outgrown:
                    frontier = self._compiled(frontier.pending())
                limit = (self.max_states or sys.maxsize) - self.tally.states
                self.tally.add(frontier.advance(limit))
                if not self.counts_paths:
                    frontier.stop_counting()
                if self.checkpoint and self.checkpoint.is_due:
                    self.checkpoint.save(self.tally, frontier.pending)
                states, level = self.tally.states, self.tally.level
                self.watch.report("states", states, level, self.goal, self.max_states)
            if self.checkpoint:
                self.checkpoint.save(self.tally, frontier.pending)
            return None if frontier.done else reason
        return reasons[0]

    @property
    def counts_paths(self) -> bool:
        """Whether the sinks of the tally carry their path counts."""
        wanted = self.task.count_paths
        return self.tally.states <= COUNTED_STATES if wanted is None else wanted

    def _origin(self) -> Pending:
        prices = np.zeros((1, len(self.task.market.items)), np.int64)
        counts = np.ones((1, int(self.counts_paths)), np.int64)
        return Pending(prices, np.zeros((1, 2), np.int64), counts)

    def _first(self, start: Pending) -> Frontier:
        able = self.compiled is not False and not self.task.rule.own
        able = able and packing.fits(economy(self.task.market))
        if able and (self.compiled or len(start.prices) > 1000):
            return self._compiled(start)
        return PlainFrontier(self.task, start, self.watch, may_hand_over=able)

    def _compiled(self, start: Pending) -> Frontier:
        with self.watch.paused():
            from explorer.search.compiled import CompiledFrontier
        PlainFrontier.arcs_in_process = sys.maxsize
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
