"""What bidders give away along a path. All that one has said is a matrix of bounds, like a cell.

Here d[i][j] bounds v_i − v_j, in ticks, and index −1 is the null item, whose value is zero.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress, groupby, pairwise, product, starmap
from operator import add, itemgetter, not_, sub

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.demand import NULL, demand_set
from explorer.auction.lattice import Inequality, needed_differences, the_plainer_way
from explorer.auction.market import Economy, Market, Prices, in_unit
from explorer.auction.validation import finite_amount
from explorer.runtime.errors import ExplorerError, TooLarge
from explorer.runtime.polling import poll
from explorer.search.cells.bounds import Bounds, closed, extent, tightened
from explorer.search.cells.sizes import points

MAX_ITEMS = 10
"""Where prices have jumped, the time to count more than doubles with each item."""
ONLY_UNIT_DEMAND = "what bidders reveal is counted only where each bidder wants one unit"


@dataclass(frozen=True, repr=False)
class Revealed:
    """What each bidder's demand sets say of their values, if those are from 0 to `top`."""

    market: Market
    top: Amount
    possible: tuple[int, ...]
    """By bidder: how many rows of values would have given the same demand sets."""
    _matrices: tuple[tuple[Prices, ...], ...]

    @property
    def bits(self) -> tuple[float, ...]:
        """By bidder: log₂ of all rows of values, over those that are still `possible`."""
        at_first = (amounts.whole_ticks(self.top, self.market.tick) + 1) ** len(self.market.items)
        return tuple(math.log2(at_first) - math.log2(left) for left in self.possible)

    @property
    def total(self) -> float:
        """The bits of all bidders."""
        return math.fsum(self.bits)

    @cached_property
    def bounds(self) -> tuple[tuple[Inequality, ...], ...]:
        """By bidder: the range of each value, and then the differences that say more."""
        return tuple(tuple(self._inequalities([*map(list, d)])) for d in self._matrices)

    def _inequalities(self, d: Bounds) -> Iterator[Inequality]:
        def inequality(i: int, j: int | None, *ends: int | None) -> Inequality:
            low, high = (None if x is None else in_unit(self.market, [x])[0] for x in ends)
            return Inequality(i, j, low, high)

        least, most = extent(d)
        yield from (inequality(i, None, least[i], most[i]) for i in range(len(least)))
        free = [i for i in range(len(least)) if least[i] != most[i]]
        among = [[d[i][j] for j in free] for i in free]
        needed = needed_differences([least[i] for i in free], [most[i] for i in free], among)
        for a, b, low, high in sorted(needed):
            yield inequality(*the_plainer_way(free[a], free[b], low, high))

    def __repr__(self) -> str:
        return f"Revealed(top={self.top!r}, bits={self.bits!r})"


def checked_top(market: Market, top: object) -> Amount:
    """The highest value that is thought possible. Refuse a market that cannot be served."""
    if len(market.items) > MAX_ITEMS:
        raise TooLarge(
            f"what bidders reveal is counted for at most {MAX_ITEMS} items, not {len(market.items)}"
        )
    if set(market.quantity) != {1} or market.owners != market.bidders:
        raise ExplorerError(ONLY_UNIT_DEMAND)
    amount = finite_amount(top, "the top value")
    amounts.in_ticks(amount, market.tick, "the top value")
    for bidder, row in zip(market.bidders, market.values, strict=True):
        for item, value in zip(market.items, row, strict=True):
            if value is None or not 0 <= value <= amount:
                shown = "-inf" if value is None else amounts.text(value)
                raise ExplorerError(
                    f"what bidders reveal is counted for values from 0 to {amounts.text(amount)}, "
                    f"but bidder {bidder} values item {item} at {shown}"
                )
    return amount


def along(market: Market, route: Iterable[Prices], top: object) -> Revealed:
    """What is revealed at these prices, and at every tick between them where one set moves."""
    amount = checked_top(market, top)
    stretches, highest = [*_stretches(route)], amounts.whole_ticks(amount, market.tick)
    matrices, possible = [], []
    for values in Economy.of_rows(market).values:
        seen = {p for stretch in stretches for p in _telling_prices(values, *stretch)}
        d, demanded = _bounds(values, seen, highest)
        matrices.append(tuple(map(tuple, d)))
        possible.append(_count(d, demanded))
    return Revealed(market, amount, tuple(possible), tuple(matrices))


def _stretches(route: Iterable[Prices]) -> Iterator[tuple[Prices, Prices, int]]:
    """Some prices, what is added to them again and again, and how often. Demand is seen each time.

    Rounds that move the same set are one stretch. Any other round is a jump.
    """
    later = iter(route)
    p = next(later)
    yield p, p, 0
    moves = (_as_repeats(tuple(map(sub, b, a))) for a, b in pairwise(chain([p], later)))
    for change, alike in groupby(moves, itemgetter(0)):
        times = sum(count for _, count in alike)
        if len({*change} - {0}) == 1:
            yield p, change, times
        else:
            yield from ((_after(p, change, k + 1), change, 0) for k in range(times))
        p = _after(p, change, times)


def _as_repeats(change: Prices) -> tuple[Prices, int]:
    """A move of one set as so many of one tick."""
    poll()
    sizes_of_moves = {*change} - {0}
    ticks = abs(sizes_of_moves.pop()) if len(sizes_of_moves) == 1 else 1
    return tuple([x // ticks for x in change]), ticks


def _after(p: Prices, change: Prices, times: int) -> Prices:
    return tuple(map(add, p, [x * times for x in change]))


def _telling_prices(values: Prices, p: Prices, change: Prices, times: int) -> set[Prices]:
    """Demand changes only where the best items in and outside the set tie. While it stays the same,
    the first prices and the last say all that those between them do."""
    poll()
    if not times:
        return {p}
    surplus = [*map(sub, values, p)]
    inside = max(compress(surplus, change))
    outside = max([0, *compress(surplus, map(not_, change))])
    tie = (inside - outside) * max(change, key=abs)
    return {_after(p, change, k) for k in (tie - 1, tie, tie + 1, times) if 0 < k <= times} | {p}


def _bounds(values: Prices, seen: Iterable[Prices], top: int) -> tuple[Bounds, set[int]]:
    """The closed matrix, and all that was ever demanded.

    To demand j says that v_i − v_j ≤ p_i − p_j for every i, and one less if i is not demanded.
    """
    items = [*range(len(values)), NULL]
    d = [[0 if i in (j, NULL) else top for j in items] for i in items]
    demanded: set[int] = set()
    for p in seen:
        wanted, prices = demand_set(values, p), (*p, 0)
        demanded |= wanted
        for i, j in product(items, wanted):
            d[i][j] = min(d[i][j], prices[i] - prices[j] - (i not in wanted))
    return closed(d), demanded


def _count(d: Bounds, demanded: set[int]) -> int:
    """Unless prices have jumped, all that was demanded is tied to one of them, the hub.

    Given its value x, the others are independent. So the points of a slice are a polynomial in x,
    until a bound by way of x meets the top. To add up those pieces is far quicker than `points`.
    """
    poll()
    hub = min(demanded)
    if any(d[hub][i] + d[i][hub] for i in demanded):
        return points(d)

    def points_at(x: int) -> int:
        return points(tightened(tightened(d, hub, NULL, x), NULL, hub, -x))

    first, end = -d[NULL][hub], d[hub][NULL] + 1
    bends = {x for row in d if first < (x := row[NULL] - row[hub]) < end}
    pieces = starmap(range, pairwise(sorted({first, *bends, end})))
    return sum(_sum_of_polynomial([*map(points_at, x[: len(d)])], x.stop - x.start) for x in pieces)


def _sum_of_polynomial(values: list[int], terms: int) -> int:
    """Newton's formula, from more of its first values than its degree, or else from all of them.

    >>> _sum_of_polynomial([1, 4, 9], 10)
    385
    """
    total = 0
    for k in range(len(values)):
        total += values[0] * math.comb(terms, k + 1)
        values = [b - a for a, b in pairwise(values)]
    return total
