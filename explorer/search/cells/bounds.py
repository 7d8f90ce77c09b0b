"""A cell as bounds on differences of prices, and where its prices go when a set moves.

This is the twin by which to read `kernels.cell_bounds`; docs/cells.md explains the method. Prices
are net. Index −1 is the null item, whose price is zero.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from explorer.auction.demand import NULL, Items, Profile
from explorer.auction.market import Prices
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction

UNBOUNDED = 1 << 400
"""A bound of over half of this is no bound."""
Bounds: TypeAlias = list[list[int]]
"""d[i][j] is the least upper bound on p_i − p_j."""
Extent: TypeAlias = tuple[Prices, tuple[int | None, ...]]
"""A cell's least price vector, and the most that each price can be."""


class Key(NamedTuple):
    """What all the price vectors of a cell share."""

    profile: Profile
    moved: Items
    """The items whose price is no longer that of the leg's origin."""


@dataclass(frozen=True)
class Leg:
    """Prices that move one way from an origin."""

    auction: SetAuction
    direction: Direction
    origin: Prices

    @cached_property
    def first(self) -> Key:
        """The cell that holds only the origin."""
        return Key(self.auction.profile(self.auction.economy.gross(self.origin)), frozenset())

    def bounds(self, key: Key) -> Bounds:
        """The matrix of a cell."""
        items, direction = self._items, self.direction
        d = [[0 if i == j else UNBOUNDED for j in items] for i in items]
        for v, wanted in zip(self._values, self._demands(key), strict=True):
            a = min(wanted)
            for j in items:
                if j in wanted:
                    d[a][j] = min(d[a][j], v[a] - v[j])
                    d[j][a] = min(d[j][a], v[j] - v[a])
                else:
                    d[a][j] = min(d[a][j], v[a] - v[j] - 1)
        for i, s in enumerate(self.origin):
            if i not in key.moved:
                d[i][NULL] = min(d[i][NULL], s)
                d[NULL][i] = min(d[NULL][i], -s)
            elif direction is Direction.DOWN:
                d[i][NULL] = min(d[i][NULL], s - 1)
            else:
                d[NULL][i] = min(d[NULL][i], -s - 1)
        return closed(d)

    def successors(self, key: Key, d: Bounds, S: Items) -> Iterator[Key]:
        """Every cell that some price vector of this one enters when S moves by a tick.

        To lower S is to raise all the other items, the null item among them. A bidder who also
        demands an item that stays drops those that rise. Any other bidder gains each item that
        stays and was one tick behind, and only that depends on where in the cell the prices are.
        """
        rising = S if self.direction is Direction.UP else frozenset(self._items) - S
        demands = self._demands(key)
        tests = []
        for b, (v, wanted) in enumerate(zip(self._values, demands, strict=True)):
            if wanted <= rising:
                a = min(wanted)
                for j in self._items:
                    if j not in rising and d[a][j] == v[a] - v[j] - 1:
                        tests.append((b, a, j, d[a][j]))
        for *D, seller in _split(d, [wanted - rising or wanted for wanted in demands], tests):
            raised = frozenset(self._items) - seller
            profile = Profile(tuple(D), raised, len(self.origin), key.profile.quantities)
            yield Key(profile, key.moved | S)

    @cached_property
    def _items(self) -> list[int]:
        return [*range(len(self.origin)), NULL]

    @cached_property
    def _values(self) -> list[list[int]]:
        """The last row is the seller, who demands the null item and all that is not in I⁺(p)."""
        return [[*row, 0] for row in (*self.auction.economy.net_values(), [0] * len(self.origin))]

    def _demands(self, key: Key) -> list[Items]:
        return [*key.profile.demand, frozenset(self._items) - key.profile.raised]


def _split(
    d: Bounds, demands: list[Items], tests: list[tuple[int, int, int, int]]
) -> Iterator[list[Items]]:
    """A test is a bidder, what they demand, another item, and p_a − p_j where the gap is one."""
    for t, (b, a, j, limit) in enumerate(tests):
        if d[a][j] == limit:
            gained = [*demands[:b], demands[b] | {j}, *demands[b + 1 :]]
            if -d[j][a] == limit:  # the gap is one all over this part
                demands = gained
            else:
                yield from _split(tightened(d, j, a, -limit), gained, tests[t + 1 :])
                d = tightened(d, a, j, limit - 1)
    yield demands


def tightened(d: Bounds, a: int, b: int, bound: int) -> Bounds:
    """The matrix with p_a − p_b ≤ bound, which must leave some prices."""
    onward = [bound + x for x in d[b]]
    return [[min(x, row[a] + y) for x, y in zip(row, onward, strict=True)] for row in d]


def closed(d: Bounds) -> Bounds:
    """The matrix with each bound as tight as the others imply."""
    for k in range(len(d)):
        d = tightened(d, k, k, 0)
    return d


def extent(d: Bounds) -> Extent:
    """The corners of the box around a cell."""
    upper = (row[NULL] if row[NULL] < UNBOUNDED // 2 else None for row in d[:NULL])
    return tuple(-x for x in d[NULL][:NULL]), tuple(upper)
