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
from explorer.search.sweep import path_totals
from explorer.search.sweep.exploration import Exploration
from explorer.search.sweep.path_totals import Lengths, Totals
from explorer.search.sweep.paths import onward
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
        self._onward = onward(result, through)

    @property
    def count(self) -> int:
        """How many paths there are."""
        return self._onward.paths[0]

    def __iter__(self) -> Iterator[Path]:
        """Every path, in the canonical order of their states."""
        return map(self._onward.numbered, range(self.count))

    def sample(self, size: int = 1, *, seed: int = 0) -> list[Path]:
        """Paths drawn independently, each path with the same chance."""
        require_whole("size", size)
        return list(islice(self.draws(seed=seed), size))

    def draws(self, *, seed: int = 0) -> Iterator[Path]:
        """The same without end, a path at a time."""
        self._require_some()
        rng = random.Random(seed)
        return map(self._onward.numbered, map(rng.randrange, repeat(self.count)))

    def shortest(self) -> Path:
        """The first path with the fewest arcs."""
        self._require_some()
        return self._onward.extreme(longest=False)

    def longest(self) -> Path:
        """The first path with the most arcs."""
        self._require_some()
        return self._onward.extreme(longest=True)

    @cached_property
    def lengths(self) -> Lengths:
        """How many paths have each number of rounds. It is a dict, which `draw` and `save` take.

        >>> from explorer import explore, read_market
        >>> Paths(explore(read_market("example1"))).lengths[6]
        12
        """
        return path_totals.lengths(self._onward)

    def totals(self, cost: Callable[[State, Items, State], object]) -> Totals:
        """The least, the greatest and the mean cost of a path, and a path for each extreme.

        `cost(state, items, after)` is that of one round, and a path costs the sum of its rounds.
        """
        if not callable(cost):
            raise ExplorerError(f"the cost must be a function of a round, not {brief(cost)}")
        self._require_some()

        def exact_cost(state: State, items: Items, after: State) -> Fraction:
            def who() -> str:
                return f"cost {functions.name_of(cost)} at prices {show_prices(state.prices)}"

            return number_from(cost, (state, items, after), who)

        return path_totals.totals(self._onward, exact_cost)

    def _repr_html_(self) -> str:
        if not self.count:
            return "<p>No path</p>"
        summary = f"<p>{show_count(self.count, 'path')}. The first of the shortest:</p>"
        return f"{summary}{as_html(self.shortest())}"

    def _require_some(self) -> None:
        if not self.count:
            raise ExplorerError("no path passes through all the given prices")
