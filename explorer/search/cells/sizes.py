"""How many price vectors a cell holds.

This is the twin by which to read `kernels.cell_sizes` and `kernels.vertices`.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import permutations
from math import comb, prod
from typing import TypeAlias

from explorer.search.cells.bounds import Bounds, tightened
from explorer.search.kernels.constants import NARROW

_Part: TypeAlias = tuple[tuple[int, ...], ...]
"""Bounds with no ties among them, and zero as the least point. The null item is still last."""
_Edge: TypeAlias = tuple[int, int]


def points(d: Bounds) -> int:
    """The integer points under a closed matrix of finite bounds."""
    return prod(map(_points_of_part, _parts(d)))


def _parts(d: Bounds) -> Iterator[_Part]:
    """One of each group of tied prices is kept, and those that share no bound are set apart."""
    free = [i for i in range(len(d) - 1) if all(d[i][j] + d[j][i] for j in range(-1, i))]
    while free:
        part = [free.pop(0)]
        for i in part:
            linked = [j for j in free if _binds(d, i, j, -1) or _binds(d, j, i, -1)]
            part += linked
            free = [j for j in free if j not in linked]
        part = [*sorted(part), -1]
        yield tuple(tuple(d[i][j] + d[-1][i] - d[-1][j] for j in part) for i in part)


def _binds(d: Bounds | _Part, i: int, j: int, k: int) -> bool:
    """Whether the bound from i to j says more than those by way of k."""
    return d[i][j] < d[i][k] + d[k][j]


@lru_cache(maxsize=1 << 14)
def _points_of_part(d: _Part) -> int:
    span, i = min((row[-1], i) for i, row in enumerate(d[:-1]))
    if len(d) == 2:
        return span + 1
    if span < NARROW * (len(d) - 1):
        rows = [list(row) for row in d]
        return sum(points(tightened(tightened(rows, i, -1, x), -1, i, -x)) for x in range(span + 1))
    return int(sum(_cone(apex, hooks) for apex, hooks in _vertices(d)))


def _vertices(d: _Part) -> Iterator[tuple[int, list[int]]]:
    """Each vertex's price sum, and by how much each edge that leaves it changes that sum.

    A vertex is a spanning tree of tight bounds. Loosening each bound by its own power of two, all
    far less than one, changes no integer point and leaves no two trees at the same vertex.
    """
    nodes = range(len(d))
    edges = [e for e in permutations(nodes, 2) if all(k in e or _binds(d, *e, k) for k in nodes)]
    scale = len(edges) + 1
    loose = {(i, j): (d[i][j] << scale) + (1 << k) for k, (i, j) in enumerate(edges)}
    x = {nodes[-1]: 0}
    via = {}
    for _ in nodes:  # Bellman and Ford find the greatest point
        for (i, j), bound in loose.items():
            if j in x and (i not in x or x[j] + bound < x[i]):
                x[i] = x[j] + bound
                via[i] = (i, j)
    first = frozenset(via.values())
    trees = {first}
    waiting = [(first, x)]
    while waiting:
        tree, x = waiting.pop()
        hooks = []
        for i, j in tree:
            # Without this bound, the side that lacks the null item moves until another stops it.
            falling = _side(tree - {(i, j)}, i)
            way, side = (1, {*nodes} - falling) if nodes[-1] in falling else (-1, falling)
            hooks.append(way * len(side))
            slack, edge = min(
                (bound - x[a] + x[b], (a, b))
                for (a, b), bound in loose.items()
                if b in falling and a not in falling
            )
            other = (tree - {(i, j)}) | {edge}
            if other not in trees:
                trees.add(other)
                waiting.append((other, x | {k: x[k] + way * slack for k in side}))
        half = 1 << (scale - 1)
        yield sum((price + half) >> scale for price in x.values()), hooks


def _side(tree: frozenset[_Edge], start: int) -> set[int]:
    side = {start}
    while more := {k for edge in tree if side.intersection(edge) for k in edge} - side:
        side |= more
    return side


def _cone(apex: int, hooks: list[int]) -> Fraction:
    """Brion's formula: the sum over vertices of z^apex / Π (1 − z^hook), at z = 1, is the count.

    With z = 1 + t that is the sum of the constant terms, and 1 − z^h is −t (C(h, 1) + C(h, 2) t …).
    """
    apex -= sum(hook for hook in hooks if hook < 0)
    series = [Fraction(comb(apex, j)) for j in range(len(hooks) + 1)]
    for h in map(abs, hooks):
        for j in range(len(series)):
            lower_terms = sum(comb(h, k + 1) * series[j - k] for k in range(1, j + 1))
            series[j] = (series[j] - lower_terms) / h
    rising = sum(1 for hook in hooks if hook > 0)
    return -series[-1] if rising % 2 else series[-1]
