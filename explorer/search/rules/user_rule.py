"""A user's function as a rule, with a watch on what each call reads.

A call that saw only the profile would run the same way at every state that has it, so its answer
serves them all. Any road from the state to a price or a value passes one of the two traps below.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any, TypeAlias

from explorer.auction.demand import Items, Profile
from explorer.auction.families import Family, canonical
from explorer.auction.market import Economy, Market, Prices, in_unit
from explorer.auction.notation import show_prices, show_set
from explorer.auction.state import State, item_set, state_at
from explorer.auction.steps import Direction
from explorer.runtime.errors import ExplorerError, brief, log
from explorer.usercode import functions

if TYPE_CHECKING:
    from explorer.usercode.purity import PurityCheck

RuleFunction: TypeAlias = Callable[[State], Iterable[Iterable[int]]]
"""The sets that may move at a state, or none to end the auction."""


class Basis(Enum):
    """What an answer can rest on beyond the profile."""

    PRICES = "prices"
    VALUES = "values"
    WORTH = "worth"
    """Not the rule's reading but ours: that a set which nobody demands may still rise."""


class WatchedMarket(Market):
    """A market that notes any reading of more than its names, and so its size."""

    def __init__(self, market: Market, seen: set[Basis]) -> None:
        object.__setattr__(self, "_watched", (market, seen))

    def __getattribute__(self, name: str) -> Any:
        market, seen = object.__getattribute__(self, "_watched")
        if name not in ("bidders", "items", "unit", "__class__"):
            seen.add(Basis.VALUES)
        return getattr(market, name)  # even its class, so that it equals and copies as a Market


class WatchedState(State):
    """A state that notes in `seen` when its prices or its market's values are read."""

    _LITERAL_ITEMS = 8

    def __init__(
        self, market: Market, economy: Economy, p: Prices, profile: Profile, seen: set[Basis]
    ) -> None:
        vars(self).update(market=WatchedMarket(market, seen), _economy=economy, _at=p, _seen=seen)
        vars(self).update(demand=profile.demand, above_reserve=profile.raised)

    @property
    def _p(self) -> Prices:  # type: ignore[override]
        vars(self)["_seen"].add(Basis.PRICES)
        p: Prices = vars(self)["_at"]
        return p

    def __eq__(self, other: object) -> bool:
        """A rule's cache must not take the question of a rise for that of a fall."""
        asked = [vars(x).get("falling") for x in (self, other) if isinstance(x, State)]
        return super().__eq__(other) and {*asked} != {True, False}

    __hash__ = State.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return state_at, (self.market, self._economy, self._p)


@dataclass
class UserRule:
    """A rule of which nothing is assumed, unless the user has said that it is `trusted`."""

    choose: RuleFunction
    trusted: bool = False
    _warned: bool = field(default=False, compare=False, repr=False)
    _purity: "PurityCheck | None" = field(default=None, compare=False, repr=False)
    listing = max_items = None
    sound = False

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

    def sets_at(self, state: State, market: Market, who: Callable[[], str]) -> set[Items]:
        """The function's answer, if it is some sets of the market's items."""
        with functions.errors_reported(who):
            answer = self.choose(state)
            if not isinstance(answer, Iterable) or isinstance(answer, str):
                raise ExplorerError(f"{who()} returned {brief(answer)}, not a list of sets")
            try:
                sets = {item_set(market, S) for S in answer}
            except ExplorerError as error:
                raise ExplorerError(f"{who()} must return a list of sets: {error}") from None
        if not self._warned and isinstance(answer, Mapping):
            self._warned = True
            log.warning("Rule %s returns a dict: each key is followed, with no weight.", self.name)
        if self._purity:
            self._purity.count_call()
        return sets

    def ask(
        self, market: Market, economy: Economy, p: Prices, profile: Profile, direction: Direction
    ) -> tuple[Family, frozenset[Basis]]:
        """The function's answer, checked, and what it rests on beyond the profile."""
        seen: set[Basis] = set()
        state = WatchedState(market, economy, p, profile, seen)
        vars(state)["falling"] = direction is Direction.DOWN

        def who() -> str:
            return f"rule {self.name} at prices {show_prices(in_unit(market, p))}"

        with self.no_draws():
            sets = self.sets_at(state, market, who)
        demanded: Items = frozenset().union(*profile.demand)
        for S in sets:
            if direction is Direction.DOWN:
                if floor := S - profile.raised:
                    names = show_set(market, floor)
                    raise ExplorerError(f"{who()} lowers {names} below its reservation price")
            elif not S & demanded:
                # Some item of each set is still worth its price to someone, so every path ends.
                seen.add(Basis.WORTH)
                if all(row[i] < p[i] for i in S for row in economy.values):
                    names = show_set(market, S)
                    raise ExplorerError(
                        f"{who()} raises {names}, which is priced above every value"
                    )
        return canonical(sets), frozenset(seen)
