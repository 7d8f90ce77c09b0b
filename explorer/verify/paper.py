"""The claims of the paper. Families of sets always come from their literal definitions."""

import random
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

from explorer.auction import equilibrium, ford_fulkerson
from explorer.auction.demand import NULL, Demand, Items, demanding_only
from explorer.auction.families import is_in_excess_demand
from explorer.auction.ford_fulkerson import Assignment
from explorer.auction.market import Economy, economy
from explorer.auction.notation import show_prices
from explorer.auction.rules import RuleLike
from explorer.auction.state import State, TooLarge, family, state_at, step_length, ticks
from explorer.auction.steps import raise_by
from explorer.search.exploration import VIOLATED
from explorer.search.proof import Proof, prove
from explorer.verify.claim import about_demand
from explorer.verify.trial import (
    MAX_PROBED_ITEMS,
    Case,
    Trial,
    chance,
    holds,
    p_min_of,
    searched,
    setting_of,
)


@about_demand
def theorem_1(D: Demand, m: int) -> Iterator[Case]:
    """If S and T are in excess demand, so is their union."""
    ED = family("excess_demand", D, m)
    members = set(ED)
    for S, T in combinations(ED, 2):
        yield holds(S | T in members, S=S, T=T)


@about_demand
def corollary_1(D: Demand, m: int) -> Iterator[Case]:
    """If any set is in excess demand, one of them is larger than all the others."""
    if ED := family("excess_demand", D, m):
        S = max(ED, key=len)
        yield holds(all(len(S) > len(T) for T in ED if T != S), S=S)


@about_demand
def theorem_2(D: Demand, m: int) -> Iterator[Case]:
    """Every minimal overdemanded set is in excess demand."""
    for S in family("minimal_overdemanded", D, m):
        yield holds(is_in_excess_demand(S, D), S=S)


@about_demand
def theorem_3(D: Demand, m: int) -> Iterator[Case]:
    """The items that Ford-Fulkerson labels last are the largest set in excess demand."""
    largest = max(family("excess_demand", D, m), key=len, default=frozenset[int]())
    for _, S, _ in _last_iterations(D, m):
        if S or largest:
            yield holds(largest == S, labelled=S, largest=largest)


@about_demand
def lemma_2(D: Demand, m: int) -> Iterator[Case]:
    """If S is the labelled items, O(S, p) is the labelled bidders, and they hold all of S."""
    for X, S, labelled in _last_iterations(D, m):
        if labelled:
            only = demanding_only(S, D)
            yield holds(only == labelled and S.issubset(X.get(b) for b in only), S=S)


@about_demand
def lemma_3(D: Demand, m: int) -> Iterator[Case]:
    """If S is the labelled items, every bidder outside O(S, p) holds an item outside S."""
    for X, S, labelled in _last_iterations(D, m):
        if labelled:
            for b in set(range(len(D))) - demanding_only(S, D):
                yield holds(b in X and X[b] not in S, S=S)


def _last_iterations(D: Demand, m: int) -> Iterator[tuple[Assignment, Items, set[int]]]:
    """The assignment, labelled items and labelled bidders under four orders of both."""
    bidders, order, shuffler = [*range(len(D))], [*range(m)], random.Random(len(D) * m)
    for turn in range(4):
        item = {NULL: NULL} | dict(enumerate(order))
        number = {i: k for k, i in item.items()}
        renamed = {b: frozenset(number[i] for i in D[b]) for b in bidders}
        X, labels = ford_fulkerson.ford_fulkerson(renamed)
        S = frozenset(item[k] for k in labels.items)
        yield {b: item[k] for b, k in X.items()}, S, labels.bidders
        for names in (bidders, order):
            names[:] = shuffler.sample(names, len(names)) if turn else names[::-1]


def lemma_1(trial: Trial) -> Iterator[Case]:
    """If no set is weakly underdemanded, none is after a set in excess demand rises by one."""
    if setting_of(trial).cells or len(trial.market.items) > MAX_PROBED_ITEMS:
        proof = _by_cells(trial, "ed")
        yield _case_of(trial, proof)._replace(times=proof.arcs)
        return
    for state in trial.states():
        if (ED := state.excess_demand) and not state.weakly_underdemanded:
            for S in ED:
                yield holds(not state.raised(S, "unit").weakly_underdemanded, state, S=S)


def theorem_4(trial: Trial) -> Case:
    """Every path of the auction ends at p^min."""
    rule, step, cells, _ = setting_of(trial)
    if not setting_of(trial).suits_cells:
        return ends_at_p_min(trial, rule, step)
    if not cells:
        with suppress(TooLarge):
            return ends_at_p_min(trial, rule, step)
    return _case_of(trial, _by_cells(trial, rule.name))


def ends_at_p_min(trial: Trial, rule: RuleLike, step: str | None = None) -> Case:
    """Whether p^min is the only sink of the rule's graph."""
    wrong = [sink for sink in searched(trial, rule, step).sinks if sink != trial.p_min]
    if not wrong:
        return holds(True)
    note = f"a path ends here, but p^min is {show_prices(trial.p_min)}"
    return holds(False, State(trial.market, wrong[0]), note)


def _by_cells(trial: Trial, rule: str) -> Proof:
    proof = prove(trial.market, rule=rule, jobs=1, max_cells=setting_of(trial).max_states)
    if proof.stopped and proof.status != VIOLATED:
        raise TooLarge(proof.stopped)
    return proof


def _case_of(trial: Trial, proof: Proof) -> Case:
    if fault := proof.violation:
        return holds(False, State(trial.market, fault.prices), fault.reason)
    return holds(True)


def mishra_talman(trial: Trial) -> Iterator[Case]:
    """p is p^min exactly when no set is overdemanded and none is weakly underdemanded."""
    note = f"p^min is {show_prices(trial.p_min)}"
    for state in trial.states():
        balanced = not state.overdemanded and not state.weakly_underdemanded
        yield holds(balanced == (ticks(state) == p_min_of(trial)), state, note)


def long_step(trial: Trial) -> Iterator[Case]:
    """A long step is a run of legal unit steps, up to the first gain of a bidder in O(S, p).

    Of a step of more than 8 ticks, the first and the last 4 are checked.
    """
    for state in trial.states():
        for S in state.excess_demand:
            length, only = step_length(state, S, "long"), state.demanding_only(S)
            run = sorted({t % length for t in range(-4, 4)} | {length}) if length > 0 else [0]
            along = [state_at(trial.market, raise_by(ticks(state), S, t)) for t in run]
            gains = [any(there.demand[b] - state.demand[b] for b in only) for there in along]
            legal = all(S in there.excess_demand for there in along[:-1])
            yield holds(legal and gains[-1] and not any(gains[:-1]), state, S=S)


def strategy_proof(trial: Trial) -> Iterator[Case]:
    """No bidder gains by misreporting, when items are sold at p^min.

    Each bidder shades, inflates, bids for one item alone, and bids at random.
    """
    (values, reserve), lies = economy(trial.market), chance(trial)
    if len(values) * len(reserve) > 1000:
        raise TooLarge("each lie takes an equilibrium of its own")

    def surplus(b: int, report: list[int]) -> int:
        reported = Economy((*values[:b], tuple(report), *values[b + 1 :]), reserve)
        p, sold = equilibrium.minimum_equilibrium(reported)
        return values[b][sold[b]] - p[sold[b]] if b in sold else 0

    top, items = max(*reserve, *map(max, values)) + 1, range(len(reserve))
    for b, truth in enumerate(values):
        honest, target = surplus(b, list(truth)), lies.choice(items)
        shift = lies.randint(1, max(1, top - min(reserve)))
        for lie in (
            [v - shift for v in truth],
            [v + shift for v in truth],
            [top if i == target else reserve[i] - 1 for i in items],
            [lies.randint(r - 1, top) for r in reserve],
        ):
            note = f"bidder {trial.market.bidders[b]} gains by reporting {lie} ticks"
            yield holds(surplus(b, lie) <= honest, note=note)
