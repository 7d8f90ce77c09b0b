"""The graph of an auction, in arrays. Every search gives this one type."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.auction.auction import Auction
from explorer.auction.demand import Items
from explorer.auction.market import Prices
from explorer.auction.memories import are_alike
from explorer.auction.path import Path
from explorer.auction.state import State, ticks_of
from explorer.search.arrays import Ints


@dataclass(frozen=True, eq=False)
class Graph:
    """States from the start on, and each state's arcs in the order of their targets.

    Every state but the start has an arc from an earlier one. Unless there is a cycle, every arc
    leads to a later state. States that were found but not expanded come last: they have no arcs,
    and are no sinks.
    """

    auction: Auction
    prices: Ints
    """Net prices, by state."""
    first: Ints
    """Where each expanded state's arcs start in `targets`, and where the last one's end."""
    targets: Ints
    memories: Sequence[Hashable] = ()
    """By state. It is empty if none has a memory."""
    labels: Sequence[str | None] = ()
    """By arc. It is empty if none has a label."""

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

    @property
    def sinks(self) -> list[int]:
        """The states that were expanded and have no arcs."""
        return [*map(int, np.flatnonzero(np.diff(self.first) == 0))]

    @cached_property
    def is_ordered(self) -> bool:
        """Whether every arc leads to a later state."""
        return bool((self.sources < self.targets).all())

    def point(self, k: int) -> Prices:
        """The prices of state number k."""
        return self.auction.economy.gross(self.prices[k].tolist())

    def state(self, k: int, label: str | None = None) -> State:
        """State number k, as a user sees it."""
        return self.auction.state(self.point(k), self.memories[k] if self.memories else None, label)

    def after(self, source: int, target: int) -> State:
        """The state that an arc leads to, with the arc's label."""
        if not self.labels:
            return self.state(target)
        arc = bisect_left(self.targets, target, self.first[source], self.first[source + 1])
        return self.state(target, self.labels[arc])

    def at(self, p: Prices) -> list[int]:
        """The states with these prices."""
        net, order = list(self.auction.economy.net(p)), self._lexicographic
        low, high = (
            side(order, net, key=lambda k: self.prices[k].tolist())
            for side in (bisect_left, bisect_right)
        )
        return [*map(int, order[low:high])]

    def find(self, state: State) -> int | None:
        """The number of a state, if it is in the graph. One from a file has a plain memory."""
        found = [(k, self.state(k)) for k in self.at(ticks_of(state))]
        equal = (k for k, other in found if other.memory == state.memory)
        return next(equal, next((k for k, other in found if are_alike(state, other)), None))

    @cached_property
    def _lexicographic(self) -> Ints:
        return np.lexsort(self.prices.T[::-1])

    def successors(self, k: int) -> list[int]:
        """The targets of a state's arcs."""
        return self.targets[self.first[k] : self.first[k + 1]].tolist() if k < self.expanded else []

    def is_sink(self, k: int) -> bool:
        """Whether the state was expanded and has no arcs."""
        return k < self.expanded and bool(self.first[k] == self.first[k + 1])

    def is_right_end(self, k: int) -> bool:
        """Whether a sink meets the target."""
        return self.auction.meets_target(self.state(k))

    def moved(self, source: int, target: int) -> Items:
        """The items whose prices an arc changes."""
        return frozenset(np.flatnonzero(self.prices[source] != self.prices[target]).tolist())

    def arcs(self) -> Iterator[tuple[int, int]]:
        """Every source with its target."""
        return ((k, target) for k in range(self.expanded) for target in self.successors(k))

    def path(self, numbers: Sequence[int]) -> Path:
        """The rounds that pass through these states."""
        later = map(self.after, numbers, numbers[1:])
        return self.auction.path([self.state(numbers[0]), *later])

    def route_to(self, k: int) -> list[int]:
        """The states of one path from the start to state k, by way of the earliest predecessors."""
        parent = np.full(len(self), len(self))
        np.minimum.at(parent, self.targets, self.sources)
        route = [k]
        while route[-1]:
            route.append(int(parent[route[-1]]))
        return route[::-1]

    def rearranged(self, states: Ints, arcs: Ints, sources: Ints, targets: Ints) -> "Graph":
        """A graph of some of its states and arcs. The arcs' ends are places in `states`."""
        order = np.lexsort((targets, sources))
        expanded = int((states < self.expanded).sum())
        first = np.searchsorted(sources[order], np.arange(expanded + 1))
        memories = [self.memories[k] for k in states.tolist()] if self.memories else ()
        labels = [self.labels[k] for k in arcs[order].tolist()] if self.labels else ()
        return Graph(self.auction, self.prices[states], first, targets[order], memories, labels)
