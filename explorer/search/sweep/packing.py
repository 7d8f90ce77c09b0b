"""Price vectors as keys of a few machine words, and which auctions fit in them."""

from operator import sub

import numpy as np

from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction
from explorer.search.arrays import Ints

MAX_ITEMS = 63
MAX_VALUE = 10**15
"""With these two limits every sum of prices, and every bound of a cell, stays below 2^62."""

_KEY_BITS = 62


def fits(auction: SetAuction) -> bool:
    """Whether the kernels of the sweep and the cells can serve the auction."""
    return len(auction.start) <= MAX_ITEMS and fits_a_run(auction)


def fits_a_run(auction: SetAuction) -> bool:
    """Whether that of a single run can, which takes any number of items."""
    economy = auction.economy
    if economy.quantities.slots:
        return False
    highest = tuple(map(max, zip(auction.start, *economy.values, strict=True)))
    return max(economy.net(highest)) <= MAX_VALUE


class Packing:
    """Keys count from a corner, and sort in the order of the sweep within a level.

    The room for a price rests on no theorem. An item in a set in excess demand is demanded, so it
    never passes its highest value. Under any rule, one that has not passed it rises each time.
    """

    def __init__(self, auction: SetAuction, direction: Direction, start: Ints) -> None:
        low: list[int] = start.min(axis=0).tolist()
        high: list[int] = start.max(axis=0).tolist()
        self._direction = direction
        self.corner: Ints = np.array(low if direction is Direction.UP else high, np.int64)
        economy = auction.economy
        best = tuple(map(max, zip(*economy.values, strict=True)))
        tops = [max(v, -1) for v in economy.net(best)]
        if direction is Direction.DOWN:
            last = rooms = high
        else:
            rise = sum(tops) + len(tops)
            last = [*map(max, high, tops)] if auction.rule.sound else [x + rise for x in high]
            rooms = [*map(sub, last, low)]
        self.widest_gap = max(0, *tops) + 1 + max(last)
        """No two surpluses of one bid ever differ by more."""
        # Fields are laid from the last item back, and from the low end of the last word.
        fields = [(0, 0, 0)]
        word = shift = 0
        for room in reversed(rooms[:-1]):
            if shift + room.bit_length() > _KEY_BITS:
                word += 1
                shift = 0
            fields.append((word, shift, (1 << room.bit_length()) - 1))
            shift += room.bit_length()
        self.words = word + 1
        in_order = [(word - from_last, shift, mask) for from_last, shift, mask in reversed(fields)]
        self.fields = np.array(in_order, np.int64)
        """Each item's word, shift and mask. The level implies the last item's price."""

    def keyed(self, prices: Ints) -> Ints:
        """The level and then the key of each net price vector."""
        moved = self._direction * (prices - self.corner)
        weights = [[1] + [0] * self.words for _ in self.corner]
        for i, (word, shift, _) in enumerate(self.fields[:-1].tolist()):
            weights[i][1 + word] = 1 << shift
        keys: Ints = moved @ np.array(weights, np.int64)
        keys[:, 1] |= 1 << _KEY_BITS
        return keys

    def prices(self, keys: Ints, levels: Ints) -> Ints:
        """The net price vectors of keys."""
        word, shift, mask = self.fields.T
        moved = (keys[:, word] >> shift) & mask
        moved[:, -1] = levels - moved.sum(axis=1)
        prices: Ints = self.corner + self._direction * moved
        return prices
