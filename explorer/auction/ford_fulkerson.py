"""Algorithms 1 and 2 (Section 3.2): a maximal feasible assignment, and what it labels."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from explorer.auction.demand import NULL, Items

Assignment: TypeAlias = dict[int, int]
"""X(p): the item of each assigned bidder. Only the null item can be shared."""


class Labelling(NamedTuple):
    """Where Algorithm 2 ends."""

    bidders: list[int]
    """The B_j, one after the other."""
    items: dict[int, int]
    """The union of the I_j, each item with the bidder that labels it."""
    end: int | None
    """The last item of a shortest augmenting path, if there is one."""


def label(D: Mapping[int, Items], X: Assignment) -> Labelling:
    """Algorithm 2: breadth-first search for an augmenting path. It ends at the first free item."""
    holder = {i: b for b, i in X.items() if i != NULL}
    bidders = [b for b in D if b not in X]
    items: dict[int, int] = {}
    for b in bidders:  # the list grows meanwhile: B_0, then B_1, and so on
        for i in D[b]:
            if i not in items:
                items[i] = b
                if i not in holder:
                    return Labelling(bidders, items, i)
                bidders.append(holder[i])
    return Labelling(bidders, items, None)


def ford_fulkerson(
    D: Mapping[int, Items], start: Assignment | None = None
) -> tuple[Assignment, Labelling]:
    """Algorithm 1: a maximal feasible assignment, and the labelling of its last iteration.

    The paper starts from the empty assignment; any feasible `start` will do.
    """
    X = dict(start or {})
    while (labels := label(D, X)).end is not None:
        item: int | None = labels.end
        while item is not None:
            bidder = labels.items[item]
            X[bidder], item = item, X.get(bidder)
    return X, labels
