"""Claims of your own: explorer verify --claim configs/conjectures.py:NAME"""

from explorer import NULL, each_round, each_state, holds


@each_state
def minimal_sets_are_disjoint(state):
    """No two minimal overdemanded sets share an item. This one is false."""
    for S in state.minimal_overdemanded:
        for T in state.minimal_overdemanded:
            if S != T:
                yield holds(not S & T, S=S, T=T)


@each_round
def no_bidder_returns(state, items, after):
    """A bidder who demands only the null item does so after the round as well."""
    gone = [b for b, wanted in enumerate(state.demand) if wanted == {NULL}]
    return all(after.demand[b] == {NULL} for b in gone)


@each_round
def excess_never_grows(state, items, after):
    """The largest set in excess demand has no more excess after a round than before it."""
    before = state.excess(state.largest_in_excess_demand)
    return after.excess(after.largest_in_excess_demand) <= before


def few_long_steps(trial):
    """Some path takes no more long steps than there are pairs of a bidder and an item."""
    market, rounds = trial.market, trial.explore(step="long").shortest
    return holds(rounds <= len(market.bidders) * len(market.items), rounds=rounds)
