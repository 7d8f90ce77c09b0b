"""Searches that go only as far as a drawing shows."""

from bisect import bisect_left
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from explorer.auction.set_auction import SetAuction
from explorer.auction.state import ticks_of
from explorer.runtime.errors import log
from explorer.search.arrays import Ints
from explorer.search.graphs.graph import Graph
from explorer.search.runs.run import first_route
from explorer.search.sweep.frontier import SweepTask, Tally
from explorer.search.sweep.results import link
from explorer.search.sweep.sweep import Sweep


class Reach(NamedTuple):
    """Which states and arcs of a graph some way of choosing sets can take."""

    states: Ints
    arcs: Ints
    leaves_graph: bool
    """Whether it also takes an arc that the graph lacks."""


def of_rule(graph: Graph, auction: SetAuction, shown: list[int], limit: int) -> Reach | None:
    """The graph of the same auction under another rule, up to the highest rank of those shown."""
    top = _top(graph, auction, shown)

    def past(tally: Tally) -> bool:
        return tally.states > 0 and (tally.leg, tally.level) > top

    sweep = Sweep(SweepTask(auction, keep_graph=True), max_states=limit, until=past)
    stop = sweep.run()
    if stop and not past(sweep.tally):
        log.warning("The paths of rule %s are not marked: %s.", auction.rule.name, stop)
        return None
    own = link(auction, sweep.tally.traces)
    numbers = {net: k for k, net in enumerate(zip(*graph.prices.T.tolist(), strict=True))}
    place = np.array([numbers.get(net, -1) for net in zip(*own.prices.T.tolist(), strict=True)])
    return _within(graph, place, place[own.sources], place[own.targets])


def of_run(graph: Graph, auction: SetAuction, shown: list[int]) -> Reach:
    """The same for one run of that rule."""
    top = _top(graph, auction, shown)
    route = map(ticks_of, first_route(auction, most_rounds=len(graph)))
    near = takewhile(lambda p: auction.rank(p) <= top, route)
    return along(graph, [min(graph.at(p), default=-1) for p in near])


def along(graph: Graph, route: list[int]) -> Reach:
    """The states and arcs of one path."""
    place = np.array(route)
    return _within(graph, place, place[:-1], place[1:])


def _top(graph: Graph, auction: SetAuction, shown: list[int]) -> tuple[int, int]:
    """Expanded states are in the order of their ranks, so only the last of those counts."""
    candidates = shown[max(0, bisect_left(shown, graph.expanded) - 1) :]
    return max(auction.rank(graph.point(k)) for k in candidates)


def _within(graph: Graph, place: Ints, sources: Ints, targets: Ints) -> Reach:
    """States go by their numbers in the graph, and -1 is one that it lacks."""
    states = np.zeros(len(graph), bool)
    states[place[place >= 0]] = True
    size = len(graph) + 1
    known = (sources >= 0) & (sources < graph.expanded)
    taken = (sources * size + targets)[known]
    arcs = np.isin(graph.sources * size + graph.targets, taken)
    return Reach(states, arcs, bool(arcs.sum() < len(np.unique(taken))))
