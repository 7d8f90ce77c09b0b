"""The one set that a run takes from a family. It depends only on the sets that a rule offers.

`among` is the definition. The others find the same set by matching, without listing the family:
each starts from `top`, the largest set that may move. Given a `Draw` they choose at random. Every
set then has some chance, but not the same one.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from explorer.auction import enumeration
from explorer.auction.demand import Items, Profile
from explorer.auction.enumeration import Largest
from explorer.auction.steps import Direction
from explorer.runtime.polling import poll

Draw: TypeAlias = Sequence[int]
"""A random whole number for each item. Their sizes order the items, and each holds a coin."""


def among(sets: Sequence[Items], draw: Draw | None = None) -> Items:
    """The set that avoids item 1 if any does, then item 2 if any of those does, and so on.

    A draw puts the items in a random order. Where one set contains another, its coins also say of
    each item whether to avoid it or to seek it. With no sets, the answer is the empty set.

    >>> among([frozenset({0}), frozenset({1, 2}), frozenset({0, 1})])
    frozenset({1, 2})
    """
    if len(sets) < 2:
        return frozenset().union(*sets)
    coins = draw if draw is not None and _is_nested(sets) else None
    for item in _in_order(frozenset().union(*sets), draw):
        sought = coins is not None and not _avoids(coins[item])
        sets = [S for S in sets if (item in S) == sought] or sets
    return sets[0]


def _is_nested(sets: Sequence[Items]) -> bool:
    """Whether one of them contains another."""
    fewest = min(map(len, sets))
    for S in sets:
        poll()
        if len(S) > fewest and any(map(S.__gt__, sets)):
            return True
    return False


def first_set(profile: Profile, direction: Direction) -> Items:
    """The `minimal_set` with the items in their own order, which we call the *first* set.

    >>> demand = tuple(map(frozenset, [{0}, {0}, {1}, {1}]))
    >>> first_set(Profile(demand, frozenset(), 2), Direction.UP)
    frozenset({1})
    """
    return minimal_set(enumeration.matched(profile, direction))


def minimal_set(top: Largest, draw: Draw | None = None) -> Items:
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


def any_set(top: Largest, draw: Draw | None = None) -> Items:
    """A set of ED(p), or of ES(p). Without a draw it is the first set.

    With one, an item is dropped only if its coin says so, and if the items kept so far can stay.
    """
    if draw is None:
        return minimal_set(top)
    kept: set[int] = set()
    for item in _in_order(top.items, draw):
        if item not in top.items:
            continue
        if _avoids(draw[item]):
            smaller = top.within(top.items - {item})
            if smaller.items and kept <= smaller.items:
                top = smaller
                continue
        kept.add(item)
    return top.items


def largest_set(top: Largest, draw: Draw | None = None) -> Items:
    """There is only one, so the draw plays no part."""
    return top.items


def _in_order(items: Iterable[int], draw: Draw | None) -> list[int]:
    if draw is None:
        return sorted(items)
    return sorted(items, key=lambda item: (draw[item], item))


def _avoids(number: int) -> bool:
    """The coin in an item's number."""
    return bool(number & 1)
