"""Algorithm 3 and its relatives: in each round a rule chooses one set, which moves one way."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from itertools import islice

from explorer.auction import enumeration
from explorer.auction.auction import Auction
from explorer.auction.demand import Items, Profile, profile_at
from explorer.auction.excerpts import Excerpt, excerpt
from explorer.auction.families import canonical
from explorer.auction.market import Economy, Market, Prices
from explorer.auction.notation import show_prices, show_set
from explorer.auction.quantities import ONES
from explorer.auction.rules import Answer, BuiltInRule, Listing, Rule, rule_name
from explorer.auction.state import State, long_move, profile_of, state_at, ticks_of
from explorer.auction.steps import Direction, Directions, Step, move_by
from explorer.runtime.errors import ExplorerError, TooLarge


def require_an_end(rule: Rule, directions: Directions) -> None:
    """Refuse a rule that is known to be able to turn a two-way auction back."""
    if rule.sound is False and directions.is_two_way:
        raise ExplorerError(
            f"the rule {rule.name} is unsound, so the {directions} auction could turn back and "
            "never end: use it with --auction ascending or descending"
        )


def usual_start(economy: Economy, directions: Directions) -> Prices:
    """A rise starts at r, and a fall at each item's top value if that is higher."""
    if directions.legs[0] is Direction.UP:
        return economy.reserve
    return tuple(map(max, zip(economy.reserve, *economy.values, strict=True)))


@dataclass(frozen=True, kw_only=True)
class SetAuction(Auction):
    """An auction whose states are prices alone. The sweep and the cell search take only these.

    Its economy leads `towards` its extreme, so no search needs to know which that is.
    """

    directions: Directions
    rule: Rule
    step: Step

    def __post_init__(self) -> None:
        if (most := self.rule.max_items) and len(self.start) > most:
            raise TooLarge(
                f"the rule {self.rule.name} tries every subset, so it serves at most {most} "
                f"items, not {len(self.start)}"
            )
        require_an_end(self.rule, self.directions)

    def moves(self, state: State) -> list[State]:
        profile = self.profile(p := ticks_of(state))
        return [self.state(self.successor(p, S, profile)) for S in self.answer(p, profile).sets]

    @property
    def name(self) -> str:
        return str(self.directions)

    @property
    def chooser(self) -> Rule:
        return self.rule

    @property
    def manner(self) -> str:
        return f"rule {rule_name(self.rule)}, {self.step} steps"

    @property
    def rule_name(self) -> str:
        return self.rule.name

    @property
    def step_name(self) -> str:
        return self.step.value

    @property
    def is_the_papers(self) -> bool:
        return self.directions is Directions.ASCENDING and self.start == self.economy.reserve

    def past_target(self, p: Prices) -> list[int]:
        """The items whose prices lie beyond the goal, in the direction of the first leg."""
        pairs = enumerate(zip(p, self.goal, strict=True))
        return [i for i, (price, goal) in pairs if self.legs[0] * (price - goal) > 0]

    def first_past_target(self, route: Iterable[State], names: Market) -> tuple[int, str] | None:
        """The round after which a one-way auction cannot reach its goal, and what it does."""
        if self.directions.is_two_way or self.wrong_side or not self.target.is_a_point:
            return None
        side = "above" if self.legs[0] is Direction.UP else "below"
        for k, state in enumerate(route):
            if past := self.past_target(ticks_of(state)):
                return k, f"it takes {show_set(names, past)} {side} {self.extreme}"
        return None

    @property
    def wrong_side(self) -> str | None:
        """Why no path of a one-way auction can reach its goal, if the start shows that."""
        direction, past = self.legs[0], self.past_target(self.start)
        if self.directions.is_two_way or not past or not self.target.is_a_point:
            return None
        side, only = ("above", "rise") if direction is Direction.UP else ("below", "fall")
        return (
            f"the start is {side} {self.extreme} = {self.shown_goal} in "
            f"{show_set(self.market, past)}, and prices only {only}"
        )

    @property
    def distance(self) -> int:
        """The furthest that a price must move. No path to the goal has fewer unit steps."""
        pairs = zip(self.start, self.goal, strict=True)
        return max(direction * (t - s) for s, t in pairs for direction in self.legs)

    @property
    def legs(self) -> tuple[Direction, ...]:
        """The direction of each leg."""
        return self.directions.legs

    def under(self, rule: Rule | None = None, step: Step | None = None) -> "SetAuction":
        """The same auction with another rule or step."""
        rule, step = rule or self.rule, step or self.step
        if rule is self.rule and step is self.step:  # a campaign asks thousands of times a second
            return self
        return replace(self, rule=rule, step=step)

    def starting(self, directions: Directions, start: Prices | None = None) -> "SetAuction":
        """The same auction in other directions, by default from their usual start."""
        start = start or usual_start(self.economy, directions)
        return replace(self, directions=directions, start=start)

    def state(self, p: Prices, memory: Hashable = None, label: str | None = None) -> State:
        """Its prices are never below the reserve, and it has no memory and no labels."""
        return state_at(self.market, self.economy, p)

    def profile(self, p: Prices) -> Profile:
        """The demand sets and I⁺(p)."""
        return profile_at(self.economy, p)

    def direction(self, profile: Profile) -> Direction:
        """The first leg's way while it has a set in ED(p) or ES(p), and else the last leg's."""
        first, last = self.legs[0], self.legs[-1]
        return first if first is last or enumeration.largest(profile, first) else last

    def sets_to_show(self, state: State) -> tuple[State, Direction]:
        return state, self.direction(profile_of(state))

    def turned_back(self, p: Prices) -> ExplorerError:
        """The refusal of a state of the second leg at which the first would start again."""
        first, second = map(self.extreme.excess, self.legs)
        return ExplorerError(
            f"rule {self.rule.name} makes the {self.directions} auction turn back at "
            f"{show_prices(self.amounts(p))}, where a set is in {first} again, so it may "
            f"loop: {self.legs[-1].verb} only sets in {second}"
        )

    def rank(self, p: Prices) -> tuple[int, int]:
        """The leg and the level of a state. Every arc leads to a higher rank."""
        direction = self.direction(self.profile(p))
        return self.legs.index(direction), direction * sum(self.economy.net(p))

    def answer(self, p: Prices, profile: Profile) -> Answer:
        """Step 3 of Algorithm 3."""
        return self.rule.answer(self.market, self.economy, p, profile, self.direction(profile))

    def allows(self, p: Prices, profile: Profile, S: Items) -> bool:
        """Whether S is in that answer, which may have too many sets to look through."""
        if isinstance(self.rule, BuiltInRule):
            return self.rule.allows(S, profile, self.direction(profile))
        return S in self.answer(p, profile).sets

    def some_sets(self, p: Prices, profile: Profile, count: int) -> Excerpt:
        """At most so many sets of that answer. There is one if the answer has any."""
        if (listing := self.rule.listing) in (Listing.ALL, Listing.MINIMAL):
            minimal = listing is Listing.MINIMAL
            return excerpt(profile, self.direction(profile), count, minimal=minimal)
        return Excerpt(canonical(islice(self.answer(p, profile).sets, count)))

    def change(self, p: Prices, profile: Profile, S: Items, direction: Direction) -> int:
        """The ticks that one step adds to the prices of S."""
        if self.step is Step.UNIT:
            return direction.value
        return direction * long_move(self.market, self.economy, p, S, profile.demand, direction)

    def ticks_to_gain(self, p: Prices, profile: Profile, S: Items, direction: Direction) -> int:
        """How far S moves until some bid gains an item. A long step may pass bids that cancel."""
        uncounted = self.economy._replace(quantities=ONES)
        return long_move(self.market, uncounted, p, S, profile.demand, direction)

    def successor(self, p: Prices, S: Items, profile: Profile | None = None) -> Prices:
        """Step 4 of Algorithm 3. The profile at p is found unless it is given."""
        profile = profile or self.profile(p)
        direction = self.direction(profile)
        q = move_by(p, S, self.change(p, profile, S, direction))
        if direction is not self.legs[0] and self.direction(self.profile(q)) is not direction:
            raise self.turned_back(q)
        return q
