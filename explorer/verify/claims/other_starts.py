"""Claims about other starts and falling prices: the true, then the plausible and false."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from operator import sub

from explorer.auction import families, steps
from explorer.auction.demand import Items, Profile, demanding_some, slack
from explorer.auction.equilibrium import minimum_prices
from explorer.auction.families import Family, subsets
from explorer.auction.market import Prices
from explorer.auction.notation import show_prices
from explorer.auction.rules import ED, MOD, OVERDEMANDED
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction, Directions, Step
from explorer.runtime.wording import show_count
from explorer.verify.checking.case import Case, Coverage, held, holds
from explorer.verify.checking.context import MarketContext, require_few_items
from explorer.verify.checking.points import Point
from explorer.verify.claims import ascending
from explorer.verify.claims.paper import meets_its_target, ticks_of
from explorer.verify.claims.scan import without_overdemand

_ONE_WAY = {Direction.UP: Directions.ASCENDING, Direction.DOWN: Directions.DESCENDING}


def _from(context: MarketContext, directions: Directions, start: Prices | None) -> SetAuction:
    return context.paper_auction.starting(directions, start)


def _supply(profile: Profile) -> Family:
    return families.excess_supply(profile.demand, profile.raised, profile.quantities)


def _minimal(sets: Family) -> Family:
    return tuple(S for S in sets if not any(T < S for T in sets))


def es_union(profile: Profile) -> Iterator[Case]:
    """If S and T are in excess supply, so is their union."""
    members = set(sets := _supply(profile))
    for S, T in combinations(sets, 2):
        yield holds(S | T in members, S=S, T=T)


def es_minimal(profile: Profile) -> Iterator[Case]:
    """The minimal sets in excess supply are the minimal weakly underdemanded sets."""
    ours = _minimal(_supply(profile))
    theirs = _minimal(
        families.weakly_underdemanded(profile.demand, profile.raised, profile.quantities)
    )
    for S in dict.fromkeys(ours + theirs):
        yield holds(S in ours and S in theirs, S=S)


def es_slack(profile: Profile) -> Iterator[Case]:
    """S ⊆ I⁺(p) is in excess supply exactly when no subset has a greater |S| − |U(S, p)|."""
    sets, most = set(_supply(profile)), {frozenset[int](): 0}
    for S in subsets(profile.raised):
        own = slack(S, profile.demand, profile.quantities)
        most[S] = max(own, *[most[S - {i}] for i in S])
        yield holds((S in sets) == (own == most[S]), S=S)


def es_matching(profile: Profile) -> Iterator[Case]:
    """The matching method, plain and compiled, lists ES(p), its minimal sets and its largest as
    they are defined, each set once."""
    sets = _supply(profile)
    return ascending.listed_as_defined(profile, Direction.DOWN, sets, _minimal(sets))


def es_safe_fall(state: Point) -> Iterator[Case]:
    """If no set is overdemanded, none is after S ⊆ I⁺(p) falls by one exactly when S is in excess
    supply."""
    if not state.has_overdemand:
        for S in subsets(state.above_reserve):
            yield holds((not state.moved(S, -1).has_overdemand) == (S in state.excess_supply), S=S)


def long_fall(context: MarketContext) -> Iterator[Case]:
    """A long fall is a run of legal unit falls, until S gains a bidder or meets a reserve."""
    context.sampled.add(Coverage.PRICES)  # a fall can start at any height
    for state in context.each_of(context.sample):
        for S in state.excess_supply:
            length = steps.long_fall(state.economy, state.p, S, state.demand)
            along = [state.moved(S, -t) for t in ticks_of(length, context)]
            ends = [_ends_fall(state, there, S) for there in along]
            legal = all(S in there.excess_supply for there in along[:-1])
            ok = legal and ends[-1] and not any(ends[:-1])
            feasible = min(state.economy.net(along[-1].p)) >= 0
            yield held(1) if ok and feasible else holds(False, state.state(), S=S)


def _ends_fall(state: Point, there: Point, S: Items) -> bool:
    gained = demanding_some(S, there.demand) - demanding_some(S, state.demand)
    return bool(state.economy.quantities.w(gained) or S - there.above_reserve)


def _from_both_sides(context: MarketContext, direction: Direction) -> Iterator[SetAuction]:
    """A drawn start is seldom on the right side of p^min, so it is moved there as well."""
    goal = context.paper_auction.p_min
    starts = (s for start in context.starts() for s in (start, _right_of(goal, start, direction)))
    return (_from(context, _ONE_WAY[direction], start) for start in dict.fromkeys(starts))


def _right_of(goal: Prices, start: Prices, direction: Direction) -> Prices:
    return tuple(map(min if direction is Direction.UP else max, start, goal))


def from_the_right_side(auction: SetAuction, directions: Directions, start: Prices) -> SetAuction:
    """A one-way auction has the start moved, where it lies past the goal."""
    if not directions.is_two_way:
        start = _right_of(auction.goal, start, directions.legs[0])
    return auction.starting(directions, start)


def _ends_as_the_start_says(context: MarketContext, auction: SetAuction) -> Case:
    """Whether a one-way auction has one sink, which is p^min if and only if that lies ahead."""
    sinks, direction = context.whole_sweep(auction).last_prices, auction.legs[0]
    ahead = all(direction * move >= 0 for move in map(sub, auction.p_min, auction.start))
    ok = len(sinks) == 1 and (sinks[0] == auction.p_min) == ahead
    note = f"{len(sinks)} of the states are sinks, and p^min is {_shown(auction, auction.p_min)}"
    return holds(ok, auction.state(sinks[-1]), note)._replace(auction=auction)


def _shown(auction: SetAuction, p: Prices) -> str:
    return show_prices(auction.amounts(p))


def ascending_from_start(context: MarketContext) -> Iterator[Case]:
    """Ascending from s gives the graph of the market with reservation prices s. Its paths end at
    p^min exactly when s ≤ p^min."""
    for auction in _from_both_sides(context, Direction.UP):
        yield _ends_as_the_start_says(context, auction)
        economy = auction.economy._replace(reserve=auction.start)
        least = minimum_prices(auction.market, economy)
        floored = replace(auction, economy=economy, p_min=least, goal=least)
        ours, theirs = (
            (context.reached(x), context.whole_sweep(x).arcs) for x in (auction, floored)
        )
        note = "with the start as the reservation prices, the graph is another"
        yield holds(ours == theirs, note=note)._replace(auction=auction)


def descending_ends(context: MarketContext) -> Iterator[Case]:
    """Descending from s, all paths end at one point. It is p^min exactly when s ≥ p^min."""
    for auction in _from_both_sides(context, Direction.DOWN):
        yield _ends_as_the_start_says(context, auction)


def descending_states(context: MarketContext) -> Iterator[Case]:
    """The unit-step states from s are the r ≤ p ≤ s with no overdemanded set among the items that
    have fallen. The minimal rule reaches them all."""
    for start in context.starts():
        auctions = [
            _from(context, Directions.DESCENDING, start).under(rule, Step.UNIT)
            for rule in (ED, MOD)
        ]
        found = [*map(context.reached, auctions)]
        scanned = without_overdemand(context.paper_auction.economy, start)
        yield from (ascending.as_scanned(*x, scanned) for x in zip(auctions, found, strict=True))


def descending_shortest(context: MarketContext) -> Iterator[Case]:
    """From s ≥ p^min the shortest unit-step path has max(s − p^min) arcs, and so has that of the
    largest rule."""
    for start in context.starts():
        auction = from_the_right_side(context.paper_auction, Directions.DESCENDING, start)
        yield ascending.as_short_as_can_be(context, auction.under(ED, Step.UNIT))


def two_way_ends(context: MarketContext) -> Iterator[Case]:
    """From any start, every path of down-up and of up-down ends at p^min. Prices turn at one point
    and never turn back, so the graph is two one-way graphs that share that point."""
    require_few_items(len(context.market.items))
    for start in context.starts():
        for directions in (Directions.DOWN_UP, Directions.UP_DOWN):
            auction = _from(context, directions, start)
            yield _in_two_legs(context, auction)._replace(auction=auction)


def _in_two_legs(context: MarketContext, auction: SetAuction) -> Case:
    """The legs are swept one by one first, since the two-way sweep refuses to turn back."""
    first = _from(context, _ONE_WAY[auction.legs[0]], auction.start)
    turn, *others = context.whole_sweep(first).last_prices
    if others:
        return holds(
            False, auction.state(others[0]), f"{_shown(auction, turn)} is a turning point too"
        )
    second = _from(context, _ONE_WAY[auction.legs[1]], turn)
    for p in context.reached(second):
        context.settings.deadline.check_time()
        state = context.states[p]
        if state.excess_demand if auction.legs[0] is Direction.UP else state.excess_supply:
            return holds(False, auction.state(p), "prices would turn back here")
    legs = {*context.reached(first), *context.reached(second)}
    same = ascending.as_scanned(auction, context.reached(auction), legs)
    return meets_its_target(context, auction) if same.ok else same


def count_from_start(context: MarketContext) -> Iterator[Case]:
    """From any start, and in each auction that can end at p^min, count agrees with explore."""
    for start in context.starts():
        for directions in Directions:
            auction = from_the_right_side(context.paper_auction, directions, start)
            yield from ascending.counted_as_swept(context, auction.under(ED, Step.UNIT))


def any_underdemanded_set(context: MarketContext) -> Case:
    """Lowering any weakly underdemanded set from the top values ends at p^min."""
    return meets_its_target(
        context, _from(context, Directions.DESCENDING, None).under(OVERDEMANDED)
    )


def down_up_direct(context: MarketContext) -> Iterator[Case]:
    """Down-up's shortest unit path is the largest rise plus the largest fall from s to p^min."""
    for start in context.starts():
        auction = _from(context, Directions.DOWN_UP, start).under(ED, Step.UNIT)
        moves = [0, *map(sub, auction.p_min, start)]
        asked, taken = max(moves) - min(moves), context.whole_sweep(auction).shortest
        note = (
            f"the largest rise plus the largest fall is {show_count(asked, 'tick')}, "
            f"but the number of rounds on the shortest path is {taken}"
        )
        yield holds(asked == taken, note=note)._replace(auction=auction)
