"""ED(p), ES(p) and their minimal sets by matching, without trying every subset.

These methods presuppose that both families are closed under union, and that Algorithm 2 finds the
largest set (Theorems 1 and 3). A check of those theorems must use `families`. With quantities,
`multi_unit/` finds the largest set in place of matching, and all else is the same.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, Protocol

from explorer.auction.demand import NULL, Demand, Items, Profile
from explorer.auction.ford_fulkerson import Assignment, ford_fulkerson
from explorer.auction.multi_unit.flows import LargestByFlow, taking_part, wishes
from explorer.auction.multi_unit.transforms import LargestByTransform
from explorer.auction.quantities import ONES, Quantities
from explorer.auction.steps import Direction
from explorer.runtime.polling import poll


class Largest(Protocol):
    """The largest set of a family among some items, from which to go on to smaller ones."""

    @property
    def items(self) -> Items:
        """The set, which is empty if the family is."""

    @property
    def direction(self) -> Direction:
        """Up for ED(p), and down for ES(p)."""

    @property
    def has_excess_of_one(self) -> bool:
        """Whether it is known to be in ED(p) with one bidder more than items, and so minimal."""

    @property
    def size(self) -> int:
        """About how many steps `within` takes."""

    def within(self, allowed: Items) -> "Largest":
        """The same among fewer items."""


class _LargestByMatching(NamedTuple):
    """A `Largest`, and the matching that found it."""

    items: Items
    bidders: dict[int, Items]
    assignment: Assignment
    direction: Direction
    demanded: Items
    """It holds all that the bidders demand."""

    def within(self, allowed: Items) -> "_LargestByMatching":
        """In ED, it is what Algorithm 2 labels for the bidders who demand only allowed items.

        In ES, it is what is left unlabelled when no bidder may take any other item.
        """
        if not allowed:
            return _LargestByMatching(allowed, {}, {}, self.direction, allowed)
        rising, bidders = self.direction is Direction.UP, self.bidders.items()
        barred = self.demanded - allowed
        if rising:
            D = {b: wanted for b, wanted in bidders if barred.isdisjoint(wanted)}
        else:
            parts = ((b, x if barred.isdisjoint(x) else x & allowed) for b, x in bidders)
            D = {b: part for b, part in parts if part}
        start = {b: i for b, i in self.assignment.items() if b in D and i in allowed}
        X, labels = ford_fulkerson(D, _extended(start, D))
        items = frozenset(labels.items) if rising else allowed.difference(labels.items)
        return _LargestByMatching(items, D, X, self.direction, allowed)

    @property
    def has_excess_of_one(self) -> bool:
        return self.direction is Direction.UP and len(self.bidders) == len(self.assignment) + 1

    @property
    def size(self) -> int:
        return len(self.items) + len(self.bidders) + sum(map(len, self.bidders.values()))


def _extended(X: Assignment, D: dict[int, Items]) -> Assignment:
    """Give out the items that nobody has, first to the bidders with least choice.

    That spares Algorithm 1 most of its iterations.
    """
    taken = set(X.values())
    for _, b in sorted([(len(wanted), b) for b, wanted in D.items() if b not in X]):
        if not taken >= D[b]:
            X[b] = item = min(D[b] - taken)
            taken.add(item)
    return X


def _largest_among(allowed: Items, direction: Direction, D: Demand, q: Quantities) -> Largest:
    if q.are_ones:
        demanded: Items = frozenset().union(*D)
        whole = _LargestByMatching(allowed, dict(enumerate(D)), {}, direction, demanded)
        return whole.within(allowed)
    bids = taking_part(wishes(D, q), allowed, direction)
    if min(bids.values(), default=0) < 0:
        signed = {wanted: quantity for (wanted, _), quantity in bids.items()}
        return LargestByTransform.of(signed, q.supply, allowed, direction)
    return LargestByFlow(allowed, direction, bids, q.supply).within(allowed)


@lru_cache(maxsize=4)  # one question about a profile is mostly followed by another
def _in_demand(D: Demand, q: Quantities) -> Largest:
    return _largest_among(frozenset().union(*D) - {NULL}, Direction.UP, D, q)


def largest_in_excess_demand(D: Demand) -> Items:
    """S* of Corollary 1, found as in Theorem 3; empty where nothing is overdemanded."""
    return _in_demand(D, ONES).items


def sets_in_excess_demand(D: Demand, q: Quantities = ONES) -> Iterator[Items]:
    """ED(p)."""
    return all_sets(_in_demand(D, q))


def minimal_overdemanded_sets(D: Demand, q: Quantities = ONES) -> Iterator[Items]:
    """MOD(p)."""
    return minimal_sets(_in_demand(D, q), D, q)


def largest_in_excess_supply(D: Demand, raised: Items) -> Items:
    """The union of ES(p); empty where nothing is weakly underdemanded."""
    return _largest_among(raised, Direction.DOWN, D, ONES).items


def sets_in_excess_supply(D: Demand, raised: Items, q: Quantities = ONES) -> Iterator[Items]:
    """ES(p)."""
    return all_sets(_largest_among(raised, Direction.DOWN, D, q))


def minimal_in_excess_supply(D: Demand, raised: Items, q: Quantities = ONES) -> Iterator[Items]:
    """The minimal sets of ES(p)."""
    return minimal_sets(_largest_among(raised, Direction.DOWN, D, q), D, q)


def matched(profile: Profile, direction: Direction) -> Largest:
    """The largest set that may move in a direction, from which to go on to smaller ones."""
    if direction is Direction.UP:
        return _in_demand(profile.demand, profile.quantities)
    return _largest_among(profile.raised, direction, profile.demand, profile.quantities)


def largest(profile: Profile, direction: Direction) -> Items:
    """The largest set that may move in a direction."""
    return matched(profile, direction).items


def sets_within(items: Items, profile: Profile, direction: Direction) -> Iterator[Items]:
    """The sets of ED(p) that lie within these items, or those of ES(p) if the items can fall."""
    return all_sets(_largest_among(items, direction, profile.demand, profile.quantities))


def overshot(profile: Profile, moved: Items, direction: Direction) -> Items:
    """By Hall's theorem this is empty just if no set of moved items is weakly underdemanded, or
    after a fall overdemanded."""
    return _largest_among(moved, Direction(-direction), profile.demand, profile.quantities).items


def all_sets(whole: Largest) -> Iterator[Items]:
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


def minimal_sets(whole: Largest, D: Demand, q: Quantities) -> Iterator[Items]:
    """Each minimal set of the family once.

    Single items come first, which no other minimal set holds, and then each connected part.
    """
    alone = _movable_alone(whole, D, q)
    yield from (frozenset([item]) for item in sorted(alone))
    rest = whole.within(whole.items - alone)
    # Slots may count towards a set that holds only part of what they demand, as all do in a fall.
    way = Direction.DOWN if q.slots else rest.direction
    links = _links(rest.items, way, D)
    for part in sorted(connected_parts(rest.items, way, D), key=len):
        yield from _minimal(rest.within(part), links, way)


def _movable_alone(whole: Largest, D: Demand, q: Quantities) -> Items:
    """Those that are overdemanded by themselves, or for a fall weakly underdemanded."""
    items, rising = whole.items, whole.direction is Direction.UP
    if q.slots:
        return frozenset(i for i in items if whole.within(frozenset([i])).items)
    bids: dict[int, list[int]] = {item: [] for item in items}
    for b, wanted in enumerate(D):
        if len(wanted) == 1 or not rising:
            for item in wanted & items:
                bids[item].append(b)
    return frozenset(i for i in items if (q.w(bids[i]) > q.s([i])) == rising)


def connected_parts(items: Items, direction: Direction, D: Demand) -> list[Items]:
    """The items, split so that no bid which counts towards their sets demands from two parts."""
    part_of = {item: frozenset([item]) for item in sorted(items)}
    for wanted in set(D):
        if wanted <= items or direction is Direction.DOWN:
            joined = {part_of[item] for item in wanted & items}
            if len(joined) > 1:
                part: Items = frozenset().union(*joined)
                part_of.update(dict.fromkeys(part, part))
    return list(dict.fromkeys(part_of.values()))


def _links(items: Items, direction: Direction, D: Demand) -> dict[int, list[Items]]:
    """By item: the demand sets that hold it with others, and count towards these items."""
    links: dict[int, list[Items]] = {item: [] for item in items}
    for wanted in set(D):
        if len(wanted) > 1 and (wanted <= items or direction is Direction.DOWN):
            for item in wanted & items:
                links[item].append(wanted)
    return links


def _minimal(whole: Largest, links: dict[int, list[Items]], way: Direction) -> Iterator[Items]:
    """The same branching, cut off once the fixed items hold a set of the family.

    A minimal set is connected, so only an item that is linked to the fixed ones is fixed next.
    Otherwise every mix of items that have nothing in common would be tried.
    """
    stack = [(whole, frozenset[int]())]
    while stack:
        top, fixed = stack.pop()
        while near := _next_to(fixed, top.items, links, way) if fixed else top.items:
            poll()
            item = min(near)
            smaller = top.within(top.items - {item})
            if smaller.items and fixed <= smaller.items:
                stack.append((smaller, fixed))
            fixed |= {item}
            if (inside := top.within(fixed)).items:
                if inside.items == fixed and _is_minimal(inside):
                    yield fixed
                break


def _next_to(fixed: Items, items: Items, links: dict[int, list[Items]], way: Direction) -> Items:
    """The other items that are demanded with a fixed one: with the loosest that has any."""
    for item in sorted(fixed, key=lambda item: sum(map(fixed.issuperset, links[item]))):
        counted = (x for x in links[item] if way is Direction.DOWN or x <= items)
        if near := (items - fixed) & frozenset().union(*counted):
            return near
    return frozenset()


def _is_minimal(top: Largest) -> bool:
    return top.has_excess_of_one or not any(top.within(top.items - {i}).items for i in top.items)


def failing_subset(S: Items, profile: Profile, direction: Direction) -> Items:
    """A set T ⊆ S that breaks the definition of ED(p), or of ES(p); empty if there is none.

    For a rise |U(T, p) ∩ O(S, p)| ≤ |T|, since each bidder of O(S, p) who demands an unlabelled
    item holds one. For a fall |U(T, p) ∖ U(S ∖ T, p)| > |T|.
    """
    return S - _largest_among(S, direction, profile.demand, profile.quantities).items


def may_move(S: Items, profile: Profile, direction: Direction, *, minimal: bool = False) -> bool:
    """Whether S is in ED(p), or for a fall in ES(p); and if asked, a minimal set there."""
    if direction is Direction.DOWN and not S.issubset(profile.raised):
        return False
    top = _largest_among(S, direction, profile.demand, profile.quantities)
    return top.items == S and (not minimal or _is_minimal(top))
