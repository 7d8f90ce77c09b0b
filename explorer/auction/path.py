"""A path of an auction: its rounds, from the start to the end."""

from collections.abc import Iterable, Iterator
from itertools import compress, count
from operator import ge, gt, lt, sub
from typing import NamedTuple, TypeAlias

from explorer.auction.demand import Items
from explorer.auction.state import State, ticks_of
from explorer.auction.steps import NAMED_DIRECTIONS, Direction, Directions, moved_between
from explorer.runtime.display import Displayed
from explorer.runtime.polling import poll


class Round(NamedTuple):
    """A state, and the items whose prices move there (none at the end)."""

    state: State
    items: Items


Path: TypeAlias = tuple[Round, ...]


class Rounds(tuple[Round, ...], Displayed):
    """A path that knows which auction it is of. A slice of it is a mere tuple."""

    auction: str
    directions: Directions | None = None
    """Those of its auction, if that moves one set one way."""


def rounds_through(route: Iterable[State]) -> Iterator[Round]:
    """The rounds that pass through these states, as they come."""
    later = iter(route)
    state = next(later)
    for after in later:
        poll()
        yield Round(state, moved_between(ticks_of(state), ticks_of(after)))
        state = after
    yield Round(state, frozenset())


def path_of(rounds: Iterable[Round], auction: str, *, of_sets: bool) -> Path:
    """These rounds of the auction of that name."""
    path = Rounds(rounds)
    path.auction = auction
    path.directions = NAMED_DIRECTIONS[auction] if of_sets else None
    return path


def directions_of(path: Path) -> Directions | None:
    """Those of the path's auction, if it knows them."""
    return path.directions if isinstance(path, Rounds) else None


def moved_sets(before: State, after: State) -> dict[Direction, Items]:
    """The items that rise in a round, and those that fall, where there are any."""
    p, q = ticks_of(before), ticks_of(after)
    sets = {Direction.UP: map(lt, p, q), Direction.DOWN: map(gt, p, q)}
    return {way: S for way, marks in sets.items() if (S := frozenset(compress(count(), marks)))}


def moves_one_set(before: State, after: State) -> bool:
    """Whether some prices change, and all by the same amount."""
    return len({*map(sub, ticks_of(after), ticks_of(before))} - {0}) == 1


def is_of_sets(path: Path) -> bool:
    """Whether it is of an auction that moves one set one way, or for all it shows could be."""
    if isinstance(path, Rounds):
        return path.directions is not None
    states = [state for state, _ in path]
    are_bare = all(x.memory is None and not x.label for x in states)
    are_feasible = all(all(map(ge, x.prices, x.market.reserve)) for x in states)
    return are_bare and are_feasible and all(map(moves_one_set, states, states[1:]))


def is_path(subject: object) -> bool:
    """Whether it is a tuple of rounds."""
    return isinstance(subject, tuple) and bool(subject) and hasattr(subject[0], "state")
