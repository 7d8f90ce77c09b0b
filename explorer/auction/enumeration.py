"""ED(p) and MOD(p) by matching, without trying every subset.

These methods presuppose Theorems 1 and 3. A check of those theorems must use `families`.
"""

from collections.abc import Iterator
from typing import NamedTuple

from explorer.auction.demand import NULL, Demand, Items, demanding_only
from explorer.auction.ford_fulkerson import Assignment, ford_fulkerson


class _Largest(NamedTuple):
    """The largest set in excess demand among some items, and the matching that found it."""

    items: Items
    bidders: dict[int, Items]
    assignment: Assignment

    def within(self, allowed: Items) -> "_Largest":
        """Algorithm 2 labels it, run on the bidders who demand only allowed items."""
        D = {b: wanted for b, wanted in self.bidders.items() if wanted <= allowed}
        X, labels = ford_fulkerson(D, {b: i for b, i in self.assignment.items() if b in D})
        return _Largest(frozenset(labels.items), D, X)


def _largest(D: Demand) -> _Largest:
    items = frozenset().union(*D) - {NULL}
    return _Largest(items, dict(enumerate(D)), {}).within(items)


def largest_in_excess_demand(D: Demand) -> Items:
    """S* of Corollary 1, found as in Theorem 3; empty where nothing is overdemanded."""
    return _largest(D).items


def sets_in_excess_demand(D: Demand) -> Iterator[Items]:
    """ED(p), each set once, with polynomial delay.

    Every other set in the largest one lacks some first item, and so holds all items before it.
    """
    stack = [(_largest(D), frozenset[int]())]
    while stack:
        top, fixed = stack.pop()
        if top.items:
            yield top.items
        for item in top.items - fixed:
            smaller = top.within(top.items - {item})
            if fixed <= smaller.items:
                stack.append((smaller, fixed))
            fixed |= {item}


def minimal_overdemanded_sets(D: Demand) -> Iterator[Items]:
    """MOD(p): the same branching, cut off once the fixed items hold an overdemanded set."""
    stack = [(_largest(D), frozenset[int]())]
    while stack:
        top, fixed = stack.pop()
        for item in top.items - fixed:
            if top.within(fixed).items:
                break
            smaller = top.within(top.items - {item})
            if fixed <= smaller.items:
                stack.append((smaller, fixed))
            fixed |= {item}
        if fixed and not any(top.within(fixed - {item}).items for item in fixed):
            yield fixed


def is_minimal(S: Items, D: Demand) -> bool:
    """Whether S is in MOD(p): then it is the only such set of the bidders in O(S, p)."""
    own = tuple(D[b] for b in demanding_only(S, D))
    return next(minimal_overdemanded_sets(own), None) == S


def failing_subset(S: Items, D: Demand) -> Items:
    """A set T ⊆ S with |U(T, p) ∩ O(S, p)| ≤ |T|; empty exactly where S is in excess demand.

    Each bidder of O(S, p) who demands an unlabelled item holds one, so those items fail.
    """
    return S - largest_in_excess_demand(tuple(D[b] for b in demanding_only(S, D)))
