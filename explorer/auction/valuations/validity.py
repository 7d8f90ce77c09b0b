"""Whether one bidder's bids, some of them negative, express a valuation.

They do if at no prices the bids that demand both of two items, the null item among them, add up to
a negative quantity. Prices below the reserve count too, since the ties at the reserve rest on them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from operator import le
from typing import NamedTuple, TypeAlias

from explorer.runtime.errors import ExplorerError

_MOST_COMPARISONS = 5_000_000

Row: TypeAlias = tuple[tuple[int | None, ...], int]
"""A bid's values in ticks, with None for what it never takes, and its quantity."""
_Point: TypeAlias = tuple[int, ...]
"""Values or prices less that of one item, with the null item last."""


class NegativeTie(NamedTuple):
    """Prices at which a negative quantity demands two items. The null item is the last."""

    prices: tuple[int, ...]
    items: tuple[int, int]
    quantity: int


@lru_cache(maxsize=256)
def negative_tie(bids: tuple[Row, ...]) -> NegativeTie | None:
    """What shows that the bids are not valid, if anything does.

    Count values and prices from those of an item i. A bid then demands i where no price is below
    its value. So the quantity is least at some componentwise maximum of negative bids' values.

    >>> negative_tie((((2, 6), 1), ((6, 2), 1), ((6, 6), -1), ((9, 9), 1)))
    >>> negative_tie((((2, 6), 1), ((6, 2), 1), ((6, 6), -1)))
    NegativeTie(prices=(6, 6), items=(0, 1), quantity=-1)
    """
    comparisons = 0
    for pair, tied in _tied_together(bids):
        for point in _maxima([values for values, quantity in tied.items() if quantity < 0]):
            comparisons += len(tied)
            if comparisons > _MOST_COMPARISONS:
                raise ExplorerError(
                    "too many negative bids tie with one another to be checked: if they stand for "
                    "different items, give one row and say --distinct"
                )
            if _demanded(tied, point) < 0:
                return _as_shown(tied, point, pair)
    return None


def _demanded(tied: Counter[_Point], point: _Point) -> int:
    return sum(quantity for values, quantity in tied.items() if all(map(le, values, point)))


def _as_shown(tied: Counter[_Point], point: _Point, pair: tuple[int, int]) -> NegativeTie:
    """With no other item at a negative price, if that shows it too."""
    raised = tuple([x if k in pair else max(x, point[-1]) for k, x in enumerate(point)])
    point = raised if _demanded(tied, raised) < 0 else point
    return NegativeTie(tuple([x - point[-1] for x in point[:-1]]), pair, _demanded(tied, point))


def _tied_together(bids: tuple[Row, ...]) -> Iterator[tuple[tuple[int, int], Counter[_Point]]]:
    """For each two items, the groups of bids that can demand both at the same prices."""
    finite = [0, *(value for values, _ in bids for value in values if value is not None)]
    never = 2 * min(finite) - max(finite) - 1  # so low that no difference of values makes up for it
    rows = [([never if x is None else x for x in (*values, 0)], w) for values, w in bids]
    for i, j in combinations(range(len(rows[0][0])), 2):
        groups: dict[int, Counter[_Point]] = defaultdict(Counter)
        acceptable = [(v, quantity) for v, quantity in rows if never not in (v[i], v[j])]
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
