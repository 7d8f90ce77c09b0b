"""Figures of all paths at once. Each takes one pass from the sinks back, and lists no path."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.auction.demand import Items
from explorer.auction.path import Path
from explorer.auction.state import State
from explorer.runtime.display import Displayed
from explorer.runtime.polling import poll
from explorer.search.sweep.paths import PathCounts


class Lengths(dict[int, int], Displayed):
    """How many paths have each number of rounds, from the shortest up."""


class Totals(NamedTuple):
    """What the rounds of a path cost in all. Each figure is exact."""

    least: int | Fraction
    greatest: int | Fraction
    mean: int | Fraction
    """Each path counts once."""
    least_path: Path
    greatest_path: Path
    """The first paths that attain the two extremes."""


def lengths(counts: PathCounts) -> Lengths:
    """A state's row counts its paths on to a sink by length, starting at its shortest."""
    visited = counts.visited()
    uses_left = Counter(target for k in visited for target in counts.choices(k))
    rows: dict[int, NDArray[np.object_]] = {}
    for k in reversed(visited):
        poll()
        row = rows[k] = np.zeros(counts.longest[k] - counts.shortest[k] + 1, object)
        if counts.longest[k] == 0:
            row[0] = 1
        for target in counts.choices(k):
            first = 1 + counts.shortest[target] - counts.shortest[k]
            row[first : first + len(rows[target])] += rows[target]
            uses_left[target] -= 1
            if not uses_left[target]:
                del rows[target]
    by_length = enumerate(rows[0] if rows else (), counts.shortest[0])
    return Lengths({rounds: paths for rounds, paths in by_length if paths})


class _Onward(NamedTuple):
    """The paths from one state on."""

    least: Fraction
    greatest: Fraction
    of_all_paths: Fraction
    towards_least: int | None
    towards_greatest: int | None


def totals(counts: PathCounts, cost: Callable[[State, Items, State], Fraction]) -> Totals:
    """There must be a path. `cost` is called once for each arc that lies on one."""
    graph, zero = counts.graph, Fraction(0)
    states = {k: graph.auction.state(graph.point(k)) for k in counts.visited()}
    onward: dict[int, _Onward] = {}
    for k in reversed(states):
        poll()
        costs = {t: cost(states[k], graph.moved(k, t), states[t]) for t in counts.choices(k)}
        if not costs:
            onward[k] = _Onward(zero, zero, zero, None, None)
            continue
        least = {t: costs[t] + onward[t].least for t in costs}
        greatest = {t: costs[t] + onward[t].greatest for t in costs}
        of_all_paths = sum(
            (costs[t] * counts.paths[t] + onward[t].of_all_paths for t in costs), zero
        )
        low, high = min(least, key=least.__getitem__), max(greatest, key=greatest.__getitem__)
        onward[k] = _Onward(least[low], greatest[high], of_all_paths, low, high)

    def path(towards: Callable[[_Onward], int | None]) -> Path:
        route = [0]
        while (target := towards(onward[route[-1]])) is not None:
            route.append(target)
        return graph.path(route)

    start = onward[0]
    return Totals(
        _simplest(start.least),
        _simplest(start.greatest),
        _simplest(start.of_all_paths / counts.paths[0]),
        path(lambda x: x.towards_least),
        path(lambda x: x.towards_greatest),
    )


def _simplest(number: Fraction) -> int | Fraction:
    return number.numerator if number.denominator == 1 else number
