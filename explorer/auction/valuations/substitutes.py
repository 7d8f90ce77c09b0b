"""Whether a table of bundles is one of substitutes, and the bids that express it if so."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement, permutations
from typing import NamedTuple, TypeAlias

from explorer.auction.quantities import Bundle, changed
from explorer.auction.valuations.bid import Bid

NetTable: TypeAlias = Mapping[Bundle, int]
"""Each bundle's value in ticks, less its cost at the lowest prices that matter."""
_Prices: TypeAlias = tuple[int, ...]
_Pair: TypeAlias = tuple[Bundle, Bundle]


def missing_part(table: NetTable) -> _Pair | None:
    """A bundle of the table, and one with a unit less that it lacks."""
    for bundle in table:
        for item, units in enumerate(bundle):
            if units and (part := changed(bundle, item, -1)) not in table:
                return bundle, part
    return None


class FailedExchange(NamedTuple):
    """Two bundles that are worth more together than after any exchange that evens them out."""

    bundles: _Pair
    exchanges: list[_Pair]


def failed_exchange(table: NetTable) -> FailedExchange | None:
    """What shows that a table with no `missing_part` is not of substitutes, if anything does.

    It is enough to try the exchange property on bundles that are near one another (Murota and
    Shioura, Simpler exchange axioms for M-concave functions on generalized polymatroids, 2018).

    >>> failed_exchange({(0, 0): 0, (1, 0): 1, (0, 1): 1, (1, 1): 3})
    FailedExchange(bundles=((1, 1), (0, 0)), exchanges=[((1, 0), (0, 1))])
    """
    for x in table:
        for pair, exchanges in _near(table, x):
            worth = table[pair[0]] + table[pair[1]]
            if not any(a in table and table[a] + table[b] >= worth for a, b in exchanges):
                return FailedExchange(pair, exchanges)
    return None


def _near(table: NetTable, x: Bundle) -> Iterator[tuple[_Pair, list[_Pair]]]:
    """The bundle x + i + j beside x, and beside each x + k, with their exchanges."""
    one_more = {i: more for i in range(len(x)) if (more := changed(x, i)) in table}
    for i, j in combinations_with_replacement(one_more, 2):
        if (both := changed(one_more[i], j)) not in table:
            continue
        yield (both, x), [(one_more[i], one_more[j])]
        for k, other in one_more.items():
            if k not in (i, j):
                exchanges = [(changed(other, i), one_more[j]), (changed(other, j), one_more[i])]
                yield (both, other), list(dict.fromkeys(exchanges))


def table_bids(table: NetTable) -> list[Bid]:
    """The bids of a table of substitutes. The work does not depend on the size of its values.

    The bids with no value above p are those that need nothing at p. The bidder needs at most k
    units wherever p is at least the lowest prices of some bundle of k units. So for each k, count
    the union of those orthants by inclusion and exclusion: the terms are the bids.

    >>> table_bids({(0, 0): 0, (1, 0): 5, (0, 1): 3, (1, 1): 5})
    [Bid(values=(5, 3), quantity=1)]
    """
    unions: dict[int, Counter[_Prices]] = {}
    for bundle in table:
        if (corner := _lowest_prices(table, bundle)) is not None:
            _add_orthant(unions.setdefault(sum(bundle), Counter()), corner)
    terms: Counter[_Prices] = Counter()
    for union in unions.values():
        terms.update(union)
    return [
        Bid(values, quantity)
        for values, quantity in sorted(terms.items(), reverse=True)
        if quantity and any(values)
    ]


def _add_orthant(union: Counter[_Prices], corner: _Prices) -> None:
    """Add the prices from that corner up, less those that the union holds already."""
    change = Counter({corner: 1})
    for other, times in union.items():
        change[tuple(map(max, corner, other))] -= times
    for point, times in change.items():
        union[point] += times
        if not union[point]:
            del union[point]


def _lowest_prices(table: NetTable, x: Bundle) -> _Prices | None:
    """The least net prices at which x is demanded, if it ever is.

    Of substitutes, x is demanded if it gains nothing by adding, dropping or swapping one unit.
    """
    items = range(len(x))
    gains = [table.get(changed(x, j), table[x]) - table[x] for j in items]
    p = [max(0, gain) for gain in gains]
    swaps = [
        (i, j, table[swapped] - table[x])
        for i, j in permutations(items, 2)
        if (swapped := changed(changed(x, i, -1), j)) in table
    ]
    for _ in items:
        for i, j, gain in swaps:
            p[j] = max(p[j], p[i] + gain)
    if any(x[i] and table[x] - table[changed(x, i, -1)] < p[i] for i in items):
        return None
    return tuple(p)
