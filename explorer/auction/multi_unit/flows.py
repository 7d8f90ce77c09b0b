"""The largest set of a family by maximum flow, where no bid is negative.

This is Algorithms 1 and 2, with a bid that takes several units and an item that has several.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from explorer.auction.demand import Items
from explorer.auction.steps import Direction


def taking_part(bids: Mapping[Items, int], allowed: Items, direction: Direction) -> Counter[Items]:
    """The quantity of each demand set that counts towards f, or g, of sets of allowed items."""
    found: Counter[Items] = Counter()
    for wanted, quantity in bids.items():
        if wanted <= allowed if direction is Direction.UP else wanted & allowed:
            found[wanted & allowed] += quantity
    return found


class LargestByFlow(NamedTuple):
    """An `enumeration.Largest`."""

    items: Items
    direction: Direction
    bids: Mapping[Items, int]
    supply: Sequence[int]
    has_excess_of_one: bool = False

    @property
    def size(self) -> int:
        """A flow takes a few times as long as a matching."""
        return 4 * (len(self.items) + len(self.bids) + sum(map(len, self.bids)))

    def within(self, allowed: Items) -> "LargestByFlow":
        """In ED it is the items that are labelled, and in ES it is the others."""
        bids = taking_part(self.bids, allowed, self.direction)
        labelled = _Flow({i: self.supply[i] for i in allowed}).fill(bids)
        items = labelled if self.direction is Direction.UP else allowed - labelled
        return LargestByFlow(items, self.direction, bids, self.supply)


class _Flow:
    """Units that are given out. A bid is known by its demand set."""

    def __init__(self, supply: dict[int, int]) -> None:
        self._spare = supply
        self._held: dict[int, dict[Items, int]] = {item: {} for item in supply}

    def fill(self, bids: Mapping[Items, int]) -> Items:
        """Give out as much as can be, and return the items that the bids left short can reach."""
        labelled: Items = frozenset()
        for bid in sorted(bids, key=len):
            left = bids[bid]
            while left:
                labels, end = self._label(bid, labelled)
                if end is None:  # no later augmenting path can pass through these items
                    labelled = labelled.union(labels)
                    break
                left -= self._augment(labels, end, left)
        return labelled

    def _label(
        self, start: Items, dead_ends: Items
    ) -> tuple[dict[int, tuple[Items, int | None]], int | None]:
        """Breadth-first search for a spare unit, so that the number of searches is bounded.

        An item's label is the bid that would take it, and the item that the bid would give up.
        """
        labels: dict[int, tuple[Items, int | None]] = dict.fromkeys(
            start - dead_ends, (start, None)
        )
        queue = list(labels)
        for item in queue:
            if self._spare[item]:
                return labels, item
            for bid in self._held[item]:
                new = bid.difference(labels, dead_ends)
                labels.update(dict.fromkeys(new, (bid, item)))
                queue += new
        return labels, None

    def _augment(self, labels: dict[int, tuple[Items, int | None]], end: int, most: int) -> int:
        """Pass as many units along the path as it allows."""
        path = []
        item: int | None = end
        while item is not None:
            bid, given_up = labels[item]
            path.append((bid, item, given_up))
            item = given_up
        held = self._held
        units = min(most, self._spare[end], *(held[i][bid] for bid, _, i in path if i is not None))
        self._spare[end] -= units
        for bid, taken, given_up in path:
            held[taken][bid] = held[taken].get(bid, 0) + units
            if given_up is not None:
                held[given_up][bid] -= units
                if not held[given_up][bid]:
                    del held[given_up][bid]
        return units
