"""ED(p), ES(p) and their minimal sets by matching, without trying every subset.

These methods presuppose that both families are closed under union, and that Algorithm 2 finds the
largest set (Theorems 1 and 3). A check of those theorems must use `families`.
"""

from collections.abc import Iterator
from typing import NamedTuple

from explorer.auction.demand import NULL, Demand, Items, Profile, demanding_only
from explorer.auction.ford_fulkerson import Assignment, ford_fulkerson
from explorer.auction.steps import Direction
from explorer.runtime.polling import poll


class Largest(NamedTuple):
    """The largest set of a family among some items, and the matching that found it."""

    items: Items
    bidders: dict[int, Items]
    assignment: Assignment
    direction: Direction

    def within(self, allowed: Items) -> "Largest":
        """In ED, it is what Algorithm 2 labels for the bidders who demand only allowed items.

        In ES, it is what is left unlabelled when no bidder may take any other item.
        """
        rising, bidders = self.direction is Direction.UP, self.bidders.items()
        if rising:
            D = {b: wanted for b, wanted in bidders if wanted <= allowed}
        else:
            D = {b: part for b, wanted in bidders if (part := wanted & allowed)}
        start = {b: i for b, i in self.assignment.items() if b in D and i in allowed}
        X, labels = ford_fulkerson(D, _extended(start, D))
        items = frozenset(labels.items) if rising else allowed.difference(labels.items)
        return Largest(items, D, X, self.direction)

    @property
    def has_excess_of_one(self) -> bool:
        """Whether it is in ED(p) with one bidder more than items, and so is minimal."""
        return self.direction is Direction.UP and len(self.bidders) == len(self.assignment) + 1


def _extended(X: Assignment, D: dict[int, Items]) -> Assignment:
    """Give out the items that nobody has, first to the bidders with least choice.

    That spares Algorithm 1 most of its iterations.
    """
    taken = set(X.values())
    for b in sorted(D.keys() - X, key=lambda b: len(D[b])):
        if free := D[b] - taken:
            X[b] = min(free)
            taken.add(X[b])
    return X


def _in_demand(D: Demand, start: Assignment | None = None) -> Largest:
    items = frozenset().union(*D) - {NULL}
    return Largest(items, dict(enumerate(D)), start or {}, Direction.UP).within(items)


def _in_supply(D: Demand, raised: Items, start: Assignment | None = None) -> Largest:
    return Largest(raised, dict(enumerate(D)), start or {}, Direction.DOWN).within(raised)


def largest_in_excess_demand(D: Demand) -> Items:
    """S* of Corollary 1, found as in Theorem 3; empty where nothing is overdemanded."""
    return _in_demand(D).items


def sets_in_excess_demand(D: Demand) -> Iterator[Items]:
    """ED(p)."""
    return _all(_in_demand(D))


def minimal_overdemanded_sets(D: Demand) -> Iterator[Items]:
    """MOD(p)."""
    return _minimal(_in_demand(D))


def largest_in_excess_supply(D: Demand, raised: Items) -> Items:
    """The union of ES(p); empty where nothing is weakly underdemanded."""
    return _in_supply(D, raised).items


def sets_in_excess_supply(D: Demand, raised: Items) -> Iterator[Items]:
    """ES(p)."""
    return _all(_in_supply(D, raised))


def minimal_in_excess_supply(D: Demand, raised: Items) -> Iterator[Items]:
    """The minimal sets of ES(p)."""
    return _minimal(_in_supply(D, raised))


def matched(profile: Profile, direction: Direction, earlier: Largest | None = None) -> Largest:
    """The largest set that may move in a direction, from which to go on to smaller ones.

    It is found sooner from the matching of an `earlier` round, as far as bidders still agree to it.
    """
    D, pairs = profile.demand, earlier.assignment.items() if earlier else ()
    start = {b: i for b, i in pairs if i in D[b]}
    if direction is Direction.UP:
        return _in_demand(D, start)
    return _in_supply(D, profile.raised, start)


def largest(profile: Profile, direction: Direction) -> Items:
    """The largest set that may move in a direction."""
    return matched(profile, direction).items


def overshot(D: Demand, moved: Items, direction: Direction) -> Items:
    """By Hall's theorem this is empty just if no set of moved items is weakly underdemanded, or
    after a fall overdemanded."""
    if direction is Direction.UP:
        return largest_in_excess_supply(D, moved)
    return largest_in_excess_demand(tuple(wanted for wanted in D if wanted <= moved))


def _all(whole: Largest) -> Iterator[Items]:
    """Each set of the family once, with polynomial delay.

    Every other set in the largest one lacks some first item, and so holds all items before it.
    """
    stack = [(whole, frozenset[int]())]
    while stack:
        top, fixed = stack.pop()
        if top.items:
            yield top.items
        for item in top.items - fixed:
            poll()
            smaller = top.within(top.items - {item})
            if fixed <= smaller.items:
                stack.append((smaller, fixed))
            fixed |= {item}


def _minimal(whole: Largest) -> Iterator[Items]:
    """The same branching, cut off once the fixed items hold a set of the family."""
    stack = [(whole, frozenset[int]())]
    while stack:
        top, fixed = stack.pop()
        for item in top.items - fixed:
            poll()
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


def crowded_subset(S: Items, D: Demand) -> Items:
    """A set T ⊆ S with |U(T, p) ∖ U(S ∖ T, p)| > |T|; empty if there is none."""
    return S - largest_in_excess_supply(D, S)


def may_move(S: Items, profile: Profile, direction: Direction, *, minimal: bool = False) -> bool:
    """Whether S is in ED(p), or for a fall in ES(p); and if asked, a minimal set there."""
    D = profile.demand
    if direction is Direction.UP:
        return is_minimal(S, D) if minimal else not failing_subset(S, D)
    if not S.issubset(profile.raised):
        return False
    return next(minimal_in_excess_supply(D, S), None) == S if minimal else not crowded_subset(S, D)
