"""The Walrasian prices of a market with two items, for drawing them."""

from functools import lru_cache
from math import inf
from typing import NamedTuple

from explorer.auction import amounts
from explorer.auction.equilibrium import solve
from explorer.auction.market import Market, Prices


class Lattice(NamedTuple):
    """Bounds on p_1, p_2 and p_1 − p_2, in ticks. Some may be infinite."""

    low: tuple[float, ...]
    high: tuple[float, ...]

    @classmethod
    @lru_cache(maxsize=1)  # to fit a height, a scene is built several times
    def of(cls, market: Market) -> "Lattice":
        """Those that cut out its Walrasian prices."""
        low, high = [-inf] * 3, [inf] * 3
        for item, other, *ends in solve(market).inequalities:
            least, most = (
                missing if x is None else amounts.in_ticks(x, market.tick, "a price")
                for x, missing in zip(ends, (-inf, inf), strict=True)
            )
            if other is None:
                low[item], high[item] = least, most
            else:
                low[2], high[2] = (least, most) if item == 0 else (-most, -least)
        return cls(tuple(low), tuple(high))

    def holds(self, p: Prices) -> bool:
        """Whether the prices are Walrasian."""
        return self.within(p, p) is not None

    def within(self, low: Prices, high: Prices) -> tuple[Prices, Prices] | None:
        """The bounds of its part between two price vectors, if it has one."""
        x, y, least = map(max, self.low, (*low, low[0] - high[1] - 1))
        right, top, most = map(min, self.high, (*high, high[0] - low[1] + 1))
        if x > right or y > top or least > right - y or most < x - top:
            return None
        return (int(x), int(y), int(least)), (int(right), int(top), int(most))
