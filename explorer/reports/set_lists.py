"""The families at one state for people to read, in markets of any width."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from explorer.auction import enumeration, families
from explorer.auction.demand import Items
from explorer.auction.families import Family
from explorer.auction.market import Market
from explorer.auction.notation import show_set
from explorer.auction.rules import ED
from explorer.auction.state import State, profile_of
from explorer.auction.steps import Direction

TITLES = {
    "overdemanded": "OD",
    "minimal_overdemanded": "MOD",
    "excess_demand": "ED",
    "largest": "largest in ED",
    "weakly_underdemanded": "WUD",
    "minimal_in_excess_supply": "minimal in ES",
    "excess_supply": "ES",
    "largest_in_excess_supply": "largest in ES",
}


class Explanation(NamedTuple):
    """Why a set S is or is not in excess demand."""

    only: set[int]
    """O(S, p)."""
    failing: Items
    """A set T ⊆ S that breaks Definition 3; empty if there is none."""
    backers: set[int]
    """U(T, p) ∩ O(S, p)."""
    minimal: bool


def explain(state: State, S: Items) -> Explanation:
    """Test a set against Definitions 3 and 4."""
    T, only = enumeration.failing_subset(S, state.demand), state.demanding_only(S)
    backers = state.demanding_some(T) & only
    return Explanation(only, T, backers, enumeration.is_minimal(S, state.demand))


class FallExplanation(NamedTuple):
    """Why a set S is or is not in excess supply."""

    floor: Items
    """The items of S that are at their reservation prices."""
    crowded: Items
    """A set T ⊆ S that more bidders need than it has items; empty if there is none."""
    crowd: set[int]
    """U(T, p) ∖ U(S ∖ T, p)."""
    minimal: bool


def explain_fall(state: State, S: Items) -> FallExplanation:
    """Test a set against the definition of ES(p)."""
    T = enumeration.crowded_subset(S, state.demand)
    profile = profile_of(state)
    crowd = state.demanding_some(T) - state.demanding_some(S - T)
    minimal = enumeration.may_move(S, profile, Direction.DOWN, minimal=True)
    return FallExplanation(S - state.above_reserve, T, crowd, minimal)


def listing(state: State, limit: int) -> dict[str, Family | None]:
    """At most `limit` sets of each family. OD and WUD are None where the items are too many."""

    def some(sets: Iterable[Items]) -> Family:
        return families.canonical(islice(sets, limit))

    D, raised = state.demand, state.above_reserve
    narrow = len(state.market.items) <= families.MAX_SCANNED_ITEMS
    return {
        "overdemanded": some(state.overdemanded) if narrow else None,
        "minimal_overdemanded": some(enumeration.minimal_overdemanded_sets(state.demand)),
        "excess_demand": some(enumeration.sets_in_excess_demand(state.demand)),
        "largest": some(filter(None, [state.largest_in_excess_demand])),
        "weakly_underdemanded": some(state.weakly_underdemanded) if narrow else None,
        "minimal_in_excess_supply": some(enumeration.minimal_in_excess_supply(D, raised)),
        "excess_supply": some(enumeration.sets_in_excess_supply(D, raised)),
        "largest_in_excess_supply": some(filter(None, [state.largest_in_excess_supply])),
    }


def movable(state: State, direction: Direction, limit: int) -> Family:
    """At most `limit` sets of ED(p), or for a fall of ES(p)."""
    profile = profile_of(state)
    return families.canonical(islice(ED.sets(profile, direction), limit))


def show_family(market: Market, family: Family | None, limit: int) -> list[str]:
    """One family of a listing, as its first sets."""
    if family is None:
        return [f"not listed for more than {families.MAX_SCANNED_ITEMS} items"]
    return [show_set(market, S) for S in family[:limit]] + ["…"] * (len(family) > limit) or ["none"]
