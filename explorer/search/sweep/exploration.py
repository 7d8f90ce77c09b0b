"""Explore every path of an auction, and compare the sinks with p^min."""

import pathlib
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.market import Prices
from explorer.auction.notation import item_names
from explorer.auction.path import Path
from explorer.runtime import files
from explorer.runtime.errors import Incomplete
from explorer.runtime.lazy import Lazy
from explorer.runtime.limits import Limits
from explorer.runtime.memory import require_room
from explorer.runtime.stops import Status
from explorer.search.result import Result
from explorer.search.rules.user_rule import Recording, assumed_of
from explorer.search.sweep.checkpoint import Checkpoint
from explorer.search.sweep.frontier import SweepTask, Tally
from explorer.search.sweep.graph import Graph, link
from explorer.search.sweep.sweep import Sweep

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Exploration(Result):
    """What `explore` found."""

    FIGURES = (
        *("status", "stopped", "assumptions", "rule", "auction", "start", "step"),
        *("states", "arcs", "sinks", "p_min", "shortest", "longest", "paths"),
    )

    states: int
    """The states that were expanded."""
    arcs: int
    ends: tuple[Prices, ...]
    """The sinks, in ticks."""
    paths: int | None
    shortest: int | None
    longest: int | None
    """These three are None if the run was cut short; `paths` also if it was not counted."""
    graph: Callable[[], Graph]
    graph_to_violation: Callable[[], Graph]
    """Each searches again if the sweep kept no graph; this one only as far as a wrong sink."""
    assumptions: tuple[str, ...]
    """What the verdict takes on trust of a rule of your own."""

    @property
    def sinks(self) -> tuple[tuple[Amount, ...], ...]:
        """The prices at which paths end."""
        return tuple(map(self.searched.amounts, self.ends))

    @property
    def wrong_ends(self) -> list[Prices]:
        """The ends other than p^min."""
        return [end for end in self.ends if end != self.searched.target]

    @property
    def status(self) -> str:
        """verified, violated (some sink is not p^min) or incomplete."""
        return Status.of(violated=self.wrong_ends, unfinished=self.stop).value

    @cached_property
    def witness(self) -> Path | None:
        """A path to the first wrong sink that the sweep meets, if there is one."""
        if not self.wrong_ends:
            return None
        graph = self.graph_to_violation()
        # How far the graph goes past that sink depends on timing, so no later one may be chosen.
        end = min(k for k in map(graph.find, self.wrong_ends) if k is not None)
        return graph.path(graph.route_to(end))

    def to_networkx(self) -> "networkx.DiGraph[Any]":
        """The graph. Nodes are price vectors, and arcs carry the names of their `items`.

        Each node says whether it was `expanded` and whether it is a `sink`.
        """
        import networkx

        require_room(600 * (self.states + self.arcs), "the networkx graph")
        graph = self.graph()
        nodes = [self.searched.amounts(graph.point(k)) for k in range(len(graph))]
        result: networkx.DiGraph[Any] = networkx.DiGraph(rule=self.rule, step=self.step)
        for k, node in enumerate(nodes):
            result.add_node(node, expanded=k < graph.expanded, sink=graph.is_sink(k))
        for source, target in graph.arcs():
            names = item_names(self.market, graph.moved(source, target))
            result.add_edge(nodes[source], nodes[target], items=tuple(names))
        return result


def canonical(states: Iterable[Prices]) -> tuple[Prices, ...]:
    """By sum, then lexicographically."""
    return tuple(sorted(states, key=lambda p: (sum(p), p)))


def run_sweep(sweep: Sweep, checkpoint: pathlib.Path | None = None) -> Exploration:
    """Run a sweep, from and into the folder `checkpoint` if there is one."""
    task, auction = sweep.task, sweep.task.auction
    recording = Recording(auction.rule)
    with files.locked(checkpoint) if checkpoint else nullcontext():
        stored = Checkpoint(checkpoint, task) if checkpoint else None
        with nullcontext() if task.keep_graph else recording:  # a kept graph says it all
            stop = sweep.run(stored)
    assumptions = stored.assumptions if stored else assumed_of(auction.rule)
    tally, sinks = sweep.tally, sweep.tally.sinks
    if task.keep_graph or not tally.states:
        auction = auction.under(recording.settled())
        graph = to_violation = Lazy(link, auction, tally.traces)
    else:
        auction = auction.under(recording.settled(saw_all=not (stored and stored.resumed)))
        again = auction, sweep.jobs, sweep.limits.max_memory, tally.states, tally.arcs
        graph, to_violation = (Lazy(_traced_again, *again, early) for early in (False, True))
    return Exploration(
        searched=auction,
        states=tally.states,
        arcs=tally.arcs,
        ends=canonical(auction.economy.gross(sink.prices) for sink in sinks),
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
    auction: Auction, jobs: int | None, memory: int | None, states: int, arcs: int, early: bool
) -> Graph:
    right = auction.economy.net(auction.target)

    def found(tally: Tally) -> bool:
        return early and any(sink.prices != right for sink in tally.sinks)

    again = Sweep(
        SweepTask(auction, keep_graph=True), Limits(max_memory=memory), jobs, states, found
    )
    stop = again.run()
    if (again.tally.states, again.tally.arcs) != (states, arcs) and not found(again.tally):
        was_cut = stop and again.tally.states < states
        other = f"rule {auction.rule.name} gave other sets when asked again"
        raise Incomplete(str(stop) if was_cut else other)
    return link(auction, again.tally.traces)
