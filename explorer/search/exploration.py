"""Explore every path of a market, and compare the sinks with p^min."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from operator import add, sub
from typing import TYPE_CHECKING, Any

from explorer import files
from explorer.auction.amounts import Amount
from explorer.auction.equilibrium import minimum_equilibrium
from explorer.auction.market import Market, Prices, economy, in_unit
from explorer.auction.notation import item_names
from explorer.auction.rules import Path, RuleLike, find_rule
from explorer.auction.state import State
from explorer.auction.steps import STEPS
from explorer.errors import require_choice, require_whole
from explorer.search.checkpoint import Checkpoint
from explorer.search.frontier import Tally, Task
from explorer.search.graph import Graph, link
from explorer.search.lazy import Lazy
from explorer.search.sweep import Sweep
from explorer.search.watch import Incomplete, Watch, require_room

if TYPE_CHECKING:
    import networkx

VERIFIED, VIOLATED, INCOMPLETE = "verified", "violated", "incomplete"


@dataclass(frozen=True)
class Exploration:
    """What `explore` found. Prices are in the market's own unit."""

    market: Market = field(repr=False)
    rule: str
    step: str
    status: str
    """verified, violated (some sink is not p^min) or incomplete."""
    states: int
    """The states that were expanded."""
    arcs: int
    sinks: tuple[tuple[Amount, ...], ...]
    p_min: tuple[Amount, ...]
    paths: int | None
    shortest: int | None
    longest: int | None
    """These three are None if the run was cut short; `paths` also if it was not counted."""
    stopped: str | None
    """Why the run was cut short, if it was."""
    seconds: float = field(compare=False)
    _graph: Callable[[], Graph] = field(repr=False, compare=False)
    _graph_to_violation: Callable[[], Graph] = field(repr=False, compare=False)

    @cached_property
    def witness(self) -> Path | None:
        """A path to the first sink that is not p^min, if there is one."""
        wrong = next((sink for sink in self.sinks if sink != self.p_min), None)
        if wrong is None:
            return None
        graph = self._graph_to_violation()
        end = graph.find(State(self.market, wrong))
        assert end is not None
        return graph.path(graph.route_to(end))

    def to_networkx(self) -> "networkx.DiGraph[Any]":
        """The graph. Nodes are price vectors, and arcs carry the names of their `items`.

        Each node says whether it was `expanded` and whether it is a `sink`.
        """
        import networkx

        require_room(600 * (self.states + self.arcs), "the networkx graph")
        graph = self._graph()
        nodes = [graph.state(k).prices for k in range(len(graph))]
        result: networkx.DiGraph[Any] = networkx.DiGraph(rule=self.rule, step=self.step)
        for k, node in enumerate(nodes):
            result.add_node(node, expanded=k < graph.expanded, sink=graph.is_sink(k))
        for source, target in graph.arcs():
            names = item_names(self.market, graph.raised(source, target))
            result.add_edge(nodes[source], nodes[target], items=tuple(names))
        return result


def explore(
    market: Market,
    *,
    rule: RuleLike = "ed",
    step: str = "long",
    jobs: int | None = None,
    max_states: int | None = None,
    max_seconds: int | None = None,
    max_memory: int | None = None,
    count_paths: bool | None = None,
    keep_graph: bool = False,
    checkpoint: files.PathLike | None = None,
) -> Exploration:
    """Follow every set of the rule from the reservation prices, and check every sink.

    `max_memory` is in MB. Paths are counted up to 100,000 states unless `count_paths` says
    otherwise. Without `keep_graph`, a later use of the graph runs the search again.

    >>> result = explore(Market([[5, 1], [4, 1], [0, 3]]))
    >>> result.status, result.states, result.sinks
    ('verified', 3, ((4, 1),))
    """
    require_choice("step", step, STEPS)
    require_whole("jobs", jobs)
    require_whole("max_states", max_states)
    task = Task(market, find_rule(rule), step, count_paths, keep_graph)
    p_min, _ = minimum_equilibrium(economy(market))
    sweep = Sweep(task, Watch(max_seconds, max_memory), jobs, max_states)
    with nullcontext() if checkpoint is None else files.claimed(files.path_of(checkpoint)):
        if checkpoint is not None:
            sweep.checkpoint = Checkpoint(files.path_of(checkpoint), task)
        return conclude(sweep, p_min)


def conclude(sweep: Sweep, p_min: Prices) -> Exploration:
    """Run a sweep, and judge its sinks by a p^min that owes nothing to the auction."""
    task, market = sweep.task, sweep.task.market
    reserve = economy(market).reserve
    task.rule.require_fit(market)
    net_min = tuple(map(sub, p_min, reserve))
    sweep.goal = sum(net_min)
    stopped = sweep.run()
    seconds, tally, sinks = sweep.watch.seconds, sweep.tally, sweep.tally.sinks

    again = task, sweep.jobs, sweep.watch.max_memory, tally.states, sweep.goal
    if task.keep_graph or not tally.states:
        graph = to_violation = Lazy(link, market, tally.traces)
    else:
        graph, to_violation = (Lazy(_traced_again, *again, right) for right in (None, net_min))
    wrong = any(sink.prices != net_min for sink in sinks)
    return Exploration(
        market=market,
        rule=task.rule.name,
        step=task.step,
        status=verdict(violated=wrong, stopped=stopped),
        states=tally.states,
        arcs=tally.arcs,
        sinks=tuple(in_unit(market, map(add, sink.prices, reserve)) for sink in sinks),
        p_min=in_unit(market, p_min),
        paths=sum(sink.paths for sink in sinks) if sweep.counted and not stopped else None,
        shortest=None if stopped else min(sink.shortest for sink in sinks),
        longest=None if stopped else max(sink.longest for sink in sinks),
        stopped=stopped,
        seconds=seconds,
        _graph=graph,
        _graph_to_violation=to_violation,
    )


def verdict(*, violated: bool, stopped: str | None) -> str:
    """A run that was cut short is never verified, but a violation found before the cut stands."""
    return VIOLATED if violated else INCOMPLETE if stopped else VERIFIED


def graph_of(result: Exploration) -> Graph:
    """The result's graph in arrays."""
    return result._graph()


def _traced_again(
    task: Task, jobs: int | None, memory: int | None, states: int, goal: int, right: Prices | None
) -> Graph:
    """The graph of a sweep that kept none, or just as far as a sink that is not `right`."""

    def found(tally: Tally) -> bool:
        return right is not None and any(sink.prices != right for sink in tally.sinks)

    task = task._replace(count_paths=False, keep_graph=True)
    again = Sweep(task, Watch(max_memory=memory), jobs, states, goal=goal, until=found)
    stopped = again.run()
    if again.tally.states < states and not found(again.tally):
        raise Incomplete(stopped or f"rule {task.rule.name} gave other sets when asked again")
    return link(task.market, again.tally.traces)
