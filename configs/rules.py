"""Rules of your own: explorer explore example1 --rule configs/rules.py:NAME

A rule returns the sets that may rise at a state, or none to end the auction. Items count from 0.
"""

from itertools import combinations


def any_excess_demand(state):
    """The paper's own rule, to start from."""
    return state.excess_demand


def greatest_excess(state):
    """The sets in excess demand in which bidders outnumber items the most."""
    excess = {S: state.excess(S) for S in state.excess_demand}
    return [S for S in excess if excess[S] == max(excess.values())]


def single_items(state):
    """Raise one overdemanded item at a time. It stops too early."""
    return [S for S in state.overdemanded if len(S) == 1]


def checks_pairs(state):
    """The largest overdemanded set that passes Definition 3 on its subsets of one or two items.

    Random markets hardly ever show it, but it is wrong from 5 bidders and 4 items on.
    """

    def passes(S):
        only = state.demanding_only(S)
        parts = (T for size in (1, 2) for T in combinations(S, size))
        return all(len(state.demanding_some(T) & only) > len(T) for T in parts)

    return [S for S in state.overdemanded if passes(S)][-1:]
