"""The bounded table from profile to sets, which every engine fills from the rule."""

import math
import threading
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple, TypeAlias

from explorer.auction.demand import Items, Profile
from explorer.auction.market import Prices
from explorer.auction.notation import show_prices
from explorer.auction.rules import Dependence
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction
from explorer.runtime.errors import ImpureRule
from explorer.runtime.limits import Limits
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Cause, Stopped
from explorer.search.rules.user_code import REPEATED
from explorer.search.rules.user_rule import UserRule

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
    sets: list[Items]
    depends_on: Dependence | None


Asker: TypeAlias = Callable[[Prices, Profile], ListedAnswer]
"""From net prices and their profile to the rule's answer."""


class TooManySets(Exception):
    """A built-in rule has more sets here than plain Python was to list."""


class Answers:
    """One run's questions to its rule. Threads take turns, since a user's code may need that."""

    def __init__(self, auction: SetAuction, limits: Limits) -> None:
        self._auction = auction
        self._limits = limits
        self._lock = threading.Lock()
        self._table: dict[Profile, ListedAnswer] = {}
        self._size = self._asked = 0
        self._first: list[tuple[Prices, ListedAnswer]] = []
        self.most_sets = math.inf
        """Past this, a family that the kernels could list raises `TooManySets`."""

    def at(self, p: Prices, profile: Profile) -> ListedAnswer:
        """What may happen at a state."""
        with self._lock:
            if known := self._table.get(profile):
                return known
            with self._polling():
                listed = self._list(p, profile)
                if isinstance(self._auction.rule, UserRule):
                    self._spot_check(p, listed)
            if not listed.depends_on:
                if self._size > _CACHED_SETS:
                    self._table = {}
                    self._size = 0
                self._table[profile] = listed
                self._size += len(listed.sets) + len(profile.demand)
            return listed

    def recheck(self) -> None:
        """Ask the first questions once more, now that the rule has seen all the others."""
        with self._polling():
            for p, listed in self._first:
                self._ask_again(p, listed)

    def _polling(self) -> Polling:
        timed = self._limits.is_timed and isinstance(self._auction.rule, UserRule)
        return Polling(self._limits.poll_with_memory, timed=timed)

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
        return ListedAnswer(direction, sets, depends_on)

    def _spot_check(self, p: Prices, listed: ListedAnswer) -> None:
        """A second answer proves nothing, but it can show up a rule that reads a clock or file."""
        self._asked += 1
        if self._asked <= REPEATED:
            self._first.append((p, listed))
        if self._asked <= REPEATED or self._asked % REPEATED == 0:
            self._ask_again(p, listed)

    def _ask_again(self, p: Prices, listed: ListedAnswer) -> None:
        auction = self._auction
        if list(auction.answer(p, auction.profile(p)).sets) != listed.sets:
            raise ImpureRule(
                f"rule {auction.rule.name} gave other sets when asked again at "
                f"{show_prices(auction.amounts(p))}, so it is random or keeps state: make it "
                "return every set that it might choose"
            )
