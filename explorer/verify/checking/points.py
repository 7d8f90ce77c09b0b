"""The prices at which built-in claims are tried, and a market in which a given profile occurs."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from operator import add, gt

from explorer.auction import families
from explorer.auction.demand import NULL, Demand, Items, Profile, demand_set, excess
from explorer.auction.families import Family, subsets
from explorer.auction.market import Economy, Market, Prices
from explorer.auction.quantities import Quantities
from explorer.auction.state import State, state_at
from explorer.auction.steps import move_by
from explorer.verify.checking.case import Case

_REMEMBERED = 1 << 16


class DemandSets:
    """The demand sets of a state, whoever has them, with what the definitions say of them.

    Few occur in a whole campaign, so each is one object, which all its states share.
    """

    def __init__(self, D: Demand, quantities: Quantities, items: int) -> None:
        self.demand, self.quantities, self.items = D, quantities, items
        self.cases: dict[Callable[..., object], Case] = {}
        """What each built-in claim about demand has made of them."""
        self._excesses: dict[Items, int] = {}
        self._underdemand: dict[Items, bool] = {}

    @cached_property
    def excess_demand(self) -> Family:
        """ED(p)."""
        return families.excess_demand(self.demand, self.items, self.quantities)

    @cached_property
    def has_overdemand(self) -> bool:
        """Whether OD(p) is not empty."""
        D, q = self.demand, self.quantities
        return any(families.is_overdemanded(S, D, q) for S in subsets(range(self.items)))

    def has_underdemand(self, raised: Items) -> bool:
        """Whether WUD(p) is not empty, where I⁺(p) is this."""
        if raised not in self._underdemand:
            D, q = self.demand, self.quantities
            tests = (families.is_weakly_underdemanded(S, D, raised, q) for S in subsets(raised))
            self._underdemand[raised] = any(tests)
        return self._underdemand[raised]

    def excess(self, S: Items) -> int:
        """f(S)."""
        if S not in self._excesses:
            self._excesses[S] = excess(S, self.demand, self.quantities)
        return self._excesses[S]


_demand_sets = lru_cache(maxsize=1 << 14)(DemandSets)


class Points(dict[Prices, "Point"]):
    """The points of one market, each worked out once."""

    def __init__(self, economy: Economy, market: Market | None = None) -> None:
        self.economy, self.market = economy, market

    def __missing__(self, p: Prices) -> "Point":
        if len(self) > _REMEMBERED:
            self.clear()
        state = self[p] = Point(self, p, demand_at(self.economy, p))
        return state


class Point:
    """A price vector in ticks, which finds its neighbours in a cache.

    Campaigns make millions of them, and no user's code sees one. Its families follow the literal
    definitions, and its `demand` is by bid.
    """

    __slots__ = ("_cache", "above_reserve", "demand", "demand_sets", "economy", "p")

    def __init__(self, cache: Points, p: Prices, D: Demand) -> None:
        self._cache, self.economy, self.p, self.demand = cache, cache.economy, p, D
        self.above_reserve = _marked(*map(gt, p, cache.economy.reserve))
        self.demand_sets = _demand_sets(*families.anonymous(D, cache.economy.quantities), len(p))

    @property
    def excess_demand(self) -> Family:
        """ED(p)."""
        return self.demand_sets.excess_demand

    @property
    def excess_supply(self) -> Family:
        """ES(p)."""
        sets = self.demand_sets
        return families.excess_supply(sets.demand, self.above_reserve, sets.quantities)

    @property
    def has_overdemand(self) -> bool:
        """Whether some set is overdemanded."""
        return self.demand_sets.has_overdemand

    @property
    def has_underdemand(self) -> bool:
        """Whether some set is weakly underdemanded."""
        return self.demand_sets.has_underdemand(self.above_reserve)

    def state(self) -> State:
        """The same for a user. The market of a realised profile is made only now."""
        return state_at(self._cache.market or Market(self.economy.values), self.economy, self.p)

    def moved(self, S: Items, ticks: int) -> "Point":
        """The state at which S costs so many ticks more."""
        return self._cache[tuple(map(add, self.p, _change(S, ticks, len(self.p))))]


@lru_cache(maxsize=1 << 12)
def _change(S: Items, ticks: int, items: int) -> Prices:
    return move_by((0,) * items, S, ticks)


@lru_cache(maxsize=1 << 12)
def _marked(*marks: bool) -> Items:
    return frozenset(i for i, mark in enumerate(marks) if mark)


def demand_at(economy: Economy, p: Prices) -> Demand:
    """D_b(p) for every bidder."""
    return tuple([shared(demand_set(values, p)) for values in economy.values])


@lru_cache(maxsize=1 << 12)
def shared(wanted: Items) -> Items:
    """One object for equal sets, which is hashed once and compared at a glance."""
    return wanted


def realise_profile(profile: Profile, gap: int = 1) -> Point:
    """A state with this profile, at which whatever is not a tie is `gap` ticks from being one.

    When a set moves by one tick, every bidder then gains all that can be gained if the gap is 1,
    and nothing if it is 2. Any other state with this profile lies between those two.

    >>> profile = Profile((frozenset({0}), frozenset({NULL, 1})), frozenset({1}), 2)
    >>> realise_profile(profile).economy.values, realise_profile(profile).p
    (((1, 1), (-1, 1)), (0, 1))
    """
    p = tuple(gap if i in profile.raised else 0 for i in range(profile.items))

    rows = []
    for wanted in profile.demand:
        best = 0 if NULL in wanted else gap
        rows.append(tuple([x + (best if i in wanted else best - gap) for i, x in enumerate(p)]))
    return Points(Economy(tuple(rows), (0,) * len(p), profile.quantities))[p]
