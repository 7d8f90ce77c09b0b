"""Why a set may or may not move: the facts that decide it, and the same in sentences."""

from collections import Counter
from typing import NamedTuple, TypeAlias

from explorer.auction import enumeration
from explorer.auction.demand import Items, demanding_only, demanding_some
from explorer.auction.extremes import MAXIMUM, MINIMUM
from explorer.auction.market import Market, has_quantities, owner_numbers
from explorer.auction.multi_unit.rows import units_by_row
from explorer.auction.notation import show_set
from explorer.auction.state import State, economy_and_prices, extreme_of, profile_of
from explorer.auction.steps import Direction
from explorer.reports.labels import labels, show_bidders, show_units
from explorer.runtime.wording import show_count

Units: TypeAlias = dict[int, int]
"""Some bidders, in order, and how many units each counts for. In the paper that is always 1."""
_COMPARISONS = {MINIMUM: ("more", "than"), MAXIMUM: ("at least as many", "as")}
"""How demand compares with supply where a set may rise. It may not fall there."""


class Facts(NamedTuple):
    """What decides whether a set S is in excess demand, or for a fall in excess supply."""

    bidders: Units
    """O(S, p), or for a fall U(S, p)."""
    floor: Items
    """For a fall, the items of S that are at their reservation prices."""
    failing: Items
    """A set T ⊆ S that breaks the definition; empty if there is none."""
    its_bidders: Units
    """Those of the bidders who count for S, and not for S ∖ T."""
    minimal: bool


def facts(state: State, S: Items, direction: Direction) -> Facts:
    """Test a set against Definitions 3 and 4, or their mirror images."""
    profile, rises = profile_of(state), direction is Direction.UP
    T = enumeration.failing_subset(S, profile, direction)
    counted = demanding_only if rises else demanding_some
    of_S, of_rest = (counted(x, profile.demand, profile.quantities) for x in (S, S - T))
    floor = frozenset() if rises else S - profile.raised
    minimal = enumeration.may_move(S, profile, direction, minimal=True)
    return Facts(_by_bidder(state, of_S), floor, T, _by_bidder(state, of_S - of_rest), minimal)


def _by_bidder(state: State, bids: set[int]) -> Units:
    economy, _ = economy_and_prices(state)
    owners = owner_numbers(state.market)
    totals = Counter[int]()
    for row, units in units_by_row(economy, bids).items():
        totals[owners[row]] += units
    return {b: units for b, units in sorted(totals.items()) if units}


def explanation(state: State, S: Items, direction: Direction) -> str:
    """Three lines: who demands the set, what decides, and the conclusion."""
    market, words, rises = labels(state.market).market, extreme_of(state), direction is Direction.UP
    found = facts(state, S, direction)
    sentences = _in_units if has_quantities(market) else _in_bidders
    first, if_fails, reason, if_holds = sentences(market, S, found, rises, *_COMPARISONS[words])
    if found.floor:
        if_fails = f"The items of {show_set(market, found.floor)} are at their reservation prices."
        reason = "every item of S must be able to fall"
    name, family = show_set(market, S), words.excess(direction)
    if found.floor or found.failing:
        return f"{first}\n{if_fails}\nSo {name} is not in {family}: {reason}."
    also = f", and minimal {words.overdemanded if rises else 'there'}" if found.minimal else ""
    return f"{first}\n{if_holds}\nSo {name} is in {family}{also}."


def _in_bidders(
    market: Market, S: Items, found: Facts, rises: bool, more: str, than: str
) -> tuple[str, str, str, str]:
    """Who counts for S; why T fails, and against what; and what is so if no set does."""
    who, count = show_bidders(market, found.bidders), len(found.its_bidders)
    T = f"T = {show_set(market, found.failing)} has {show_count(len(found.failing), 'item')}"
    those = show_bidders(market, found.its_bidders)
    if rises:
        return (
            f"S = {show_set(market, S)}. The bidders who demand only items of S: {who}.",
            f"{T}, and is demanded by just {count} of those bidders: {those}.",
            f"each subset would need {more} bidders {than} items",
            f"Every subset T of S is demanded by {more} of those bidders {than} it has items.",
        )
    demand = "demands" if count == 1 else "demand"
    return (
        f"S = {show_set(market, S)}. The bidders who demand some item of S: {who}.",
        f"{T}, and {count} of those bidders {demand} nothing else in S: {those}.",
        f"no subset may have {more} such bidders {than} items",
        f"No subset T of S has {more} bidders who demand nothing else in S {than} it has items.",
    )


def _in_units(
    market: Market, S: Items, found: Facts, rises: bool, more: str, than: str
) -> tuple[str, str, str, str]:
    """The same with quantities."""

    def supplied(items: Items) -> str:
        units = sum(market.supply[i] for i in items)
        return f"{show_set(market, items)} has {show_count(units, 'unit')}"

    def taken(units: Units, which: str) -> str:
        if not units:
            return f"no units {which}"
        return f"{show_count(sum(units.values()), 'unit')} {which}: {show_units(market, units)}"

    T, much = f"T = {supplied(found.failing)}", more.replace("many", "much")
    if rises:
        return (
            f"S = {supplied(S)}. Bidders need {taken(found.bidders, 'from it')}.",
            f"{T}. Of what they need, bidders would take {taken(found.its_bidders, 'from T')}.",
            f"each subset would need {much} demand {than} supply",
            f"Every subset T of S is asked for {more} of those units {than} it has.",
        )
    return (
        f"S = {supplied(S)}. Bidders would take {taken(found.bidders, 'from it')}.",
        f"{T}. Within S, bidders would take {taken(found.its_bidders, 'only from T')}.",
        f"no subset T may have to give {much} {than} it has",
        f"No subset T of S has to give {more} of those units {than} it has.",
    )
