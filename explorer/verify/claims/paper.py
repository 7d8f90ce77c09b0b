"""The claims of the paper. Families of sets always come from their literal definitions."""

import random
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product
from operator import ge

from explorer.auction import equilibrium, families, ford_fulkerson, steps
from explorer.auction.auction import Auction
from explorer.auction.demand import NULL, Demand, Items, demanding_only
from explorer.auction.families import is_in_excess_demand, subsets
from explorer.auction.ford_fulkerson import Assignment
from explorer.auction.market import Economy, Prices, has_quantities
from explorer.auction.notation import show_prices
from explorer.auction.quantities import Quantities
from explorer.auction.set_auction import SetAuction
from explorer.auction.state import State
from explorer.auction.steps import Step, move_by
from explorer.runtime.errors import ExplorerError, ImpureRule, Incomplete, TooLarge
from explorer.runtime.stops import Status
from explorer.search.cells.proof import prove
from explorer.verify.checking.case import Case, Coverage, held, holds
from explorer.verify.checking.context import MAX_TRIED_ITEMS, MarketContext, StateSample
from explorer.verify.checking.points import Point
from explorer.verify.checking.scopes import over_one_tick
from explorer.verify.claims.several_units import (
    STATES_PER_LIE,
    no_better_bundle,
    require_few_values,
)


def theorem_1(D: Demand, m: int, q: Quantities) -> Iterator[Case]:
    """If S and T are in excess demand, so is their union."""
    sets = families.excess_demand(D, m, q)
    members = set(sets)
    for S, T in combinations(sets, 2):
        yield holds(S | T in members, S=S, T=T)


def corollary_1(D: Demand, m: int, q: Quantities) -> Iterator[Case]:
    """If any set is in excess demand, one of them is larger than all the others."""
    if sets := families.excess_demand(D, m, q):
        S = max(sets, key=len)
        yield holds(all(len(S) > len(T) for T in sets if T != S), S=S)


def theorem_2(D: Demand, m: int, q: Quantities) -> Iterator[Case]:
    """Every minimal overdemanded set is in excess demand."""
    for S in families.minimal_overdemanded(D, m, q):
        yield holds(is_in_excess_demand(S, D, q), S=S)


def theorem_3(D: Demand, m: int, q: Quantities) -> Iterator[Case]:
    """The items that Ford-Fulkerson labels last are the largest set in excess demand."""
    largest = max(families.excess_demand(D, m, q), key=len, default=frozenset[int]())
    for _, S, _ in _last_iterations(D, m):
        if S or largest:
            yield holds(largest == S, labelled=S, largest=largest)


def lemma_2(D: Demand, m: int, q: Quantities) -> Iterator[Case]:
    """If S is the labelled items, O(S, p) is the labelled bidders, and they hold all of S."""
    for X, S, labelled in _last_iterations(D, m):
        if labelled:
            only = demanding_only(S, D)
            yield holds(only == labelled and S.issubset(X.get(b) for b in only), S=S)


def lemma_3(D: Demand, m: int, q: Quantities) -> Iterator[Case]:
    """If S is the labelled items, every bidder outside O(S, p) holds an item outside S."""
    for X, S, labelled in _last_iterations(D, m):
        if labelled:
            for b in set(range(len(D))) - demanding_only(S, D):
                yield holds(b in X and X[b] not in S, S=S)


@lru_cache(maxsize=1 << 11)
def _last_iterations(D: Demand, m: int) -> list[tuple[Assignment, Items, set[int]]]:
    """The assignment, labelled items and labelled bidders under four orders of both."""
    found = []
    for bidders, order in _orders(len(D), m):
        renamed = {b: _renumbered(D[b], order) for b in bidders}
        X, labels = ford_fulkerson.ford_fulkerson(renamed)
        S = frozenset([order[k] for k in labels.items])
        found.append(({b: order[k] for b, k in X.items()}, S, set(labels.bidders)))
    return found


@lru_cache(maxsize=1 << 8)
def _orders(n: int, m: int) -> list[tuple[list[int], tuple[int, ...]]]:
    """Each order of the items ends in the null item, which so keeps its number."""
    shuffler = random.Random(n * m)
    bidders = [*range(n)]
    items = [*range(m)]
    shuffled = [(shuffler.sample(bidders, n), shuffler.sample(items, m)) for _ in range(2)]
    orders = (bidders, items), (bidders[::-1], items[::-1]), *shuffled
    return [(first, (*second, NULL)) for first, second in orders]


@lru_cache(maxsize=1 << 12)
def _renumbered(wanted: Items, order: tuple[int, ...]) -> Items:
    return frozenset(i if i == NULL else order.index(i) for i in wanted)


def lemma_1(context: MarketContext) -> Case:
    """If no set is weakly underdemanded, none is after a set in excess demand rises by one."""
    if context.settings.cells or len(context.market.items) > MAX_TRIED_ITEMS:
        context.sampled.add(Coverage.UNREACHED)
        return _by_cells(context, context.paper_auction.under(step=Step.UNIT))
    return over_one_tick(lemma_1_at, context)


def lemma_1_at(state: Point) -> Iterator[Case]:
    """Lemma 1 at one price vector."""
    if (sets := state.excess_demand) and not state.has_underdemand:
        for S in sets:
            yield holds(not state.moved(S, 1).has_underdemand, S=S)


def theorem_4(context: MarketContext) -> Case:
    """Every path of the auction ends, and meets its target. In the paper that is p^min."""
    auction = context.auction()
    if not isinstance(auction, SetAuction):
        return meets_its_target(context, auction)
    if context.settings.cells:
        return _proved(context, auction)
    try:
        return meets_its_target(context, auction)
    except TooLarge as limit:
        if not context.settings.suits_cells:
            raise
        try:
            return _proved(context, auction)
        except (TooLarge, Incomplete, ImpureRule):
            raise
        except ExplorerError:  # cells do not serve a rule that reads prices
            raise limit from None


def _proved(context: MarketContext, auction: SetAuction) -> Case:
    if why := auction.wrong_side:
        return holds(False, auction.state(auction.start), why)
    return _by_cells(context, auction)._replace(times=1)


def meets_its_target(context: MarketContext, auction: Auction) -> Case:
    """Whether every path of a graph ends, and at its target."""
    result = context.sweep(auction)
    if result.wrong_ends:
        end = min(result.wrong_ends, key=lambda state: (sum(state.prices), state.prices))
        why = auction.wrong_side or f"{auction.extreme} is {auction.shown_goal}"
        if not auction.target.is_a_point:
            why = f"the target is {auction.target} ({why})"
        case = holds(False, end, f"a path ends here, but {why}")
    elif result.cycle:
        case = holds(False, result.cycle[-1].state, "a path comes back here, and so never ends")
    else:
        return held(1)
    return case._replace(auction=auction)


def _by_cells(context: MarketContext, auction: SetAuction) -> Case:
    proof = prove(auction, context.settings.deadline.limits(), 1, context.settings.max_states)
    if proof.status == Status.INCOMPLETE:
        raise context.too_large(auction, proof.stop)
    if fault := proof.violation:
        return Case(
            False, State(context.market, fault.prices), {}, fault.reason, max(1, proof.arcs)
        )
    return held(proof.arcs)


def mishra_talman(context: MarketContext) -> Case:
    """p is p^min exactly when no set is overdemanded and none is weakly underdemanded.

    In a cell of several price vectors each has a neighbour, so those of p^min settle its cell.
    """
    paper, (states, cells) = context.paper_auction, context.tried_states
    if cells is Coverage.ALL and context.sample.cells is not Coverage.ALL:
        near = (
            move_by(paper.p_min, S, t) for S in subsets(range(len(paper.start))) for t in (1, -1)
        )
        states = states + [context.states[p] for p in near if all(map(ge, p, paper.start))]
    for state in context.each_of(StateSample(states, cells)):
        balanced = not state.has_overdemand and not state.has_underdemand
        if balanced != (state.p == paper.p_min):
            note = f"p^min is {show_prices(paper.amounts(paper.p_min))}"
            return holds(False, state.state(), note)
    return held(len(states))


def long_step(context: MarketContext) -> Case:
    """A long step is a run of legal unit steps, up to the first gain of a bidder in O(S, p).

    With negative bids, a gain counts only if it changes the quantity of O(S, p).
    """
    times = 0
    for state in context.each_of(context.sample):
        for S in state.excess_demand:
            length = steps.long_step(state.economy, state.p, S, state.demand)
            *before, end = [state.moved(S, t).demand_sets for t in ticks_of(length, context)]
            legal = all(S in there.excess_demand for there in before)
            excesses = {there.excess(S) for there in before}
            if not legal or len(excesses) != 1 or end.excess(S) in excesses:
                return holds(False, state.state(), S=S)
            times += 1
    return held(times)


def ticks_of(length: int, context: MarketContext) -> list[int]:
    """The places along a long step: all in a small market, else the first and the last four."""
    if length <= 8 or context.sample.cells is Coverage.ALL:
        return [*range(max(0, length) + 1)]
    return [*range(4), *range(length - 4, length + 1)]


def strategy_proof(context: MarketContext) -> Iterator[Case]:
    """No bidder gains by misreporting, when items are sold at p^min."""
    if has_quantities(context.market):
        yield from no_better_bundle(context)
        return
    economy = context.paper_auction.economy
    values, reserve = economy.values, economy.reserve
    require_few_values(economy)

    def surplus(b: int, report: Sequence[int]) -> int:
        p, sold = solved(Economy((*values[:b], tuple(report), *values[b + 1 :]), reserve))
        return values[b][sold[b]] - p[sold[b]] if b in sold else 0

    solved = lru_cache(maxsize=16)(equilibrium.minimum_equilibrium)
    rng = context.rng()
    for b, truth in enumerate(values):
        honest = surplus(b, truth)
        for lie in _every_lie(context) or _some_lies(context, truth, rng):
            note = f"bidder {context.market.bidders[b]} gains by reporting {list(lie)} ticks"
            yield holds(surplus(b, lie) <= honest, note=note)


def _every_lie(context: MarketContext) -> Iterator[Prices] | None:
    """Every report that matters, if the campaign is exhaustive and they are few enough.

    All bids below the reserve are alike. A bidder who bids more over the reserve than any value is
    over it wins something, so that only the differences between their bids matter from there up.
    """
    economy, settings = context.paper_auction.economy, context.settings
    top = max(0, *map(max, economy.net_values())) + 1
    count = len(economy.values) * (top + 2) ** len(economy.reserve)
    if not settings.exhaustive or count * STATES_PER_LIE > settings.max_states:
        return None
    return product(*(range(r - 1, r + top + 1) for r in economy.reserve))


def _some_lies(context: MarketContext, truth: Prices, rng: random.Random) -> list[list[int]]:
    """The bidder shades, inflates, bids for one item alone, and bids at random."""
    economy = context.paper_auction.economy
    values, reserve = economy.values, economy.reserve
    context.sampled.add(Coverage.LIES)
    top, items = max(*reserve, *map(max, values)) + 1, range(len(reserve))
    target, shift = rng.choice(items), rng.randint(1, max(1, top - min(reserve)))
    return [
        [v - shift for v in truth],
        [v + shift for v in truth],
        [top if i == target else reserve[i] - 1 for i in items],
        [rng.randint(r - 1, top) for r in reserve],
    ]
