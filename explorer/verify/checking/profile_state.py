"""A profile as a user's rule or claim sees it: a state with no prices, which notes what is read."""

from functools import lru_cache
from typing import TypeAlias

from explorer.auction import enumeration, families
from explorer.auction.demand import NULL, Demand, Items, Profile
from explorer.auction.families import Family
from explorer.auction.market import Economy, Market
from explorer.auction.quantities import ONES
from explorer.auction.state import Reads, State
from explorer.auction.steps import Direction
from explorer.search.rules.watching import WatchedMarket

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


class Watch:
    """What one function reads at the profiles of a size. Of their market only the size is real."""

    def __init__(self, size: Profile, direction: Direction = Direction.UP) -> None:
        self.reads, self.direction = Reads(), direction
        self.blank = blank_market(len(size.demand), size.items)
        self.economy = Economy.of(self.blank)
        self.market = WatchedMarket(self.blank, self.reads, watch_names=True)


class ProfileState(State):
    """A profile under one naming. `demand` is its demand sets, renamed and in some order.

    The definitions treat all names alike, so the families are found once, and renamed. A proof for
    6 × 4 asks for millions.
    """

    _profile: Profile
    _renaming: Renaming

    def __init__(self, watch: Watch, profile: Profile, renaming: Renaming, demand: Demand) -> None:
        self._set(
            market=watch.market,
            _economy=watch.economy,
            _p=watch.economy.reserve,
            _direction=watch.direction,
            _reads=watch.reads,
            _profile=profile,
            _renaming=renaming,
            _bid_demand=demand,
            _merged=(demand, ONES),
            _raised=renamed(profile.raised, renaming),
        )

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


_largest_in_demand = lru_cache(maxsize=64)(enumeration.largest_in_excess_demand)
_largest_in_supply = lru_cache(maxsize=256)(enumeration.largest_in_excess_supply)
