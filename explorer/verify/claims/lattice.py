"""Claims about all Walrasian prices, and about the auctions to p^max."""

from collections.abc import Iterator
from itertools import combinations, product
from operator import le, sub

from explorer.auction.demand import slack
from explorer.auction.equilibrium import minimum_prices
from explorer.auction.families import subsets
from explorer.auction.market import Economy, Prices, prices_in_ticks
from explorer.auction.notation import show_prices
from explorer.auction.quantities import changed
from explorer.auction.rules import LARGEST
from explorer.auction.set_auction import SetAuction
from explorer.auction.specification import Specification
from explorer.auction.steps import Directions, Step, move_by
from explorer.auction.submarkets import arguments_of, market_from, with_bidders
from explorer.auction.targets import P_MAX
from explorer.runtime.polling import poll
from explorer.verify.checking import sampling
from explorer.verify.checking.case import Case, Coverage, holds
from explorer.verify.checking.context import MarketContext, require_few_items
from explorer.verify.checking.points import Point
from explorer.verify.claims.other_starts import from_the_right_side
from explorer.verify.claims.paper import meets_its_target
from explorer.verify.claims.several_units import require_few_values

_PAIRED, _PAIRED_IF_EXHAUSTIVE = 24, 1000
"""Past so many Walrasian price vectors, so many are drawn to be paired."""
_TRIES = 60


def walrasian_lattice(context: MarketContext) -> Iterator[Case]:
    """The componentwise minimum and maximum of two Walrasian price vectors are Walrasian. p^min is
    the least of those vectors, and p^max the greatest."""
    require_few_items(len(context.market.items))
    states, least = context.states, context.paper_auction.p_min
    top = tuple(side[-1] for side in sampling.box_of(states.economy))
    greatest = _greatest(context, top)
    found = _walrasian_prices(context, least, greatest)
    for p in (least, greatest):
        yield holds(_clears(states[p]), states[p].state(), "these prices do not clear the market")
    for p in found:
        is_between = all(map(le, least, p)) and all(map(le, p, greatest))
        yield holds(is_between, states[p].state(), "they clear the market, and lie past an extreme")
    if len(found) > (most := _PAIRED_IF_EXHAUSTIVE if context.settings.exhaustive else _PAIRED):
        context.sampled.add(Coverage.PAIRS)
        found = context.rng().sample(found, most)
    for p, q in combinations(found, 2):
        for pick in (min, max):
            if _clears(third := states[tuple(map(pick, p, q))]):
                yield holds(True)
            else:
                yield holds(False, third.state(), p=states[p].state(), q=states[q].state())


def _greatest(context: MarketContext, top: Prices) -> Prices:
    """p^max, with the price in `top` for an item that has none."""
    ends = zip(context.equilibrium.p_max, context.paper_auction.amounts(top), strict=True)
    return prices_in_ticks(context.market, [high if p is None else p for p, high in ends])


def _clears(state: Point) -> bool:
    """By Hall's theorem: no set is overdemanded, and none above its reserve has slack."""
    poll()
    D, q = state.demand_sets.demand, state.demand_sets.quantities
    has_slack = any(slack(S, D, q) > 0 for S in subsets(state.above_reserve))
    return not state.has_overdemand and not has_slack


def _walrasian_prices(context: MarketContext, least: Prices, greatest: Prices) -> list[Prices]:
    """All in a box that is small enough, or else those met by random moves from the extremes."""
    states, settings = context.states, context.settings
    box = sampling.box_of(states.economy)
    if context.box_size <= (settings.max_states if settings.exhaustive else sampling.WHOLE_BOX):
        return [p for p in product(*box) if _clears(states[p])]
    context.sampled.add(Coverage.PRICES)
    rng, found = context.rng("lattice"), [least, greatest]
    sets, widest = [*subsets(range(len(box)))], max(1, *map(sub, greatest, least))
    for _ in range(_TRIES):
        ticks = rng.choice([1, -1]) * rng.randint(1, rng.choice([1, widest]))
        p = move_by(rng.choice(found), rng.choice(sets), ticks)
        if all(x in side for x, side in zip(p, box, strict=True)) and _clears(states[p]):
            found.append(p)
    return [*dict.fromkeys(found)]


def _to_p_max(context: MarketContext) -> SetAuction:
    wanted = Specification(step=context.settings.specification.step, target=P_MAX)
    return wanted.of_sets(context.market, context.paper_auction)


def p_max_ends(context: MarketContext) -> Iterator[Case]:
    """If each item has a unit for sale, every path of the auctions to p^max ends there: ascending
    from below it, descending from above it, and both ways from any start."""
    if all(context.market.supply):
        auction = _to_p_max(context)
        for start, directions in product(context.starts(), Directions):
            yield meets_its_target(context, from_the_right_side(auction, directions, start))


def one_way_rounds(context: MarketContext) -> Iterator[Case]:
    """With the largest sets and unit steps, an ascending or a descending auction to p^min or p^max
    takes as many rounds as the furthest price must move (Murota, Theorem 8.5)."""
    auctions = [context.paper_auction]
    if all(context.market.supply):
        auctions.append(_to_p_max(context))
    ways = Directions.ASCENDING, Directions.DESCENDING
    for usual, directions, start in product(auctions, ways, context.starts()):
        auction = from_the_right_side(usual.under(LARGEST, Step.UNIT), directions, start)
        yield meets_its_target(context, auction)
        move, rounds = auction.distance, context.whole_sweep(auction).longest
        note = f"the furthest move to {auction.extreme} is {move}, but it takes {rounds} rounds"
        yield holds(move == rounds, note=note)._replace(auction=auction)


def p_min_monotone(context: MarketContext) -> Iterator[Case]:
    """No price of p^min falls when a bidder joins, or when a unit is taken away."""
    market, auction = context.market, context.paper_auction
    require_few_values(auction.economy)

    def least(arguments: dict[str, object]) -> tuple[Prices, str]:
        other = market_from(arguments)
        p = minimum_prices(other, Economy.of(other))
        return p, f"p^min is {show_prices(auction.amounts(p))} and not {auction.shown_goal}"

    bidders = range(len(market.bidders))
    for b in bidders if len(bidders) > 1 else ():
        p, words = least(with_bidders(market, [k for k in bidders if k != b]))
        note = f"without bidder {market.bidders[b]}, {words}"
        yield holds(all(map(le, p, auction.p_min)), note=note)
    for i, name in enumerate(market.items):
        if market.supply[i]:
            p, words = least(arguments_of(market) | {"supply": changed(market.supply, i, -1)})
            note = f"with a unit less of item {name}, {words}"
            yield holds(all(map(le, auction.p_min, p)), note=note)
