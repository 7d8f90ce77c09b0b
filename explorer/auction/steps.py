"""Moving prices (Section 4): which way, and by one tick or as far as footnote 4 goes."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, IntEnum, StrEnum
from functools import cached_property
from operator import sub

from explorer.auction.demand import Demand, Items, demanding_only, rows_of_slots
from explorer.auction.market import Economy, Prices
from explorer.auction.quantities import Quantities


class Step(StrEnum):
    """How far a set moves in one round."""

    LONG = "long"
    UNIT = "unit"


class Direction(IntEnum):
    """Which way it moves. The value is the sign of the change."""

    UP = 1
    DOWN = -1

    @property
    def verb(self) -> str:
        """What the auctioneer does to a set."""
        return "raise" if self is Direction.UP else "lower"


def move_by(p: Prices, S: Items, ticks: int) -> Prices:
    """Step 4 of Algorithm 3, taken `ticks` times; a fall if they are negative."""
    q = [*p]
    for i in S:
        q[i] += ticks
    return tuple(q)


def moved_between(p: Prices, q: Prices) -> Items:
    """The items whose prices differ."""
    return frozenset(i for i in range(len(p)) if p[i] != q[i])


def has_long_step(S: Items, D: Demand, q: Quantities) -> bool:
    """Whether anyone needs an item of S. If not, no rise of S changes its excess."""
    if q.has_negative or q.slots:
        return q.w(demanding_only(S, D, q)) > 0
    return any(wanted <= S for wanted in D)


def long_step(economy: Economy, p: Prices, S: Items, D: Demand) -> int:
    """Footnote 4: how far S rises until a bidder in O(S, p) gains an item, or the null item."""
    if economy.quantities.slots:
        rows = (row for row in rows_of_slots(economy) if any(D[b] & S for b in row[1]))
        return min(lead for lead in _leads(rows, p, S) if lead > 0)
    outside = [i for i in range(len(p)) if i not in S]

    def lead(b: int) -> int:
        v, wanted = economy.values[b], min(D[b])
        return v[wanted] - p[wanted] - max([0] + [v[i] - p[i] for i in outside])

    return min(_uncancelled(lead, demanding_only(S, D), economy.quantities))


def long_fall(economy: Economy, p: Prices, S: Items, D: Demand) -> int:
    """How far S falls until a bidder outside U(S, p) demands one of it, or one reaches r."""

    def lag(b: int) -> int:
        v = economy.values[b]
        return int(max(0, *map(sub, v, p))) - max([v[i] - p[i] for i in S])

    lags: Iterable[int]
    if economy.quantities.slots:
        lags = (-lead for lead in _leads(rows_of_slots(economy), p, S) if lead < 0)
    else:
        outside = [b for b, wanted in enumerate(D) if not wanted & S]
        lags = _uncancelled(lag, outside, economy.quantities)
    return min([*lags, *(p[i] - economy.reserve[i] for i in S)])


def _uncancelled(ticks: Callable[[int], int], bids: Iterable[int], q: Quantities) -> Iterable[int]:
    """The `ticks` after which each bid changes, but for those where negative bids undo that."""
    if not q.has_negative:
        return map(ticks, bids)
    change = Counter[int]()
    for b in bids:
        change[ticks(b)] += q.of_bids[b]
    return [after for after, quantity in change.items() if quantity]


def _leads(rows: Iterable[tuple[Prices, range]], p: Prices, S: Items) -> Iterator[int]:
    """By how much each item of S leads the one that would take its place in a row of slots."""
    others = [i for i in range(len(p)) if i not in S]
    for values, slots in rows:
        surplus, k = [*map(sub, values, p)], len(slots)
        inside = sorted(map(surplus.__getitem__, S), reverse=True)
        outside = sorted([*map(surplus.__getitem__, others), *[0] * k])
        yield from map(sub, inside, outside[-k:])


class Directions(Enum):
    """The directions that prices take, one after the other. Each stretch is a *leg*."""

    ASCENDING = (Direction.UP,)
    DESCENDING = (Direction.DOWN,)
    DOWN_UP = (Direction.DOWN, Direction.UP)
    UP_DOWN = (Direction.UP, Direction.DOWN)

    @cached_property
    def legs(self) -> tuple[Direction, ...]:
        """The direction of each leg."""
        return tuple(self.value)

    @property
    def is_two_way(self) -> bool:
        """Whether prices turn."""
        return len(self.value) > 1

    def __str__(self) -> str:
        return self.name.lower().replace("_", "-")


NAMED_DIRECTIONS = {str(directions): directions for directions in Directions}
