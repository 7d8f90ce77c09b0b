"""A profile as a user's rule or claim sees it: a state with no prices, which notes what is read."""

from functools import lru_cache
from typing import NoReturn, TypeAlias

from explorer.auction import choice, enumeration, families
from explorer.auction.demand import NULL, Demand, Items, Profile
from explorer.auction.families import Family
from explorer.auction.market import Economy, Market, Prices
from explorer.auction.quantities import ONES, Quantities
from explorer.auction.state import State
from explorer.auction.steps import Direction
from explorer.runtime.errors import ExplorerError
from explorer.search.rules.watching import Reads, WatchedMarket

Renaming: TypeAlias = tuple[int, ...]
"""The new number of each item."""


@lru_cache(maxsize=1 << 16)
def renamed(items: Items, renaming: Renaming) -> Items:
    """A set of items under their new numbers."""
    return frozenset(NULL if i == NULL else renaming[i] for i in items)


@lru_cache(maxsize=1 << 16)
def _renamed_family(sets: Family, renaming: Renaming) -> Family:
    return families.canonical(renamed(S, renaming) for S in sets)


@lru_cache(maxsize=16)
def blank_market(bidders: int, items: int) -> Market:
    """A market of a size whose values mean nothing."""
    return Market([[0] * items] * bidders)


def profile_market(profile: Profile, reads: Reads) -> Market:
    """A market of which only the size is real, and which notes any reading of the rest."""
    blank = blank_market(len(profile.demand), profile.items)
    return WatchedMarket(blank, reads, watch_names=True)


class ProfileState(State):
    """A profile under one naming. `demand` is its demand sets, renamed and in some order.

    The definitions treat all names alike, so the families are found once, and renamed.
    """

    _reads: Reads
    _profile: Profile
    _renaming: Renaming
    _demand: Demand

    def __init__(
        self,
        market: Market,
        reads: Reads,
        profile: Profile,
        renaming: Renaming,
        demand: Demand,
        direction: Direction = Direction.UP,
    ) -> None:
        self._set(
            market=market,
            _direction=direction,
            _reads=reads,
            _profile=profile,
            _renaming=renaming,
            _demand=demand,
        )

    @property
    def _p(self) -> Prices:  # type: ignore[override]
        self._reads.prices = True
        return (0,) * self._profile.items

    @property
    def _economy(self) -> Economy:  # type: ignore[override]
        self._reads.prices = True
        return Economy.of(blank_market(len(self._demand), self._profile.items))

    def __reduce__(self) -> NoReturn:
        self._reads.prices = True
        raise ExplorerError("a profile has no prices")

    @property
    def demand(self) -> Demand:
        self._reads.bidders = True
        return self._demand

    @property
    def _bid_demand(self) -> Demand:
        return self.demand

    def _rows_of(self, bids: set[int]) -> set[int]:
        return bids

    @property
    def _merged(self) -> tuple[Demand, Quantities]:
        """Only counts are taken of it, which no order of the bidders changes."""
        return self._demand, ONES

    @property
    def above_reserve(self) -> Items:
        self._reads.raised = True
        return renamed(self._profile.raised, self._renaming)

    def _renamed(self, sets: Family) -> Family:
        return _renamed_family(sets, self._renaming)

    @property
    def overdemanded(self) -> Family:
        return self._renamed(families.overdemanded(self._profile.demand, self._profile.items))

    @property
    def minimal_overdemanded(self) -> Family:
        return self._renamed(
            families.minimal_overdemanded(self._profile.demand, self._profile.items)
        )

    @property
    def excess_demand(self) -> Family:
        return self._renamed(families.excess_demand(self._profile.demand, self._profile.items))

    @property
    def weakly_underdemanded(self) -> Family:
        self._reads.raised = True
        return self._renamed(
            families.weakly_underdemanded(self._profile.demand, self._profile.raised)
        )

    @property
    def excess_supply(self) -> Family:
        self._reads.raised = True
        return self._renamed(families.excess_supply(self._profile.demand, self._profile.raised))

    @property
    def largest_in_excess_demand(self) -> Items:
        return renamed(_largest_in_demand(self._profile.demand), self._renaming)

    @property
    def largest_in_excess_supply(self) -> Items:
        self._reads.raised = True
        profile = self._profile
        return renamed(_largest_in_supply(profile.demand, profile.raised), self._renaming)

    @property
    def first_in_excess_demand(self) -> Items:
        """It goes by the items' new numbers, but not by the order of the bidders."""
        profile = Profile(self._demand, frozenset(), self._profile.items)
        return choice.first_set(profile, Direction.UP)

    @property
    def first_in_excess_supply(self) -> Items:
        profile = Profile(self._demand, self.above_reserve, self._profile.items)
        return choice.first_set(profile, Direction.DOWN)


_largest_in_demand = lru_cache(maxsize=64)(enumeration.largest_in_excess_demand)
_largest_in_supply = lru_cache(maxsize=256)(enumeration.largest_in_excess_supply)
