"""A market at one price vector."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from operator import attrgetter, ge, sub
from typing import Any

from explorer.auction import choice, enumeration, excess_tables, families, steps
from explorer.auction.amounts import Amount
from explorer.auction.arguments import (
    PRICE_LIMIT,
    checked_label,
    checked_memory,
    item_set,
    next_prices,
)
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
from explorer.auction.extremes import EXTREMES, MINIMUM, Extreme
from explorer.auction.families import Family
from explorer.auction.market import (
    Economy,
    Market,
    Prices,
    feasible_prices,
    has_quantities,
    in_unit,
    require_p_max,
)
from explorer.auction.multi_unit.rows import demand_by_row, rows_of
from explorer.auction.notation import show_prices, show_set
from explorer.auction.quantities import Quantities
from explorer.auction.submarkets import economy_down_to
from explorer.auction.validation import as_list
from explorer.runtime.display import Displayed
from explorer.runtime.errors import ExplorerError, TooLarge, require_choice

_MAX_LISTED = 1 << 18
_MAX_REMEMBERED = 1 << 8


@dataclass
class Reads:
    """What a user's code has read, beyond the market's size and quantities, and OD, MOD and ED.

    A call that saw only the profile would run the same way at every state that has it.
    """

    prices: bool = False
    values: bool = False
    names: bool = False
    bidders: bool = False
    """Who demands what."""
    raised: bool = False
    """I⁺(p), or a family that depends on it. These three matter only in a proof on profiles."""


class State(Displayed):
    """A market at one price vector, by default the reservation prices.

    Bidders and items are numbered from 0, and the null item is `NULL`. The families follow the
    literal definitions for up to 16 items. Past that, ED, MOD and ES are listed by matching.
    Where a bidder has several rows of values, `demand` and the sets of bidders go by row.
    The families lead to p^min, unless the state is of a rule's auction to p^max, or from `towards`.

    >>> start = State(Market([[5, 1], [4, 1], [0, 3]]))
    >>> start.excess_demand
    (frozenset({0}),)
    >>> start.raised({0}).prices
    (3, 0)
    """

    market: Market
    memory: Any = None
    """What an auction remembers besides the prices. Two states differ if it does."""
    label: str | None = None
    """What the auction calls the move that led here."""
    _economy: Economy
    _p: Prices
    _direction: steps.Direction | None = None
    _reads = Reads()
    """Where it notes what is read of it. Nobody looks at this one."""
    _literal_items = families.MAX_SCANNED_ITEMS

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
        """A rule's cache must not take the question of a rise for that of a fall."""
        return (
            isinstance(other, State)
            and (self._read_prices(), self.market) == (other._read_prices(), other.market)
            and (self.memory, self.extreme) == (other.memory, other.extreme)
            and {self._direction, other._direction} != set(steps.Direction)
        )

    def __hash__(self) -> int:
        return hash(self._read_prices())

    def __getstate__(self) -> dict[str, object]:
        own = {"market": self.market, "_economy": self._economy, "_p": self._read_prices()}
        more = {"memory": self.memory, "label": self.label}
        return own | {name: value for name, value in more.items() if value is not None}

    def __repr__(self) -> str:
        memory = "" if self.memory is None else f" with memory {self.memory!r}"
        return f"State{show_prices(self.prices)}{memory}"

    @property
    def falling(self) -> bool:
        """For a rule: whether the sets that it returns will fall."""
        return self._direction is steps.Direction.DOWN

    @property
    def extreme(self) -> str:
        """min or max: the Walrasian prices to which its families lead."""
        return self._economy.extreme.name

    def towards(self, extreme: str) -> "State":
        """The same state, with the families that lead to "min" or to "max".

        For p^max a set may rise where demand just equals supply, and may not fall there.

        >>> state = State(Market([[5, 1], [0, 3]]))
        >>> state.excess_demand, state.towards("max").largest_in_excess_demand
        ((), frozenset({0, 1}))
        """
        require_choice("extreme", extreme, tuple(EXTREMES))
        if extreme == self.extreme:
            return self
        require_p_max(self.market)
        other = object.__new__(State)
        other._set(**vars(self) | {"_economy": self._economy.towards(EXTREMES[extreme])})
        other.__dict__.pop("_merged", None)
        return other

    @cached_property
    def prices(self) -> tuple[Amount, ...]:
        """p, in the market's own unit."""
        return in_unit(self.market, self._read_prices())

    @property
    def demand(self) -> Demand:
        """D_b(p) for every bidder b."""
        self._reads.bidders = True
        return self._row_demand if self._economy.rows else self._bid_demand

    def demanding_only(self, items: Iterable[int]) -> set[int]:
        """O(S, p): those who need some of these items."""
        S = item_set(self.market, items, loose=True)
        return self._rows_of(demanding_only(S, self._bid_demand, self._economy.quantities))

    def demanding_some(self, items: Iterable[int]) -> set[int]:
        """U(S, p): those who may take some of these items."""
        S = item_set(self.market, items, loose=True)
        return self._rows_of(demanding_some(S, self._bid_demand, self._economy.quantities))

    def excess(self, items: Iterable[int]) -> int:
        """The units that must come from these items, less their supply: |O(S, p)| − |S|."""
        return excess(self._real_items(items), *self._counted)

    def slack(self, items: Iterable[int]) -> int:
        """The supply of these items, less the units that may come from them: |S| − |U(S, p)|."""
        return slack(self._real_items(items), *self._counted)

    @property
    def above_reserve(self) -> Items:
        """I⁺(p)."""
        self._reads.raised = True
        return self._raised

    @property
    def overdemanded(self) -> Family:
        """OD(p)."""
        if self._by_tables:
            return excess_tables.overdemanded(*self._bids)
        D, q = self._anonymous
        return families.overdemanded(D, len(self._p), q)

    @property
    def weakly_underdemanded(self) -> Family:
        """WUD(p)."""
        if self._by_tables:
            return excess_tables.weakly_underdemanded(self.above_reserve, *self._bids)
        D, q = self._anonymous
        return families.weakly_underdemanded(D, self.above_reserve, q)

    @property
    def minimal_overdemanded(self) -> Family:
        """MOD(p)."""
        if self._by_tables:
            return excess_tables.minimal_overdemanded(*self._bids)
        D, q = self._merged
        if self._by_matching:
            return _listed(enumeration.minimal_overdemanded_sets, D, q)
        return families.minimal_overdemanded(D, len(self._p), q)

    @property
    def excess_demand(self) -> Family:
        """ED(p)."""
        if self._by_tables:
            return excess_tables.excess_demand(*self._bids)
        D, q = self._merged
        if self._by_matching:
            return _listed(enumeration.sets_in_excess_demand, D, q)
        return families.excess_demand(D, len(self._p), q)

    @property
    def excess_supply(self) -> Family:
        """ES(p), the sets that may fall."""
        if self._by_tables:
            return excess_tables.excess_supply(self.above_reserve, *self._bids)
        D, q = self._merged
        if self._by_matching:
            return _listed(enumeration.sets_in_excess_supply, D, self.above_reserve, q)
        return families.excess_supply(D, self.above_reserve, q)

    @property
    def largest_in_excess_demand(self) -> Items:
        """The set that Sankaran raises, by matching; empty if ED(p) is."""
        return enumeration.largest(profile_of(self), steps.Direction.UP)

    @property
    def largest_in_excess_supply(self) -> Items:
        """The union of ES(p), by matching."""
        self._reads.raised = True
        return enumeration.largest(profile_of(self), steps.Direction.DOWN)

    @property
    def first_in_excess_demand(self) -> Items:
        """One set of MOD(p), found without listing the others; empty if there is none."""
        return choice.first_set(profile_of(self), steps.Direction.UP)

    @property
    def first_in_excess_supply(self) -> Items:
        """One minimal set of ES(p), found in the same way."""
        self._reads.raised = True
        return choice.first_set(profile_of(self), steps.Direction.DOWN)

    @property
    def is_walrasian(self) -> bool:
        """Whether the prices clear the market: all can have what they demand, and only items at
        their reservation price are left over.

        By Hall's theorem, no set is then overdemanded, and none in I⁺(p) has slack.
        """
        if self._economy.unscaled:
            return self.towards(MINIMUM.name).is_walrasian
        if self.largest_in_excess_demand or not all(map(ge, self._p, self._economy.reserve)):
            return False
        return self.slack(self.largest_in_excess_supply) <= 0  # no set has more than that one

    def to(
        self, prices: Iterable[object], memory: Hashable = None, label: object = None
    ) -> "State":
        """The state at other prices, which may be below the reserve. An auction yields these.

        >>> after = State(Market([[5, 1]])).to([6, -1], memory="sold", label="up and down")
        >>> after.prices, after.demand, after.memory
        ((6, -1), (frozenset({1}),), 'sold')
        """
        market, economy = self.market, self._economy
        p: Any = tuple(prices if type(prices) is list else as_list(prices, "prices"))
        try:  # a search comes here for each arc, nearly always with whole and feasible prices
            is_usual = type(total := sum(p)) is int and total < PRICE_LIMIT and market.tick == 1
        except TypeError:
            is_usual = False
        if not (is_usual and len(p) == len(self._p) and all(map(ge, p, economy.reserve))):
            p = next_prices(market, p)
            economy = _economy_at(market, economy, p)
        after = object.__new__(State)
        fields = after.__dict__
        fields["market"] = market
        fields["_economy"] = economy
        fields["_p"] = p
        if memory is not None:
            fields["memory"] = checked_memory(memory)
        if label is not None:
            fields["label"] = checked_label(market, label)
        return after

    def raised(self, items: Iterable[int], step: str = "long") -> "State":
        """The state after the prices of `items` rise by one step."""
        return self._moved(item_set(self.market, items), step, steps.Direction.UP)

    def lowered(self, items: Iterable[int], step: str = "long") -> "State":
        """The state after the prices of `items`, all above reserve, fall by one step."""
        self._reads.prices = True
        if floor := (S := item_set(self.market, items)) - self.above_reserve:
            raise ExplorerError(f"{show_set(self.market, floor)} cannot fall below its reserve")
        return self._moved(S, step, steps.Direction.DOWN)

    def _moved(self, S: Items, step: str, direction: steps.Direction) -> "State":
        require_choice("step", step, tuple(steps.Step))
        market, economy, p = self.market, self._economy, self._read_prices()
        D = self._bid_demand
        ticks = long_move(market, economy, p, S, D, direction) if step == "long" else 1
        return state_at(market, economy, steps.move_by(p, S, direction * ticks))

    def _read_prices(self) -> Prices:
        """Every road by which a user's code can learn of the prices passes here."""
        self._reads.prices = True
        return self._p

    @property
    def _by_tables(self) -> bool:
        return len(self._p) <= excess_tables.MAX_ITEMS and not self._economy.quantities.slots

    @property
    def _by_matching(self) -> bool:
        return len(self._p) > self._literal_items or bool(self._economy.quantities.slots)

    @property
    def _bids(self) -> tuple[Demand, int, Quantities]:
        return self._bid_demand, len(self._p), self._economy.quantities

    @cached_property
    def _raised(self) -> Items:
        return above_reserve(self._economy, self._p)

    @cached_property
    def _row_demand(self) -> Demand:
        return demand_by_row(self._economy, self._bid_demand)

    @cached_property
    def _bid_demand(self) -> Demand:
        """By bid of the economy. It is `demand`, unless the bids were derived from the rows."""
        return demand(self._economy, self._p)

    def _rows_of(self, bids: set[int]) -> set[int]:
        self._reads.bidders = True
        return rows_of(self._economy, bids)

    def _real_items(self, items: Iterable[int]) -> Items:
        if NULL in (S := item_set(self.market, items, loose=True)):
            raise ExplorerError("the null item has no supply: give a set without it")
        return S

    @cached_property
    def _merged(self) -> tuple[Demand, Quantities]:
        return families.anonymous(self._bid_demand, self._economy.quantities)

    @property
    def _counted(self) -> tuple[Demand, Quantities]:
        """The same in the market's own units."""
        unscaled = self._economy.unscaled
        return (self._bid_demand, unscaled) if unscaled else self._merged

    @property
    def _anonymous(self) -> tuple[Demand, Quantities]:
        """The same, for a family that is found by trying every subset."""
        if len(self._p) > families.MAX_SCANNED_ITEMS:
            raise TooLarge(f"every subset is tried for at most {families.MAX_SCANNED_ITEMS} items")
        return self._merged


def _listed(sets_at: Callable[..., Iterable[Items]], *profile: Hashable) -> Family:
    if (family := _if_small(sets_at, *profile)) is not None:
        return family
    if len(listed := [*islice(sets_at(*profile), _MAX_LISTED + 1)]) > _MAX_LISTED:
        raise TooLarge(f"the family has more than {_MAX_LISTED:,} sets")
    return families.canonical(listed)


@lru_cache(maxsize=1 << 9)
def _if_small(sets_at: Callable[..., Iterable[Items]], *profile: Hashable) -> Family | None:
    """Small families are remembered, since the next states mostly have a profile that was seen."""
    listed = [*islice(sets_at(*profile), _MAX_REMEMBERED + 1)]
    return families.canonical(listed) if len(listed) <= _MAX_REMEMBERED else None


def state_at(market: Market, economy: Economy, p: Prices, D: Demand | None = None) -> State:
    """The state at feasible prices in ticks, with its demand if that is known."""
    state = object.__new__(State)
    fields = state.__dict__
    fields["market"], fields["_economy"], fields["_p"] = market, economy, p
    if D is not None:
        fields["_bid_demand"] = D
    return state


def state_anywhere(
    market: Market, economy: Economy, p: Prices, memory: Hashable, label: str | None
) -> State:
    """The state at any prices in ticks."""
    state = object.__new__(State)
    fields = state.__dict__
    fields["market"], fields["_economy"], fields["_p"] = market, _economy_at(market, economy, p), p
    fields["prices"] = p if market.tick == 1 else in_unit(market, p)
    fields["memory"], fields["label"] = memory, label
    return state


def _economy_at(market: Market, economy: Economy, p: Prices) -> Economy:
    if all(map(ge, p, economy.reserve)):
        return economy
    depth = max(map(sub, economy.reserve, p))
    return economy_down_to(market, 1 << depth.bit_length()).towards(economy.extreme)


key_of: Callable[[State], tuple[Prices, Hashable]] = attrgetter("_p", "memory")
"""What tells the states of one market apart: the prices in ticks, and the memory."""


def ticks_of(state: State) -> Prices:
    """Its prices, in ticks."""
    return state._read_prices()


def watched_state(
    market: Market,
    economy: Economy,
    p: Prices,
    profile: Profile,
    reads: Reads,
    direction: steps.Direction | None = None,
    *,
    literal_items: int = families.MAX_SCANNED_ITEMS,
) -> State:
    """A state for a user's code, which notes its `reads`. Past `literal_items` it uses matching."""
    state = object.__new__(State)
    state._set(
        market=market,
        _economy=economy,
        _p=p,
        _bid_demand=profile.demand,
        _raised=profile.raised,
        _reads=reads,
        _direction=direction,
        _literal_items=literal_items,
    )
    return state


def repriced(state: State, p: Prices) -> State:
    """A watched state that was never read, at other prices which have the same profile."""
    other = object.__new__(State)
    fields = other.__dict__
    fields.update(state.__dict__)
    fields["_p"], fields["prices"] = p, p if state.market.tick == 1 else in_unit(state.market, p)
    return other


def facing(state: State, direction: steps.Direction) -> State:
    """The same state, which says whether it is `falling`."""
    faced = object.__new__(State)
    faced._set(**vars(state) | {"_direction": direction})
    return faced


def profile_of(state: State) -> Profile:
    """The demand sets of its bids, and I⁺(p)."""
    return Profile(state._bid_demand, state._raised, len(state._p), state._economy.quantities)


def extreme_of(state: State) -> Extreme:
    """The prices to which its families lead, with the words for those."""
    return state._economy.extreme


def economy_and_prices(state: State) -> tuple[Economy, Prices]:
    """Its market and its prices, in ticks."""
    return state._economy, state._read_prices()


def surpluses(state: State) -> list[list[Amount | None]]:
    """v − p by bidder and item, in the market's own unit; None where the item is never taken."""
    market = state.market
    own = Economy.of_rows(market) if has_quantities(market) else state._economy
    rows = (in_unit(market, map(sub, row, state._read_prices())) for row in own.values)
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
