"""The paths of a graph without cycles, counted exactly and picked out by rank."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from explorer.auction.market import prices_in_ticks
from explorer.auction.memories import show_state
from explorer.auction.notation import show_prices
from explorer.auction.path import Path
from explorer.runtime.errors import ExplorerError, Incomplete, brief
from explorer.runtime.polling import poll
from explorer.search.graphs import folds
from explorer.search.graphs.exploration import Exploration
from explorer.search.graphs.graph import Graph


class PathCounts:
    """For every state: how many paths lead on to a sink, and their fewest and most arcs."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        by_state = [*folds.fold(graph, folds.onward)][::-1]
        self.paths, self.shortest, self.longest = zip(*by_state, strict=True)

    def numbered(self, rank: int) -> Path:
        """The path of that rank, in the order of their states."""
        route = [0]
        while after := self.graph.successors(route[-1]):
            for target in after:
                if rank < self.paths[target]:
                    break
                rank -= self.paths[target]
            route.append(target)
        return self.graph.path(route)

    def extreme(self, *, longest: bool) -> Path:
        """The first path with the fewest arcs, or with the most."""
        route = [0]
        lengths = self.longest if longest else self.shortest
        best = max if longest else min
        while after := self.graph.successors(route[-1]):
            route.append(best(after, key=lambda k: lengths[k]))
        return self.graph.path(route)


def whole_graph(result: Exploration) -> Graph:
    """The graph of a result, if its paths can be counted."""
    if result.cycle:
        raise ExplorerError(
            f"a path of the auction {result.auction} never ends, so its paths cannot be counted: "
            "explore shows the cycle"
        )
    if result.stop:
        raise Incomplete(f"paths need the whole graph, but {result.stop}")
    return result.graph()


def through(graph: Graph, stops: Sequence[Sequence[int]]) -> Graph | None:
    """The graph of the paths that pass some state of each of the stops, if there are any.

    A state comes once for each set of stops that can be still to come there.
    """

    def visit(k: int, ahead: frozenset[int]) -> tuple[int, frozenset[int]]:
        return k, ahead.difference(stops_at[k]) if k in stops_at else ahead

    stops_at = {k: [n for n, stop in enumerate(stops) if k in stop] for x in stops for k in x}
    last = [*map(max, stops)]
    arcs_of: dict[tuple[int, frozenset[int]], list[tuple[int, tuple[int, frozenset[int]]]]] = {}
    waiting = [start := visit(0, frozenset(range(len(stops))))]
    while waiting:
        k, ahead = here = waiting.pop()
        if here not in arcs_of:
            poll()
            furthest = min([last[n] for n in ahead], default=len(graph))
            after = enumerate(graph.successors(k), int(graph.first[k]))
            arcs_of[here] = [(arc, visit(t, ahead)) for arc, t in after if t <= furthest]
            waiting += [there for _, there in arcs_of[here]]
    alive = set()
    for here in reversed(visits := sorted(arcs_of, key=lambda x: (x[0], sorted(x[1])))):
        k, ahead = here
        if any(there in alive for _, there in arcs_of[here]) or (graph.is_sink(k) and not ahead):
            alive.add(here)
    if start not in alive:
        return None
    place = {here: n for n, here in enumerate(filter(alive.__contains__, visits))}
    kept = [(arc, place[x], place[y]) for x in place for arc, y in arcs_of[x] if y in place]
    arcs, sources, targets = np.array(kept, np.int64).reshape(-1, 3).T
    return graph.rearranged(np.array([k for k, _ in place]), arcs, sources, targets)


def locate(graph: Graph, prices: Iterable[object]) -> list[int]:
    """The numbers of the states at a user's prices. There is at least one."""
    if not isinstance(prices, Iterable):
        raise ExplorerError(f"expected a list of price vectors, but one of them is {brief(prices)}")
    p = prices_in_ticks(graph.auction.market, prices)
    if not (found := graph.at(p)):
        raise ExplorerError(f"{show_prices(graph.auction.amounts(p))} is not a state of this graph")
    return found


def follow(graph: Graph, path: Path) -> list[int]:
    """The states along a user's path, if it is a path of the graph."""
    route = []
    for state, _ in path:
        p = prices_in_ticks(graph.auction.market, state.prices)  # its market may have another tick
        if (k := graph.find(graph.auction.state(p, state.memory))) is None:
            raise ExplorerError(f"{show_state(state)} is not a state of this graph")
        route.append(k)
    for (source, target), (state, _) in zip(pairwise(route), path, strict=False):
        if target not in graph.successors(source):
            raise ExplorerError(f"the path leaves this graph at {show_state(state)}")
    return route
