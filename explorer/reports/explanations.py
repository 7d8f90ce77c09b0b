"""Why a set is, or is not, in excess demand or in excess supply."""

from collections import Counter
from typing import NamedTuple, TypeAlias

from explorer.auction import enumeration
from explorer.auction.demand import Items, demanding_only, demanding_some
from explorer.auction.market import owner_numbers
from explorer.auction.multi_unit.rows import units_by_row
from explorer.auction.state import State, economy_and_prices, profile_of
from explorer.auction.steps import Direction

Units: TypeAlias = dict[int, int]
"""Some bidders, in order, and how many units each counts for. In the paper that is always 1."""


class Explanation(NamedTuple):
    """Why a set S is or is not in excess demand."""

    only: Units
    """O(S, p)."""
    failing: Items
    """A set T ⊆ S that breaks Definition 3; empty if there is none."""
    backers: Units
    """U(T, p) ∩ O(S, p)."""
    minimal: bool


def explain(state: State, S: Items) -> Explanation:
    """Test a set against Definitions 3 and 4."""
    profile = profile_of(state)
    T = enumeration.failing_subset(S, profile, Direction.UP)
    only = demanding_only(S, profile.demand, profile.quantities)
    backers = only - demanding_only(S - T, profile.demand, profile.quantities)
    minimal = enumeration.may_move(S, profile, Direction.UP, minimal=True)
    return Explanation(_by_bidder(state, only), T, _by_bidder(state, backers), minimal)


class FallExplanation(NamedTuple):
    """Why a set S is or is not in excess supply."""

    some: Units
    """U(S, p)."""
    floor: Items
    """The items of S that are at their reservation prices."""
    crowded: Items
    """A set T ⊆ S that more bidders need than it has items; empty if there is none."""
    crowd: Units
    """U(T, p) ∖ U(S ∖ T, p)."""
    minimal: bool


def explain_fall(state: State, S: Items) -> FallExplanation:
    """Test a set against the definition of ES(p)."""
    profile = profile_of(state)
    D, q = profile.demand, profile.quantities
    T = enumeration.failing_subset(S, profile, Direction.DOWN)
    some = demanding_some(S, D, q)
    crowd = _by_bidder(state, some - demanding_some(S - T, D, q))
    minimal = enumeration.may_move(S, profile, Direction.DOWN, minimal=True)
    return FallExplanation(_by_bidder(state, some), S - profile.raised, T, crowd, minimal)


def _by_bidder(state: State, bids: set[int]) -> Units:
    economy, _ = economy_and_prices(state)
    owners = owner_numbers(state.market)
    totals = Counter[int]()
    for row, units in units_by_row(economy, bids).items():
        totals[owners[row]] += units
    return {b: units for b, units in sorted(totals.items()) if units}
