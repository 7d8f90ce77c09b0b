"""One set of a family, found by matching, without listing the others.

Each function starts from `top`, the largest set that may move, and returns the empty set if that is
empty. Given a `Draw` it chooses at random: every set then has some chance, but not the same one.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from explorer.auction import enumeration, families
from explorer.auction.demand import Items, Profile
from explorer.auction.enumeration import Largest
from explorer.auction.steps import Direction

Draw: TypeAlias = Sequence[int]
"""A random whole number for each item. Their sizes order the items, and their bits are coins."""


def first_set(profile: Profile, direction: Direction) -> Items:
    """The `minimal_set` with the items in their own order, which we call the *first* set.

    >>> demand = tuple(map(frozenset, [{0}, {0}, {1}, {1}]))
    >>> first_set(Profile(demand, frozenset(), 2), Direction.UP)
    frozenset({1})
    """
    return minimal_set(enumeration.matched(profile, direction), profile)


def minimal_set(top: Largest, profile: Profile, draw: Draw | None = None) -> Items:
    """Drop each item in turn, if some set is left without it. What remains is minimal."""
    waiting = _in_order(top.items, draw)
    # To drop several items at once gives the same set, and takes fewer matchings.
    count = len(waiting)
    while waiting and not top.has_excess_of_one:
        count = max(1, min(count, len(waiting)) // 2)
        smaller = top.within(top.items.difference(waiting[:count]))
        if smaller.items:
            top = smaller
            waiting = [item for item in waiting[count:] if item in top.items]
        elif count == 1:
            del waiting[0]
    return top.items


def any_set(top: Largest, profile: Profile, draw: Draw | None = None) -> Items:
    """A set of ED(p), or of ES(p). Without a draw it is the first set.

    With one, an item is dropped only if its coin says so, and if the items kept so far can stay.
    """
    if draw is None:
        return minimal_set(top, profile)
    kept: set[int] = set()
    for item in _in_order(top.items, draw):
        if item not in top.items:
            continue
        if _heads(draw[item], coin=0):
            smaller = top.within(top.items - {item})
            if smaller.items and kept <= smaller.items:
                top = smaller
                continue
        kept.add(item)
    return top.items


def largest_set(top: Largest, profile: Profile, draw: Draw | None = None) -> Items:
    """There is only one, so the draw plays no part."""
    return top.items


def unsound_set(top: Largest, profile: Profile, draw: Draw | None = None) -> Items:
    """A set of OD(p), or of WUD(p). Without a draw it is the first set.

    With one, a second coin picks other items, and as many of them as can be are added to `any_set`.
    """
    S = any_set(top, profile, draw)
    if draw is None or not S:
        return S
    others = _in_order(set(range(profile.items)) - S, draw)
    picked = [item for item in others if _heads(draw[item], coin=1)]
    candidates = (S.union(picked[:count]) for count in range(len(picked), -1, -1))
    D, q = profile.demand, profile.quantities
    if top.direction is Direction.UP:
        return next(T for T in candidates if families.is_overdemanded(T, D, q))
    return next(T for T in candidates if families.is_weakly_underdemanded(T, D, profile.raised, q))


def _in_order(items: Iterable[int], draw: Draw | None) -> list[int]:
    if draw is None:
        return sorted(items)
    return sorted(items, key=lambda item: (draw[item], item))


def _heads(number: int, coin: int) -> bool:
    """Each bit of the number is a coin."""
    return bool(number & (1 << coin))


def among(sets: Sequence[Items], draw: Draw | None) -> Items:
    """Of sets that are listed already: the first, or any with equal chance."""
    if not sets:
        return frozenset()
    return sets[0 if draw is None else draw[0] % len(sets)]
