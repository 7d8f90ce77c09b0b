"""The largest set of a family by two subset transforms, where some bids are negative.

Of valid bids f is supermodular, so the largest set of ED(p) within some items is the least set that
maximises f there. That of ES(p) is the greatest that maximises g. A table here has an entry for
each set of k items, at the place whose k binary digits say which items the set holds.
"""

from collections.abc import Callable, Mapping, Sequence
from operator import add
from typing import NamedTuple

from explorer.auction.demand import Items
from explorer.auction.steps import Direction


class LargestByTransform(NamedTuple):
    """An `enumeration.Largest`."""

    items: Items
    direction: Direction
    digits: dict[int, int]
    """What each item adds to the place of a set."""
    best: list[int]
    """For each set, the best score of a subset."""
    has_excess_of_one: bool = False

    @classmethod
    def of(
        cls, bids: Mapping[Items, int], supply: Sequence[int], allowed: Items, direction: Direction
    ) -> "LargestByTransform":
        """The tables of bids that demand only allowed items."""
        items = frozenset().union(*bids) if direction is Direction.UP else allowed
        digits = {item: 2**k for k, item in enumerate(items)}
        # In a fall a set's size counts too, for less than a unit: so the greatest maximiser wins.
        unit = len(items) + 1
        for_size = 0 if direction is Direction.UP else 1
        terms = [0] * 2 ** len(items)
        for wanted, quantity in bids.items():
            terms[sum(map(digits.__getitem__, wanted))] += unit * quantity
        for item, digit in digits.items():
            terms[digit] -= unit * supply[item] + for_size
        scores = _over_subsets(terms, add)
        if direction is Direction.DOWN:  # g(S) is f of the other items, less a constant
            scores.reverse()
        return cls(frozenset(), direction, digits, _over_subsets(scores, max)).within(allowed)

    @property
    def size(self) -> int:
        """The tables are there already."""
        return len(self.digits)

    def within(self, allowed: Items) -> "LargestByTransform":
        """It is the items without which the best score is less."""
        digits = {item: digit for item, digit in self.digits.items() if item in allowed}
        place = sum(digits.values())
        needed = (i for i, digit in digits.items() if self.best[place - digit] < self.best[place])
        return self._replace(items=frozenset(needed))


def _over_subsets(table: list[int], combine: Callable[[int, int], int]) -> list[int]:
    """For each set, the entries of all its subsets combined.

    Each pass deals with the item of the last digit, and makes that digit the first.

    >>> _over_subsets([1, 10, 100, 1000], add)
    [1, 11, 101, 1111]
    """
    for _ in range(len(table).bit_length() - 1):
        without, with_item = table[0::2], table[1::2]
        table = [*without, *map(combine, without, with_item)]
    return table
