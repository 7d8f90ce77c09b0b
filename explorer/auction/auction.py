"""An auction is a start, moves and a target."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from explorer.auction import enumeration, targets
from explorer.auction.amounts import Amount
from explorer.auction.extremes import MINIMUM, Extreme
from explorer.auction.market import Economy, Market, Prices, in_unit
from explorer.auction.notation import show_prices
from explorer.auction.path import Path, path_of, rounds_through
from explorer.auction.state import State, key_of, profile_of, state_anywhere
from explorer.auction.steps import Direction
from explorer.auction.targets import Target


@dataclass(frozen=True, kw_only=True)
class Auction(ABC):
    """All that decides a graph of states, and where its paths should end. Prices are in ticks.

    It is a `SetAuction`, in which a rule chooses a set, or a `FunctionAuction`.
    """

    market: Market
    economy: Economy
    start: Prices
    target: Target
    p_min: Prices
    goal: Prices
    """The prices of the `extreme`. These two owe nothing to the auction."""

    @abstractmethod
    def moves(self, state: State) -> list[State]:
        """The states that may come next, or none at an end. One may be listed twice."""

    def choices(self, state: State) -> list[State]:
        """The same, each once: moves to one state are one arc."""
        return merged(self.moves(state))

    @property
    def extreme(self) -> Extreme:
        """p^max if that is the target, and else p^min."""
        return self.target.extreme

    def meets_target(self, state: State) -> bool:
        """Whether a path may end there."""
        return targets.is_met(self.target, self.unlabelled(state), self.economy, self.goal)

    def state(self, p: Prices, memory: Hashable = None, label: str | None = None) -> State:
        """The prices as a user sees them."""
        return state_anywhere(self.market, self.economy, p, memory, label)

    def unlabelled(self, state: State) -> State:
        """A state as an auction or a target is given it, with no sign of how it was reached."""
        return state if state.label is None else self.state(*key_of(state))

    def amounts(self, p: Iterable[int]) -> tuple[Amount, ...]:
        """Ticks in the market's own unit."""
        return in_unit(self.market, p)

    def path(self, route: Iterable[State]) -> Path:
        """The rounds that pass through these states."""
        return path_of(rounds_through(route), self.name, of_sets=bool(self.rule_name))

    # The rest is how reports and figures speak of it.

    @property
    def shown_goal(self) -> str:
        """Such as (79, 46, 66)."""
        return show_prices(self.amounts(self.goal))

    @property
    @abstractmethod
    def name(self) -> str:
        """Such as ascending, or greedy."""

    @property
    @abstractmethod
    def chooser(self) -> Any:
        """The rule or the mechanism from which its moves come."""

    @property
    @abstractmethod
    def manner(self) -> str:
        """What else decides its moves, such as "rule ed, long steps". It may be empty."""

    @property
    def rule_name(self) -> str | None:
        """That of its rule, if it has one."""
        return None

    @property
    def step_name(self) -> str | None:
        """That of its step, likewise."""
        return None

    @property
    def increment(self) -> Amount | None:
        """What a bid adds to a price, where that is fixed."""
        return None

    @property
    def remembers(self) -> str:
        """What the memory of a state says."""
        return "what the auction remembers"

    @property
    def legs(self) -> tuple[Direction, ...]:
        """The directions that prices may take."""
        return tuple(Direction)

    @property
    def is_the_papers(self) -> bool:
        """Whether prices start at r, and one set rises in each round, whatever the target."""
        return False

    @property
    def has_authors(self) -> bool:
        """Whether its minimal sets would be DGS's, and its largest Sankaran's."""
        return self.legs == (Direction.UP,) and self.economy.extreme is MINIMUM

    @property
    def wrong_side(self) -> str | None:
        """Why no path can meet the target, if the start alone shows that."""
        return None

    def rank(self, p: Prices) -> tuple[int, int]:
        """No arc leads to a lower rank. Where prices may go anywhere, all ranks are the same."""
        return 0, 0

    def sets_to_show(self, state: State) -> tuple[State, Direction]:
        """The state with the families that explain its moves, and which way their sets move."""
        profile = profile_of(state)
        ways = (way for way in Direction if enumeration.largest(profile, way))
        return state, next(ways, Direction.UP)


def merged(moves: Iterable[State]) -> list[State]:
    """Each state once, with the labels of all the moves to it."""
    alike: dict[Hashable, list[State]] = {}
    for state in moves:
        alike.setdefault(key_of(state), []).append(state)
    return [_with_labels(states) if len(states) > 1 else states[0] for states in alike.values()]


def _with_labels(states: list[State]) -> State:
    first, labels = states[0], dict.fromkeys(state.label for state in states)
    return first.to(first.prices, first.memory, " or ".join(filter(None, labels)))
