"""Auctions of your own: explorer explore example1 --auction configs/auctions.py:NAME

An auction yields the states that may come next, and nothing at an end. Items count from 0.
"""

from itertools import combinations

CEILING = 60


def capped(state):
    """Raise any set in excess demand by one tick, unless a price would pass the ceiling.

    Where the ceiling is below p^min, the end depends on the path. Try it with --target none.
    """
    tick = state.market.tick
    for S in state.excess_demand:
        if all(state.prices[i] + tick <= CEILING for i in S):
            yield state.to([p + tick * (i in S) for i, p in enumerate(state.prices)])


def tatonnement(state):
    """Raise any item that several bidders demand, and lower any that nobody does. It can cycle."""
    for i, floor in enumerate(state.market.reserve):
        prices, bidders = list(state.prices), state.demanding_some({i})
        if len(bidders) > 1:
            prices[i] += state.market.tick
            yield state.to(prices)
        elif not bidders and prices[i] > floor:
            prices[i] -= state.market.tick
            yield state.to(prices)


def easley_kleinberg(state):
    """Networks, Crowds, and Markets (2010), section 10.4. Everybody must take an item.

    Raise all that is demanded by any group of bidders who demand too few items, and then subtract
    the least price from all. Try it with --target configs/auctions.py:everybody_gets_an_item.
    """
    if len(state.market.bidders) != len(state.market.items):
        raise ValueError("this auction needs as many bidders as items")
    tick = state.market.tick
    for S in constricted(state):
        raised = [p + tick * (i in S) for i, p in enumerate(state.prices)]
        yield state.to([p - min(raised) for p in raised], label=S)


def everybody_gets_an_item(state):
    """A target: some matching gives each bidder one of their best items."""
    return not any(constricted(state))


def constricted(state):
    """For each group of bidders who outnumber their best items, those items."""
    best = [best_items(values, state.prices) for values in state.market.values]
    for size in range(2, len(best) + 1):
        for group in combinations(best, size):
            if len(S := set().union(*group)) < size:
                yield S


def best_items(values, prices):
    """Unlike state.demand, it knows no null item."""
    surplus = [value - price for value, price in zip(values, prices, strict=True)]
    return {i for i, x in enumerate(surplus) if x == max(surplus)}
