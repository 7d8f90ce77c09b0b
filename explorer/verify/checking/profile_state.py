"""A profile as a user's rule or claim sees it: a state with no prices, which notes what is read."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NoReturn, TypeAlias

from explorer.auction import enumeration, families
from explorer.auction.demand import NULL, Demand, Items, Profile
from explorer.auction.families import Family, family
from explorer.auction.market import Economy, Market, Prices
from explorer.auction.state import State
from explorer.runtime.errors import ExplorerError

Renaming: TypeAlias = tuple[int, ...]
"""The new number of each item."""


@dataclass
class Reads:
    """What some calls have read, beyond the market's size and the families OD, MOD and ED."""

    bidders: bool = False
    """Who demands what."""
    raised: bool = False
    """I⁺(p), or a family that depends on it."""
    names: bool = False
    values: bool = False
    prices: bool = False
    """These three are made up, since a profile has none."""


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


class _Names(tuple[str, ...]):
    """Names, of which only the number can be read unnoticed."""

    reads: Reads

    def _plain(self) -> tuple[str, ...]:
        self.reads.names = True
        return tuple(super().__iter__())

    def __iter__(self) -> Any:
        return iter(self._plain())

    def __getitem__(self, index: Any) -> Any:
        return self._plain()[index]

    def __contains__(self, name: object) -> bool:
        return name in self._plain()

    def __eq__(self, other: object) -> bool:
        return self._plain() == other

    def __ne__(self, other: object) -> bool:
        return self._plain() != other

    def __hash__(self) -> int:
        return hash(self._plain())

    def index(self, *arguments: Any) -> int:
        return self._plain().index(*arguments)

    def count(self, name: object) -> int:
        return self._plain().count(name)


class ProfileMarket(Market):
    """A market of which only the size is real."""

    def __init__(self, bidders: int, items: int, reads: Reads) -> None:
        blank = blank_market(bidders, items)
        names = {"bidders": _Names(blank.bidders), "items": _Names(blank.items)}
        for listed in names.values():
            listed.reads = reads
        object.__setattr__(self, "_watched", (blank, names, reads))

    def __getattribute__(self, name: str) -> Any:
        blank, names, reads = object.__getattribute__(self, "_watched")
        if name in names:
            return names[name]
        if name == "unit":
            reads.names = True
        elif name != "__class__":
            reads.values = True
        return getattr(blank, name)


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
        falling: bool = False,
    ) -> None:
        self.__dict__.update(
            market=market,
            falling=falling,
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
    def above_reserve(self) -> Items:
        self._reads.raised = True
        return renamed(self._profile.raised, self._renaming)

    def _family(self, name: str, among: int | Items) -> Family:
        return _renamed_family(family(name, self._profile.demand, among), self._renaming)

    @property
    def overdemanded(self) -> Family:
        return self._family("overdemanded", self._profile.items)

    @property
    def minimal_overdemanded(self) -> Family:
        return self._family("minimal_overdemanded", self._profile.items)

    @property
    def excess_demand(self) -> Family:
        return self._family("excess_demand", self._profile.items)

    @property
    def weakly_underdemanded(self) -> Family:
        self._reads.raised = True
        return self._family("weakly_underdemanded", self._profile.raised)

    @property
    def excess_supply(self) -> Family:
        self._reads.raised = True
        return self._family("excess_supply", self._profile.raised)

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
