"""The families at one state for people to read, in markets of any width."""

from collections.abc import Iterable
from itertools import islice

from explorer.auction import families
from explorer.auction.demand import Items
from explorer.auction.excerpts import Excerpt, excerpt
from explorer.auction.extremes import MAXIMUM, MINIMUM
from explorer.auction.market import Market
from explorer.auction.notation import show_set
from explorer.auction.state import State, extreme_of, profile_of
from explorer.auction.steps import Direction
from explorer.runtime.wording import at_most

ABBREVIATIONS = {MINIMUM: ("OD", "ED", "WUD", "ES"), MAXIMUM: ("WOD", "WED", "UD", "SES")}


def titles(state: State) -> dict[str, str]:
    """What each family of a `listing` is called."""
    over, demand, under, supply = ABBREVIATIONS[extreme_of(state)]
    return {
        "overdemanded": over,
        "minimal_overdemanded": f"M{over}",
        "excess_demand": demand,
        "largest": f"largest in {demand}",
        "weakly_underdemanded": under,
        "minimal_in_excess_supply": f"minimal in {supply}",
        "excess_supply": supply,
        "largest_in_excess_supply": f"largest in {supply}",
    }


def key(state: State) -> list[str]:
    """Two lines that spell those out."""
    words = extreme_of(state)
    over, demand, under, supply = ABBREVIATIONS[words]
    return [
        f"{over}: {words.overdemanded}. M{over}: minimal {words.overdemanded}. "
        f"{demand}: in {words.excess_demand}.",
        f"{under}: {words.underdemanded}. {supply}: in {words.excess_supply}.",
    ]


def title(state: State, direction: Direction) -> str:
    """That of the sets that are `movable`."""
    return f"Sets in {extreme_of(state).excess(direction)}"


def listing(state: State, limit: int) -> dict[str, Excerpt | None]:
    """At most `limit` sets of each family. OD and WUD are None where the items are too many."""

    def first(sets: Iterable[Items]) -> Excerpt:
        return Excerpt(tuple(islice(filter(None, sets), limit)))

    profile, up, down = profile_of(state), Direction.UP, Direction.DOWN
    narrow = len(state.market.items) <= families.MAX_SCANNED_ITEMS
    return {
        "overdemanded": first(state.overdemanded) if narrow else None,
        "minimal_overdemanded": excerpt(profile, up, limit, minimal=True),
        "excess_demand": excerpt(profile, up, limit, minimal=False),
        "largest": first([state.largest_in_excess_demand]),
        "weakly_underdemanded": first(state.weakly_underdemanded) if narrow else None,
        "minimal_in_excess_supply": excerpt(profile, down, limit, minimal=True),
        "excess_supply": excerpt(profile, down, limit, minimal=False),
        "largest_in_excess_supply": first([state.largest_in_excess_supply]),
    }


def movable(state: State, direction: Direction, limit: int) -> Excerpt:
    """At most `limit` sets of ED(p), or for a fall of ES(p)."""
    return excerpt(profile_of(state), direction, limit, minimal=False)


def show_family(market: Market, family: Excerpt | None, limit: int) -> list[str]:
    """One family of a listing, as its first sets."""
    if family is None:
        return [f"not listed for more than {families.MAX_SCANNED_ITEMS} items"]
    shown = at_most(limit, (show_set(market, S) for S in family.sets), "…")
    return [*shown, "… there may be more"] if family.gave_up else shown or ["none"]
