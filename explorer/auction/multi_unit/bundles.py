"""The bundles that a bidder demands, from their own valuation and not from derived bids."""

from collections.abc import Iterator
from itertools import combinations

from explorer.auction import amounts
from explorer.auction.market import Market, Prices
from explorer.auction.quantities import Bundle
from explorer.auction.valuations.derivation import net_table


def demanded_bundles(market: Market, bidder: int, p: Prices) -> Iterator[Bundle]:
    """In a market that is `distinct`, or has `valuations`. The larger bundles come first."""
    if market.valuations:
        surplus = net_table(market.valuations[bidder], market.tick, p)
        best = max(surplus.values())
        found = (x for x in surplus if surplus[x] == best)
        return iter(sorted(found, key=lambda x: (sum(x), x), reverse=True))
    surpluses = [
        -1 if value is None else amounts.in_ticks(value, market.tick, "a value") - price
        for value, price in zip(market.values[bidder], p, strict=True)
    ]
    return _of_different_items(surpluses, market.quantity[bidder])


def _of_different_items(surpluses: list[int], k: int) -> Iterator[Bundle]:
    """All that is better than the k-th best, and the rest from among its equals."""
    ranked = sorted(surpluses, reverse=True)
    cut = max(0, ranked[k - 1]) if 0 < k <= len(ranked) else 0
    sure = {i for i, surplus in enumerate(surpluses) if surplus > cut and k}
    tied = [i for i, surplus in enumerate(surpluses) if surplus == cut]
    most = min(k - len(sure), len(tied))
    for count in [most] if cut else range(most, -1, -1):
        for rest in combinations(tied, count):
            yield tuple([int(i in sure or i in rest) for i in range(len(surpluses))])
