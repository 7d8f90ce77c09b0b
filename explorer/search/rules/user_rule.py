"""A user's function as a rule: its answers are checked, and so is what it reads and keeps."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, TypeAlias

from explorer.auction import amounts, excess_tables
from explorer.auction.arguments import item_set
from explorer.auction.demand import NULL, Items, Profile
from explorer.auction.families import Family, canonical
from explorer.auction.market import Economy, Market, Prices, in_unit
from explorer.auction.notation import show_prices, show_set
from explorer.auction.rules import Answer, Dependence, RecordedRule, Rule
from explorer.auction.state import Reads, State, watched_state
from explorer.auction.steps import Direction
from explorer.runtime.errors import ExplorerError, TooLarge, brief
from explorer.runtime.polling import poll
from explorer.search.rules.user_code import UserCode
from explorer.search.rules.watching import WatchedMarket
from explorer.usercode import functions

if TYPE_CHECKING:
    from explorer.usercode.purity import Variables

RuleFunction: TypeAlias = Callable[[State], Iterable[Iterable[int]]]
"""The sets that may move at a state, or none to end the auction."""

_WAY_ON = (
    "Read one set in place of a family: first_in_excess_demand or largest_in_excess_demand, or "
    "for a fall those in excess supply"
)


_NO_DICT = ". A rule gives no steps or weights, and the auction says which way its sets move"
_FEW_SETS = 1 << 10
_RECORDED = 1 << 20
"""A result holds a rule's answers while their sets and demand sets number at most so many."""


@dataclass(eq=False)
class UserRule(UserCode):
    """A user's function from a state to the sets that may move there."""

    NOUN, ANSWER = "rule", "sets"
    REMEDY = "A rule may not be random or keep state: make it return every set that it might choose"

    alias: str = field(default="", compare=False, repr=False)
    _recording: "Recording | None" = field(default=None, compare=False, repr=False)
    _as_it_was: "Variables | None" = field(default=None, compare=False, repr=False)
    """For the rule of a result: the values that it could reach when the search ended."""
    listing = max_items = sound = None

    @contextmanager
    def kept_pure(self) -> Iterator[None]:
        if self._as_it_was and self._as_it_was.change():
            raise ExplorerError(
                f"this result has not kept its graph, and a variable of rule {self.name} has "
                "changed since: search again, and use the result at once"
            )
        with super().kept_pure():
            yield

    def sets_at(self, state: State, market: Market, who: Callable[[], str]) -> list[Items]:
        """The function's answer in its own order, if it is some sets of the market's items."""
        try:
            with functions.errors_reported(who):
                sets = _checked_sets(self.function(state), market, who)
        except TooLarge as limit:
            place = functions.place_of(limit)
            raise TooLarge(f"rule {self.name} met a limit{place}: {limit}. {_WAY_ON}") from None
        if self._purity:
            self._purity.count_call()
        return sets

    def answer(
        self, market: Market, economy: Economy, p: Prices, profile: Profile, direction: Direction
    ) -> Answer:
        """The function's answer, checked, and what it depends on beyond the profile."""
        reads = Reads()
        state = state_for_a_rule(
            WatchedMarket(market, reads), economy, p, profile, reads, direction
        )

        def who() -> str:
            return f"rule {self.name} at prices {show_prices(in_unit(market, p))}"

        with self.no_draws():
            sets = self.sets_at(state, market, who)
        demanded: Items = frozenset().union(*profile.demand)
        depends_on = None
        for S in sets:
            if direction is Direction.DOWN:
                if floor := S - profile.raised:
                    names = show_set(market, floor)
                    raise ExplorerError(f"{who()} lowers {names} below its reservation price")
            elif S.isdisjoint(demanded):
                # Some item of each set is still worth its price to someone, so every path ends.
                depends_on = Dependence.WORTH
                if all(row[i] < p[i] for i in S for row in economy.values):
                    names = show_set(market, S)
                    raise ExplorerError(
                        f"{who()} raises {names}, which is priced above every value"
                    )
        if reads.prices:
            depends_on = Dependence.PRICES
        elif reads.values:
            depends_on = Dependence.VALUES
        answer = Answer(direction, canonical(sets), depends_on)
        self.note(p, profile, answer, len(sets))
        return answer

    def unchecked_sets(self, function: RuleFunction, state: State) -> Family | None:
        """What its resolved function gives, unless that is an error or many sets."""
        with self.no_draws():
            try:
                given = function(state)
                sets = tuple(map(frozenset, islice(given, _FEW_SETS)))
            except (Exception, SystemExit):
                return None
        if self._purity:
            self._purity.count_call()
        return sets if len(sets) < _FEW_SETS and not isinstance(given, (dict, str)) else None

    def note(self, p: Prices, profile: Profile, answer: Answer, size: int) -> None:
        """Take it that `answer` would give this at p, with so many sets."""
        if self._recording:
            self._recording.add(p, profile, answer, size)


state_for_a_rule = partial(watched_state, literal_items=excess_tables.MAX_ITEMS)
"""A rule checks no theorem, and is asked often, so its families come by matching."""


class Recording:
    """The answers that a rule gives in a block. A result finds its graph again from these."""

    def __init__(self, rule: Rule) -> None:
        self._rule = rule
        self._answers: dict[Profile | Prices, Answer] = {}
        self._distinct: dict[Answer, Answer] = {}
        self._size = 0

    def __enter__(self) -> "Recording":
        if isinstance(self._rule, UserRule):
            self._rule._recording = self
        return self

    def __exit__(self, *_: object) -> None:
        if isinstance(self._rule, UserRule):
            self._rule._recording = None

    def add(self, p: Prices, profile: Profile, answer: Answer, size: int) -> None:
        """Keep one more of so many sets, if there is room."""
        if self._size > _RECORDED:
            return
        if answer.depends_on:  # there is one for each state, and most are alike
            self._answers[p] = self._distinct.setdefault(answer, answer)
            self._size += 1 + (size if self._answers[p] is answer else 0)
        else:
            self._answers[profile] = answer
            self._size += len(profile.demand) + size

    def settled(self, *, saw_all: bool = True) -> Rule:
        """A rule that answers as this one did, whatever the user's program does next.

        Where some answers are missing, it is the function, which is refused once it has changed.
        """
        rule = self._rule
        if not isinstance(rule, UserRule):
            return rule
        if saw_all and self._size <= _RECORDED:
            return RecordedRule(rule.name, self._answers, rule.alias)
        from explorer.usercode.purity import Variables

        as_it_was = None if rule.trusted else Variables(functions.resolved(rule.function))
        return UserRule(rule.function, rule.trusted, rule.alias, _as_it_was=as_it_was)


def _checked_sets(answer: object, market: Market, who: Callable[[], str]) -> list[Items]:
    if not isinstance(answer, Iterable) or isinstance(answer, str):
        raise ExplorerError(f"{who()} returned {brief(answer)}, not a list of sets")
    if isinstance(answer, Mapping):
        raise ExplorerError(f"{who()} returned a dict, not a list of sets{_NO_DICT}")
    if type(answer) in (list, tuple) and _are_plain(listed := [*answer], market):
        return list(dict.fromkeys(listed))
    sets: dict[Items, None] = {}
    for S in answer:  # a generator runs the user's code here
        poll()
        try:
            sets[item_set(market, S)] = None
        except ExplorerError as error:
            if isinstance(S, State):
                raise ExplorerError(
                    f"{who()} gave a state, not a set: give it as --auction"
                ) from None
            hint = ". To end the auction, return []" if isinstance(S, Set) and not S else ""
            if isinstance(S, Mapping):
                hint = _NO_DICT
            if isinstance(S, Set) and NULL in S:
                hint = f". {NULL} is the null item, explorer.NULL, which has no price: leave it out"
            raise ExplorerError(f"{who()} must return a list of sets: {error}{hint}") from None
    return list(sets)


def _are_plain(sets: list[Any], market: Market) -> bool:
    """Whether all are just as a state gives them. To ask that of all at once is much quicker."""
    if {*map(type, sets)} != {frozenset} or not all(sets):
        return False
    items = [*chain(*sets)]
    return amounts.are_integers(items) and min(items) >= 0 and max(items) < len(market.items)
