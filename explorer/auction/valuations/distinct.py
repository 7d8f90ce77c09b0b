"""The bids of a bidder who wants k different items.

A plain bid for two units competes with itself for an item. These bids do not, for by inclusion and
exclusion their surpluses add up to those of the best k items.
"""

from collections.abc import Sequence
from itertools import combinations
from math import comb

from explorer.auction.validation import MAX_BIDS, MAX_ITEMS_WITH_NEGATIVE_BIDS
from explorer.auction.valuations.bid import NEVER, Bid

_MOST_VALUES = MAX_BIDS * MAX_ITEMS_WITH_NEGATIVE_BIDS


def distinct_bids(values: Sequence[int], k: int) -> list[Bid]:
    """Among the m items that the bidder may take: a bid on each set of more than m − k of them.

    >>> [(bid.values, bid.quantity) for bid in distinct_bids([5, 3, 2], 2)]
    [((5, 3, -1), 1), ((5, -1, 2), 1), ((-1, 3, 2), 1), ((5, 3, 2), -1)]
    """
    acceptable = _acceptable(values)
    return [
        Bid(tuple([v if i in S else NEVER for i, v in enumerate(values)]), quantity)
        for size, quantity in _quantities_by_size(len(acceptable), k).items()
        for S in combinations(acceptable, size)
    ]


def has_few_bids(values: Sequence[Sequence[int]], quantity: Sequence[int]) -> bool:
    """Whether the bids of these bidders are within the limits. They are not made.

    A bidder needs no negative bids if they want one item, or all that are acceptable.
    """
    wishes = [(len(_acceptable(row)), k) for row, k in zip(values, quantity, strict=True) if k]
    if len(values[0]) > MAX_ITEMS_WITH_NEGATIVE_BIDS and any(1 < k < m for m, k in wishes):
        return False
    count = sum(comb(m, size) for m, k in wishes for size in _quantities_by_size(m, k))
    return count * max(len(values[0]), MAX_ITEMS_WITH_NEGATIVE_BIDS) <= _MOST_VALUES


def _acceptable(values: Sequence[int]) -> list[int]:
    return [i for i, value in enumerate(values) if value != NEVER]


def _quantities_by_size(m: int, k: int) -> dict[int, int]:
    if k >= m:
        return {1: 1}
    left_out = m - k
    return {
        size: (-1) ** (size - left_out - 1) * comb(size - 2, left_out - 1)
        for size in range(left_out + 1, m + 1)
    }
