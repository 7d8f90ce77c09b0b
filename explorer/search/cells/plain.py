"""Closing the cells of a leg in plain Python: for few cells, and as the twin of `kernels.cells`."""

from collections.abc import Iterator, Sequence
from enum import Enum
from math import prod
from time import perf_counter
from typing import NamedTuple

from explorer.auction import enumeration
from explorer.auction.demand import Items, Profile
from explorer.auction.rules import Listing
from explorer.auction.steps import Direction
from explorer.search import kernels
from explorer.search.cells.bounds import Extent, Key, Leg, extent
from explorer.search.cells.sizes import points
from explorer.search.kernels.constants import EventKind
from explorer.search.native import Kernel
from explorer.search.rules.answers import Asker


class CellMode(Enum):
    """What is done with each cell, besides finding its successors."""

    CHECK = "check"
    KEEP = "check, and keep its arcs"
    COUNT = "count its points, and their arcs under the minimal rule"
    COUNT_ALL = "count its points, and their arcs under the paper's rule"

    @property
    def counts(self) -> bool:
        """Whether it is one of the last two."""
        return self in (CellMode.COUNT, CellMode.COUNT_ALL)

    @property
    def kernel(self) -> Kernel:
        """The kernel that does it."""
        return kernels.COUNT if self.counts else kernels.CELLS


class CellEvent(NamedTuple):
    """Something found at a cell that a proof must look at."""

    cell: int
    kind: EventKind
    items: Items = frozenset()


class PlainClosure:
    """The cells found so far, breadth first. The first `expanded` have had all their sets moved."""

    def __init__(self, leg: Leg, mode: CellMode, asker: Asker) -> None:
        self.leg = leg
        self._mode = mode
        self._asker = asker
        self._keys = [leg.first]
        self._numbers = {leg.first: 0}
        self.expanded = self.arcs = 0
        self.events: list[CellEvent] = []
        self.kept_arcs: list[tuple[int, int, Items]] = []
        self.totals = 0, 0, 0
        """The states and the arcs that were counted, and those arcs that are of minimal sets."""

    @property
    def found(self) -> int:
        """How many cells are known."""
        return len(self._keys)

    def key(self, cell: int) -> Key:
        """What a cell's price vectors share."""
        return self._keys[cell]

    def extent(self, cell: int) -> Extent:
        """The box around a cell."""
        return extent(self.leg.bounds(self._keys[cell]))

    def advance(self, limit: int) -> None:
        """Expand the next cells: at most `limit`, and for a moment."""
        end = self.expanded + min(limit, self.expanded + 1)
        deadline = perf_counter() + 0.002
        while self.expanded < min(end, self.found):
            self._expand(self.expanded)
            self.expanded += 1
            if perf_counter() > deadline:
                return

    def _expand(self, cell: int) -> None:
        leg = self.leg
        key = self._keys[cell]
        d = leg.bounds(key)
        direction, sets, _ = self._asker(extent(d)[0], key.profile)
        if self._mode.counts:
            size = points(d)
            whole_family = self._mode is CellMode.COUNT_ALL
            degree = _degree(key.profile, direction) if whole_family else len(sets)
            states, arcs, minimal = self.totals
            self.totals = states + size, arcs + size * degree, minimal + size * len(sets)
        elif overshot := enumeration.overshot(key.profile, key.moved, leg.direction):
            self.events.append(CellEvent(cell, EventKind.OVERSHOT, overshot))
        if direction is not leg.direction:
            self.events.append(CellEvent(cell, EventKind.TURN))
            return
        if not sets:
            self.events.append(CellEvent(cell, EventKind.END))
        for S in _in_the_kernels_order(sets, leg.auction.rule.listing):
            for successor in leg.successors(key, d, S):
                target = self._numbers.setdefault(successor, self.found)
                if target == self.found:
                    self._keys.append(successor)
                self.arcs += 1
                if self._mode is CellMode.KEEP:
                    self.kept_arcs.append((cell, target, S))


def _degree(profile: Profile, direction: Direction) -> int:
    """|ED(p)| or |ES(p)|. A set picks one of the family, or nothing, in each connected part."""
    top = enumeration.largest(profile, direction)
    parts = enumeration.connected_parts(top, direction, profile.demand)
    families = (enumeration.sets_within(part, profile, direction) for part in parts)
    return prod(1 + sum(1 for _ in sets) for sets in families) - 1


def _in_the_kernels_order(sets: Sequence[Items], listing: Listing | None) -> Iterator[Items]:
    """So that cells get the same numbers whichever twin finds them."""
    if listing is Listing.ALL and sets:
        top = max(sets, key=len)
        yield top
        for item in sorted(top):
            yield from _in_the_kernels_order([S for S in sets if item not in S], listing)
            sets = [S for S in sets if item in S]
    elif listing is Listing.MINIMAL:
        yield from sorted(sets, key=lambda S: [-i for i in sorted(S)])
    elif listing:
        yield from sorted(sets, key=lambda S: sum(1 << i for i in S))
    else:
        yield from sets
