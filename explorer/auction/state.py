"""A market at one price vector."""

from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from numbers import Integral
from operator import sub
from typing import Any

from explorer.auction import choice, enumeration, families, steps
from explorer.auction.amounts import Amount
from explorer.auction.demand import (
    NULL,
    Demand,
    Items,
    Profile,
    above_reserve,
    demand,
    demanding_only,
    demanding_some,
    excess,
    slack,
)
from explorer.auction.families import Family
from explorer.auction.market import (
    Economy,
    Market,
    Prices,
    feasible_prices,
    has_quantities,
    in_unit,
)
from explorer.auction.multi_unit.rows import demand_by_row, rows_of
from explorer.auction.notation import show_prices, show_set
from explorer.auction.quantities import Quantities
from explorer.runtime.display import Displayed
from explorer.runtime.errors import ExplorerError, TooLarge, brief, require_choice

_MAX_LISTED = 1 << 18


class State(Displayed):
    """A market at one price vector, by default the reservation prices.

    Bidders and items are numbered from 0, and the null item is `NULL`. The families follow the
    literal definitions for up to 16 items. Past that, ED, MOD and ES are listed by matching.
    Where a bidder has several rows of values, `demand` and the sets of bidders go by row.

    >>> start = State(Market([[5, 1], [4, 1], [0, 3]]))
    >>> start.excess_demand
    (frozenset({0}),)
    >>> start.raised({0}).prices
    (3, 0)
    """

    market: Market

    _LITERAL_ITEMS = families.MAX_SCANNED_ITEMS
    _direction: steps.Direction | None = None
    _economy: Economy
    _p: Prices

    def __init__(self, market: Market, prices: Iterable[object] | None = None) -> None:
        economy = Economy.of(market)
        p = economy.reserve if prices is None else feasible_prices(market, prices)
        self._set(market=market, _economy=economy, _p=p)

    def _set(self, **attributes: object) -> None:
        """Give a new state its attributes, or a cached property the value that it would find."""
        self.__dict__.update(attributes)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a State cannot be changed")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and (self._p, self.market) == (other._p, other.market)

    def __hash__(self) -> int:
        return hash(self._p)

    def __repr__(self) -> str:
        return f"State{show_prices(self.prices)}"

    @property
    def falling(self) -> bool:
        """For a rule: whether the sets that it returns will fall."""
        return self._direction is steps.Direction.DOWN

    @property
    def prices(self) -> tuple[Amount, ...]:
        """p, in the market's own unit."""
        return in_unit(self.market, self._p)

    @cached_property
    def demand(self) -> Demand:
        """D_b(p) for every bidder b."""
        return demand_by_row(self._economy, self._bid_demand)

    def demanding_only(self, items: Iterable[int]) -> set[int]:
        """O(S, p): those who need some of these items."""
        S = item_set(self.market, items, loose=True)
        return self._rows_of(demanding_only(S, self._bid_demand))

    def demanding_some(self, items: Iterable[int]) -> set[int]:
        """U(S, p): those who may take some of these items."""
        S = item_set(self.market, items, loose=True)
        return self._rows_of(demanding_some(S, self._bid_demand))

    def excess(self, items: Iterable[int]) -> int:
        """The units that must come from these items, less their supply: |O(S, p)| − |S|."""
        return excess(self._real_items(items), *self._merged)

    def slack(self, items: Iterable[int]) -> int:
        """The supply of these items, less the units that may come from them: |S| − |U(S, p)|."""
        return slack(self._real_items(items), *self._merged)

    @cached_property
    def above_reserve(self) -> Items:
        """I⁺(p)."""
        return above_reserve(self._economy, self._p)

    @property
    def overdemanded(self) -> Family:
        """OD(p)."""
        D, q = self._anonymous
        return families.overdemanded(D, self._item_count, q)

    @property
    def weakly_underdemanded(self) -> Family:
        """WUD(p)."""
        D, q = self._anonymous
        return families.weakly_underdemanded(D, self.above_reserve, q)

    @property
    def minimal_overdemanded(self) -> Family:
        """MOD(p)."""
        if self._by_matching:
            return _listed(enumeration.minimal_overdemanded_sets(*self._merged))
        D, q = self._anonymous
        return families.minimal_overdemanded(D, self._item_count, q)

    @property
    def excess_demand(self) -> Family:
        """ED(p)."""
        if self._by_matching:
            return _listed(enumeration.sets_in_excess_demand(*self._merged))
        D, q = self._anonymous
        return families.excess_demand(D, self._item_count, q)

    @property
    def excess_supply(self) -> Family:
        """ES(p), the sets that may fall."""
        if self._by_matching:
            D, q = self._merged
            return _listed(enumeration.sets_in_excess_supply(D, self.above_reserve, q))
        D, q = self._anonymous
        return families.excess_supply(D, self.above_reserve, q)

    @property
    def largest_in_excess_demand(self) -> Items:
        """The set that Sankaran raises, by matching; empty if ED(p) is."""
        return enumeration.largest(profile_of(self), steps.Direction.UP)

    @property
    def largest_in_excess_supply(self) -> Items:
        """The union of ES(p), by matching."""
        return enumeration.largest(profile_of(self), steps.Direction.DOWN)

    @property
    def first_in_excess_demand(self) -> Items:
        """One set of MOD(p), found without listing the others; empty if there is none."""
        return choice.first_set(profile_of(self), steps.Direction.UP)

    @property
    def first_in_excess_supply(self) -> Items:
        """One minimal set of ES(p), found in the same way."""
        return choice.first_set(profile_of(self), steps.Direction.DOWN)

    def raised(self, items: Iterable[int], step: str = "long") -> "State":
        """The state after the prices of `items` rise by one step."""
        return self._moved(item_set(self.market, items), step, steps.Direction.UP)

    def lowered(self, items: Iterable[int], step: str = "long") -> "State":
        """The state after the prices of `items`, all above reserve, fall by one step."""
        if floor := (S := item_set(self.market, items)) - self.above_reserve:
            raise ExplorerError(f"{show_set(self.market, floor)} cannot fall below its reserve")
        return self._moved(S, step, steps.Direction.DOWN)

    def _moved(self, S: Items, step: str, direction: steps.Direction) -> "State":
        require_choice("step", step, tuple(steps.Step))
        market, economy, p = self.market, self._economy, self._p
        D = self._bid_demand
        ticks = long_move(market, economy, p, S, D, direction) if step == "long" else 1
        return state_at(market, economy, steps.move_by(p, S, direction * ticks))

    @property
    def _item_count(self) -> int:
        return len(self.market.items)

    @property
    def _by_matching(self) -> bool:
        return self._item_count > self._LITERAL_ITEMS

    @cached_property
    def _bid_demand(self) -> Demand:
        """By bid of the economy. It is `demand`, unless the bids were derived from the rows."""
        return demand(self._economy, self._p)

    def _rows_of(self, bids: set[int]) -> set[int]:
        return rows_of(self._economy, bids)

    def _real_items(self, items: Iterable[int]) -> Items:
        if NULL in (S := item_set(self.market, items, loose=True)):
            raise ExplorerError("the null item has no supply: give a set without it")
        return S

    @cached_property
    def _merged(self) -> tuple[Demand, Quantities]:
        return families.anonymous(self._bid_demand, self._economy.quantities)

    @property
    def _anonymous(self) -> tuple[Demand, Quantities]:
        """The same, for a family that is found by trying every subset."""
        if self._item_count > families.MAX_SCANNED_ITEMS:
            raise TooLarge(f"every subset is tried for at most {families.MAX_SCANNED_ITEMS} items")
        return self._merged


def _listed(sets: Iterable[Items]) -> Family:
    if len(listed := [*islice(sets, _MAX_LISTED + 1)]) > _MAX_LISTED:
        raise TooLarge(f"the family has more than {_MAX_LISTED:,} sets")
    return families.canonical(listed)


def state_at(
    market: Market,
    economy: Economy,
    p: Prices,
    D: Demand | None = None,
    direction: steps.Direction | None = None,
) -> State:
    """The state at feasible prices in ticks, with its demand and the way on if those are known."""
    state = object.__new__(State)
    state._set(market=market, _economy=economy, _p=p)
    if D is not None:
        state._set(_bid_demand=D)
    if direction is not None:
        state._set(_direction=direction)
    return state


def profile_of(state: State) -> Profile:
    """The demand sets of its bids, and I⁺(p)."""
    quantities = state._economy.quantities
    return Profile(state._bid_demand, state.above_reserve, len(state.market.items), quantities)


def economy_and_prices(state: State) -> tuple[Economy, Prices]:
    """Its market and its prices, in ticks."""
    return state._economy, state._p


def surpluses(state: State) -> list[list[Amount | None]]:
    """v − p by bidder and item, in the market's own unit; None where the item is never taken."""
    market = state.market
    own = Economy.of_rows(market) if has_quantities(market) else state._economy
    rows = (in_unit(market, map(sub, row, state._p)) for row in own.values)
    return [
        [None if value is None else x for value, x in zip(values, row, strict=True)]
        for values, row in zip(market.values, rows, strict=True)
    ]


def long_move(
    market: Market, economy: Economy, p: Prices, S: Items, D: Demand, direction: steps.Direction
) -> int:
    """How many ticks S moves in a long step, which not every set has."""
    if direction is steps.Direction.DOWN:
        return steps.long_fall(economy, p, S, D)
    if not steps.has_long_step(S, D, economy.quantities):
        raise ExplorerError(
            f"{show_set(market, S)} has no long step at {show_prices(in_unit(market, p))}, since "
            "no bidder demands only items of it: use unit steps"
        )
    return steps.long_step(economy, p, S, D)


def item_set(market: Market, items: object, *, loose: bool = False) -> Items:
    """A user's set of items, if it is one. A `loose` one may be empty, or hold the null item."""
    numbers = range(NULL if loose else 0, len(market.items))
    if type(items) is frozenset and items and all(type(i) is int and i in numbers for i in items):
        return items
    members: list[Any] = list(items) if isinstance(items, Iterable) else [None]
    whole = (
        type(i) is int or (isinstance(i, Integral) and not isinstance(i, bool)) for i in members
    )
    if not (members or loose) or not all(whole) or not all(i in numbers for i in members):
        kind = "set" if loose else "non-empty set"
        raise ExplorerError(f"{brief(items)} is not a {kind} of item numbers 0 to {numbers[-1]}")
    return frozenset(map(int, members))
