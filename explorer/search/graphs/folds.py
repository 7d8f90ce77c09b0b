"""Figures of all paths at once. Each is the one `fold` over a graph without cycles."""

from collections import deque
from collections.abc import Callable, Iterator
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from explorer.auction.demand import Items
from explorer.auction.path import Path
from explorer.auction.state import State
from explorer.runtime.polling import poll
from explorer.search.graphs.graph import Graph

_T = TypeVar("_T")
Onward: TypeAlias = tuple[int, int, int]
"""How many paths lead from a state to a sink, and their fewest and most arcs."""


def fold(
    graph: Graph, combine: Callable[[int, list[_T]], _T], *, forward: bool = False
) -> Iterator[_T]:
    """The value of each state, from the last to the start.

    It is `combine` of the state's number and the values of its successors. A `forward` fold goes
    the other way, and combines those of its predecessors. A value is kept only while it is needed.
    """
    assert graph.is_ordered
    size = len(graph)
    users, used = (graph.targets, graph.sources) if forward else (graph.sources, graph.targets)
    if forward:
        used = used[np.argsort(users, kind="stable")]
    first = [0, *np.cumsum(np.bincount(users, minlength=size)).tolist()]
    uses_left = np.bincount(used, minlength=size).tolist()
    neighbours = memoryview(np.ascontiguousarray(used, np.int64).data)
    values: list[Any] = [None] * size
    for k in range(size) if forward else reversed(range(size)):
        if not k % 32:
            poll()
        given = []
        for other in neighbours[first[k] : first[k + 1]]:
            given.append(values[other])
            uses_left[other] -= 1
            if not uses_left[other]:
                values[other] = None
        values[k] = value = combine(k, given)
        yield value


def at_start(graph: Graph, combine: Callable[[int, list[_T]], _T]) -> _T:
    """The last value of that fold."""
    return deque(fold(graph, combine), maxlen=1)[0]


def onward(_: int, after: list[Onward]) -> Onward:
    """To fold a whole graph with."""
    if not after:
        return 1, 0, 0
    paths, fewest, most = after.pop()
    for more_paths, shortest, longest in after:
        paths += more_paths
        fewest = shortest if shortest < fewest else fewest
        most = longest if longest > most else most
    return paths, fewest + 1, most + 1


def expected_rounds(graph: Graph) -> Fraction:
    """The mean length of a walk in which each arc out of a state is equally likely."""

    def left(_: int, after: list[Fraction]) -> Fraction:
        return 1 + sum(after, Fraction(0)) / len(after) if after else Fraction(0)

    return at_start(graph, left)


def chances(graph: Graph) -> dict[int, Fraction]:
    """For each sink, the chance that such a walk ends there.

    A state's value is the chance of each of its arcs, as a numerator and a power of one base. To
    reduce a fraction at each state would take most of the time.
    """
    degrees = np.diff(graph.first).tolist()
    base = lcm(*filter(None, set(degrees)))

    def of_each_arc(k: int, before: list[tuple[int, int]]) -> tuple[int, int]:
        power = max([power for _, power in before], default=0)
        total = sum([x * base ** (power - own) for x, own in before]) if before else 1
        return (total * (base // degrees[k]), power + 1) if degrees[k] > 1 else (total, power)

    values = enumerate(fold(graph, of_each_arc, forward=True))
    return {k: Fraction(x, base**power) for k, (x, power) in values if not degrees[k]}


class Totals(NamedTuple):
    """What the rounds of a path cost in all. Each figure is exact."""

    least: int | Fraction
    greatest: int | Fraction
    mean: int | Fraction
    """Each path counts once."""
    least_path: Path
    greatest_path: Path
    """The first paths that attain the two extremes."""


class _Costs(NamedTuple):
    """Of the paths from one state on."""

    paths: int
    least: Fraction
    greatest: Fraction
    of_all_paths: Fraction


def totals(graph: Graph, cost: Callable[[State, Items, State], Fraction]) -> Totals:
    """`cost` is called once for each arc."""
    zero = Fraction(0)
    towards_least: dict[int, int] = {}
    towards_greatest: dict[int, int] = {}

    def costs_from(k: int, after: list[_Costs]) -> _Costs:
        if not after:
            return _Costs(1, zero, zero, zero)
        state, rest = graph.state(k), dict(zip(graph.successors(k), after, strict=True))
        costs = {t: cost(state, graph.moved(k, t), graph.after(k, t)) for t in rest}
        low = towards_least[k] = min(rest, key=lambda t: costs[t] + rest[t].least)
        high = towards_greatest[k] = max(rest, key=lambda t: costs[t] + rest[t].greatest)
        return _Costs(
            sum(x.paths for x in after),
            costs[low] + rest[low].least,
            costs[high] + rest[high].greatest,
            sum((costs[t] * x.paths + x.of_all_paths for t, x in rest.items()), zero),
        )

    def path(towards: dict[int, int]) -> Path:
        route = [0]
        while route[-1] in towards:
            route.append(towards[route[-1]])
        return graph.path(route)

    start = at_start(graph, costs_from)
    least, greatest, mean = map(_simplest, (*start[1:3], start.of_all_paths / start.paths))
    return Totals(least, greatest, mean, path(towards_least), path(towards_greatest))


def _simplest(number: Fraction) -> int | Fraction:
    return number.numerator if number.denominator == 1 else number
