"""The families at one state for people to read, in markets of any width."""

from collections.abc import Iterable
from itertools import islice

from explorer.auction import enumeration, families
from explorer.auction.demand import Items
from explorer.auction.families import Family
from explorer.auction.market import Market
from explorer.auction.notation import show_set
from explorer.auction.rules import ED
from explorer.auction.state import State, profile_of
from explorer.auction.steps import Direction
from explorer.runtime.wording import at_most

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


def listing(state: State, limit: int) -> dict[str, Family | None]:
    """At most `limit` sets of each family. OD and WUD are None where the items are too many."""

    def some(sets: Iterable[Items]) -> Family:
        return families.canonical(islice(sets, limit))

    D, raised, _, q = profile_of(state)
    narrow = len(state.market.items) <= families.MAX_SCANNED_ITEMS
    return {
        "overdemanded": some(state.overdemanded) if narrow else None,
        "minimal_overdemanded": some(enumeration.minimal_overdemanded_sets(D, q)),
        "excess_demand": some(enumeration.sets_in_excess_demand(D, q)),
        "largest": some(filter(None, [state.largest_in_excess_demand])),
        "weakly_underdemanded": some(state.weakly_underdemanded) if narrow else None,
        "minimal_in_excess_supply": some(enumeration.minimal_in_excess_supply(D, raised, q)),
        "excess_supply": some(enumeration.sets_in_excess_supply(D, raised, q)),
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
    return at_most(limit, (show_set(market, S) for S in family), "…") or ["none"]
