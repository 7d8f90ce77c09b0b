"""The cells of a market with two items, for drawing them.

A one-way auction gets those that unit steps reach, which needs no search: a rise from s reaches the
p ≥ s where no set of the items that have moved is weakly underdemanded, and a fall the p ≤ s where
none is overdemanded. So this serves a start on the wrong side too. A two-way auction could start
in any cell, and gets them all.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from explorer.auction import enumeration
from explorer.auction.demand import NULL, Profile
from explorer.auction.families import Family, canonical, subsets
from explorer.auction.market import Prices
from explorer.auction.rules import ED
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction, moved_between

_Bounds: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]
_Cut: TypeAlias = Sequence[tuple[int, int, int]]
"""Conditions: which of p_1, p_2 and p_1 − p_2 is below (-1), at (0) or above (1) which number."""


class Region(NamedTuple):
    """A cell, as bounds on p_1, p_2 and p_1 − p_2, in ticks."""

    low: tuple[int, ...]
    high: tuple[int, ...]
    direction: Direction
    sets: Family
    """ED(p), or where prices fall ES(p)."""

    @property
    def corner(self) -> Prices:
        """Its least price vector."""
        return _least((self.low, self.high))


def regions(auction: SetAuction, low: Prices, high: Prices) -> Iterator[Region]:
    """Those parts of the cells that lie between two price vectors."""
    two_way = len(auction.legs) > 1
    anchors = {auction.economy.reserve}
    if not two_way:
        anchors.add(auction.start)
    cells: list[_Bounds] = [((*low, low[0] - high[1] - 1), (*high, high[0] - low[1] + 1))]
    for p in anchors:
        for i in (0, 1):
            cells = _split(cells, [[(i, side, p[i])] for side in (-1, 0, 1)])
    for values in sorted(set(auction.economy.values)):
        cells = _split(cells, [*_demands(*values)])
    for cell in sorted(cells):
        p = _least(cell)
        profile = auction.profile(p)
        direction = auction.direction(profile)
        if two_way or _reaches(auction.start, direction, p, profile):
            yield Region(*cell, direction, canonical(ED.sets(profile, direction)))


def _demands(a: int, b: int) -> Iterator[_Cut]:
    """For each set, where a bidder with these values demands it."""
    # For p_1, p_2 and p_1 − p_2: the two choices that it decides between, and where they tie.
    comparisons = [(0, NULL, a), (1, NULL, b), (0, 1, a - b)]
    for D in subsets([NULL, 0, 1]):
        cut = []
        for k, (first, second, tie) in enumerate(comparisons):
            if first in D and second in D:
                cut.append((k, 0, tie))
            elif first in D:
                cut.append((k, -1, tie))
            elif second in D:
                cut.append((k, 1, tie))
        yield cut


def _split(cells: Iterable[_Bounds], cuts: list[_Cut]) -> list[_Bounds]:
    parts = (_part(cell, cut) for cell in cells for cut in cuts)
    return [part for part in parts if part is not None]


def _part(cell: _Bounds, cut: _Cut) -> _Bounds | None:
    low, high = map(list, cell)
    for k, side, number in cut:
        if side >= 0:
            low[k] = max(low[k], number + side)
        if side <= 0:
            high[k] = min(high[k], number + side)
        if low[k] > high[k]:
            return None
    part = tuple(low), tuple(high)
    x, y = _least(part)
    return part if x <= high[0] and y <= high[1] else None


def _least(cell: _Bounds) -> Prices:
    """The least point that meets the lower bounds and those on the difference."""
    (x, y, least), (_, _, most) = cell
    return max(x, y + least), max(y, x - most)


def _reaches(start: Prices, direction: Direction, p: Prices, profile: Profile) -> bool:
    moved = moved_between(start, p)
    if any(direction * (p[i] - start[i]) < 0 for i in moved):
        return False
    return not enumeration.overshot(profile, moved, direction)
