"""The bounded table from profile to sets, which every engine fills from the rule."""

import math
import threading
from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple, TypeAlias, cast

from explorer.auction.demand import Items, Profile
from explorer.auction.families import Family
from explorer.auction.market import Prices
from explorer.auction.notation import show_prices
from explorer.auction.rules import Answer, Dependence
from explorer.auction.set_auction import SetAuction
from explorer.auction.state import Reads, State, repriced
from explorer.auction.steps import Direction, Step, has_long_step
from explorer.runtime.errors import ImpureRule
from explorer.runtime.limits import Limits
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Cause, Stopped
from explorer.search.rules.user_code import REPEATED
from explorer.search.rules.user_rule import RuleFunction, UserRule, state_for_a_rule
from explorer.usercode.functions import resolved

MAX_SETS = 1 << 22
"""A state with more arcs than this ends the run."""
MAX_PLAIN_SETS = 500
"""A state with more sets than this is left to a kernel, if there can be one."""
_CACHED_SETS = 1 << 18
_BATCH = 256
"""The limits are looked at after each so many sets."""


class ListedAnswer(NamedTuple):
    """An answer with all of its sets."""

    direction: Direction
    sets: tuple[Items, ...]
    depends_on: Dependence | None


Asker: TypeAlias = Callable[[Iterable[int], Profile], ListedAnswer]
"""From net prices and their profile to the rule's answer."""


class TooManySets(Exception):
    """A built-in rule has more sets here than plain Python was to list."""


class _ByState(NamedTuple):
    """A profile at which a user's rule reads prices or values, and so is asked at each state.

    Nothing is left to watch there, and an answer that it gave before needs no second check.
    """

    function: RuleFunction
    state: State
    checked: dict[Family | None, ListedAnswer]
    """By the sets as the rule gave them."""


class Answers:
    """One run's questions to its rule. Threads take turns, since a user's code may need that."""

    def __init__(self, auction: SetAuction, limits: Limits) -> None:
        self._auction = auction
        self._own_rule = auction.rule if isinstance(auction.rule, UserRule) else None
        self._limits = limits
        timed = limits.is_timed and bool(self._own_rule)
        self._polling = Polling(limits.poll_with_memory, timed=timed)
        self._lock = threading.Lock()
        self._table: dict[Profile, ListedAnswer | _ByState] = {}
        self._size = self._asked = 0
        self._first: list[tuple[Prices, ListedAnswer]] = []
        self.most_sets = math.inf
        """Past this, a family that the kernels could list raises `TooManySets`."""

    def at(self, p: Prices, profile: Profile) -> ListedAnswer:
        """What may happen at a state."""
        with self._lock:
            known = self._table.get(profile)
            if isinstance(known, ListedAnswer):
                return known
            with self._polling:
                if known:
                    return self._at_state(p, profile, known)
                listed = self._list(p, profile)
                if self._own_rule and self._is_spot_checked(p, listed):
                    self._ask_again(p, listed)
            if not listed.depends_on:
                self._keep(profile, listed, len(listed.sets))
            elif self._own_rule and listed.depends_on is not Dependence.WORTH:
                market, economy = self._auction.market, self._auction.economy
                state = state_for_a_rule(market, economy, p, profile, Reads(), listed.direction)
                self._keep(profile, _ByState(resolved(self._own_rule.function), state, {}), 0)
            return listed

    def recheck(self) -> None:
        """Ask the first questions once more, now that the rule has seen all the others."""
        with self._polling:
            for p, listed in self._first:
                self._ask_again(p, listed)

    def _keep(self, profile: Profile, entry: ListedAnswer | _ByState, sets: int) -> None:
        if self._size > _CACHED_SETS:
            self._table = {}
            self._size = 0
        self._table[profile] = entry
        self._size += sets + len(profile.demand)

    def _at_state(self, p: Prices, profile: Profile, known: _ByState) -> ListedAnswer:
        """An answer that is new, or an error, is asked for again, and then checked in full."""
        rule = self._own_rule
        assert rule
        given = rule.unchecked_sets(known.function, repriced(known.state, p))
        if listed := known.checked.get(given):
            rule.note(p, profile, cast(Answer, listed), len(listed.sets))
        else:
            listed = self._list(p, profile)
            # Whether a set that nobody demands may rise is for the prices to say.
            unwanted = any(map(frozenset().union(*profile.demand).isdisjoint, listed.sets))
            if given is not None:
                self._require_same(p, listed, given)
            if given is not None and not unwanted:
                known.checked[given] = listed
                self._keep(profile, known, len(given))
        if self._is_spot_checked(p, listed):
            again = rule.unchecked_sets(known.function, repriced(known.state, p))
            if again is None:
                self._ask_again(p, listed)
            else:
                self._require_same(p, listed, again)
        return listed

    def _list(self, p: Prices, profile: Profile) -> ListedAnswer:
        direction, offered, depends_on = self._auction.answer(p, profile)
        sets: list[Items] = []
        rest = iter(offered)
        while len(some := [*islice(rest, _BATCH)]) == _BATCH:
            sets += some
            if len(sets) > MAX_SETS:
                raise Stopped(Cause.SETS, MAX_SETS)
            if len(sets) > self.most_sets and self._auction.rule.listing:
                raise TooManySets
            self._limits.poll()
            self._limits.reserve(len(sets) * 100 * len(p))
        sets += some
        if direction is Direction.UP and not self._auction.rule.listing:
            self._require_steps(p, profile, sets)
        return ListedAnswer(direction, tuple(sets), depends_on)

    def _require_steps(self, p: Prices, profile: Profile, sets: list[Items]) -> None:
        """The kernels take it that every set has one."""
        for S in sets if self._auction.step is Step.LONG else ():
            if not has_long_step(S, profile.demand, profile.quantities):
                self._auction.change(p, profile, S, Direction.UP)  # it says why there is none

    def _is_spot_checked(self, p: Prices, listed: ListedAnswer) -> bool:
        """A second answer proves nothing, but it can show up a rule that reads a clock or file."""
        self._asked += 1
        if self._asked <= REPEATED:
            self._first.append((p, listed))
        return self._asked <= REPEATED or self._asked % REPEATED == 0

    def _ask_again(self, p: Prices, listed: ListedAnswer) -> None:
        self._require_same(p, listed, self._auction.answer(p, self._auction.profile(p)).sets)

    def _require_same(self, p: Prices, listed: ListedAnswer, sets: Iterable[Items]) -> None:
        auction = self._auction
        if set(sets) != set(listed.sets):
            raise ImpureRule(
                f"rule {auction.rule.name} gave other sets when asked again at "
                f"{show_prices(auction.amounts(p))}, so it is random or keeps state: make it "
                "return every set that it might choose"
            )
