"""Every market of a size, once up to renaming bidders and items."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations, product
from typing import TypeAlias

from explorer.auction.market import Market
from explorer.errors import ExplorerError, require_whole
from explorer.verify.generators import Size, sizes

Matrix: TypeAlias = tuple[tuple[int, ...], ...]
_MAX_RENAMED_ROWS = 10**6
_MAX_MARKETS = 10**10


@dataclass(frozen=True, kw_only=True)
class AllMarkets:
    """All markets with values from 0 to `max_value` and no reservation prices.

    >>> AllMarkets(bidders=3, items=2, max_value=3).count
    430
    """

    bidders: Size
    items: Size
    max_value: int

    def __post_init__(self) -> None:
        require_whole("max_value", self.max_value, least=0)
        n, m = sizes("bidders", self.bidders)[-1], sizes("items", self.items)[-1]
        few = n <= 100 and m <= 9
        if not few or math.factorial(m) * (self.max_value + 1) ** m > _MAX_RENAMED_ROWS:
            raise ExplorerError(
                f"markets of {n} × {m} with values to {self.max_value} are too many"
            )
        if self.count > _MAX_MARKETS:
            raise ExplorerError(f"{self.count:,} markets are past the limit of {_MAX_MARKETS:,}")

    @cached_property
    def count(self) -> int:
        """How many there are, by Burnside's lemma."""
        return sum(_orbits(n, m, self.max_value) for n, m in shapes(self))

    def __iter__(self) -> Iterator[Market]:
        return map(Market, matrices(self))


def shapes(markets: AllMarkets) -> Iterator[tuple[int, int]]:
    """Each number of bidders with each number of items."""
    return product(sizes("bidders", markets.bidders), sizes("items", markets.items))


def matrices(markets: AllMarkets) -> Iterator[Matrix]:
    """The least matrix of each class. Without its last row such a matrix is again the least."""
    for n, m in shapes(markets):
        rows, renamings = _renamings(m, markets.max_value)
        stack: list[list[int]] = [[]]
        while stack:
            chosen = stack.pop()
            if len(chosen) == n:
                yield tuple(rows[k] for k in chosen)
                continue
            for k in reversed(range(chosen[-1] if chosen else 0, len(rows))):
                more = [*chosen, k]
                if all(sorted(map(new.__getitem__, more)) >= more for new in renamings[1:]):
                    stack.append(more)


def _renamings(m: int, top: int) -> tuple[list[tuple[int, ...]], list[list[int]]]:
    """The possible rows, and where each order of the items sends each of them."""
    rows = list(product(range(top + 1), repeat=m))
    number = {row: k for k, row in enumerate(rows)}
    orders = permutations(range(m))
    return rows, [[number[tuple(row[i] for i in order)] for row in rows] for order in orders]


def _orbits(n: int, m: int, top: int) -> int:
    """A renaming fixes a multiset of rows if it holds whole cycles of them."""
    fixed = 0
    for new in _renamings(m, top)[1]:
        ways = [1] + [0] * n
        for length, rows in Counter(_cycle_length(new, k) for k in range(len(new))).items():
            cycles = rows // length
            ways = [
                sum(
                    ways[t - j * length] * math.comb(cycles + j - 1, j)
                    for j in range(t // length + 1)
                )
                for t in range(n + 1)
            ]
        fixed += ways[n]
    return fixed // math.factorial(m)


def _cycle_length(new: list[int], start: int) -> int:
    length, k = 1, new[start]
    while k != start:
        length, k = length + 1, new[k]
    return length
