"""An auction as one value, and Algorithm 3."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from enum import Enum
from itertools import islice
from typing import NamedTuple, TypeAlias

from explorer.auction import enumeration, equilibrium, families
from explorer.auction.amounts import Amount
from explorer.auction.demand import Items, Profile, profile_at
from explorer.auction.market import Economy, Market, Prices, in_unit
from explorer.auction.notation import show_prices, show_set
from explorer.auction.rules import ED, Rule
from explorer.auction.state import State, long_move, state_at
from explorer.auction.steps import Direction, Step, move_by, moved_between
from explorer.runtime.errors import ExplorerError, TooLarge
from explorer.search.rules.user_rule import Basis, UserRule

MAX_ROUNDS = 10_000
AnyRule: TypeAlias = Rule | UserRule


def kept_pure(rule: AnyRule) -> AbstractContextManager[None]:
    """A block in which a user's rule is refused if it keeps state or is random."""
    return rule.kept_pure() if isinstance(rule, UserRule) else nullcontext()


def assumed_of(rule: AnyRule) -> tuple[str, ...]:
    """What a verdict on the rule takes on the user's word."""
    return rule.assumptions if isinstance(rule, UserRule) else ()


class Directions(Enum):
    """The directions that prices take, one after the other. Each stretch is a *leg*."""

    ASCENDING = (Direction.UP,)
    DESCENDING = (Direction.DOWN,)
    DOWN_UP = (Direction.DOWN, Direction.UP)
    UP_DOWN = (Direction.UP, Direction.DOWN)

    def __str__(self) -> str:
        return self.name.lower().replace("_", "-")


NAMED_DIRECTIONS = {str(directions): directions for directions in Directions}


class Answer(NamedTuple):
    """What may happen at a state."""

    direction: Direction
    sets: Iterable[Items]
    basis: frozenset[Basis] = frozenset()
    """If this is empty, the same may happen at every state with this profile."""


class Round(NamedTuple):
    """One iteration of Algorithm 3: a state, and the set moved there (none at the end)."""

    state: State
    items: Items


Path: TypeAlias = tuple[Round, ...]


class Rounds(tuple[Round, ...]):
    """A path that knows which auction it is of."""

    directions: Directions | None = None

    def _repr_html_(self) -> str:
        from explorer.reports import market_tables

        return market_tables.of_path(self).html()


def direction_of(before: State, after: State) -> Direction:
    """Which way the prices of a round moved."""
    return Direction.UP if after.prices > before.prices else Direction.DOWN


@dataclass(frozen=True)
class Auction:
    """All that decides a price graph, and where its paths should end. Prices are in ticks."""

    market: Market
    economy: Economy
    start: Prices
    directions: Directions
    rule: AnyRule
    step: Step
    target: Prices
    """p^min, which owes nothing to the auction."""

    def __post_init__(self) -> None:
        if (most := self.rule.max_items) and len(self.start) > most:
            raise TooLarge(
                f"the rule {self.rule.name} tries every subset, so it serves at most {most} "
                f"items, not {len(self.start)}"
            )
        if len(self.legs) > 1 and isinstance(self.rule, Rule) and not self.rule.sound:
            raise ExplorerError(
                f"the rule {self.rule.name} is unsound, so the {self.directions} auction could turn "
                "back and never end: use it with --auction ascending or descending"
            )

    @classmethod
    def of(
        cls,
        market: Market,
        rule: AnyRule = ED,
        step: Step = Step.LONG,
        directions: Directions = Directions.ASCENDING,
        start: Prices | None = None,
    ) -> "Auction":
        """By default a rise starts at r, and a fall at each item's top value if that is higher."""
        economy = Economy.of(market)
        if start is None:
            tops = tuple(map(max, zip(economy.reserve, *economy.values, strict=True)))
            start = economy.reserve if directions.value[0] is Direction.UP else tops
        target, _ = equilibrium.minimum_equilibrium(economy)
        return cls(market, economy, start, directions, rule, step, target)

    @property
    def is_the_papers(self) -> bool:
        """Whether prices start at r and only rise."""
        return self.directions is Directions.ASCENDING and self.start == self.economy.reserve

    @property
    def wrong_side(self) -> str | None:
        """Why no path of a one-way auction can end at p^min, if the start alone shows that."""
        direction, pairs = self.legs[0], enumerate(zip(self.start, self.target, strict=True))
        if len(self.legs) > 1 or not (
            past := [i for i, (s, t) in pairs if direction * (s - t) > 0]
        ):
            return None
        side, only = ("above", "rise") if direction is Direction.UP else ("below", "fall")
        return (
            f"the start is {side} p^min = {show_prices(self.amounts(self.target))} in "
            f"{show_set(self.market, past)}, and prices only {only}"
        )

    @property
    def legs(self) -> tuple[Direction, ...]:
        """The direction of each leg."""
        return tuple(self.directions.value)

    def under(self, rule: AnyRule | None = None, step: Step | None = None) -> "Auction":
        """The same auction with another rule or step."""
        return replace(self, rule=rule or self.rule, step=step or self.step)

    def amounts(self, p: Iterable[int]) -> tuple[Amount, ...]:
        """Ticks in the market's own unit."""
        return in_unit(self.market, p)

    def state(self, p: Prices) -> State:
        """The prices as a user sees them."""
        return state_at(self.market, self.economy, p)

    def profile(self, p: Prices) -> Profile:
        """The demand sets and I⁺(p)."""
        return profile_at(self.economy, p)

    def direction(self, profile: Profile) -> Direction:
        """The first leg's way while it has a set in ED(p) or ES(p), and else the last leg's."""
        first, last = self.legs[0], self.legs[-1]
        return first if first is last or enumeration.largest(profile, first) else last

    def turned_back(self, p: Prices) -> ExplorerError:
        """The refusal of a state of the second leg at which the first would start again."""
        first, second = ("demand", "supply")[:: self.legs[0]]
        return ExplorerError(
            f"rule {self.rule.name} makes the {self.directions} auction turn back at "
            f"{show_prices(self.amounts(p))}, where a set is in excess {first} again, so it may "
            f"loop: {self.legs[-1].verb} only sets in excess {second}"
        )

    def rank(self, p: Prices) -> tuple[int, int]:
        """The leg and the level of a state. Every arc leads to a higher rank."""
        direction = self.direction(self.profile(p))
        return self.legs.index(direction), direction * sum(self.economy.net(p))

    def answer(self, p: Prices, profile: Profile) -> Answer:
        """Step 3 of Algorithm 3."""
        direction = self.direction(profile)
        if isinstance(self.rule, Rule):
            return Answer(direction, self.rule.sets(profile, direction))
        return Answer(direction, *self.rule.ask(self.market, self.economy, p, profile, direction))

    def change(self, p: Prices, profile: Profile, S: Items, direction: Direction) -> int:
        """The ticks that one step adds to the prices of S."""
        if self.step is Step.UNIT:
            return direction.value
        return direction * long_move(self.market, self.economy, p, S, profile.demand, direction)

    def successor(self, p: Prices, S: Items) -> Prices:
        """Step 4 of Algorithm 3."""
        profile = self.profile(p)
        q = move_by(p, S, self.change(p, profile, S, direction := self.direction(profile)))
        if direction is not self.legs[0] and self.direction(self.profile(q)) is not direction:
            raise self.turned_back(q)
        return q

    def run(self, p: Prices) -> Iterator[Prices]:
        """Algorithm 3 from p, choosing the least of the first sets that the rule lists."""
        yield p
        while sets := families.canonical(islice(self.answer(p, self.profile(p)).sets, 100)):
            yield (p := self.successor(p, sets[0]))

    def run_to_end(self, p: Prices) -> list[Prices]:
        """The whole of `run`, if it is of a length to show."""
        if len(route := [*islice(self.run(p), MAX_ROUNDS + 1)]) > MAX_ROUNDS:
            name = self.rule.name
            raise TooLarge(f"rule {name} takes over {MAX_ROUNDS:,} {self.step} steps from here")
        return route

    def path(self, route: list[Prices]) -> Path:
        """The rounds that pass through these prices."""
        path = Rounds(
            Round(self.state(p), moved_between(p, q))
            for p, q in zip(route, [*route[1:], route[-1]], strict=True)
        )
        path.directions = self.directions
        return path
