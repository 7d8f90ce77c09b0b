"""The Walrasian prices as a system of bounds on prices, and on differences of two.

Any such system has a least and a greatest solution, which is why those prices form a lattice.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from explorer.auction.amounts import Amount
from explorer.auction.assignment import Numbers


class Inequality(NamedTuple):
    """at_least ≤ p[item] − p[other] ≤ at_most. With no `other`, it bounds the price itself."""

    item: int
    other: int | None
    at_least: Amount | None
    at_most: Amount | None
    """One of these two is None where there is no such bound, or the other inequalities imply it."""


def shortest_distances(lengths: Numbers, start: int, far: int) -> Numbers:
    """Dijkstra's, for a matrix of lengths from 0 up. What is out of reach is `far` away."""
    distance: Numbers = np.full_like(lengths[start], far)
    distance[start] = 0
    waiting = distance.copy()
    while waiting[node := waiting.argmin()] < far:
        onward = lengths[node] + waiting[node]
        waiting[node] = far
        nearer = onward < distance
        distance[nearer] = waiting[nearer] = onward[nearer]
    return distance


def needed_differences(
    least: Sequence[int], greatest: Sequence[int | None], most: Sequence[Sequence[int | None]]
) -> Iterator[tuple[int, int, int | None, int | None]]:
    """The bounds on p_i − p_j that nothing else implies, as i, j, the least and the most.

    `most[i][j]` is some upper bound on it, and no price is fixed. None is no bound.

    >>> list(needed_differences([0, 1], [5, 4], [[0, 9], [2, 0]]))
    [(1, 0, None, 2)]
    """
    rows = [[*row, top] for row, top in zip(most, greatest, strict=True)]
    rows.append([*(-price for price in least), 0])
    far = 4 * len(rows) * (1 + max(abs(x) for row in rows for x in row if x is not None))
    d = np.array([[far if x is None else x for x in row] for row in rows], object)
    d = d.astype(np.int64) if far < 1 << 61 else d
    np.fill_diagonal(d, 0)
    for k in range(len(d)):  # Floyd and Warshall's method makes each bound tight
        np.minimum(d, d[:, k, None] + d[k], out=d)

    # Items whose prices move together are tied to the first of them, which stands for all.
    firsts = (d + d.T == 0).argmax(axis=1).tolist()
    yield from ((i, j, int(d[i, j]), int(d[i, j])) for i, j in enumerate(firsts) if i != j)
    kept = sorted(set(firsts))
    d = d[np.ix_(kept, kept)]
    np.fill_diagonal(d, far)
    needed = d < far // 2
    for k in range(len(d)):
        needed &= d < d[:, k, None] + d[k]
    for i, j in np.argwhere(np.tril(needed | needed.T)[:-1]).tolist():
        low, high = -int(d[j, i]), int(d[i, j])
        yield kept[i], kept[j], low if needed[j, i] else None, high if needed[i, j] else None


def the_plainer_way(
    i: int, j: int, low: int | None, high: int | None
) -> tuple[int, int, int | None, int | None]:
    """The same bounds on a difference, turned round if they are mostly negative."""
    is_negative = (low or 0) + (high or 0) < 0
    return (j, i, high and -high, low and -low) if is_negative else (i, j, low, high)
