"""Parts of a price graph, and how much of a graph can be drawn."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from explorer.runtime.errors import ExplorerError, TooLarge
from explorer.runtime.wording import show_count
from explorer.search.arrays import Ints
from explorer.search.graphs.graph import Graph
from explorer.search.graphs.paths import locate

MAX_NODES = 500
MAX_ARCS = 1500
MAX_POINTS = 2000
"""The states in a price plane."""
MAX_SLIDES = 200


class GraphPart(NamedTuple):
    """The whole graph, the paths between two price vectors, or the states near one."""

    between: Sequence[Iterable[object]] | None = None
    around: Iterable[object] | None = None
    radius: int = 2

    @property
    def anchors(self) -> list[Iterable[object]]:
        """The price vectors that it names."""
        anchors = list(self.between or ())
        if self.around is not None:
            anchors.append(self.around)
        return anchors

    def states(self, graph: Graph) -> list[int]:
        """The numbers of the states in this part."""
        inside = np.ones(len(graph), bool)
        if self.between:
            one, other = (locate(graph, prices) for prices in self.between)
            inside = _between(graph, one, other)
            if not inside.any():
                inside = _between(graph, other, one)
            if not inside.any():
                raise ExplorerError("no path leads from one of these price vectors to the other")
        if self.around is not None:
            centre = locate(graph, self.around)
            after = _reachable(centre, graph.sources, graph.targets, len(graph), self.radius)
            inside &= after | _reachable(
                centre, graph.targets, graph.sources, len(graph), self.radius
            )
        return list(map(int, np.flatnonzero(inside)))


def _between(graph: Graph, first: list[int], last: list[int]) -> Ints:
    """Which states lie on a path from one of the first to one of the last."""
    after = _reachable(first, graph.sources, graph.targets, len(graph), len(graph))
    return after & _reachable(last, graph.targets, graph.sources, len(graph), len(graph))


def _reachable(starts: list[int], tails: Ints, heads: Ints, size: int, steps: int) -> Ints:
    """Which states lie at most so many arcs from one of the starts."""
    order = np.argsort(tails, kind="stable")
    first = np.searchsorted(tails[order], np.arange(size + 1))
    seen = np.zeros(size, bool)
    frontier = np.array(starts)
    for _ in range(steps + 1):
        if not len(frontier):
            break
        seen[frontier] = True
        frontier = np.unique(
            heads[np.concatenate([order[first[k] : first[k + 1]] for k in frontier])]
        )
        frontier = frontier[~seen[frontier]]
    return seen


def require_readable(nodes: int, arcs: int, noun: str = "state", most: int = MAX_NODES) -> None:
    """Refuse a drawing that nobody could read."""
    if nodes > most or arcs > most * MAX_ARCS // MAX_NODES:
        raise too_large(f"{show_count(nodes, noun)} and {show_count(arcs, 'arc')}", noun)


def too_large(size: str, noun: str = "state") -> TooLarge:
    """The refusal, with the ways round."""
    ways = "draw a part (draw --between, --around) or, under a rule, the cell graph (draw --cells)"
    if noun == "cell":
        ways = "save it as .json, .graphml or .dot"
    return TooLarge(f"the graph has {size}, too many to read: {ways}, or say --force")
