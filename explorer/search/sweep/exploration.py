"""Explore every path of an auction, and compare the sinks with p^min."""

import pathlib
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, replace

from explorer.auction.auction import Auction
from explorer.auction.market import Prices
from explorer.auction.path import Path
from explorer.auction.rules import known_by
from explorer.runtime import files
from explorer.runtime.errors import Incomplete
from explorer.runtime.lazy import Lazy
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Status, Stop
from explorer.search.rules.user_rule import assumed_of
from explorer.search.sweep.checkpoint import Checkpoint
from explorer.search.sweep.frontier import SweepTask, Tally
from explorer.search.sweep.graph import Graph, link
from explorer.search.sweep.sweep import Sweep


@dataclass(frozen=True)
class SweepResult:
    """What a sweep found, in ticks."""

    auction: Auction
    states: int
    arcs: int
    sinks: tuple[Prices, ...]
    paths: int | None
    shortest: int | None
    longest: int | None
    stop: Stop | None
    seconds: float
    graph: Callable[[], Graph]
    graph_to_violation: Callable[[], Graph]
    """Each searches again if the sweep kept no graph; this one only as far as a wrong sink."""
    assumptions: tuple[str, ...] = ()
    """What the verdict takes on trust of a user's rule."""

    @property
    def wrong_sinks(self) -> list[Prices]:
        """The sinks other than p^min."""
        return [sink for sink in self.sinks if sink != self.auction.target]

    @property
    def status(self) -> Status:
        """The verdict."""
        return Status.of(violated=self.wrong_sinks, unfinished=self.stop)

    def witness(self) -> Path | None:
        """A path to the first wrong sink that the sweep meets, if there is one."""
        if not self.wrong_sinks:
            return None
        graph = self.graph_to_violation()
        # How far the graph goes past that sink depends on timing, so no later one may be chosen.
        end = min(k for k in map(graph.find, self.wrong_sinks) if k is not None)
        return graph.path(graph.route_to(end))


def canonical(states: Iterable[Prices]) -> tuple[Prices, ...]:
    """By sum, then lexicographically."""
    return tuple(sorted(states, key=lambda p: (sum(p), p)))


def run_sweep(sweep: Sweep, checkpoint: pathlib.Path | None = None) -> SweepResult:
    """Run a sweep, from and into the folder `checkpoint` if there is one."""
    task, auction = sweep.task, sweep.task.auction
    with files.locked(checkpoint) if checkpoint else nullcontext():
        stored = Checkpoint(checkpoint, task) if checkpoint else None
        stop = sweep.run(stored)
    assumptions = stored.assumptions if stored else assumed_of(auction.rule)
    tally, sinks = sweep.tally, sweep.tally.sinks
    if task.keep_graph or not tally.states:
        if not auction.rule.listing:  # a lambda could not be pickled
            auction = auction.under(replace(known_by(auction.rule.name), alias=auction.rule.alias))
        graph = to_violation = Lazy(link, auction, tally.traces)
    else:
        again = auction, sweep.jobs, sweep.limits.max_memory, tally.states
        graph, to_violation = (Lazy(_traced_again, *again, early) for early in (False, True))
    return SweepResult(
        auction,
        tally.states,
        tally.arcs,
        canonical(auction.economy.gross(sink.prices) for sink in sinks),
        paths=sum(sink.paths for sink in sinks) if sweep.counted and not stop else None,
        shortest=None if stop else min(sink.shortest for sink in sinks),
        longest=None if stop else max(sink.longest for sink in sinks),
        stop=stop,
        seconds=sweep.limits.seconds,
        graph=graph,
        graph_to_violation=to_violation,
        assumptions=assumptions,
    )


def _traced_again(
    auction: Auction, jobs: int | None, memory: int | None, states: int, early: bool
) -> Graph:
    right = auction.economy.net(auction.target)

    def found(tally: Tally) -> bool:
        return early and any(sink.prices != right for sink in tally.sinks)

    again = Sweep(
        SweepTask(auction, keep_graph=True), Limits(max_memory=memory), jobs, states, found
    )
    stop = again.run()
    if again.tally.states < states and not found(again.tally):
        raise Incomplete(str(stop or f"rule {auction.rule.name} gave other sets when asked again"))
    return link(auction, again.tally.traces)
