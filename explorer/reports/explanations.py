"""Why a set is, or is not, in excess demand or in excess supply."""

from typing import NamedTuple

from explorer.auction import enumeration
from explorer.auction.demand import Items
from explorer.auction.state import State, profile_of
from explorer.auction.steps import Direction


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
