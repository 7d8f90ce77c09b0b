"""Every market of a size, and every profile of a size, once up to renaming bidders and items."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, lru_cache
from itertools import islice, permutations, product, repeat
from typing import Any, TypeAlias

from explorer.auction.demand import NULL, Demand, Items, Profile
from explorer.auction.families import subsets
from explorer.auction.market import Market
from explorer.runtime.errors import ExplorerError, require_whole
from explorer.verify.markets.generators import Size, size_range
from explorer.verify.markets.symmetry import cycles, fixed_tables, least_tables, orders

_MAX_RENAMED_ROWS = 10**6
_MAX_TRIED = 10**10
_NAMINGS = "orders of the bidders and items, which your own code or start may tell apart,"
_ANONYMOUS = ": if it treats all bidders alike, add --anonymous"


Matrix: TypeAlias = tuple[tuple[Any, ...], ...]


class Namings(StrEnum):
    """Under which namings a market must be tried, if it is to stand for all its renamings."""

    ONE = "one"
    OF_ITEMS = "of items"
    ALL = "all"


@dataclass(frozen=True, kw_only=True)
class AllMarkets:
    """All markets with values from 0 to `max_value` and no reservation prices.

    >>> AllMarkets(bidders=3, items=2, max_value=3).count
    430
    """

    bidders: Size
    items: Size
    max_value: int

    def __post_init__(self) -> None:
        require_whole("max_value", self.max_value, least=0)
        *_, (n, m) = shapes(self)
        few = n <= 100 and m <= 9
        if not few or math.factorial(m) * (self.max_value + 1) ** m > _MAX_RENAMED_ROWS:
            raise ExplorerError(
                f"{n} × {m} markets with values up to {self.max_value} are too many"
            )
        _require_few(self.count, "markets")

    @cached_property
    def count(self) -> int:
        """How many there are, by Burnside's lemma."""
        return sum(
            sum(fixed_tables(n, new) for new in _value_rows(m, self.max_value)[1])
            // math.factorial(m)
            for n, m in shapes(self)
        )

    def __iter__(self) -> Iterator[Market]:
        return map(Market, matrices(self))


@dataclass(frozen=True, kw_only=True)
class AllProfiles:
    """All that bidders can demand, with any items above reserve. A claim about demand that holds on
    them holds in all markets of that size, whatever the values.

    >>> AllProfiles(bidders=4, items=3).count
    4762
    """

    bidders: Size
    items: Size

    def __post_init__(self) -> None:
        *_, (n, m) = shapes(self)
        if n > 100 or m > 6:
            raise ExplorerError(f"the profiles of {n} bidders × {m} items are too many")
        _require_few(self.count, "profiles")

    @cached_property
    def count(self) -> int:
        """How many there are up to renaming, by Burnside's lemma."""
        return count_profiles(self, raised=2)


def count_profiles(profiles: AllProfiles, raised: int) -> int:
    """An item is in I⁺(p) or not if `raised` is 2. If it is 1, only the demand sets count."""
    total = 0
    for n, m in shapes(profiles):
        pairs = zip(permutations(range(m)), _demand_rows(m)[1], strict=True)
        fixed = (fixed_tables(n, new) * raised ** sum(cycles(x).values()) for x, new in pairs)
        total += sum(fixed) // math.factorial(m)
    return total


def shapes(source: AllMarkets | AllProfiles) -> Iterator[tuple[int, int]]:
    """Each number of bidders with each number of items. Past any that can be served, the last."""
    n, m = size_range("bidders", source.bidders), size_range("items", source.items)
    return product(n, m) if len(n) * len(m) <= 1000 else iter([(n[-1], m[-1])])


def require_few_namings(markets: AllMarkets, remedy: str = _ANONYMOUS) -> None:
    """Refuse a size at which every naming cannot be tried."""
    _require_few(count_markets(markets, Namings.ALL), _NAMINGS, remedy)


def count_markets(markets: AllMarkets, namings: Namings) -> int:
    """How many there are to try."""
    if namings is Namings.ONE:
        return markets.count
    rows = [(n, int((markets.max_value + 1) ** m)) for n, m in shapes(markets)]
    return sum(k**n if namings is Namings.ALL else math.comb(k + n - 1, n) for n, k in rows)


def count_namings(n: int, m: int) -> int:
    """How many ways there are for n bidders to demand some of m items and the null item."""
    return int((2 ** (m + 1) - 1) ** n)


def _require_few(count: int, what: str, remedy: str = "") -> None:
    if count > _MAX_TRIED:
        raise ExplorerError(f"{count:,} {what} are past the limit of {_MAX_TRIED:,}{remedy}")


def matrices(markets: AllMarkets, namings: Namings = Namings.ONE) -> Iterator[Matrix]:
    """The least matrix of each class, and after it any other namings."""
    for n, m in shapes(markets):
        rows, renamings = _value_rows(m, markets.max_value)
        for table in least_tables(n, renamings):
            yield from _namings(tuple(rows[k] for k in table), namings)


def weights(markets: AllMarkets, namings: Namings) -> Iterator[int]:
    """How many markets each of those `matrices` stands for."""
    if namings is Namings.ALL:
        return repeat(1)
    if namings is Namings.OF_ITEMS:
        return map(_count_orders, matrices(markets, namings))
    return (sum(map(_count_orders, _namings(x, Namings.OF_ITEMS))) for x in matrices(markets))


def market_numbered(markets: AllMarkets, number: int) -> Market:
    """That one among all namings. Orders of the bidders are counted off, and not listed."""
    left = number
    for rows in matrices(markets, Namings.OF_ITEMS):
        if left < (count := _count_orders(rows)):
            return Market(next(islice(orders(rows), left, None)))
        left -= count
    raise IndexError(number)


def _count_orders(rows: Matrix) -> int:
    return math.factorial(len(rows)) // math.prod(map(math.factorial, Counter(rows).values()))


def _value_rows(m: int, top: int) -> tuple[list[tuple[int, ...]], list[list[int]]]:
    """The possible rows, and where each order of the items sends each of them."""
    rows = list(product(range(top + 1), repeat=m))
    number = {row: k for k, row in enumerate(rows)}
    every = permutations(range(m))
    return rows, [[number[tuple(row[i] for i in order)] for row in rows] for order in every]


def market_namings(market: Market, namings: Namings = Namings.ALL) -> Iterator[Market]:
    """Each distinct market that such a renaming gives, starting with this one."""
    return map(Market, _namings(market.values, namings))


def _namings(matrix: Matrix, namings: Namings) -> Iterable[Matrix]:
    if namings is Namings.ONE:
        return [matrix]
    tables: dict[object, Matrix] = {}
    for columns in orders([*zip(*matrix, strict=True)]):
        rows = tuple(zip(*columns, strict=True))
        tables.setdefault(frozenset(Counter(rows).items()), rows)
    if namings is Namings.OF_ITEMS:
        return tables.values()
    return (order for rows in tables.values() for order in orders(rows))


def demands(profiles: AllProfiles) -> Iterator[Profile]:
    """The demand sets of each class, with no item above reserve."""
    for n, m in shapes(profiles):
        rows, renamings = _demand_rows(m)
        for table in least_tables(n, renamings):
            yield Profile(tuple(rows[k] for k in table), frozenset(), m)


@lru_cache(maxsize=8)
def _demand_rows(m: int) -> tuple[list[Items], list[list[int]]]:
    rows = [*subsets(range(NULL, m))]
    number = {row: k for k, row in enumerate(rows)}
    every = [(*order, NULL) for order in permutations(range(m))]
    return rows, [[number[frozenset(order[i] for i in row)] for row in rows] for order in every]


def _images(profile: Profile) -> Iterator[tuple[tuple[int, ...], list[int]]]:
    """The table of a profile's demand sets under each renaming of the items, and that renaming."""
    rows, renamings = _demand_rows(profile.items)
    table = [*map(rows.index, profile.demand)]
    return ((tuple(sorted([new[k] for k in table])), new) for new in renamings)


def with_any_raised(profile: Profile) -> list[Profile]:
    """The profiles with these demand sets, once up to renaming. The first has no item raised."""
    rows, (own, *others) = _demand_rows(profile.items)[0], _images(profile)
    keeping = [new for table, new in others if table == own[0]]
    least = (R for k, R in enumerate(rows) if NULL not in R and all(x[k] >= k for x in keeping))
    return [Profile(profile.demand, R, profile.items) for R in (frozenset[int](), *least)]


def profile_namings(
    profile: Profile, tells_bidders_apart: Callable[[], bool]
) -> Iterator[tuple[tuple[int, ...], Demand]]:
    """Each renaming of the items, with the demand sets that it gives in each order of the bidders.

    The orders after the first come only if the caller, having tried that, `tells_bidders_apart`.
    A size with too many of them is then refused.
    """
    for renaming, table in item_namings(profile):
        yield renaming, table
        if tells_bidders_apart():
            _require_few(count_namings(len(table), profile.items), _NAMINGS, _ANONYMOUS)
            yield from ((renaming, demand) for demand in islice(orders(table), 1, None))


def item_namings(profile: Profile) -> Iterator[tuple[tuple[int, ...], Demand]]:
    """Each renaming of the items that gives another profile, with the demand sets that it gives."""
    rows, met = _demand_rows(profile.items)[0], set[object]()
    raised = rows.index(profile.raised) if profile.raised else None
    renamings = permutations(range(profile.items))
    for renaming, (table, new) in zip(renamings, _images(profile), strict=True):
        if (image := (table, None if raised is None else new[raised])) not in met:
            met.add(image)
            yield renaming, tuple([rows[k] for k in table])
