"""The states on which built-in claims are tried, and a market in which a given profile occurs."""

from functools import lru_cache
from operator import sub

from explorer.auction import families
from explorer.auction.demand import NULL, Demand, Items, Profile, above_reserve, demand_set
from explorer.auction.market import Economy, Market, Prices
from explorer.auction.quantities import Quantities
from explorer.auction.state import State
from explorer.auction.steps import move_by

_REMEMBERED = 1 << 16


class StateCache(dict[Prices, "TickState"]):
    """The states of one market, each worked out once."""

    def __init__(self, economy: Economy, market: Market | None = None) -> None:
        self.economy, self.market = economy, market

    def __missing__(self, p: Prices) -> "TickState":
        if len(self) > _REMEMBERED:
            self.clear()
        state = self[p] = TickState(self, p, demand_at(self.economy, p))
        return state


class TickState(State):
    """A `State` that also shows its prices in ticks, and finds its neighbours in a cache.

    Campaigns make millions of them, and no user's code sees one. So it has plain slots in place
    of the properties of a `State`. Its `demand` is by bid, even where the bids were derived.
    """

    __slots__ = (
        "_anonymous",
        "_bid_demand",
        "_cache",
        "_economy",
        "_item_count",
        "_merged",
        "_p",
        "above_reserve",
        "anonymous",
        "demand",
        "economy",
        "p",
    )
    __setattr__ = object.__setattr__  # type: ignore[assignment]
    _by_matching = False  # a claim about the matching method must not lean on it
    _item_count: int
    _anonymous: tuple[Demand, Quantities]

    def __init__(self, cache: StateCache, p: Prices, D: Demand) -> None:
        self._cache = cache
        self.p = self._p = p
        self.economy = self._economy = cache.economy
        self._item_count = len(p)
        self.demand = self._bid_demand = D
        self.above_reserve = shared(above_reserve(cache.economy, p))
        self._merged = families.anonymous(D, cache.economy.quantities)
        self.anonymous = self._anonymous = self._merged
        """The demand sets and their quantities, in an order that is the same whoever has them."""

    @property
    def market(self) -> Market:  # type: ignore[override]
        """That of a realised profile is made only if a claim fails there."""
        if self._cache.market is None:
            self._cache.market = Market(self.economy.values)
        return self._cache.market

    def moved(self, S: Items, ticks: int) -> "TickState":
        """The state at which S costs so many ticks more."""
        return self._cache[move_by(self.p, S, ticks)]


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


def realise_profile(profile: Profile, gap: int = 1) -> TickState:
    """A state with this profile, at which whatever is not a tie is `gap` ticks from being one.

    When a set moves by one tick, every bidder then gains all that can be gained if the gap is 1,
    and nothing if it is 2. Any other state with this profile lies between those two.

    >>> profile = Profile((frozenset({0}), frozenset({NULL, 1})), frozenset({1}), 2)
    >>> realise_profile(profile).market.values, realise_profile(profile).prices
    (((1, 1), (-1, 1)), (0, 1))
    """
    p = tuple(gap if i in profile.raised else 0 for i in range(profile.items))

    rows = []
    for wanted in profile.demand:
        best = 0 if NULL in wanted else gap
        rows.append(tuple([x + (best if i in wanted else best - gap) for i, x in enumerate(p)]))
    return StateCache(Economy(tuple(rows), (0,) * len(p), profile.quantities))[p]
