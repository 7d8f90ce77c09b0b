"""Claims beyond the paper: those that hold as far as we know, then the plausible and false."""

from collections.abc import Iterator
from itertools import combinations
from operator import sub

from explorer.auction import enumeration
from explorer.auction.demand import Demand, Items
from explorer.auction.families import subsets
from explorer.auction.market import Prices, economy
from explorer.auction.state import family, state_at, ticks
from explorer.auction.steps import raise_by
from explorer.verify.claim import about_demand
from explorer.verify.paper import ends_at_p_min
from explorer.verify.scan import without_underdemand
from explorer.verify.trial import Case, Trial, chance, holds, lengths, p_min_of, reached


def lyapunov(trial: Trial) -> Iterator[Case]:
    """Raising S lowers L(p) by |O(S, p)| − |S|, and S is in excess demand exactly when that is
    more than for any proper subset."""
    values = economy(trial.market).values

    def L(p: Prices) -> int:
        return sum(p) + sum([max(0, *map(sub, v, p)) for v in values])

    for state in trial.states():
        p, ED = ticks(state), set(state.excess_demand)
        here = L(p)
        most: dict[Items, int] = {frozenset(): 0}  # the greatest drop within each set
        for S in subsets(range(len(p))):
            drop, within = here - L(raise_by(p, S, 1)), max([most[S - {i}] for i in S])
            most[S] = max(drop, within)
            excess = len(state.demanding_only(S)) - len(S)
            yield holds(drop == excess and (S in ED) == (drop > within), state, S=S)


@about_demand
def matching_method(D: Demand, m: int) -> Iterator[Case]:
    """The matching method lists ED(p) and MOD(p) as they are defined, each set once."""
    for name, listed in (
        ("excess_demand", list(enumeration.sets_in_excess_demand(D))),
        ("minimal_overdemanded", list(enumeration.minimal_overdemanded_sets(D))),
    ):
        defined = family(name, D, m)
        for S in {*defined, *listed}:
            yield holds(listed.count(S) == defined.count(S), note=name.replace("_", " "), S=S)


def shortest_path(trial: Trial) -> Case:
    """With unit steps the shortest path has max(p^min − r) arcs, and so has Sankaran's."""
    rise = max(map(sub, p_min_of(trial), economy(trial.market).reserve))
    (shortest, _), (sankaran, _) = lengths(trial, "ed", "unit"), lengths(trial, "largest", "unit")
    note = f"the rise is {rise}, the shortest path {shortest}, and Sankaran's {sankaran}"
    return holds(rise == shortest == sankaran, note=note)


def lemma_1_converse(trial: Trial) -> Iterator[Case]:
    """If no set is weakly underdemanded before or after S rises by one, S is in excess demand."""
    for state in trial.states():
        if not state.weakly_underdemanded:
            for S in subsets(range(len(trial.market.items))):
                if not state.raised(S, "unit").weakly_underdemanded:
                    yield holds(S in state.excess_demand, state, S=S)


def nothing_missed(trial: Trial) -> Case:
    """The unit-step states are exactly the p ≥ r at which no set is weakly underdemanded.

    The box from r to p^min + 1 is scanned by the definition alone.
    """
    found = set(reached(trial, "ed", "unit"))
    scanned = without_underdemand(economy(trial.market), tuple(x + 1 for x in p_min_of(trial)))
    if odd := min(found ^ scanned, default=None):
        note = "the search " + ("should not reach" if odd in found else "missed") + " these prices"
        return holds(False, state_at(trial.market, odd), note)
    return holds(True)._replace(times=len(found))


def closed_under_max(trial: Trial) -> Iterator[Case]:
    """The componentwise maximum of two unit-step states is a unit-step state.

    Past 30 states, 450 pairs are drawn.
    """
    states, draw = reached(trial, "ed", "unit"), chance(trial)
    known = set(states)
    drawn = (draw.sample(states, 2) for _ in range(450))
    for p, q in combinations(states, 2) if len(states) <= 30 else drawn:
        join = tuple(map(max, p, q))
        yield holds(join in known, state_at(trial.market, join), "these prices are not reached")


def long_within_unit(trial: Trial) -> Case:
    """Every long-step state is a unit-step state."""
    return _all_among(trial, reached(trial, "ed", "long"), reached(trial, "ed", "unit"))


def dgs_reaches_all(trial: Trial) -> Case:
    """With unit steps, DGS reaches every state that Algorithm 3 reaches (a conjecture)."""
    return _all_among(trial, reached(trial, "ed", "unit"), reached(trial, "mod", "unit"))


def _all_among(trial: Trial, states: list[Prices], others: list[Prices]) -> Case:
    if odd := min(set(states).difference(others), default=None):
        return holds(False, state_at(trial.market, odd), "only one of the graphs has this state")
    return holds(True)._replace(times=len(states))


def any_overdemanded_set(trial: Trial) -> Case:
    """Raising any overdemanded set ends at p^min."""
    return ends_at_p_min(trial, "overdemanded")


@about_demand
def ed_is_minimal(D: Demand, m: int) -> Iterator[Case]:
    """Every set in excess demand is minimal overdemanded."""
    for S in family("excess_demand", D, m):
        yield holds(S in family("minimal_overdemanded", D, m), S=S)


@about_demand
def ed_intersection(D: Demand, m: int) -> Iterator[Case]:
    """If two sets in excess demand meet, their intersection is in excess demand."""
    ED = family("excess_demand", D, m)
    for S, T in combinations(ED, 2):
        if S & T:
            yield holds(S & T in ED, S=S, T=T)


def sankaran_fewest_long_steps(trial: Trial) -> Case:
    """No path has fewer long steps than Sankaran's."""
    (fewest, _), (sankaran, _) = lengths(trial, "ed", "long"), lengths(trial, "largest", "long")
    return holds(sankaran == fewest, note=f"Sankaran takes {sankaran} long steps, another {fewest}")


def dgs_equal_length(trial: Trial) -> Case:
    """All DGS paths have the same number of unit steps."""
    fewest, most = lengths(trial, "mod", "unit")
    return holds(fewest == most, note=f"one DGS path takes {fewest} unit steps, another {most}")
