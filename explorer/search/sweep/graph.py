"""The price graph, in arrays."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np

from explorer.auction.auction import Auction
from explorer.auction.demand import Items
from explorer.auction.market import Prices
from explorer.auction.path import Path
from explorer.auction.steps import Direction
from explorer.search.sweep.arrays import Ints, integers
from explorer.search.sweep.frontier import Trace


@dataclass(frozen=True, eq=False)
class Graph:
    """States in the order of the sweep, and each state's arcs in the order of their targets.

    An arc's set is the items whose price differs. States that were found but not expanded come
    last: they have no arcs, and are no sinks.
    """

    auction: Auction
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

    def point(self, k: int) -> Prices:
        """The prices of state number k."""
        return self.auction.economy.gross(self.prices[k].tolist())

    def find(self, p: Prices) -> int | None:
        """The number of a state, if it is in the graph."""
        net = list(self.auction.economy.net(p))
        order = self._lexicographic
        k = bisect_left(order, net, key=lambda k: self.prices[k].tolist())
        if k < len(self) and self.prices[order[k]].tolist() == net:
            return int(order[k])
        return None

    @cached_property
    def _lexicographic(self) -> Ints:
        return np.lexsort(self.prices.T[::-1])

    def successors(self, k: int) -> list[int]:
        """The targets of a state's arcs."""
        return self.targets[self.first[k] : self.first[k + 1]].tolist() if k < self.expanded else []

    def is_sink(self, k: int) -> bool:
        """Whether the state was expanded and has no arcs."""
        return k < self.expanded and bool(self.first[k] == self.first[k + 1])

    def moved(self, source: int, target: int) -> Items:
        """The set of an arc."""
        return frozenset(np.flatnonzero(self.prices[source] != self.prices[target]).tolist())

    def arcs(self) -> Iterator[tuple[int, int]]:
        """Every source with its target."""
        return ((k, target) for k in range(self.expanded) for target in self.successors(k))

    def path(self, numbers: Sequence[int]) -> Path:
        """The rounds that pass through these states."""
        return self.auction.path([self.point(k) for k in numbers])

    def route_to(self, k: int) -> list[int]:
        """The states of one path from the start to state k, by way of the earliest predecessors."""
        parent = np.full(len(self), len(self))
        np.minimum.at(parent, self.targets, self.sources)
        route = [k]
        while route[-1]:
            route.append(int(parent[route[-1]]))
        return route[::-1]


def link(auction: Auction, traces: Sequence[Trace]) -> Graph:
    """The graph that a sweep traced. Arcs find their targets by the prices' mixed-radix codes."""
    m = len(auction.start)
    if not traces:
        start = integers([auction.economy.net(auction.start)], m)
        return Graph(auction, start, np.zeros(1, np.int64), integers([]))
    prices, degrees, sets, steps = map(np.concatenate, zip(*traces, strict=True))
    radices = [int(top) + int(steps.max(initial=0)) + 1 for top in prices.max(axis=0)]
    weights = [1] * m
    for i in reversed(range(m - 1)):
        weights[i] = weights[i + 1] * radices[i + 1]
    level_weight = prod(radices)
    kind = np.int64 if level_weight * sum(radices) < 1 << 63 else object
    unit_rise = np.array([level_weight + weight for weight in weights], kind)

    codes = prices.astype(kind) @ unit_rise
    distinct = np.unique(sets)
    rises = sum(((distinct >> i) & 1).astype(kind) * unit_rise[i] for i in range(m))
    reached = np.asarray(rises)[np.searchsorted(distinct, sets)] * steps.astype(kind)
    del sets, steps
    reached += np.repeat(codes, degrees)
    order = np.argsort(codes, kind="stable")
    targets = order[np.searchsorted(codes[order], reached) % len(codes)]
    missing = np.flatnonzero(codes[targets] != reached)
    unexpanded, places = np.unique(reached[missing], return_inverse=True)
    del reached
    direction = auction.direction(auction.profile(auction.economy.gross(prices[-1].tolist())))
    if direction is Direction.DOWN:  # the order of the sweep is then that of falling codes
        unexpanded = unexpanded[::-1]
        places = len(unexpanded) - 1 - places
    targets[missing] = len(codes) + places

    # One sort puts each state's arcs in the order of their targets.
    count = len(codes) + len(unexpanded)
    targets += np.repeat(np.arange(len(codes)) * count, degrees)
    targets.sort()
    targets %= count
    beyond = [unexpanded // w % radix for w, radix in zip(weights, radices, strict=True)]
    prices = np.concatenate([prices, integers(np.stack(beyond, axis=1).tolist(), m)])
    return Graph(auction, prices, np.concatenate([[0], np.cumsum(degrees)]), targets)
