"""The oracle: the paper's definitions, word for word. It shares no code with the package.

A market is `values`, where None is never taken, and `reserve`. The null item is -1.
"""

from functools import cache
from itertools import combinations


def subsets(items):
    items = sorted(items)
    return [frozenset(S) for k in range(1, len(items) + 1) for S in combinations(items, k)]


def demand(values, p):
    profile = []
    for row in values:
        surplus = {-1: 0} | {i: v - p[i] for i, v in enumerate(row) if v is not None}
        best = max(surplus.values())
        profile.append(frozenset(i for i in surplus if surplus[i] == best))
    return tuple(profile)


def only(S, D):
    return {b for b in range(len(D)) if D[b] <= S}


def some(S, D):
    return {b for b in range(len(D)) if D[b] & S}


def family(rule, D, m):
    every = subsets(range(m))
    if rule in ("ed", "largest"):
        ED = [S for S in every if all(len(some(T, D) & only(S, D)) > len(T) for T in subsets(S))]
        return ED if rule == "ed" else ED[-1:]
    OD = [S for S in every if len(only(S, D)) > len(S)]
    return OD if rule == "overdemanded" else [S for S in OD if not any(T < S for T in OD)]


def weakly_underdemanded(D, p, reserve):
    raised = [i for i in range(len(p)) if p[i] > reserve[i]]
    return [S for S in subsets(raised) if len(some(S, D)) <= len(S)]


def successor(values, p, S, step):
    """A long step goes tick by tick, until a bidder of O(S, p) demands something new."""
    D = demand(values, p)
    while True:
        p = tuple(x + (i in S) for i, x in enumerate(p))
        if step == "unit" or any(demand(values, p)[b] - D[b] for b in only(S, D)):
            return p


def graph(values, reserve, rule, step):
    """Each state, with the set of the arc to each of its successors."""
    arcs, waiting = {}, [tuple(reserve)]
    while waiting:
        p = waiting.pop()
        if p not in arcs:
            sets = family(rule, demand(values, p), len(p))
            arcs[p] = {successor(values, p, S, step): S for S in sets}
            waiting += arcs[p]
    return arcs


def canonical(states):
    return sorted(states, key=lambda p: (sum(p), p))


def path_figures(arcs):
    """The number of paths, and their fewest and most arcs."""
    onward = {}
    for p in reversed(canonical(arcs)):
        onward[p] = (1, 0, 0)
        if arcs[p]:
            counts, fewest, most = zip(*(onward[q] for q in arcs[p]), strict=True)
            onward[p] = sum(counts), 1 + min(fewest), 1 + max(most)
    return onward[p]


def paths(arcs, p):
    return [(p, *rest) for q in canonical(arcs[p]) for rest in paths(arcs, q)] or [(p,)]


def excess_supply(D, raised):
    def alone(T, S):
        return sum(1 for wanted in D if wanted & T and not wanted & (S - T))

    return [S for S in subsets(raised) if all(alone(T, S) <= len(T) for T in subsets(S))]


def falling_family(rule, D, p, reserve):
    if rule == "overdemanded":
        return weakly_underdemanded(D, p, reserve)
    ES = excess_supply(D, [i for i in range(len(p)) if p[i] > reserve[i]])
    minimal = [S for S in ES if not any(T < S for T in ES)]
    return {"ed": ES, "largest": ES[-1:], "mod": minimal}[rule]


def lowered(values, reserve, p, S, step):
    """A long fall goes tick by tick, until S gains a bidder or an item meets its reserve."""
    before = some(S, demand(values, p))
    while True:
        p = tuple(x - (i in S) for i, x in enumerate(p))
        if step == "unit" or some(S, demand(values, p)) - before:
            return p
        if any(p[i] == reserve[i] for i in S):
            return p


def auction_graph(values, reserve, rule, step, auction, start):
    """The graph of any auction. Nothing is assumed of legs: each state picks its own way."""
    arcs, waiting = {}, [tuple(start)]
    while waiting:
        p = waiting.pop()
        if p not in arcs:
            D = demand(values, p)
            rises, falls = family(rule, D, len(p)), falling_family(rule, D, p, reserve)
            if {"descending": True, "down-up": falls, "up-down": not rises}.get(auction):
                arcs[p] = {lowered(values, reserve, p, S, step): S for S in falls}
            else:
                arcs[p] = {successor(values, p, S, step): S for S in rises}
            waiting += arcs[p]
    return arcs


def figures_from(arcs, start):
    """`path_figures` for a graph in any order."""

    @cache
    def onward(p):
        if not arcs[p]:
            return 1, 0, 0
        counts, fewest, most = zip(*map(onward, arcs[p]), strict=True)
        return sum(counts), 1 + min(fewest), 1 + max(most)

    return onward(tuple(start))
