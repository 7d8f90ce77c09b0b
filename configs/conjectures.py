"""Claims of your own: explorer verify --claim configs/conjectures.py:NAME"""

from explorer import holds


def few_long_steps(trial):
    """Some path takes no more long steps than there are pairs of a bidder and an item."""
    market = trial.market
    return trial.explore(step="long").shortest <= len(market.bidders) * len(market.items)


def minimal_sets_are_disjoint(trial):
    """No two minimal overdemanded sets share an item. This one is false."""
    for state in trial.states():
        for S in state.minimal_overdemanded:
            for T in state.minimal_overdemanded:
                if S != T:
                    yield holds(not S & T, state, S=S, T=T)
