"""The paths of an exploration."""

import random
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice, repeat

from explorer.auction.demand import Items
from explorer.auction.notation import show_prices
from explorer.auction.path import Path
from explorer.auction.state import State
from explorer.runtime.display import as_html
from explorer.runtime.errors import ExplorerError, brief, require_whole
from explorer.runtime.wording import show_count
from explorer.search.graphs import folds, paths
from explorer.search.graphs.exploration import Exploration
from explorer.search.graphs.folds import Totals
from explorer.search.graphs.graph import Graph
from explorer.search.graphs.lengths import Lengths, lengths_of
from explorer.usercode import functions
from explorer.usercode.numbers import number_from


class Paths:
    """The paths of a result from the start to a sink, through any given prices.

    A path is a tuple of rounds, each a `state` and the `items` moved there.

    >>> from explorer import Market, explore
    >>> paths = Paths(explore(Market([[3, 0], [2, 0], [0, 4], [0, 1]])))
    >>> paths.count, [state.prices for state, items in paths.shortest()]
    (3, [(0, 0), (0, 1), (2, 1)])
    """

    def __init__(self, result: Exploration, *, through: Iterable[Iterable[object]] = ()) -> None:
        if not isinstance(result, Exploration):
            raise ExplorerError(f"expected the result of explore, not {brief(result)}")
        graph: Graph | None = paths.whole_graph(result)
        if graph and (stops := [paths.locate(graph, prices) for prices in through]):
            graph = paths.through(graph, stops)
        self._graph = graph

    @property
    def count(self) -> int:
        """How many paths there are."""
        return self._onward.paths[0] if self._graph else 0

    def __iter__(self) -> Iterator[Path]:
        """Every path, in the canonical order of their states."""
        return (self._onward.numbered(rank) for rank in range(self.count))

    def sample(self, size: int = 1, *, seed: int = 0) -> list[Path]:
        """Paths drawn independently, each path with the same chance."""
        require_whole("size", size)
        return list(islice(self.draws(seed=seed), size))

    def draws(self, *, seed: int = 0) -> Iterator[Path]:
        """The same without end, a path at a time."""
        rng = random.Random(seed)
        return map(self._onward.numbered, map(rng.randrange, repeat(self.count)))

    def shortest(self) -> Path:
        """The first path with the fewest arcs."""
        return self._onward.extreme(longest=False)

    def longest(self) -> Path:
        """The first path with the most arcs."""
        return self._onward.extreme(longest=True)

    @cached_property
    def lengths(self) -> Lengths:
        """How many paths have each number of rounds. It is a dict, which `draw` and `save` take.

        >>> from explorer import explore, read_market
        >>> Paths(explore(read_market("example1"))).lengths[6]
        12
        """
        return lengths_of(self._graph) if self._graph else Lengths()

    def totals(self, cost: Callable[[State, Items, State], object]) -> Totals:
        """The least, the greatest and the mean cost of a path, and a path for each extreme.

        `cost(state, items, after)` is that of one round, and a path costs the sum of its rounds.
        """
        if not callable(cost):
            raise ExplorerError(f"the cost must be a function of a round, not {brief(cost)}")

        def exact_cost(state: State, items: Items, after: State) -> Fraction:
            def who() -> str:
                return f"cost {functions.name_of(cost)} at prices {show_prices(state.prices)}"

            return number_from(cost, (state, items, after), who)

        return folds.totals(self._graph_with_paths(), exact_cost)

    def _repr_html_(self) -> str:
        if not self.count:
            return "<p>No path</p>"
        summary = f"<p>{show_count(self.count, 'path')}. The first of the shortest:</p>"
        return f"{summary}{as_html(self.shortest())}"

    @cached_property
    def _onward(self) -> paths.PathCounts:
        return paths.PathCounts(self._graph_with_paths())

    def _graph_with_paths(self) -> Graph:
        if not self._graph:
            raise ExplorerError("no path passes through all the given prices")
        return self._graph
