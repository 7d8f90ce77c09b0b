"""Claims about the greedy auction, min-max, and bidding by increments."""

from collections.abc import Iterator
from dataclasses import replace
from operator import sub

from explorer.auction.auction import Auction
from explorer.auction.mechanisms import Greedy, Increments, MinMax
from explorer.auction.specification import Specification
from explorer.auction.state import ticks_of
from explorer.auction.targets import least_walrasian_above
from explorer.verify.checking.case import Case, holds
from explorer.verify.checking.context import MarketContext, require_few_items
from explorer.verify.claims.paper import meets_its_target


def greedy_rounds(context: MarketContext) -> Iterator[Case]:
    """Every path of the greedy auction ends at Walrasian prices, and its rounds are the least,
    over those prices, of the largest rise plus the largest fall from the start (Murota)."""
    require_few_items(len(context.market.items))
    usual = Specification(mechanism=Greedy()).apply(context.market, context.paper_auction)
    for start in context.starts():
        auction = replace(usual, start=start)
        result = context.whole_sweep(auction)
        if not (case := meets_its_target(context, auction)):
            yield case
            return
        mu = _least_rise_plus_fall(auction, result.longest or 0)
        note = f"that sum is {mu}, but paths take {result.shortest} to {result.longest} rounds"
        yield holds(result.shortest == mu == result.longest, note=note)._replace(auction=auction)


def min_max_rounds(context: MarketContext) -> Iterator[Case]:
    """The auction min-max rises, then falls, and ends at Walrasian prices. Neither phase has more
    rounds than the greedy auction needs (Murota, Theorem 8.6)."""
    usual = Specification(mechanism=MinMax()).apply(context.market, context.paper_auction)
    for start in context.starts():
        auction = replace(usual, start=start)
        yield meets_its_target(context, auction)
        sums = [sum(ticks_of(state)) for state in context.reached_states(auction)]
        rises = sums.index(max(sums))
        falls = len(sums) - 1 - rises
        turns_once = sums == [*sorted(sums[:rises]), *sorted(sums[rises:], reverse=True)]
        mu = _least_rise_plus_fall(auction, rises + falls) or 0
        note = f"greedy needs {mu} rounds, but the phases have {rises} and {falls}"
        yield holds(turns_once and max(rises, falls) <= mu, note=note)._replace(auction=auction)


def _least_rise_plus_fall(auction: Auction, most: int) -> int | None:
    """Murota's μ, from assignments alone. No fall of more than `most` is tried.

    Among the Walrasian prices that need no more than some fall, the least need the least rise.
    """
    sums = []
    for fall in range(most + 1):
        floor = tuple(price - fall for price in auction.start)
        if least := least_walrasian_above(floor, auction.market, auction.economy, auction.p_min):
            sums.append(fall + max(0, *map(sub, least, auction.start)))
    return min(sums, default=None)


def increments_bound(context: MarketContext) -> Case:
    """Bidding by increments from the reservation prices always ends, and each price is then within
    min(bidders, items) increments of p^min. The increment is that of --increment, or one tick."""
    own = context.settings.specification.mechanism
    wanted = Specification(mechanism=own if isinstance(own, Increments) else Increments())
    return meets_its_target(context, wanted.apply(context.market, context.paper_auction))
