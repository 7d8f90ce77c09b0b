"""A user's function as a rule: its answers are checked, and so is what it reads and keeps."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias

from explorer.auction import amounts, excess_tables
from explorer.auction.demand import NULL, Demand, Items, Profile
from explorer.auction.families import Family, canonical
from explorer.auction.market import Economy, Market, Prices, in_unit
from explorer.auction.notation import show_prices, show_set
from explorer.auction.quantities import Quantities
from explorer.auction.rules import Answer, Dependence, Rule
from explorer.auction.state import State, item_set
from explorer.auction.steps import Direction
from explorer.runtime.errors import ExplorerError, TooLarge, brief, log
from explorer.runtime.polling import poll
from explorer.search.rules.watching import Reads, WatchedMarket, WatchedState
from explorer.usercode import functions

if TYPE_CHECKING:
    from explorer.usercode.purity import PurityCheck

RuleFunction: TypeAlias = Callable[[State], Iterable[Iterable[int]]]
"""The sets that may move at a state, or none to end the auction."""

_WAY_ON = (
    "Read one set in place of a family: first_in_excess_demand or largest_in_excess_demand, or "
    "for a fall those in excess supply"
)


class _RuleState(WatchedState):
    """A rule is asked at every profile of a search, so it gets the families by quicker methods."""

    _LITERAL_ITEMS = excess_tables.MAX_ITEMS

    @property
    def overdemanded(self) -> Family:
        if self._by_matching:
            return super().overdemanded
        return excess_tables.overdemanded(*self._bids)

    @property
    def minimal_overdemanded(self) -> Family:
        if self._by_matching:
            return super().minimal_overdemanded
        return excess_tables.minimal_overdemanded(*self._bids)

    @property
    def excess_demand(self) -> Family:
        if self._by_matching:
            return super().excess_demand
        return excess_tables.excess_demand(*self._bids)

    @property
    def weakly_underdemanded(self) -> Family:
        if self._by_matching:
            return super().weakly_underdemanded
        return excess_tables.weakly_underdemanded(self.above_reserve, *self._bids)

    @property
    def excess_supply(self) -> Family:
        if self._by_matching:
            return super().excess_supply
        return excess_tables.excess_supply(self.above_reserve, *self._bids)

    @property
    def _item_count(self) -> int:
        return len(self._economy.reserve)

    @property
    def _bids(self) -> tuple[Demand, int, Quantities]:
        return self._bid_demand, self._item_count, self._economy.quantities


@dataclass
class UserRule:
    """A rule of which nothing is assumed, unless the user has said that it is `trusted`."""

    choose: RuleFunction
    trusted: bool = False
    alias: str = field(default="", compare=False, repr=False)
    _warned: bool = field(default=False, compare=False, repr=False)
    _purity: "PurityCheck | None" = field(default=None, compare=False, repr=False)
    listing = max_items = sound = None

    def __hash__(self) -> int:
        return hash(self.name)  # the function may be an object that has no hash

    @property
    def name(self) -> str:
        """How reports refer to it."""
        return functions.name_of(self.choose)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What a verdict takes on the user's word."""
        if not self.trusted:
            return ()
        return (f"rule {self.name} gives the same sets whenever it is asked (--trust-code)",)

    @contextmanager
    def kept_pure(self) -> Iterator[None]:
        """Refuse the rule if it keeps state or draws random numbers within the block."""
        if self.trusted or self._purity:
            yield
            return
        from explorer.usercode.purity import PurityCheck

        self._purity = PurityCheck(self.choose)
        try:
            yield
            self._purity.compare()
        finally:
            self._purity = None

    def require_unchanged(self) -> None:
        """Within `kept_pure`: refuse it now, before something that it did is stored."""
        if self._purity:
            self._purity.compare()

    def no_draws(self) -> AbstractContextManager[None]:
        """Within `kept_pure`: a block in which only the rule could draw random numbers."""
        return self._purity.no_draws() if self._purity else nullcontext()

    def sets_at(self, state: State, market: Market, who: Callable[[], str]) -> list[Items]:
        """The function's answer in its own order, if it is some sets of the market's items."""
        try:
            with functions.errors_reported(who):
                answer = self.choose(state)
                sets = _checked_sets(answer, market, who)
        except TooLarge as limit:
            place = functions.place_of(limit)
            raise TooLarge(f"rule {self.name} met a limit{place}: {limit}. {_WAY_ON}") from None
        if not self._warned and isinstance(answer, Mapping):
            self._warned = True
            log.warning("Rule %s returns a dict: each key is followed, with no weight.", self.name)
        if self._purity:
            self._purity.count_call()
        return sets

    def answer(
        self, market: Market, economy: Economy, p: Prices, profile: Profile, direction: Direction
    ) -> Answer:
        """The function's answer, checked, and what it depends on beyond the profile."""
        sets, depends_on = self.ask(market, economy, p, profile, direction)
        return Answer(direction, canonical(sets), depends_on)

    def ask(
        self, market: Market, economy: Economy, p: Prices, profile: Profile, direction: Direction
    ) -> tuple[list[Items], Dependence | None]:
        """The same, with the sets in the function's own order."""
        reads = Reads()
        state = _RuleState(WatchedMarket(market, reads), economy, p, profile, reads, direction)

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
        return sets, depends_on


def _checked_sets(answer: object, market: Market, who: Callable[[], str]) -> list[Items]:
    if not isinstance(answer, Iterable) or isinstance(answer, str):
        raise ExplorerError(f"{who()} returned {brief(answer)}, not a list of sets")
    if type(answer) in (list, tuple) and _are_plain(listed := [*answer], market):
        return list(dict.fromkeys(listed))
    sets: dict[Items, None] = {}
    for S in answer:  # a generator runs the user's code here
        poll()
        try:
            sets[item_set(market, S)] = None
        except ExplorerError as error:
            hint = ". To end the auction, return []" if isinstance(S, Set) and not S else ""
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


def kept_pure(rule: Rule) -> AbstractContextManager[None]:
    """A block in which a user's rule is refused if it keeps state or is random."""
    return rule.kept_pure() if isinstance(rule, UserRule) else nullcontext()


def many_calls(rule: Rule) -> AbstractContextManager[None]:
    """Within `kept_pure`: a block of a search, after which the rule's draws are looked for once."""
    purity = rule._purity if isinstance(rule, UserRule) else None
    return purity.many_calls() if purity else nullcontext()


def assumed_of(rule: Rule) -> tuple[str, ...]:
    """What a verdict on the rule takes on the user's word."""
    return rule.assumptions if isinstance(rule, UserRule) else ()
