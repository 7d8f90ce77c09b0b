"""Claims beyond the paper about its auction: the true, then the plausible and false."""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import chain, combinations

import numpy as np

from explorer.auction import families
from explorer.auction.demand import Demand, Items, Profile, excess
from explorer.auction.families import Family, is_in_excess_demand, subsets
from explorer.auction.market import Prices
from explorer.auction.quantities import Quantities
from explorer.auction.rules import ED, LARGEST, MOD, OVERDEMANDED, BuiltInRule
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction, Step
from explorer.search import compiled_sets
from explorer.search.arrays import Ints
from explorer.search.cells.count import Count, count
from explorer.verify.checking.case import Case, Coverage, held, holds
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.points import DemandSets, Point
from explorer.verify.checking.scopes import at_each, states_for_one_tick
from explorer.verify.claims.paper import meets_its_target
from explorer.verify.claims.scan import without_underdemand


def lyapunov(context: MarketContext) -> Case:
    """Raising S lowers L(p) by |O(S, p)| − |S|, and S is in excess demand exactly when that is
    more than for any proper subset."""
    states = states_for_one_tick(lyapunov_at, context)
    parts = (_lyapunov(states[k : k + 64]) for k in range(0, len(states), 64))
    return at_each(context, zip(chain.from_iterable(parts), states, strict=True))


def lyapunov_at(state: Point) -> list[Case]:
    """The same at one price vector."""
    return _lyapunov([state])


def _lyapunov(states: list[Point]) -> list[Case]:
    """The axes are items, bidders, states and sets."""
    economy, m = states[0].economy, len(states[0].p)
    values = economy.net_values()
    units = sum(map(abs, economy.quantity)) + sum(economy.supply)
    kind = np.int64 if units * (max(map(max, values)) + 3) < 2**60 else object  # none overflows
    net = np.array([economy.net(state.p) for state in states], kind)
    prices = np.ascontiguousarray(net.T[:, :, None] + _rises(m)[:, None])
    best = (np.array(values, kind).T[:, :, None, None] - prices[:, None]).max(axis=0, initial=0)
    terms = np.concatenate([prices, best]).reshape(m + len(values), -1)
    L = (np.array([*economy.supply, *economy.quantity], kind) @ terms).reshape(len(states), -1)
    drops = map(tuple, (L[:, :1] - L[:, 1:]).tolist())
    return [_explains(state.demand_sets, x) for state, x in zip(states, drops, strict=True)]


@cache
def _rises(m: int) -> Ints:
    """By item: a column for the empty set, and one for each other."""
    return np.array([[int(i in S) for S in ((), *subsets(range(m)))] for i in range(m)])


@lru_cache(maxsize=1 << 15)
def _explains(demand: DemandSets, drops: tuple[int, ...]) -> Case:
    sets, most = set(demand.excess_demand), {frozenset[int](): 0}
    for S, drop in zip(subsets(range(demand.items)), drops, strict=True):
        within = max([most[S - {i}] for i in S])  # the greatest drop of a proper subset
        most[S] = max(drop, within)
        if drop != excess(S, demand.demand, demand.quantities) or (S in sets) != (drop > within):
            return holds(False, S=S)
    return held(len(drops))


def matching_method(D: Demand, m: int, q: Quantities) -> Iterator[Case]:
    """The matching method, plain and compiled, lists ED(p), MOD(p) and the largest set as they are
    defined, each set once."""
    sets, minimal = families.excess_demand(D, m, q), families.minimal_overdemanded(D, m, q)
    return listed_as_defined(Profile(D, frozenset(), m, q), Direction.UP, sets, minimal)


def listed_as_defined(
    profile: Profile, direction: Direction, sets: Family, minimal: Family
) -> Iterator[Case]:
    """Whether each rule lists its part of a literal family."""
    for rule, defined in ((ED, sets), (MOD, minimal), (LARGEST, sets[-1:])):
        for which, listed in _listings(profile, rule, direction):
            if len(listed) == len(defined) and set(listed) == set(defined):
                yield held(len(defined))
            else:
                S = next(S for S in (*defined, *listed) if listed.count(S) != defined.count(S))
                yield holds(False, note=f"the {which} listing of rule {rule.name} is wrong", S=S)


def _listings(
    profile: Profile, rule: BuiltInRule, direction: Direction
) -> Iterator[tuple[str, list[Items]]]:
    yield "plain", [*rule.sets(profile, direction)]
    if (listed := compiled_sets.listed(profile, rule, direction)) is not None:
        yield "compiled", listed


def shortest_path(context: MarketContext) -> Case:
    """With unit steps the shortest path has max(p^min − r) arcs, and so has Sankaran's."""
    return as_short_as_can_be(context, _unit(context))


def as_short_as_can_be(context: MarketContext, auction: SetAuction) -> Case:
    """Whether the shortest path, and the largest rule's, are as long as the furthest move."""
    move = max(abs(t - s) for s, t in zip(auction.start, auction.p_min, strict=True))
    shortest, largest = (
        context.whole_sweep(auction.under(rule)).shortest for rule in (ED, LARGEST)
    )
    note = f"the furthest move is {move}, the shortest path {shortest}, and Sankaran's {largest}"
    return holds(move == shortest == largest, note=note)._replace(auction=auction)


def _unit(context: MarketContext, rule: BuiltInRule = ED) -> SetAuction:
    return context.paper_auction.under(rule, Step.UNIT)


def lemma_1_converse(state: Point) -> Iterator[Case]:
    """If no set is weakly underdemanded before or after S rises by one, S is in excess demand."""
    if not state.has_underdemand:
        for S in subsets(range(len(state.p))):
            if not state.moved(S, 1).has_underdemand:
                yield holds(S in state.excess_demand, S=S)


def nothing_missed(context: MarketContext) -> Case:
    """The unit-step states are exactly the p ≥ r at which no set is weakly underdemanded.

    The box from r to p^min + 1 is scanned by the definition alone.
    """
    auction = _unit(context)
    found, top = context.reached(auction), tuple(x + 1 for x in auction.p_min)
    return as_scanned(auction, found, without_underdemand(auction.economy, top))


def as_scanned(auction: SetAuction, found: list[Prices], scanned: set[Prices]) -> Case:
    """Whether the search found the states that it should."""
    if odd := min(scanned.symmetric_difference(found), default=None):
        note = "the search " + ("missed" if odd in scanned else "should not reach")
        return holds(False, auction.state(odd), f"{note} these prices")._replace(auction=auction)
    return held(len(found))


def closed_under_max(context: MarketContext) -> Case:
    """The componentwise maximum of two unit-step states is a unit-step state.

    Past 30 states, or 1,000 in a thorough campaign, as many pairs are drawn as those would make.
    """
    states = context.reached(_unit(context))
    most = 1000 if context.settings.thorough else 30
    known, pairs = set(states), _pairs(context, states, most)
    joins = [tuple([x if x > y else y for x, y in zip(p, q, strict=True)]) for p, q in pairs]
    if odd := min(set(joins) - known, default=None):
        return holds(False, context.paper_auction.state(odd), "these prices are not reached")
    return held(len(joins))


def _pairs(
    context: MarketContext, states: list[Prices], most: int
) -> Iterable[tuple[Prices, Prices]]:
    if len(states) <= most:
        return combinations(states, 2)
    context.sampled.add(Coverage.PAIRS)
    draw, count = context.rng(), most * most // 2
    firsts, leads = (draw.choices(range(k, len(states)), k=count) for k in (0, 1))
    return ((states[k], states[k - lead]) for k, lead in zip(firsts, leads, strict=True))


def long_within_unit(context: MarketContext) -> Case:
    """Every long-step state is a unit-step state."""
    return _all_among(context, context.paper_auction.under(ED, Step.LONG), _unit(context))


def ed_splits(state: Point) -> Iterator[Case]:
    """A set S in excess demand is minimal overdemanded or holds another, T. Once T has risen by
    one, the rest of S is in excess demand."""
    here = state.demand_sets
    minimal = families.minimal_overdemanded(here.demand, here.items, here.quantities)
    for S in (sets := state.excess_demand):
        inner = [T for T in sets if T < S]
        yield holds(bool(inner) or S in minimal, S=S)
        for T in inner:
            after = state.moved(T, 1).demand_sets
            yield holds(is_in_excess_demand(S - T, after.demand, after.quantities), S=S, T=T)


def step_back(state: Point) -> Iterator[Case]:
    """If no set is weakly underdemanded and I⁺(p) is not empty, none is once I⁺(p) has fallen by
    one, and it is then in excess demand."""
    if (S := state.above_reserve) and not state.has_underdemand:
        before = state.moved(S, -1)
        yield holds(not before.has_underdemand and S in before.excess_demand, S=S)


def dgs_reaches_all(context: MarketContext) -> Case:
    """With unit steps, DGS reaches every state that Algorithm 3 reaches."""
    return _all_among(context, _unit(context), _unit(context, MOD))


def _all_among(context: MarketContext, one: SetAuction, other: SetAuction) -> Case:
    states = context.reached(one)
    if odd := min(set(states).difference(context.reached(other)), default=None):
        return holds(False, one.state(odd), "only one of the graphs has this state")
    return held(len(states))


def count_equals_sweep(context: MarketContext) -> Iterator[Case]:
    """Counting by cells gives the states, the arcs and the shortest path that explore finds."""
    return counted_as_swept(context, _unit(context), _unit(context, MOD))


def counted_as_swept(context: MarketContext, *auctions: SetAuction) -> Iterator[Case]:
    """Whether the two engines agree on the unit-step graph of the rule ed, and then of mod.

    Both rules have the same cells, so one count serves them.
    """
    counted = None
    for auction in auctions:
        swept = context.whole_sweep(auction)
        counted = counted or _counted(context, auction)
        if auction.rule is ED:
            what = "states, arcs, shortest"
            ours = [counted.states, counted.arcs, counted.shortest]
            theirs = [swept.states, swept.arcs, swept.shortest]
        else:  # no formula gives the shortest path of DGS
            what = "states, arcs"
            ours = [counted.states, counted.minimal_arcs]
            theirs = [swept.states, swept.arcs]
        note = f"the count gives {ours} for {what}, and explore {theirs}"
        yield holds(ours == theirs, note=note)._replace(auction=auction)


def _counted(context: MarketContext, auction: SetAuction) -> Count:
    settings = context.settings
    limits, many = settings.deadline.limits(), not settings.named
    counted = count(auction, limits, 1, settings.max_states, lengths=False, one_of_many=many)
    if counted.stop:
        raise context.too_large(auction, counted.stop)
    return counted


def any_overdemanded_set(context: MarketContext) -> Case:
    """Raising any overdemanded set ends at p^min."""
    return meets_its_target(context, context.paper_auction.under(OVERDEMANDED))


def ed_is_minimal(D: Demand, m: int, q: Quantities) -> Iterator[Case]:
    """Every set in excess demand is minimal overdemanded."""
    for S in families.excess_demand(D, m, q):
        yield holds(S in families.minimal_overdemanded(D, m, q), S=S)


def ed_intersection(D: Demand, m: int, q: Quantities) -> Iterator[Case]:
    """If two sets in excess demand meet, their intersection is in excess demand."""
    sets = families.excess_demand(D, m, q)
    for S, T in combinations(sets, 2):
        if S & T:
            yield holds(S & T in sets, S=S, T=T)


def sankaran_fewest_long_steps(context: MarketContext) -> Case:
    """No path has fewer long steps than Sankaran's."""
    fewest, sankaran = (
        context.whole_sweep(context.paper_auction.under(x, Step.LONG)).shortest
        for x in (ED, LARGEST)
    )
    return holds(sankaran == fewest, note=f"Sankaran takes {sankaran} long steps, another {fewest}")


def dgs_equal_length(context: MarketContext) -> Case:
    """All DGS paths have the same number of unit steps."""
    swept = context.whole_sweep(_unit(context, MOD))
    note = f"one DGS path takes {swept.shortest} unit steps, another {swept.longest}"
    return holds(swept.shortest == swept.longest, note=note)
