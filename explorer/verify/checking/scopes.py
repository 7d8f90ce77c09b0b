"""Trying a claim of each scope on a market: what it is given, and how much that covers."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from itertools import product
from operator import le
from typing import Any

from explorer.auction.demand import Profile
from explorer.auction.state import Reads, State, facing, ticks_of, watched_state
from explorer.auction.steps import Direction
from explorer.verify.checking import sampling
from explorer.verify.checking.case import Case, Coverage, held, tally
from explorer.verify.checking.claim import ClaimScope
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.points import DemandSets, Point, realise_profile


@lru_cache(maxsize=1 << 16)
def decide_once(predicate: Callable[..., Iterable[Case]], profile: Profile) -> Case:
    """A claim about a profile is decided once, since few profiles occur."""
    return tally(predicate(profile))


@lru_cache(maxsize=1 << 15)
def at_extremes(predicate: Callable[[Point], Iterable[Case]], profile: Profile) -> tuple[Case, int]:
    """A claim of the scope RISE on every state that has this profile, and the gap at fault."""
    near = tally(predicate(realise_profile(profile, 1)))
    if not near.ok:
        return near, 1
    return tally(predicate(realise_profile(profile, 2))), 2


def at_each(context: MarketContext, cases: Iterable[tuple[Case, Point]]) -> Case:
    """`tally` for cases that are placed at states of a market."""
    times = 0
    for k, (case, state) in enumerate(cases):
        times += case.times
        if not case.ok:
            return case._replace(state=state.state(), times=times)
        if k % 32 == 31:
            context.settings.deadline.check_time()
    return held(times)


def _over_demand(predicate: Callable[..., Any], context: MarketContext) -> Case:
    def decided(sets: DemandSets) -> Case:
        if predicate not in sets.cases:
            sets.cases[predicate] = tally(predicate(sets.demand, sets.items, sets.quantities))
        return sets.cases[predicate]

    context.sampled.add(context.tried_states.cells)
    return at_each(context, ((decided(sets), state) for sets, state in context.demands.items()))


def _over_profiles(predicate: Callable[..., Any], context: MarketContext) -> Case:
    context.sampled.add(context.tried_states.cells)
    return at_each(
        context, ((decide_once(predicate, key), x) for key, x in context.profiles.items())
    )


def over_one_tick(
    predicate: Callable[..., Any], context: MarketContext, *, falls: bool = False
) -> Case:
    """A claim about one tick on one market."""
    states = states_for_one_tick(predicate, context, falls=falls)
    return at_each(context, ((case, state) for state in states for case in predicate(state)))


def states_for_one_tick(
    predicate: Callable[..., Any], context: MarketContext, *, falls: bool = False
) -> list[Point]:
    """Where to try a claim about one tick, with a note of what that leaves out.

    A rise does nothing outside the box that it does not do inside. A fall can.
    """
    if context.tried_states.cells is not Coverage.ALL:
        context.sampled.add(Coverage.PRICES)
        return context.sample.states
    if context.paper_auction.economy.quantities.has_negative:
        return _with_negative_bids(context, falls=falls)
    if falls or context.sample.cells is not Coverage.ALL:
        for profile in context.profiles:
            context.settings.deadline.check_time()
            if not at_extremes(predicate, profile)[0].ok:  # it may fail only in another market
                context.sampled.add(Coverage.PRICES)
    return context.tried_states.states


def _with_negative_bids(context: MarketContext, *, falls: bool) -> list[Point]:
    """No two extremes stand for a cell, so only every price vector of the box settles a rise."""
    settings, box = context.settings, sampling.box_of(context.paper_auction.economy)
    if not falls and settings.exhaustive and sampling.size_of(box) <= settings.max_states // 20:
        return [context.states[p] for p in product(*box)]
    if falls or context.sample.cells is not Coverage.ALL:
        context.sampled.add(Coverage.PRICES)
    return context.tried_states.states


def _over_states(predicate: Callable[..., Any], context: MarketContext) -> Case:
    """A state stands for the others of its cell, unless the claim reads its prices."""
    points, cells = context.tried_states
    economy, reads = context.users_economy, Reads()

    def watched(point: Point) -> State:  # the values are the same in every cell
        context.settings.deadline.check_time()
        profile = Profile(point.demand, point.above_reserve, len(point.p), economy.quantities)
        return watched_state(context.market, economy, point.p, profile, reads)

    case = tally(tally(predicate(state), state) for state in map(watched, points))
    if not reads.prices:
        context.sampled.add(cells)
    elif context.sample.cells is Coverage.ALL:
        context.sampled.add(Coverage.BOX)
    elif case and context.settings.exhaustive and context.box_size <= context.settings.max_states:
        return tally(tally(predicate(state), state) for state in context.box())
    else:
        context.sampled.add(Coverage.PRICES)
    return case


def _over_rounds(predicate: Callable[..., Any], context: MarketContext) -> Iterator[Case]:
    """The graph of a function may have no end of states, so there a part is tried too."""
    auction = context.auction()
    search = context.so_far if context.settings.specification.mechanism else context.whole_sweep
    graph = search(auction).graph()
    for k in range(graph.expanded):
        state, moves = graph.state(k), {t: graph.after(k, t) for t in graph.successors(k)}
        falls = all(all(map(le, ticks_of(after), ticks_of(state))) for after in moves.values())
        state = facing(state, Direction.DOWN if falls else Direction.UP)
        for target, after in moves.items():
            items = graph.moved(k, target)
            yield tally(predicate(state, items, after), state, items=items, after=after)
    context.whole_sweep(auction)


OVER_A_MARKET: dict[ClaimScope, Callable[[Callable[..., Any], MarketContext], object]] = {
    ClaimScope.DEMAND: _over_demand,
    ClaimScope.PROFILE: _over_profiles,
    ClaimScope.RISE: over_one_tick,
    ClaimScope.FALL: partial(over_one_tick, falls=True),
    ClaimScope.STATE: _over_states,
    ClaimScope.ROUND: _over_rounds,
    ClaimScope.MARKET: lambda predicate, context: predicate(context),
}
"""For each scope, how to get the cases of a predicate on a market."""
