"""The price graph, in arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from operator import add, mul, sub

import numpy as np

from explorer.auction.demand import Items
from explorer.auction.market import Market, economy
from explorer.auction.rules import Path, Round
from explorer.auction.state import State, state_at, ticks
from explorer.search.frontier import Ints, Trace, integers


@dataclass(frozen=True, eq=False)
class Graph:
    """States in canonical order, and each state's arcs in the order of their targets.

    An arc's set is the items whose price differs. States that were found but not expanded come
    last: they have no arcs, and are no sinks.
    """

    market: Market
    prices: Ints
    """Net prices, by state."""
    first: Ints
    """Where each expanded state's arcs start in `targets`, and where the last one's end."""
    targets: Ints

    def __len__(self) -> int:
        return len(self.prices)

    @property
    def expanded(self) -> int:
        """How many states were expanded."""
        return len(self.first) - 1

    @cached_property
    def sources(self) -> Ints:
        """The state that each arc leaves."""
        return np.repeat(np.arange(self.expanded), np.diff(self.first))

    def state(self, k: int) -> State:
        """State number k."""
        net = self.prices[k].tolist()
        return state_at(self.market, tuple(map(add, net, economy(self.market).reserve)))

    def find(self, state: State) -> int | None:
        """The number of a state, if it is in the graph."""
        net = integers([*map(sub, ticks(state), economy(self.market).reserve)])
        found = np.flatnonzero((self.prices == net).all(axis=1))
        return int(found[0]) if len(found) else None

    def successors(self, k: int) -> list[int]:
        """The targets of a state's arcs."""
        return self.targets[self.first[k] : self.first[k + 1]].tolist() if k < self.expanded else []

    def is_sink(self, k: int) -> bool:
        """Whether the state was expanded and has no arcs."""
        return k < self.expanded and bool(self.first[k] == self.first[k + 1])

    def raised(self, source: int, target: int) -> Items:
        """The set of an arc."""
        return frozenset(np.flatnonzero(self.prices[source] != self.prices[target]).tolist())

    def arcs(self) -> Iterator[tuple[int, int]]:
        """Every source with its target."""
        return ((k, target) for k in range(self.expanded) for target in self.successors(k))

    def path(self, numbers: Sequence[int]) -> Path:
        """The rounds that pass through these states."""
        following = [*numbers[1:], numbers[-1]]
        pairs = zip(numbers, following, strict=True)
        return tuple(Round(self.state(k), self.raised(k, after)) for k, after in pairs)

    def route_to(self, k: int) -> list[int]:
        """The states of one path from r to state k, by way of the earliest predecessors."""
        parent = np.full(len(self), len(self))
        np.minimum.at(parent, self.targets, self.sources)
        route = [k]
        while route[-1]:
            route.append(int(parent[route[-1]]))
        return route[::-1]


def link(market: Market, traces: Sequence[Trace]) -> Graph:
    """The graph that a sweep traced. States are numbered by codes that sort in canonical order."""
    m = len(market.items)
    if not traces:
        return Graph(market, np.zeros((1, m), np.int64), np.zeros(1, np.int64), integers([]))
    prices, degrees, sets, steps = map(np.concatenate, zip(*traces, strict=True))
    radices = [int(top) + int(steps.max(initial=0)) + 1 for top in prices.max(axis=0)]
    *weights, level_weight = accumulate(radices[::-1], mul, initial=1)
    kind = np.int64 if level_weight * sum(radices) < 1 << 63 else object
    unit_rise = np.array([level_weight + weight for weight in weights[::-1]], kind)

    codes = prices.astype(kind) @ unit_rise
    distinct = np.unique(sets)
    rises = sum(((distinct >> i) & 1).astype(kind) * unit_rise[i] for i in range(m))
    reached = np.asarray(rises)[np.searchsorted(distinct, sets)] * steps.astype(kind)
    del sets, steps
    reached += np.repeat(codes, degrees)
    unexpanded = np.unique(reached[reached > codes[-1]])
    targets = np.searchsorted(np.concatenate([codes, unexpanded]), reached)
    del reached

    count = len(codes) + len(unexpanded)
    targets += np.repeat(np.arange(len(codes)) * count, degrees)
    targets.sort()
    targets %= count
    beyond = [unexpanded // w % radix for w, radix in zip(weights[::-1], radices, strict=True)]
    prices = np.concatenate([prices, integers(np.stack(beyond, axis=1).tolist(), m)])
    return Graph(market, prices, np.concatenate([[0], np.cumsum(degrees)]), targets)
