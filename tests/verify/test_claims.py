"""The built-in claims hold or fail as they should, and notice faults that are planted."""

import math
from dataclasses import replace
from itertools import permutations, product

import pytest
from hypothesis import given, settings

from explorer import NULL, AllMarkets, ExplorerError, Market, RandomMarkets, check_claims, holds
from explorer.auction import enumeration, equilibrium, families, ford_fulkerson, steps
from explorer.auction.demand import demanding_only, demanding_some
from explorer.auction.market import Economy
from explorer.auction.rules import RULES
from explorer.auction.set_auction import SetAuction
from explorer.search.kernels import listing
from explorer.search.sweep import sweep
from explorer.verify.checking import context, points, scopes
from explorer.verify.claims import ascending, paper
from explorer.verify.claims.catalogue import GROUPS
from explorer.verify.claims.scan import without_overdemand, without_underdemand
from explorer.verify.markets.generators import GENERATORS
from tests import literal
from tests.support import EXAMPLE, known, markets, started

SOME = RandomMarkets(40, bidders=(4, 6), items=3, max_value=4)


def forget_profiles():
    """Claims remember their verdicts by demand profile, which a planted fault outdates."""
    for module in (families, scopes, points, paper, ascending):
        for function in vars(module).values():
            getattr(function, "cache_clear", list)()


@pytest.fixture
def plant(monkeypatch):
    """Faults are planted in the plain Python, so the kernels are kept out."""
    monkeypatch.setattr(sweep, "_arcs_among_many", lambda auction: math.inf)
    forget_profiles()
    yield monkeypatch.setattr
    forget_profiles()


def violated(*claims):
    report = check_claims(SOME, claims, jobs=1)
    return {name for name, finding in report.claims.items() if finding.status == "violated"}


@pytest.mark.parametrize("generator", GENERATORS)
def test_the_true_claims_hold_and_are_exercised(generator):
    source = RandomMarkets(20, bidders=(1, 8), items=(1, 4), max_reserve=2, generator=generator)
    report = check_claims(source, jobs=1)
    assert report.status == "verified" and len(report.claims) == 22
    assert all(finding.checked for finding in report.claims.values())
    assert all(0 <= (v or 0) <= 10 for market in source for row in market.values for v in row)


@pytest.mark.parametrize("claim", sorted(GROUPS["false"].keys() - {"strategy-proof-units"}))
def test_a_campaign_refutes_each_false_claim_with_a_market_that_cannot_shrink(claim):
    example = check_claims(RandomMarkets(80), claim, jobs=1).claims[claim].counterexample
    rows = [list(row) for row in example.market.values]
    smaller = [rows[:b] + rows[b + 1 :] for b in range(len(rows))]
    smaller += [[row[:i] + row[i + 1 :] for row in rows] for i in range(len(rows[0]))]
    for b, i in product(range(len(rows)), range(len(rows[0]))):
        if rows[b][i]:
            smaller.append(
                [[v - ((c, j) == (b, i)) for j, v in enumerate(r)] for c, r in enumerate(rows)]
            )
    start = example.start if example.needs_start else None
    smaller = [Market(x) for x in smaller if not start or len(x[0]) == len(start)]
    assert check_claims(example.market, claim, start=start).status == "violated"
    assert check_claims(smaller, claim, start=start, jobs=1).claims[claim].violated == 0


def test_large_values_shrink_to_small_ones():
    source = RandomMarkets(5, bidders=6, items=3, max_value=10**12, max_reserve=10**9)
    market = check_claims(source, "ed-is-minimal").claims["ed-is-minimal"].counterexample.market
    assert sorted(market.values) == [(0, 1), (0, 1), (1, 0), (1, 0)]


def test_a_set_dropped_from_the_definition_breaks_theorem_1(plant):
    ED = families.excess_demand
    plant(families, "excess_demand", lambda *x: ED(*x)[:-1] if len(ED(*x)) > 2 else ED(*x))
    found = violated("numbered", "lyapunov")
    assert found >= {"theorem-1", "corollary-1", "theorem-3", "lyapunov"}
    assert "theorem-4" not in found


def test_a_set_dropped_from_the_search_is_missed_by_theorem_4_but_not_by_the_scan(plant):
    listed = enumeration.sets_in_excess_demand
    plant(enumeration, "sets_in_excess_demand", lambda *x: families.canonical(listed(*x))[-1:])
    assert violated("numbered", "nothing-missed", "matching-method", "dgs-reaches-all") == {
        "nothing-missed",
        "matching-method",
    }


def test_at_least_for_more_than_in_definition_3_breaks_lemma_1(plant):
    def lax(S, D, _):
        only = demanding_only(S, D)
        return all(len(demanding_some(T, D) & only) >= len(T) for T in families.subsets(S))

    plant(families, "is_in_excess_demand", lax)
    assert violated("lemma-1", "theorem-2", "theorem-3") == {"lemma-1", "theorem-3"}


def test_at_least_for_more_than_in_definition_1_breaks_theorem_2(plant):
    plant(families, "is_overdemanded", lambda S, D, _: len(demanding_only(S, D)) >= len(S))
    assert violated("theorem-1", "theorem-2", "mishra-talman") == {"theorem-2", "mishra-talman"}


def test_less_for_at_most_in_definition_2_is_caught(plant):
    plant(families, "is_weakly_underdemanded", lambda S, D, *_: len(demanding_some(S, D)) < len(S))
    assert violated("mishra-talman", "lemma-1-converse") == {"mishra-talman", "lemma-1-converse"}


@pytest.mark.parametrize(("error", "also"), [(1, {"long-within-unit"}), (-1, set())])
def test_a_wrong_step_breaks_the_claim_about_long_steps(plant, error, also):
    right = steps.long_step
    plant(steps, "long_step", lambda *arguments: max(1, right(*arguments) + error))
    assert violated("long-step", "long-within-unit", "theorem-4") == {"long-step"} | also


def test_a_wrong_p_min_is_caught(plant):
    right = equilibrium.minimum_equilibrium

    def first_price(model):
        p, sold = right(model)
        bids = {i: model.values[b][i] for b, i in sold.items()}
        return tuple(bids.get(i, x) for i, x in enumerate(p)), sold

    plant(equilibrium, "minimum_equilibrium", first_price)
    suspects = {"theorem-4", "mishra-talman", "strategy-proof", "shortest-path"}
    assert violated("theorem-1", *sorted(suspects)) == suspects


def test_a_ford_fulkerson_that_stops_early_breaks_theorem_3_and_lemma_2(plant):
    plant(ford_fulkerson, "ford_fulkerson", lambda D: ({}, ford_fulkerson.label(D, {})))
    assert violated("theorem-1", "theorem-3", "lemma-2") == {"theorem-3", "lemma-2"}


def test_an_assignment_that_forgets_the_null_item_breaks_lemma_3(plant):
    def forgetful(D):
        X, labels = right(D)
        return {b: i for b, i in X.items() if i != NULL}, labels

    right = ford_fulkerson.ford_fulkerson
    plant(ford_fulkerson, "ford_fulkerson", forgetful)
    assert violated("theorem-3", "lemma-2", "lemma-3") == {"lemma-3"}


def test_a_timid_dgs_and_a_gap_in_the_states_are_caught(plant):
    minimal = enumeration.minimal_overdemanded_sets
    plant(enumeration, "minimal_overdemanded_sets", lambda *x: families.canonical(minimal(*x))[:1])
    assert violated("dgs-reaches-all") == {"dgs-reaches-all"}
    reached = context.MarketContext.reached
    plant(context.MarketContext, "reached", lambda *graph: reached(*graph)[:-1])
    assert violated("closed-under-max") == {"closed-under-max"}


def test_a_lax_definition_3_breaks_the_proof_that_dgs_reaches_all(plant):
    plant(families, "is_in_excess_demand", families.is_overdemanded)
    assert violated("ed-splits", "step-back", "dgs-reaches-all") == {"ed-splits"}
    forget_profiles()
    plant(families, "is_in_excess_demand", families.is_minimal_overdemanded)
    assert violated("ed-splits", "step-back", "dgs-reaches-all") == {"step-back"}


def test_a_fault_in_the_compiled_listing_alone_breaks_the_matching_claims(plant):
    right = listing.listed
    plant(listing, "listed", lambda *question: right(*question)[:2])
    suspects = {"matching-method", "es-matching"}
    assert violated("theorem-1", "es-union", *suspects) == suspects


def test_a_count_that_is_one_arc_out_is_caught(plant):
    right = ascending.count
    plant(
        ascending, "count", lambda *x, **y: replace(c := right(*x, **y), arcs=c.arcs + (c.arcs > 9))
    )
    suspects = {"count-equals-sweep", "count-from-start"}
    assert violated("nothing-missed", *suspects) == suspects


@pytest.mark.parametrize("generator", ["uniform", "mixed"])
def test_the_claims_about_other_starts_hold_and_are_exercised(generator):
    source = RandomMarkets(20, bidders=(1, 6), items=(1, 3), max_reserve=2, generator=generator)
    for step in ("unit", "long"):
        assert check_claims(source, "anywhere", step=step, jobs=1).status == "verified"


def test_more_for_at_most_in_excess_supply_is_caught(plant):
    def strict(S, D, raised, _):
        return right(S, D, raised) and len(demanding_some(S, D)) < len(S)

    right = families.is_in_excess_supply
    plant(families, "is_in_excess_supply", strict)
    suspects = {"es-minimal", "es-slack", "es-matching", "es-safe-fall"}
    assert violated("descending-ends", *suspects) == suspects


def test_a_family_without_its_largest_set_is_not_closed_under_union(plant):
    ES = families.excess_supply
    plant(families, "excess_supply", lambda *x: ES(*x)[:-1] if len(ES(*x)) > 2 else ES(*x))
    assert violated("es-union", "es-minimal") == {"es-union"}


@pytest.mark.parametrize("error", [1, -1])
def test_a_wrong_fall_breaks_the_claim_about_long_falls(plant, error):
    right = steps.long_fall
    plant(steps, "long_fall", lambda *arguments: max(1, right(*arguments) + error))
    assert violated("long-fall", "long-step") == {"long-fall"}


def test_a_search_that_falls_too_little_or_by_too_few_sets_is_caught(plant):
    listed = enumeration.sets_in_excess_supply
    graphs = {"descending-ends", "descending-states", "descending-shortest", "two-way-ends"}
    plant(enumeration, "sets_in_excess_supply", lambda *x: families.canonical(listed(*x))[:1])
    assert violated(*graphs) == {"descending-states", "descending-shortest"}
    plant(enumeration, "sets_in_excess_supply", lambda *x: [S for S in listed(*x) if len(S) == 1])
    assert violated(*graphs, "ascending-from-start") == graphs


def test_a_rise_that_looks_at_the_reserve_is_caught_from_other_starts(plant):
    def sets(profile, direction):
        found = families.canonical(ED.sets(profile, direction))
        return found[-1:] if profile.raised else found

    ED, answer = RULES["ed"], SetAuction.answer
    plant(SetAuction, "answer", lambda a, p, x: (b := answer(a, p, x))._replace(sets=sets(x, b[0])))
    assert violated("ascending-from-start", "theorem-4") == {"ascending-from-start"}


@given(markets(items=3))
@settings(max_examples=60)
def test_the_scan_is_the_definition_at_every_point(market):
    box = [range(r, r + 7) for r in market.reserve]
    expected = {
        p
        for p in product(*box)
        if not literal.weakly_underdemanded(literal.demand(market.values, p), p, market.reserve)
    }
    assert without_underdemand(Economy.of(market), tuple(side[-1] for side in box)) == expected


@given(started(markets(items=3)))
@settings(max_examples=60)
def test_the_scan_for_falls_is_the_definition_at_every_point(case):
    market, start = case

    def sound(p):
        D, fallen = literal.demand(market.values, p), [i for i, s in enumerate(start) if p[i] < s]
        return all(len(literal.only(S, D)) <= len(S) for S in literal.subsets(fallen))

    box = product(*(range(r, s + 1) for r, s in zip(market.reserve, start, strict=True)))
    assert without_overdemand(Economy.of(market), start) == set(filter(sound, box))


@pytest.mark.slow
def test_claims_about_any_prices_meet_unreachable_ones():
    def unreachable(trial):
        reached = set(trial.reachable())
        return [True for state in trial.states() if state not in reached]

    for market in (EXAMPLE, Market([[2, 1], [2, 0]])):
        assert check_claims(market, unreachable).claims["unreachable"].checked > 5


def test_what_was_never_exercised_or_too_large_is_no_pass():
    report = check_claims(Market([[1]]), ["theorem-1", "theorem-4"])
    assert (report.status, report.claims["theorem-4"].status) == ("incomplete", "verified")
    assert report.claims["theorem-1"].unexercised == 1
    finding = check_claims([EXAMPLE, Market([[1] * 11])], "theorem-2").claims["theorem-2"]
    assert (finding.status, finding.held, finding.too_large) == ("incomplete", 1, 1)
    assert check_claims(EXAMPLE, "shortest-path", max_states=9).claims["shortest-path"].too_large


@pytest.mark.parametrize("cells", [False, True])
def test_cells_carry_theorem_4_to_large_values(cells):
    market = known("huge/8x5-trillions.csv")
    report = check_claims(market, ["theorem-4", "lemma-1"], cells=cells)
    assert report.status == "verified"
    assert (report.claims["lemma-1"].checked == 2517) == cells


def test_theorem_4_is_about_the_campaigns_rule():
    for rule, status in [(RULES["mod"], "verified"), (lambda state: [], "violated")]:
        assert check_claims(SOME, "theorem-4", rule=rule, jobs=1).status == status


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        (lambda trial: "yes", "not True, False"),
        (lambda trial: trial.market.values[99], r"IndexError.*test_claims.py, line"),
        (lambda trial: holds(False, (0, 0, 0)), "in place of a state"),
        ("theorem4", "did you mean theorem-4"),
    ],
)
def test_a_claim_that_makes_no_sense_is_refused(claim, message):
    with pytest.raises(ExplorerError, match=message):
        check_claims(EXAMPLE, claim)


@pytest.mark.parametrize(
    ("n", "m", "top", "count"),
    [(3, 2, 2, 92), (3, 2, 3, 430), (4, 3, 2, 5053), (4, 3, 3, 131_505), (5, 3, 3, 1_757_384)],
)
def test_all_markets_come_once_up_to_renaming(n, m, top, count):
    source = AllMarkets(bidders=n, items=m, max_value=top)
    assert source.count == count
    if count < 10_000:
        classes = [
            min(
                sorted(tuple(row[i] for i in order) for row in market.values)
                for order in permutations(range(m))
            )
            for market in source
        ]
        assert len(classes) == len(set(map(tuple, classes))) == count
