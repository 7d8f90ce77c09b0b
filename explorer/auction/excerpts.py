"""Some sets of a family for people to read, with a bound on the work of finding them.

In a large market the search can run long between two sets. The bound counts steps and not seconds,
so the same question always gets the same answer.
"""

from itertools import islice
from typing import NamedTuple

from explorer.auction import choice, enumeration
from explorer.auction.demand import Items, Profile
from explorer.auction.enumeration import Largest
from explorer.auction.families import Family, canonical
from explorer.auction.steps import Direction

WORK_PER_SET = 8_000
_LEAST_SETS = 1000
"""However few sets are wanted, the search may work as for so many: about a second."""
_WORK_TO_START = 40
"""What a matching costs besides its `size`."""


class Excerpt(NamedTuple):
    """The first sets that were found."""

    sets: Family
    gave_up: bool = False
    """Whether the search ended early, so that there may be more."""


def excerpt(profile: Profile, direction: Direction, count: int, *, minimal: bool) -> Excerpt:
    """At most `count` sets of ED(p), or of ES(p), or of their minimal sets.

    It is empty only if the family is.
    """
    top = enumeration.matched(profile, direction)
    budget = _Budget(WORK_PER_SET * max(count, _LEAST_SETS))
    charged = _Charged(top, budget)
    if minimal:
        search = enumeration.minimal_sets(charged, profile.demand, profile.quantities)
    else:
        search = enumeration.all_sets(charged)
    found: list[Items] = []
    try:
        for S in islice(search, count):
            found.append(S)
    except _Spent:
        return Excerpt(canonical(found or [choice.minimal_set(top)]), gave_up=True)
    return Excerpt(canonical(found))


class _Spent(Exception):
    pass


class _Budget:
    def __init__(self, work: int) -> None:
        self._left = work

    def spend(self, work: int) -> None:
        self._left -= work
        if self._left < 0:
            raise _Spent


class _Charged:
    """A `Largest` that charges each step to a budget."""

    def __init__(self, top: Largest, budget: _Budget) -> None:
        self._top = top
        self._budget = budget
        self.items = top.items
        self.direction = top.direction
        self.has_excess_of_one = top.has_excess_of_one
        self.size = top.size

    def within(self, allowed: Items) -> "_Charged":
        self._budget.spend(self.size + _WORK_TO_START)
        return _Charged(self._top.within(allowed), self._budget)
