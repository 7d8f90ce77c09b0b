"""The oracle for auctions whose end depends on the path. It shares no code with the package.

A state is prices and a memory. A graph maps each state to the set of its successors.
"""

from fractions import Fraction
from functools import cache
from itertools import product

from tests.literal import demand, subsets


def graph(start, moves):
    arcs, waiting = {}, [(tuple(start), None)]
    while waiting:
        if (state := waiting.pop()) not in arcs:
            arcs[state] = set(moves(*state))
            waiting += arcs[state]
    return arcs


def lyapunov(values, p):
    best = (
        max([0] + [v - x for v, x in zip(row, p, strict=True) if v is not None]) for row in values
    )
    return sum(p) + sum(best)


def greedy(L, reserve):
    """Any rise or fall of one set by one tick that lowers the function L most."""

    def moves(p, _):
        ways = product(subsets(range(len(p))), (1, -1))
        near = [tuple(x + way * (i in S) for i, x in enumerate(p)) for S, way in ways]
        heights = {q: L(q) for q in near if all(x >= r for x, r in zip(q, reserve, strict=True))}
        return [(q, None) for q in heights if heights[q] == min(heights.values()) < L(p)]

    return moves


def increments(values, increment):
    """The memory is each item's holder, by their number from 1 as text."""

    def moves(p, holders):
        holders = holders or (None,) * len(p)
        for b, row in enumerate(values):
            surplus = {i: v - p[i] - increment for i, v in enumerate(row) if v is not None}
            for i in surplus:
                if str(b + 1) not in holders and surplus[i] == max(surplus.values()) >= 0:
                    q, held = list(p), list(holders)
                    q[i] += 0 if held[i] is None else increment
                    held[i] = str(b + 1)
                    yield tuple(q), tuple(held)

    return moves


def is_walrasian(values, reserve, p):
    """Some assignment gives all what they demand, and leaves only items at their reserve."""
    if any(x < r for x, r in zip(p, reserve, strict=True)):
        return False
    dear = {i for i in range(len(p)) if p[i] > reserve[i]}
    for assignment in product(*demand(values, p)):
        sold = [i for i in assignment if i >= 0]
        if len(sold) == len(set(sold)) and dear <= set(sold):
            return True
    return False


def walrasian_prices(values, reserve):
    tops = [
        max([r] + [row[i] for row in values if row[i] is not None]) for i, r in enumerate(reserve)
    ]
    box = product(*(range(r, top + 1) for r, top in zip(reserve, tops, strict=True)))
    return [p for p in box if is_walrasian(values, reserve, p)]


def paths(arcs, state):
    return [(state, *rest) for after in arcs[state] for rest in paths(arcs, after)] or [(state,)]


def chances(arcs, start):
    """By the prices of each end, in a graph without cycles."""

    @cache
    def onward(state):
        if not arcs[state]:
            return {state[0]: Fraction(1)}
        each = [onward(after) for after in arcs[state]]
        return {p: sum(x.get(p, 0) for x in each) / len(each) for p in set().union(*each)}

    return onward((tuple(start), None))


def has_cycle(arcs):
    """Take away the states that lead to no other, for as long as there are any."""
    left = set(arcs)
    while ends := {state for state in left if not arcs[state] & left}:
        left -= ends
    return bool(left)
