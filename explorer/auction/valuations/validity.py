"""Whether one bidder's bids, some of them negative, express a valuation.

They do if at no feasible prices the bids that demand both of two items, the null item among them,
add up to a negative quantity.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from operator import le
from typing import NamedTuple, TypeAlias

from explorer.auction.valuations.bid import NEVER, Bid
from explorer.runtime.errors import TooLarge

_MOST_COMPARISONS = 5_000_000

_Point: TypeAlias = tuple[int, ...]
"""Values or prices less that of one item, with the null item last."""


class NegativeTie(NamedTuple):
    """Net prices at which a negative quantity demands two items. The null item is the last."""

    prices: tuple[int, ...]
    items: tuple[int, int]
    quantity: int


@lru_cache(maxsize=256)
def negative_tie(bids: tuple[Bid, ...]) -> NegativeTie | None:
    """What shows that the bids are not valid, if anything does.

    Count values and prices from those of an item i. A bid then demands i where no price is below
    its value. So the quantity is least at some componentwise maximum of negative bids' values.

    >>> negative_tie((Bid((2, 6), 1), Bid((6, 2), 1), Bid((6, 6), -1), Bid((9, 9), 1)))
    >>> negative_tie((Bid((2, 6), 1), Bid((6, 2), 1), Bid((6, 6), -1)))
    NegativeTie(prices=(6, 6), items=(0, 1), quantity=-1)
    """
    comparisons = 0
    for pair, tied in _tied_together(bids):
        for point in _maxima([values for values, quantity in tied.items() if quantity < 0]):
            comparisons += len(tied)
            if comparisons > _MOST_COMPARISONS:
                raise TooLarge("so many negative bids tie with one another that checking stopped")
            # No price is below that of the null item.
            feasible = tuple([max(price, point[-1]) for price in point])
            total = sum(quantity for x, quantity in tied.items() if all(map(le, x, feasible)))
            if total < 0:
                prices = tuple([price - point[-1] for price in feasible[:-1]])
                return NegativeTie(prices, pair, total)
    return None


def _tied_together(bids: tuple[Bid, ...]) -> Iterator[tuple[tuple[int, int], Counter[_Point]]]:
    """For each two items, the groups of bids that can demand both at the same prices."""
    rows = [((*bid.values, 0), bid.quantity) for bid in bids]
    for i, j in combinations(range(len(rows[0][0])), 2):
        groups: dict[int, Counter[_Point]] = defaultdict(Counter)
        acceptable = [(v, quantity) for v, quantity in rows if NEVER not in (v[i], v[j])]
        differences = {v[i] - v[j] for v, quantity in acceptable if quantity < 0}
        for v, quantity in acceptable:
            if v[i] - v[j] in differences:
                groups[v[i] - v[j]][tuple([value - v[i] for value in v])] += quantity
        for group in groups.values():
            yield (i, j), group


def _maxima(points: list[_Point]) -> Iterator[_Point]:
    """The componentwise maximum of each non-empty set of the points, once."""
    found = list(points)
    seen = set(points)
    for point in found:
        yield point
        for other in points:
            if (maximum := tuple(map(max, point, other))) not in seen:
                seen.add(maximum)
                found.append(maximum)
