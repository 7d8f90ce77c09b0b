"""Putting the states of a graph in order, and what to do where a cycle forbids that."""

from collections import defaultdict
from fractions import Fraction

import numpy as np

from explorer.runtime.polling import poll
from explorer.search.arrays import Ints
from explorer.search.graphs.graph import Graph

_MOST_WORK = 20_000_000
"""For the chances in a graph with cycles: the products of fractions, weighed by their length."""


def in_order(graph: Graph) -> Graph:
    """A graph that was searched breadth first, with each state after those that lead to it.

    The states on a cycle or after one keep their order, behind the others.
    """
    order = np.arange(len(graph))
    if not graph.is_ordered:
        placed = _before_any_cycle(graph)
        order = np.concatenate([np.array(placed, np.int64), np.setdiff1d(order, placed)])
    place = np.argsort(order)
    arcs = np.arange(len(graph.targets))
    return graph.rearranged(order, arcs, place[graph.sources], place[graph.targets])


def _before_any_cycle(graph: Graph) -> list[int]:
    """The expanded states that no cycle leads to, in a topological order: Kahn's algorithm."""
    arcs_left = np.bincount(graph.targets, minlength=len(graph)).tolist()
    first, targets, expanded = graph.first.tolist(), graph.targets.data, graph.expanded
    order = [] if arcs_left[0] or not expanded else [0]
    for k in order:
        for target in targets[first[k] : first[k + 1]]:
            arcs_left[target] -= 1
            if not arcs_left[target] and target < expanded:
                order.append(target)
    return order


def way_round_a_cycle(graph: Graph) -> list[int] | None:
    """The states of a path from the start up to the first that it meets twice, if there is one."""
    if graph.is_ordered:
        return None
    # Each state that a cycle leads to has such a predecessor too, so going back must meet one.
    is_late = np.ones(len(graph), bool)
    is_late[_before_any_cycle(graph)] = False
    late_arcs = is_late[graph.sources]
    parent = np.full(len(graph), len(graph))
    np.minimum.at(parent, graph.targets[late_arcs], graph.sources[late_arcs])
    k, met = int(np.argmax(is_late)), set[int]()
    while k not in met:
        met.add(k)
        k = int(parent[k])
    places: dict[int, int] = {}
    for state in (route := graph.route_to(k) + _shortest_way_back(graph, k)):
        if state in places:
            break
        places[state] = len(places)
    return route[: len(places) + 1]


def _shortest_way_back(graph: Graph, k: int) -> list[int]:
    """The states after state k on a cycle through it."""
    parent: dict[int, int] = {}
    queue = [k]
    for state in queue:
        for target in graph.successors(state):
            if target not in parent:
                parent[target] = state
                queue.append(target)
        if k in parent:
            break
    way = [k]
    while parent[way[-1]] != k:
        way.append(parent[way[-1]])
    return way[::-1]


def arcs_on_cycles(graph: Graph) -> Ints:
    """For each arc, whether its target leads back to its source."""
    import networkx

    component = np.arange(len(graph))
    for states in networkx.strongly_connected_components(networkx.DiGraph(graph.arcs())):
        component[[*states]] = min(states)
    return np.asarray(component[graph.sources] == component[graph.targets])


def chances(graph: Graph) -> dict[int, Fraction] | None:
    """For each sink of a whole graph, the chance that a random walk ends there, cycles or not.

    Each other state is taken out in turn, and the arcs into it are led on to where it leads. That
    is Gaussian elimination, so it gives up on a large tangle.
    """
    entry = -1
    arcs: dict[int, dict[int, Fraction]] = {entry: {0: Fraction(1)}}
    sources: dict[int, set[int]] = defaultdict(set, {0: {entry}})
    work = 100 * len(graph.targets)
    for k in range(len(graph)):
        if work > _MOST_WORK:
            return None
        if after := graph.successors(k):
            arcs[k] = dict.fromkeys(after, Fraction(1, len(after)))
        for target in after:
            sources[target].add(k)
    for k in [*arcs][1:]:
        poll()
        onward = arcs.pop(k)
        leaving = 1 - onward.pop(k, Fraction(0))
        for target in onward:
            sources[target].discard(k)
        for source in sources.pop(k) - {k}:
            row = arcs[source]
            chance = row.pop(k)
            for target, share in onward.items():
                row[target] = total = row.get(target, 0) + chance * share / leaving
                sources[target].add(source)
                work += 20 + total.denominator.bit_length() // 8
            if work > _MOST_WORK:
                return None
    return arcs[entry]
