"""Price vectors as the built-in claims see them, and a market in which a given profile occurs."""

from functools import lru_cache
from operator import sub

from explorer.auction import families
from explorer.auction.demand import NULL, Demand, Items, Profile, above_reserve, demand_set
from explorer.auction.families import Family, family
from explorer.auction.market import Economy, Prices
from explorer.auction.steps import move_by


class Points(dict[Prices, "Point"]):
    """The points of one market, each worked out once."""

    def __init__(self, economy: Economy) -> None:
        self.economy = economy

    def __missing__(self, p: Prices) -> "Point":
        if len(self) > 1 << 16:
            self.clear()
        point = self[p] = Point(self, p, demand_at(self.economy, p))
        return point


def demand_at(economy: Economy, p: Prices) -> Demand:
    """D_b(p) for every bidder, remembered by their surpluses."""
    return tuple([_wanted(*map(sub, values, p)) for values in economy.values])


@lru_cache(maxsize=1 << 16)
def _wanted(*surpluses: int) -> Items:
    return shared(demand_set(surpluses, (0,) * len(surpluses)))


@lru_cache(maxsize=1 << 12)
def shared(wanted: Items) -> Items:
    """One object for equal sets, which is hashed once and compared at a glance."""
    return wanted


class Point:
    """Prices in ticks. Unlike a `State`, it takes every family from the literal definition."""

    __slots__ = ("_excess", "_points", "anonymous", "demand", "economy", "p", "raised")

    def __init__(self, points: Points, p: Prices, D: Demand) -> None:
        self._points, self.economy, self.p = points, points.economy, p
        self.demand, self.anonymous = D, families.anonymous(D)
        self.raised = shared(above_reserve(self.economy, p))
        self._excess: Family | None = None

    def moved(self, S: Items, ticks: int) -> "Point":
        """The point at which S costs so many ticks more."""
        return self._points[move_by(self.p, S, ticks)]

    @property
    def overdemanded(self) -> Family:
        """OD(p)."""
        return family("overdemanded", self.anonymous, len(self.p))

    @property
    def excess_demand(self) -> Family:
        """ED(p)."""
        if self._excess is None:
            self._excess = family("excess_demand", self.anonymous, len(self.p))
        return self._excess

    @property
    def weakly_underdemanded(self) -> Family:
        """WUD(p)."""
        return family("weakly_underdemanded", self.anonymous, self.raised)

    @property
    def excess_supply(self) -> Family:
        """ES(p)."""
        return family("excess_supply", self.anonymous, self.raised)


def realise_profile(profile: Profile, gap: int = 1) -> Point:
    """A point with this profile, at which whatever is not a tie is `gap` ticks from being one.

    When a set moves by one tick, every bidder then gains all that can be gained if the gap is 1,
    and nothing if it is 2. Any other point with this profile lies between those two.

    >>> point = realised(Profile((frozenset({0}), frozenset({NULL, 1})), frozenset({1}), 2))
    >>> point.economy.values, point.p
    (((1, 1), (-1, 1)), (0, 1))
    """
    p = tuple(gap * (i in profile.raised) for i in range(profile.items))
    values = tuple(
        tuple(x + gap * ((i in wanted) - (NULL in wanted)) for i, x in enumerate(p))
        for wanted in profile.demand
    )
    return Points(Economy(values, (0,) * len(p)))[p]
