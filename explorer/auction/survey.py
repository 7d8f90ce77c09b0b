"""The families at one state for people to read, in markets of any width."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from explorer.auction import enumeration, families
from explorer.auction.demand import Items
from explorer.auction.families import Family
from explorer.auction.state import State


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


def listing(state: State, limit: int) -> dict[str, Family | None]:
    """At most `limit` sets of each family. OD and WUD are None where the items are too many."""

    def some(sets: Iterable[Items]) -> Family:
        return families.canonical(islice(sets, limit))

    narrow = len(state.market.items) <= families.MAX_SCANNED_ITEMS
    return {
        "overdemanded": some(state.overdemanded) if narrow else None,
        "minimal_overdemanded": some(enumeration.minimal_overdemanded_sets(state.demand)),
        "excess_demand": some(enumeration.sets_in_excess_demand(state.demand)),
        "weakly_underdemanded": some(state.weakly_underdemanded) if narrow else None,
    }
