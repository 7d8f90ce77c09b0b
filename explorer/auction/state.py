"""A market at one price vector."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from numbers import Integral
from operator import sub
from typing import Any

from explorer.auction import families, steps
from explorer.auction.amounts import Amount
from explorer.auction.demand import (
    NULL,
    Demand,
    Items,
    above_reserve,
    demand,
    demanding_only,
    demanding_some,
)
from explorer.auction.families import Family
from explorer.auction.market import Market, Prices, economy, feasible_prices, in_unit
from explorer.auction.notation import show_prices, show_set
from explorer.errors import ExplorerError, brief, require_choice


class State:
    """A market at one price vector, by default the reservation prices.

    Bidders and items are numbered from 0, and the null item is `NULL`. The families follow the
    literal definitions, so they serve up to 16 items.

    >>> start = State(Market([[5, 1], [4, 1], [0, 3]]))
    >>> start.excess_demand
    (frozenset({0}),)
    >>> start.raised({0}).prices
    (3, 0)
    """

    market: Market
    _p: Prices

    def __init__(self, market: Market, prices: Iterable[object] | None = None) -> None:
        p = economy(market).reserve if prices is None else feasible_prices(market, prices)
        self.__dict__.update(market=market, _p=p)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a State cannot be changed")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and (self._p, self.market) == (other._p, other.market)

    def __hash__(self) -> int:
        return hash(self._p)

    def __repr__(self) -> str:
        return f"State{show_prices(self.prices)}"

    @property
    def prices(self) -> tuple[Amount, ...]:
        """p, in the market's own unit."""
        return in_unit(self.market, self._p)

    @cached_property
    def demand(self) -> Demand:
        """D_b(p) for every bidder b."""
        return demand(economy(self.market), self._p)

    def demanding_only(self, items: Iterable[int]) -> set[int]:
        """O(S, p)."""
        return demanding_only(item_set(self.market, items, loose=True), self.demand)

    def demanding_some(self, items: Iterable[int]) -> set[int]:
        """U(S, p)."""
        return demanding_some(item_set(self.market, items, loose=True), self.demand)

    @property
    def overdemanded(self) -> Family:
        """OD(p)."""
        return family("overdemanded", self._anonymous, len(self._p))

    @property
    def minimal_overdemanded(self) -> Family:
        """MOD(p)."""
        return family("minimal_overdemanded", self._anonymous, len(self._p))

    @property
    def excess_demand(self) -> Family:
        """ED(p)."""
        return family("excess_demand", self._anonymous, len(self._p))

    @property
    def weakly_underdemanded(self) -> Family:
        """WUD(p)."""
        raised = above_reserve(economy(self.market), self._p)
        return family("weakly_underdemanded", self._anonymous, raised)

    def raised(self, items: Iterable[int], step: str = "long") -> "State":
        """The state after the prices of `items` rise by one step."""
        require_choice("step", step, steps.STEPS)
        S = item_set(self.market, items)
        return state_at(self.market, steps.raise_by(self._p, S, step_length(self, S, step)))

    @cached_property
    def _anonymous(self) -> Demand:
        """The demand sets in a fixed order, since no family depends on who demands which."""
        if len(self._p) > families.MAX_SCANNED_ITEMS:
            raise TooLarge(f"every subset is tried for at most {families.MAX_SCANNED_ITEMS} items")
        return tuple(sorted(self.demand, key=hash))


class TooLarge(ExplorerError):
    """The market is sound, but past what the method at hand can serve."""


def state_at(market: Market, p: Prices, D: Demand | None = None) -> State:
    """The state at feasible prices in ticks, with its demand if that is already known."""
    state = object.__new__(State)
    state.__dict__.update(market=market, _p=p)
    if D is not None:
        state.__dict__["demand"] = D
    return state


def ticks(state: State) -> Prices:
    """The state's prices in ticks."""
    return state._p


def anonymous_demand(state: State) -> Demand:
    """The state's demand sets, in an order that does not tell who demands which."""
    return state._anonymous


def surpluses(state: State) -> list[list[Amount | None]]:
    """v − p by bidder and item, in the market's own unit; None where the item is never taken."""
    market = state.market
    rows = (in_unit(market, map(sub, row, state._p)) for row in economy(market).values)
    return [
        [None if value is None else x for value, x in zip(values, row, strict=True)]
        for values, row in zip(market.values, rows, strict=True)
    ]


def step_length(state: State, S: Items, step: str) -> int:
    """How many ticks S rises in one step."""
    if step == "unit":
        return 1
    if not any(wanted <= S for wanted in state.demand):
        raise ExplorerError(
            f"{show_set(state.market, S)} has no long step at {show_prices(state.prices)}, since "
            "no bidder demands only items of it: use unit steps"
        )
    return steps.long_step(economy(state.market), state._p, S, state.demand)


def item_set(market: Market, items: object, *, loose: bool = False) -> Items:
    """A user's set of items, if it is one. A `loose` one may be empty, or hold the null item."""
    numbers = range(NULL if loose else 0, len(market.items))
    members: list[Any] = list(items) if isinstance(items, Iterable) else [None]
    whole = (
        type(i) is int or (isinstance(i, Integral) and not isinstance(i, bool)) for i in members
    )
    if not (members or loose) or not all(whole) or not all(i in numbers for i in members):
        kind = "set" if loose else "non-empty set"
        raise ExplorerError(f"{brief(items)} is not a {kind} of item numbers 0 to {numbers[-1]}")
    return frozenset(map(int, members))


@lru_cache(maxsize=1 << 14)
def family(name: str, D: Demand, among: int | Items) -> Family:
    """The function `name` of `families`, remembered for the profiles that keep coming."""
    sets: Family = getattr(families, name)(D, among)
    return sets
