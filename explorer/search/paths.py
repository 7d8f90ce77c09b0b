"""The paths of a price graph: counted exactly, listed lazily, and sampled uniformly."""

import random
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

import numpy as np

from explorer.auction.notation import show_prices
from explorer.auction.rules import Path
from explorer.auction.state import State
from explorer.errors import ExplorerError, brief, require_whole
from explorer.search.exploration import Exploration, graph_of
from explorer.search.graph import Graph
from explorer.search.watch import Incomplete


class Onward:
    """For every state: how many paths lead on to a sink, and their fewest and most arcs.

    Only paths that visit every later one of the `stops` count.
    """

    def __init__(self, graph: Graph, stops: Iterable[int] = ()) -> None:
        size = len(graph)
        self._graph = graph
        self.paths, self.shortest, self.longest = [0] * size, [0] * size, [0] * size
        self._next_stop = np.full(size, size)
        for stop in sorted(stops, reverse=True):
            self._next_stop[:stop] = stop
        for k in reversed(range(size)):
            if after := self.choices(k):
                self.paths[k] = sum([self.paths[t] for t in after])
                self.shortest[k] = 1 + min([self.shortest[t] for t in after])
                self.longest[k] = 1 + max([self.longest[t] for t in after])
            elif graph.is_sink(k) and self._next_stop[k] == size:
                self.paths[k] = 1

    def choices(self, k: int) -> list[int]:
        """The successors on such paths. States are in topological order, so none skips a stop."""
        stop = int(self._next_stop[k])
        return [t for t in self._graph.successors(k) if t <= stop and self.paths[t]]


class Paths:
    """The paths of a result from the reservation prices to a sink, through any given prices.

    A path is a tuple of rounds, each a `state` and the `items` raised there.

    >>> from explorer import Market, explore
    >>> paths = Paths(explore(Market([[3, 0], [2, 0], [0, 4], [0, 1]])))
    >>> paths.count, [state.prices for state, items in paths.shortest()]
    (3, [(0, 0), (0, 1), (2, 1)])
    """

    def __init__(self, result: Exploration, *, through: Iterable[Iterable[object]] = ()) -> None:
        if not isinstance(result, Exploration):
            raise ExplorerError(f"expected the result of explore, not {brief(result)}")
        if result.stopped:
            raise Incomplete(f"paths need the whole graph, but {result.stopped}")
        self._graph = graph_of(result)
        stops = [locate(self._graph, prices) for prices in through]
        self._onward = Onward(self._graph, stops)

    @property
    def count(self) -> int:
        """How many paths there are."""
        return self._onward.paths[0]

    def __iter__(self) -> Iterator[Path]:
        """Every path, in the canonical order of their states."""
        return map(self._numbered, range(self.count))

    def sample(self, size: int = 1, *, seed: int = 0) -> list[Path]:
        """Paths drawn independently, each path with the same chance."""
        require_whole("size", size)
        self._require_some()
        chance = random.Random(seed)
        return [self._numbered(chance.randrange(self.count)) for _ in range(size)]

    def shortest(self) -> Path:
        """The first path with the fewest arcs."""
        return self._following(lambda after: min(after, key=self._onward.shortest.__getitem__))

    def longest(self) -> Path:
        """The first path with the most arcs."""
        return self._following(lambda after: max(after, key=self._onward.longest.__getitem__))

    def _numbered(self, rank: int) -> Path:
        route = [0]
        while after := self._onward.choices(route[-1]):
            for target in after:
                if rank < self._onward.paths[target]:
                    break
                rank -= self._onward.paths[target]
            route.append(target)
        return self._graph.path(route)

    def _following(self, choose: Callable[[list[int]], int]) -> Path:
        self._require_some()
        route = [0]
        while after := self._onward.choices(route[-1]):
            route.append(choose(after))
        return self._graph.path(route)

    def _require_some(self) -> None:
        if not self.count:
            raise ExplorerError("no path passes through all the given prices")


def locate(graph: Graph, prices: Iterable[object]) -> int:
    """The number of the state at a user's prices."""
    if not isinstance(prices, Iterable):
        raise ExplorerError(f"expected a list of price vectors, but one of them is {brief(prices)}")
    state = State(graph.market, prices)
    if (k := graph.find(state)) is None:
        raise ExplorerError(f"{show_prices(state.prices)} is not a state of this graph")
    return k


def require_path(graph: Graph, path: Path) -> None:
    """Refuse a user's path that is not a path of the graph."""
    route = [locate(graph, state.prices) for state, _ in path]
    for (source, target), (state, _) in zip(pairwise(route), path, strict=False):
        if target not in graph.successors(source):
            raise ExplorerError(f"the path leaves this graph at {show_prices(state.prices)}")
