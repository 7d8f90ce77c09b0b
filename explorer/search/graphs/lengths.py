"""How many paths of a graph have each number of rounds."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from explorer.runtime.display import Displayed
from explorer.runtime.limits import Limits
from explorer.runtime.polling import poll
from explorer.runtime.threads import Threads
from explorer.search import kernels
from explorer.search.graphs.folds import fold
from explorer.search.graphs.graph import Graph
from explorer.search.native import Handover

STATES_BEFORE_COMPILING: float = 3000
"""0 leaves all to the kernel, and inf all to plain Python."""
_PLAIN_STATES, _COMPILED_STATES = 64, 4096
"""So many are dealt with between two reports."""


class Lengths(dict[int, int], Displayed):
    """How many paths have each number of rounds, from the shortest up."""


def lengths_of(graph: Graph) -> Lengths:
    """Plain Python starts. The kernel is so much quicker that it starts afresh once it is there."""
    limits = Limits()
    handover = Handover(kernels.LENGTHS, limits, STATES_BEFORE_COMPILING)
    for done, (shortest, row) in enumerate(fold(graph, _by_length)):  # noqa: B007
        if not done % _PLAIN_STATES:
            if handover.is_due(done, (done + 1) / len(graph)):
                return compiled_lengths(graph, limits)
            _report(limits, done, graph)
    return Lengths({rounds: paths for rounds, paths in enumerate(row, shortest) if paths})


def _by_length(_: int, after: list[tuple[int, NDArray[Any]]]) -> tuple[int, NDArray[Any]]:
    """A state's value is its shortest path on to a sink, and its paths by length from there up."""
    if not after:
        return 0, np.ones(1, object)
    fewest = min([shortest for shortest, _ in after])
    total = np.zeros(max([shortest + len(row) for shortest, row in after]) - fewest, object)
    for shortest, row in after:
        total[shortest - fewest : shortest - fewest + len(row)] += row
    return fewest + 1, total


def compiled_lengths(graph: Graph, limits: Limits) -> Lengths:
    """It counts the paths to one more state, which follows every sink."""
    from explorer.search.kernels.lengths import LengthCounter

    last = len(graph)
    arcs = np.sort(graph.targets * last + graph.sources)
    sources = np.concatenate([arcs % last, graph.sinks])
    first = np.append(np.searchsorted(arcs, np.arange(last + 1) * last), len(sources))
    counter = LengthCounter(first.astype(np.int64), sources.astype(np.int64), Threads(1, limits))
    while counter.done <= last:
        poll()
        _report(limits, counter.done, graph)
        counter.end = min(counter.done + _COMPILED_STATES, last + 1)
        kernels.LENGTHS(counter)
    return Lengths({length - 1: paths for length, paths in counter.counts(last).items() if paths})


def _report(limits: Limits, done: int, graph: Graph) -> None:
    limits.report("states counted", done, done, len(graph), None)
