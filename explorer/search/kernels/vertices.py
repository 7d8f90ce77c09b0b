"""Brion's formula: a part's points as a sum over its vertices. The twin is `cells.sizes`.

Each bound is loosened by its own epsilon, less than any tick. Here those are scattered numbers. If
two trees ever meet at one vertex the sum starts again with others, so it never rests on luck.
"""

from math import comb

import numpy as np

from explorer.runtime.threads import Threads
from explorer.search.kernels.containers import GOLDEN, HashTable, clear, copy, insert
from explorer.search.native.language import (
    Struct,
    Words,
    after,
    call_python,
    compiled,
    high_bits,
    inlined,
    lowest,
    modulo,
    scratch,
    size,
)

MODULUS_BITS = 28
"""So that 64 products of remainders can be added before one is taken again."""
_EDGE = 6
_HIGH, _LOW, _BOUND, _EPS, _SLACK, _SLACK_EPS = range(_EDGE)
"""p[high] − p[low] ≤ bound + eps, with so much to spare at the vertex at hand."""
_FAR = 1 << 61


class Cones(Struct):
    """The moduli, and the room to walk from vertex to vertex."""

    moduli: Words
    moduli_count: int
    nodes: int
    inverses: Words
    binomials: Words
    """By modulus: 1 / h, and C(h, k), for h and k up to `nodes`."""
    edges: Words
    edge_count: int
    trees: HashTable
    tree: Words
    """The vertices found and the one at hand, with a bit for each tight edge."""
    prices: Words
    epsilons: Words
    order: Words
    via: Words
    below: Words
    """By node: its price; when the tree reaches it, and by which edge; its subtree."""
    hooks: Words
    """By edge of the tree: how a step along its ray changes the sum of the prices."""
    series: Words
    salt: int
    """Counts the epsilons drawn, so that each is new."""

    def __init__(self, moduli: list[int], nodes: int, threads: Threads) -> None:
        column = np.array(moduli)
        numbers = range(nodes)
        super().__init__(moduli=column, moduli_count=len(moduli), nodes=nodes, threads=threads)
        self.inverses = np.array([[pow(h or 1, -1, q) for h in numbers] for q in moduli])
        self.binomials = np.array([comb(h, k) for h in numbers for k in numbers]) % column[:, None]
        self.edges = scratch(_EDGE * nodes**2)
        self.trees = HashTable(threads)
        self.tree = scratch(nodes)
        self.prices = scratch(nodes)
        self.epsilons = scratch(nodes)
        self.order = scratch(nodes)
        self.via = scratch(nodes)
        self.below = scratch(nodes)
        self.hooks = scratch(nodes)
        self.series = scratch(nodes)

    def on_request(self, request: int) -> None:
        """See whether the run goes on."""
        self.threads.poll()


@compiled
def sum_cones(cones: Cones, d: Words, n: int, total: Words) -> None:
    """Put in `total` the integer points under a closed n × n matrix that has no ties."""
    count = 0
    for i in range(n):
        for j in range(n):
            detours = 0
            for k in range(n):
                detours += d[i * n + k] + d[k * n + j] == d[i * n + j]
            if detours == 2:  # only by way of its own ends
                edge = after(cones.edges, _EDGE * count)
                count += 1
                edge[_HIGH] = i
                edge[_LOW] = j
                edge[_BOUND] = d[i * n + j]
    cones.edge_count = count
    length = (count + 63) >> 6
    place = 0
    while place < cones.trees.entries.size:
        if not place:
            _start(cones, n, length, total)
            place = 1
        copy(after(cones.trees.entries.words, place + 1), cones.tree, length)
        place = place + 1 + length if _visit(cones, n, length, total) else 0


@compiled
def _start(cones: Cones, n: int, length: int, total: Words) -> None:
    """Draw epsilons, and find the greatest point by Bellman and Ford's method."""
    prices = cones.prices
    epsilons = cones.epsilons
    edges = cones.edges
    changed = True
    for r in range(cones.moduli_count):
        total[r] = 0
    for k in range(cones.edge_count):
        cones.salt += 1
        mixed = cones.salt * GOLDEN
        edges[_EDGE * k + _EPS] = high_bits((mixed ^ high_bits(mixed, 31)) * GOLDEN, 14)
    for i in range(n):
        prices[i] = _FAR if i else 0
        epsilons[i] = 0
    while changed:
        changed = False
        for k in range(cones.edge_count):
            edge = after(edges, _EDGE * k)
            i, j = edge[_HIGH], edge[_LOW]
            price, eps = prices[j] + edge[_BOUND], epsilons[j] + edge[_EPS]
            if price < prices[i] or (price == prices[i] < _FAR and eps < epsilons[i]):
                prices[i] = price
                epsilons[i] = eps
                cones.via[i] = k
                changed = True
    for w in range(length):
        cones.tree[w] = 0
    for i in range(1, n):
        _flip(cones.tree, cones.via[i])
    clear(cones.trees)
    insert(cones.trees, cones.tree, length)
    if not cones.salt & 0xFFF:
        call_python(cones, 0)


@inlined
def _flip(tree: Words, k: int) -> None:
    tree[k >> 6] ^= 1 << (k & 63)


@compiled
def _visit(cones: Cones, n: int, length: int, total: Words) -> bool:
    """Add the cone of the tree at hand, and insert its neighbours, unless its vertex is shared."""
    prices = cones.prices
    epsilons = cones.epsilons
    edges = cones.edges
    below = cones.below
    tree = cones.tree
    reached = 1
    count = 1
    apex = 0
    tight = 0
    while count < n:
        for w in range(length):
            rest = tree[w]
            while rest:
                k = 64 * w + lowest(rest)
                rest &= rest - 1
                i, j = edges[_EDGE * k + _HIGH], edges[_EDGE * k + _LOW]
                way = (reached >> j & 1) - (reached >> i & 1)
                if way:
                    new, old = (i, j) if way > 0 else (j, i)
                    prices[new] = prices[old] + way * edges[_EDGE * k + _BOUND]
                    epsilons[new] = epsilons[old] + way * edges[_EDGE * k + _EPS]
                    cones.order[count] = new
                    cones.via[new] = k
                    below[new] = 1 << new
                    reached |= 1 << new
                    count += 1
                    apex += prices[new]
    for k in range(cones.edge_count):
        edge = after(edges, _EDGE * k)
        edge[_SLACK] = edge[_BOUND] - prices[edge[_HIGH]] + prices[edge[_LOW]]
        edge[_SLACK_EPS] = edge[_EPS] - epsilons[edge[_HIGH]] + epsilons[edge[_LOW]]
        tight += edge[_SLACK] | edge[_SLACK_EPS] == 0
    if tight >= n:
        return False
    for place in range(n - 1, 0, -1):
        node = cones.order[place]
        k = cones.via[node]
        side = below[node]
        sinks = edges[_EDGE * k + _HIGH] == node
        below[edges[_EDGE * k + (_LOW if sinks else _HIGH)]] |= side
        cones.hooks[place - 1] = -size(side) if sinks else size(side)
        falling = side if sinks else ~side
        best = 0
        slack = _FAR
        eps = 0
        for e in range(cones.edge_count):
            edge = after(edges, _EDGE * e)
            stops = (falling >> edge[_LOW]) & ~(falling >> edge[_HIGH]) & 1
            sooner = (edge[_SLACK] < slack) | (edge[_SLACK] == slack) & (edge[_SLACK_EPS] < eps)
            if stops & sooner:
                best = e
                slack = edge[_SLACK]
                eps = edge[_SLACK_EPS]
        _flip(tree, k)
        _flip(tree, best)
        insert(cones.trees, tree, length)
        _flip(tree, k)
        _flip(tree, best)
    _add_cone(cones, apex, n - 1, total)
    return True


@compiled
def _add_cone(cones: Cones, apex: int, degree: int, total: Words) -> None:
    hooks = cones.hooks
    series = cones.series
    nodes = cones.nodes
    negative = False
    for k in range(degree):
        apex -= min(hooks[k], 0)
        negative ^= hooks[k] > 0
    for r in range(cones.moduli_count):
        q = cones.moduli[r]
        inverses = after(cones.inverses, r * nodes)
        series[0] = 1
        top = modulo(apex, q) + q
        for j in range(1, degree + 1):
            series[j] = modulo(series[j - 1] * modulo((top - j + 1) * inverses[j], q), q)
        for k in range(degree):
            h = abs(hooks[k])
            binomials = after(cones.binomials, (r * nodes + h) * nodes)
            for j in range(degree + 1 if h > 1 else 0):  # for h = 1 nothing would change
                rest = series[j]
                for i in range(1, min(j + 1, h)):
                    rest += (q - binomials[i + 1]) * series[j - i]
                series[j] = modulo(modulo(rest, q) * inverses[h], q)
        total[r] = modulo(total[r] + (q - series[degree] if negative else series[degree]), q)
