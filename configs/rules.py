"""Rules of your own: explorer explore example1 --rule configs/rules.py:NAME

A rule returns the sets that may rise at a state, or none to end the auction. Items count from 0.
"""


def any_excess_demand(state):
    """The paper's own rule, to start from."""
    return state.excess_demand


def greatest_excess(state):
    """The sets in excess demand in which bidders outnumber items the most."""
    excess = {S: len(state.demanding_only(S)) - len(S) for S in state.excess_demand}
    return [S for S in excess if excess[S] == max(excess.values())]


def single_items(state):
    """Raise one overdemanded item at a time. It stops too early."""
    return [S for S in state.overdemanded if len(S) == 1]
