"""Tables up to renaming their rows and columns, and every naming of one table.

The possible rows are numbered, and a table is its rows' numbers in order. A renaming of the columns
is a list that says where it sends each number. The first renaming changes nothing.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TypeVar

_Row = TypeVar("_Row")


def least_tables(n: int, renamings: list[list[int]]) -> Iterator[list[int]]:
    """The least table of each class. Without its last row such a table is again the least."""
    stack: list[list[int]] = [[]]
    while stack:
        chosen = stack.pop()
        if len(chosen) == n:
            yield chosen
            continue
        for k in reversed(range(chosen[-1] if chosen else 0, len(renamings[0]))):
            more = [*chosen, k]
            if all(sorted(map(new.__getitem__, more)) >= more for new in renamings[1:]):
                stack.append(more)


def fixed_tables(n: int, renaming: list[int]) -> int:
    """For Burnside's lemma: a renaming fixes a table that holds whole cycles of rows."""
    ways = [1] + [0] * n
    for length, count in cycles(renaming).items():
        ways = [
            sum(ways[t - j * length] * math.comb(count + j - 1, j) for j in range(t // length + 1))
            for t in range(n + 1)
        ]
    return ways[n]


def cycles(renaming: Sequence[int]) -> dict[int, int]:
    """How many cycles there are of each length."""

    def length(start: int) -> int:
        steps, k = 1, renaming[start]
        while k != start:
            steps, k = steps + 1, renaming[k]
        return steps

    return {k: members // k for k, members in Counter(map(length, range(len(renaming)))).items()}


def orders(rows: Sequence[_Row]) -> Iterator[tuple[_Row, ...]]:
    """Each distinct order of some rows once, starting with their own.

    >>> ["".join(order) for order in orders("aab")]
    ['aab', 'aba', 'baa']
    """
    if len(rows) < 2:
        yield tuple(rows)
        return
    for first in dict.fromkeys(rows):
        k = rows.index(first)
        yield from ((first, *rest) for rest in orders([*rows[:k], *rows[k + 1 :]]))
