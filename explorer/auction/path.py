"""A path of an auction: its rounds, from the start to the end."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from explorer.auction.demand import Items
from explorer.auction.state import State
from explorer.auction.steps import Direction, Directions
from explorer.runtime.display import Displayed


class Round(NamedTuple):
    """One iteration of Algorithm 3: a state, and the set moved there (none at the end)."""

    state: State
    items: Items


Path: TypeAlias = tuple[Round, ...]


class Rounds(tuple[Round, ...], Displayed):
    """A path that knows which auction it is of. A slice of it is a mere tuple."""

    directions: Directions | None = None


def path_of(rounds: Iterable[Round], directions: Directions) -> Path:
    """These rounds of an auction in those directions."""
    path = Rounds(rounds)
    path.directions = directions
    return path


def directions_of(path: Path) -> Directions | None:
    """Those of the path's auction, if it knows them."""
    return path.directions if isinstance(path, Rounds) else None


def direction_of(before: State, after: State) -> Direction:
    """Which way the prices of a round moved."""
    return Direction.UP if after.prices > before.prices else Direction.DOWN
