"""The paths of a price graph, counted exactly and picked out by rank."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from explorer.auction.market import Prices, feasible_prices
from explorer.auction.notation import show_prices
from explorer.auction.path import Path
from explorer.runtime.errors import ExplorerError, Incomplete, brief
from explorer.runtime.polling import poll
from explorer.search.sweep.exploration import Exploration
from explorer.search.sweep.graph import Graph


class PathCounts:
    """For every state: how many paths lead on to a sink, and their fewest and most arcs.

    Only paths that visit every later one of the `stops` count.
    """

    def __init__(self, graph: Graph, stops: Iterable[int] = ()) -> None:
        size = len(graph)
        self.graph = graph
        self.paths = [0] * size
        self.shortest = [0] * size
        self.longest = [0] * size
        self._next_stop = np.full(size, size)
        for stop in sorted(stops, reverse=True):
            self._next_stop[:stop] = stop
        for k in reversed(range(size)):
            poll()
            if after := self.choices(k):
                self.paths[k] = sum([self.paths[t] for t in after])
                self.shortest[k] = 1 + min([self.shortest[t] for t in after])
                self.longest[k] = 1 + max([self.longest[t] for t in after])
            elif graph.is_sink(k) and self._next_stop[k] == size:
                self.paths[k] = 1

    def choices(self, k: int) -> list[int]:
        """The successors on such paths. States are in topological order, so none skips a stop."""
        stop = int(self._next_stop[k])
        return [t for t in self.graph.successors(k) if t <= stop and self.paths[t]]

    def visited(self) -> list[int]:
        """The states that lie on such paths from the start, in order."""
        reached = {0} if self.paths[0] else set()
        for k in range(len(self.graph)):
            if k in reached:
                poll()
                reached.update(self.choices(k))
        return sorted(reached)

    def numbered(self, rank: int) -> Path:
        """The path of that rank, in the canonical order of their states."""
        route = [0]
        while after := self.choices(route[-1]):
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
        while after := self.choices(route[-1]):
            route.append(best(after, key=lambda k: lengths[k]))
        return self.graph.path(route)


def onward(swept: Exploration, through: Iterable[Iterable[object]] = ()) -> PathCounts:
    """The paths of a whole graph that pass through a user's prices."""
    if swept.stop:
        raise Incomplete(f"paths need the whole graph, but {swept.stop}")
    graph = swept.graph()
    return PathCounts(graph, [locate(graph, prices) for prices in through])


def locate(graph: Graph, prices: Iterable[object]) -> int:
    """The number of the state at a user's prices."""
    if not isinstance(prices, Iterable):
        raise ExplorerError(f"expected a list of price vectors, but one of them is {brief(prices)}")
    p = feasible_prices(graph.auction.market, prices)
    k = graph.find(p)
    if k is None:
        raise ExplorerError(f"{show_prices(graph.auction.amounts(p))} is not a state of this graph")
    return k


def follow(graph: Graph, path: Path) -> list[Prices]:
    """The prices along a user's path, if it is a path of the graph."""
    route = [locate(graph, state.prices) for state, _ in path]
    for (source, target), (state, _) in zip(pairwise(route), path, strict=False):
        if target not in graph.successors(source):
            raise ExplorerError(f"the path leaves this graph at {show_prices(state.prices)}")
    return [graph.point(k) for k in route]
