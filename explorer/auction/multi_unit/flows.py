"""The largest set of a family by maximum flow, where no bid is negative.

This is Algorithms 1 and 2, with a bid that takes several units and an item that has several.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from explorer.auction.demand import NULL, Demand, Items, merged
from explorer.auction.quantities import Quantities
from explorer.auction.steps import Direction

Wish: TypeAlias = tuple[Items, int]
"""So many different items of a demand set. For any bid but a slot, that is one."""


def wishes(D: Demand, q: Quantities) -> Mapping[Wish, int]:
    """The quantity of each."""
    if not q.slots:
        return {(wanted, 1): quantity for wanted, quantity in merged(D, q).items()}
    found = Counter[Wish]()
    for (_, wanted, quantity), count in Counter(zip(q.slots, D, q.of_bids, strict=True)).items():
        found[wanted, count] += quantity
    return found


def taking_part(bids: Mapping[Wish, int], allowed: Items, direction: Direction) -> dict[Wish, int]:
    """What counts towards f, or g, of sets of allowed items: what must come from them, or may."""
    found: dict[Wish, int] = {}
    for (wanted, count), quantity in bids.items():
        part = wanted
        if not wanted <= allowed:
            part = wanted & allowed
            if direction is Direction.DOWN:
                count = min(count, len(part))
            else:
                count = 0 if NULL in wanted else count - len(wanted) + len(part)
        if count > 0:
            found[part, count] = found.get((part, count), 0) + quantity
    return found


class LargestByFlow(NamedTuple):
    """An `enumeration.Largest`."""

    items: Items
    direction: Direction
    bids: Mapping[Wish, int]
    supply: Sequence[int]
    has_excess_of_one: bool = False

    @property
    def size(self) -> int:
        """A flow takes a few times as long as a matching."""
        return 4 * (len(self.items) + sum(1 + len(wanted) for wanted, _ in self.bids))

    def within(self, allowed: Items) -> "LargestByFlow":
        """In ED it is the items that are labelled, and in ES it is the others."""
        bids = taking_part(self.bids, allowed, self.direction)
        labelled = _Flow(bids, {i: self.supply[i] for i in allowed}).fill()
        items = labelled if self.direction is Direction.UP else allowed - labelled
        return LargestByFlow(items, self.direction, bids, self.supply)


_Labels: TypeAlias = dict[int, tuple[Wish, int | None]]
"""By item: the bid that would take it, and the item that the bid would give up."""


class _Flow:
    """Units that are given out. A bid takes at most its quantity of any one item."""

    def __init__(self, bids: Mapping[Wish, int], supply: dict[int, int]) -> None:
        self._bids = bids
        self._spare = supply
        self._held: dict[int, dict[Wish, int]] = {item: {} for item in supply}

    def fill(self) -> Items:
        """Give out as much as can be, and return the items that the bids left short can reach."""
        labelled: Items = frozenset()
        # Spare units go out first, to the bids with least choice. That saves most of the searches.
        ordered = sorted(self._bids, key=lambda bid: len(bid[0]) - bid[1])
        for bid, left in [(bid, self._take_spare(bid)) for bid in ordered]:
            while left and not labelled >= bid[0]:
                labels, end = self._label(bid, labelled)
                if end is None:  # no later augmenting path can pass through these items
                    labelled = labelled.union(labels)
                    break
                left -= self._augment(labels, end, left)
        return labelled

    def _take_spare(self, bid: Wish) -> int:
        """Return how many units it still lacks."""
        quantity, spare = self._bids[bid], self._spare
        left = quantity * bid[1]
        for item in bid[0]:
            if left and spare[item]:
                self._held[item][bid] = units = min(left, quantity, spare[item])
                spare[item] -= units
                left -= units
        return left

    def _open_to(self, bid: Wish) -> Items:
        (wanted, count), quantity, held = bid, self._bids[bid], self._held
        if count == 1:
            return wanted
        return wanted.difference([i for i in wanted if held[i].get(bid) == quantity])

    def _label(self, start: Wish, dead_ends: Items) -> tuple[_Labels, int | None]:
        """Breadth-first search for a spare unit, so that the number of searches is bounded."""
        labels: _Labels = dict.fromkeys(self._open_to(start) - dead_ends, (start, None))
        queue = list(labels)
        for item in queue:
            if self._spare[item]:
                return labels, item
            for bid in self._held[item]:
                new = self._open_to(bid).difference(labels, dead_ends)
                labels.update(dict.fromkeys(new, (bid, item)))
                queue += new
        return labels, None

    def _augment(self, labels: _Labels, end: int, most: int) -> int:
        """Pass as many units along the path as it allows."""
        path, held = [], self._held
        units = min(most, self._spare[end])
        item: int | None = end
        while item is not None:
            bid, given_up = labels[item]
            path.append((bid, item, given_up))
            units = min(units, self._bids[bid] - held[item].get(bid, 0))
            if (item := given_up) is not None:
                units = min(units, held[item][bid])
        self._spare[end] -= units
        for bid, taken, given_up in path:
            held[taken][bid] = held[taken].get(bid, 0) + units
            if given_up is not None:
                held[given_up][bid] -= units
                if not held[given_up][bid]:
                    del held[given_up][bid]
        return units
