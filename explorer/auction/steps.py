"""Raising prices (Section 4): by one tick as in Algorithm 3, or as far as footnote 4 goes."""

from explorer.auction.demand import Demand, Items, demanding_only
from explorer.auction.market import Economy, Prices

STEPS = ("long", "unit")


def raise_by(p: Prices, S: Items, ticks: int) -> Prices:
    """Step 4 of Algorithm 3, taken `ticks` times."""
    return tuple([price + ticks if i in S else price for i, price in enumerate(p)])


def long_step(economy: Economy, p: Prices, S: Items, D: Demand) -> int:
    """Footnote 4: how far S rises until a bidder in O(S, p) gains an item, or the null item."""
    outside = [i for i in range(len(p)) if i not in S]

    def lead(b: int) -> int:
        v, wanted = economy.values[b], min(D[b])
        return v[wanted] - p[wanted] - max([0] + [v[i] - p[i] for i in outside])

    return min(map(lead, demanding_only(S, D)))
