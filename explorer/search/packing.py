"""Price vectors as keys of a few machine words, and which markets fit in them."""

import numpy as np

from explorer.auction.market import Economy
from explorer.search.frontier import Ints

MAX_ITEMS = 63
MAX_VALUE = 10**15
"""With these two limits every sum of prices, and every bound of a cell, stays far below 2^62."""

_KEY_BITS = 62


def fits(economy: Economy) -> bool:
    """Whether the compiled kernels can serve the market."""
    return len(economy.reserve) <= MAX_ITEMS and max(map(max, economy.net_values())) <= MAX_VALUE


class Packing:
    """Keys that sort in canonical order within a level. The level implies the last price.

    The room for a price rests on no theorem. An item in a set in excess demand is demanded, so it
    never passes its highest value. Under any rule here some demanded item rises in every step.
    """

    def __init__(self, values: Ints, *, only_demanded_items_rise: bool) -> None:
        tops = [max(0, int(top)) for top in values.max(axis=1)]
        m = len(tops)
        self.fields = np.zeros((m, 3), np.int64)
        """Each item's word, shift and mask."""
        word = shift = 0
        for i in reversed(range(m - 1)):
            bits = (tops[i] if only_demanded_items_rise else sum(tops)).bit_length()
            if shift + bits > _KEY_BITS:
                word, shift = word + 1, 0
            self.fields[i] = word, shift, (1 << bits) - 1
            shift += bits
        self.words = word + 1
        self.fields[:, 0] = word - self.fields[:, 0]
        ones = np.zeros((self.words, -(-m // 8) * 8), np.int64)
        ones[self.fields[:-1, 0], np.arange(m - 1)] = 1 << self.fields[:-1, 1]
        bytes_as_bits = (np.arange(256) >> np.arange(8)[:, None]) & 1
        self.spread = ones.reshape(self.words, -1, 8) @ bytes_as_bits
        """By word, byte of a set and value of that byte: what a unit step adds to the key."""

    def keys(self, prices: Ints) -> Ints:
        """The keys of net price vectors."""
        keys = np.zeros((len(prices), self.words), np.int64)
        keys[:, 0] = 1 << _KEY_BITS
        for i, (word, shift, _) in enumerate(self.fields[:-1]):
            keys[:, word] |= prices[:, i] << shift
        return keys

    def prices(self, keys: Ints, levels: Ints) -> Ints:
        """The net price vectors of keys."""
        word, shift, mask = self.fields.T
        prices: Ints = (keys[:, word] >> shift) & mask
        prices[:, -1] = levels - prices.sum(axis=1)
        return prices
