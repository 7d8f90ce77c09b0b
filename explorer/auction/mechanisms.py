"""Auctions that are a function from a state to the next ones, as a user would write them."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from decimal import localcontext
from typing import Any, Self

from explorer.auction import amounts, enumeration
from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.demand import NULL
from explorer.auction.extremes import MAXIMUM, MINIMUM
from explorer.auction.families import MAX_SCANNED_ITEMS, subsets
from explorer.auction.market import Market, has_quantities
from explorer.auction.state import State, economy_and_prices, profile_of
from explorer.auction.steps import Direction
from explorer.auction.targets import P_MIN, WALRASIAN, Target
from explorer.runtime.errors import ExplorerError, TooLarge


def greedy(state: State) -> Iterator[State]:
    """Murota (2016), section 7.3: any rise or fall of one set by one tick that lowers L most.

    A rise of S lowers the Lyapunov function L by its excess, and a fall by its slack.
    """
    prices: tuple[Any, ...] = state.prices
    tick = state.market.tick
    drops = {(S, tick): state.excess(S) for S in subsets(range(len(prices)))}
    drops |= {(S, -tick): state.slack(S) for S in subsets(state.above_reserve)}
    most = max(drops.values())
    for (S, change), drop in drops.items():
        if drop == most > 0:
            yield state.to([p + change * (i in S) for i, p in enumerate(prices)])


def min_max(state: State) -> Iterator[State]:
    """Murota (2016), section 8: prices rise as for p^min, and then fall as for p^max."""
    if S := state.largest_in_excess_demand:
        yield state.raised(S, "unit")
        return
    economy, _ = economy_and_prices(state)
    # An item of supply 0 has no p^max, but it is never left over either.
    for_sale = frozenset(i for i in state.above_reserve if economy.supply[i])
    scaled = economy.towards(MAXIMUM).quantities
    profile = profile_of(state)._replace(raised=for_sale, quantities=scaled)
    if S := enumeration.largest(profile, Direction.DOWN):
        yield state.lowered(S, "unit")


def increments(state: State, increment: Amount) -> Iterator[State]:
    """Crawford and Knoer (1981). The memory is the name of each item's holder.

    Any bidder who holds nothing takes any item that they demand when all prices are one increment
    higher. If that displaces somebody, its price rises by the increment.
    """
    bidders, items = state.market.bidders, state.market.items
    holders = state.memory or (None,) * len(items)
    asked = tuple(p + increment for p in state.prices)
    for bidder, wanted in zip(bidders, state.to(asked).demand, strict=True):
        if bidder not in holders:
            for i in sorted(wanted - {NULL}):
                prices = _with(state.prices, i, asked[i]) if holders[i] else state.prices
                yield state.to(prices, _with(holders, i, bidder), f"{bidder} takes {items[i]}")


def _with(entries: tuple[Hashable, ...], i: int, entry: Hashable) -> tuple[Hashable, ...]:
    return (*entries[:i], entry, *entries[i + 1 :])


class Mechanism(ABC):
    """Such a function, with what else is known of it."""

    increment: Amount | None = None
    remembers = "what the auction remembers"
    starts_anywhere = True
    """Whether its start may be below the reserve."""
    target = P_MIN
    """What its ends are held to, unless the user says otherwise."""

    @property
    @abstractmethod
    def name(self) -> str:
        """How reports refer to it."""

    @abstractmethod
    def moves(self, state: State) -> list[State]:
        """What the function yields."""

    def in_market(self, market: Market) -> Self:
        """The mechanism as it runs there. It refuses a market that it cannot serve."""
        return self

    def usual_target(self, market: Market) -> Target:
        """The `target`, with any tolerance that it has there."""
        return self.target

    def usual_ending(self, p_min: str) -> str:
        """What follows "every path ends" in any market, with these words for p^min."""
        return self.target.ending(p_min)

    def sets_to_show(self, state: State) -> tuple[State, Direction] | None:
        """As an auction's, where the paper's families do not explain its moves."""
        return None


@dataclass(frozen=True)
class Greedy(Mechanism):
    """`greedy`, which ends at some Walrasian prices."""

    name = "greedy"
    starts_anywhere = False
    target = WALRASIAN

    def moves(self, state: State) -> list[State]:
        return [*greedy(state)]

    def in_market(self, market: Market) -> Self:
        if len(market.items) > MAX_SCANNED_ITEMS:
            raise TooLarge(
                f"the greedy auction tries every subset, so it serves at most {MAX_SCANNED_ITEMS} "
                f"items, not {len(market.items)}"
            )
        return self


@dataclass(frozen=True)
class MinMax(Mechanism):
    """`min_max`, which has one path, to some Walrasian prices."""

    name = "min-max"
    starts_anywhere = False
    target = WALRASIAN

    def moves(self, state: State) -> list[State]:
        return [*min_max(state)]

    def sets_to_show(self, state: State) -> tuple[State, Direction] | None:
        if all(state.market.supply) and not state.largest_in_excess_demand:
            return state.towards(MAXIMUM.name), Direction.DOWN
        return None


@dataclass(frozen=True)
class Increments(Mechanism):
    """`increments`, which ends within min(n, m) increments of p^min."""

    increment: Amount | None = None
    """None is one tick."""
    name = "increments"
    starts_anywhere = False
    remembers = "who holds each item"

    def moves(self, state: State) -> list[State]:
        return [*increments(state, self.increment or state.market.tick)]

    def in_market(self, market: Market) -> Self:
        if has_quantities(market):
            raise ExplorerError(
                "bidding by increments is for unit demand, with one unit of each item"
            )
        increment = self.increment or market.tick
        amounts.in_ticks(increment, market.tick, "the increment")
        return replace(self, increment=increment)

    def usual_target(self, market: Market) -> Target:
        size = min(len(market.bidders), len(market.items))
        return replace(P_MIN, tolerance=amounts.times(size, self.increment or market.tick))

    def usual_ending(self, p_min: str) -> str:
        return f"at prices within min(bidders, items) increments of {p_min}"


@dataclass(frozen=True)
class RecordedMechanism(Mechanism):
    """A user's function as a result holds it: by its name. The result's graph says the rest."""

    function_name: str

    @property
    def name(self) -> str:
        return self.function_name

    def moves(self, state: State) -> list[State]:
        raise ExplorerError("a result does not hold the code of its auction")


MECHANISMS: dict[str, Mechanism] = {x.name: x for x in (Greedy(), MinMax(), Increments())}


@dataclass(frozen=True, kw_only=True)
class FunctionAuction(Auction):
    """An auction whose moves are those of a mechanism."""

    mechanism: Mechanism

    def moves(self, state: State) -> list[State]:
        if type(self.market.tick) is int:
            return self.mechanism.moves(state)
        with localcontext(prec=amounts.EXACT_DIGITS):  # or sums of long decimals would be rounded
            return self.mechanism.moves(state)

    def choices(self, state: State) -> list[State]:
        """A function gets the paper's families at each state, whichever it used to get there."""
        return [after.towards(MINIMUM.name) for after in super().choices(state)]

    def sets_to_show(self, state: State) -> tuple[State, Direction]:
        return self.mechanism.sets_to_show(state) or super().sets_to_show(state)

    @property
    def name(self) -> str:
        return self.mechanism.name

    @property
    def chooser(self) -> Mechanism:
        return self.mechanism

    @property
    def manner(self) -> str:
        return f"increments of {amounts.text(self.increment)}" if self.increment else ""

    @property
    def increment(self) -> Amount | None:
        return self.mechanism.increment

    @property
    def remembers(self) -> str:
        return self.mechanism.remembers
