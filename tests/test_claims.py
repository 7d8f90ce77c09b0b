import sys
from itertools import permutations, product

import pytest
from hypothesis import given, settings

from explorer import NULL, AllMarkets, ExplorerError, Market, RandomMarkets, check_claims, holds
from explorer.auction import enumeration, equilibrium, families, ford_fulkerson, steps
from explorer.auction.demand import demanding_only, demanding_some
from explorer.auction.market import economy
from explorer.auction.rules import RULES
from explorer.search import plain
from explorer.verify import beyond
from explorer.verify.catalogue import CLAIMS, GROUPS
from explorer.verify.generators import GENERATORS
from explorer.verify.scan import without_underdemand
from tests import literal
from tests.support import EXAMPLE, known, markets

SOME = RandomMarkets(40, bidders=(4, 6), items=3, max_value=4)


def forget_profiles():
    """Claims remember their verdicts by demand profile, which a planted fault outdates."""
    sys.modules["explorer.auction.state"].family.cache_clear()
    for claim in CLAIMS.values():
        for cell in claim.__closure__ or ():
            cell.cell_contents.cache_clear()


@pytest.fixture
def plant(monkeypatch):
    """Faults are planted in the plain Python, so the kernels are kept out."""
    monkeypatch.setattr(plain, "_TRIVIAL", 10**9)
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
    assert report.status == "verified" and len(report.claims) == 19
    assert all(finding.checked for finding in report.claims.values())
    assert all(0 <= (v or 0) <= 10 for market in source for row in market.values for v in row)


@pytest.mark.parametrize("claim", GROUPS["false"])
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
    assert check_claims(example.market, claim).status == "violated"
    assert check_claims([*map(Market, smaller)], claim, jobs=1).claims[claim].violated == 0


def test_large_values_shrink_to_small_ones():
    source = RandomMarkets(5, bidders=6, items=3, max_value=10**12, max_reserve=10**9)
    market = check_claims(source, "ed-is-minimal").claims["ed-is-minimal"].counterexample.market
    assert sorted(market.values) == [(0, 1), (0, 1), (1, 0), (1, 0)]


def test_a_set_dropped_from_the_definition_breaks_theorem_1(plant):
    ED = families.excess_demand
    plant(families, "excess_demand", lambda D, m: ED(D, m)[:-1] if len(ED(D, m)) > 2 else ED(D, m))
    found = violated("numbered", "lyapunov")
    assert found >= {"theorem-1", "corollary-1", "theorem-3", "lyapunov"}
    assert "theorem-4" not in found


def test_a_set_dropped_from_the_search_is_missed_by_theorem_4_but_not_by_the_scan(plant):
    listed = enumeration.sets_in_excess_demand
    plant(enumeration, "sets_in_excess_demand", lambda D: families.canonical(listed(D))[-1:])
    assert violated("numbered", "nothing-missed", "matching-method", "dgs-reaches-all") == {
        "nothing-missed",
        "matching-method",
    }


def test_at_least_for_more_than_in_definition_3_breaks_lemma_1(plant):
    def lax(S, D):
        only = demanding_only(S, D)
        return all(len(demanding_some(T, D) & only) >= len(T) for T in families.subsets(S))

    plant(families, "is_in_excess_demand", lax)
    assert violated("lemma-1", "theorem-2", "theorem-3") == {"lemma-1", "theorem-3"}


def test_at_least_for_more_than_in_definition_1_breaks_theorem_2(plant):
    plant(families, "is_overdemanded", lambda S, D: len(demanding_only(S, D)) >= len(S))
    assert violated("theorem-1", "theorem-2", "mishra-talman") == {"theorem-2", "mishra-talman"}


def test_less_for_at_most_in_definition_2_is_caught(plant):
    plant(families, "is_weakly_underdemanded", lambda S, D, _: len(demanding_some(S, D)) < len(S))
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
    plant(enumeration, "minimal_overdemanded_sets", lambda D: families.canonical(minimal(D))[:1])
    assert violated("dgs-reaches-all") == {"dgs-reaches-all"}
    reached = beyond.reached
    plant(beyond, "reached", lambda *graph: reached(*graph)[:-1])
    assert violated("closed-under-max") == {"closed-under-max"}


@given(markets(items=3))
@settings(max_examples=60)
def test_the_scan_is_the_definition_at_every_point(market):
    box = [range(r, r + 7) for r in market.reserve]
    expected = {
        p
        for p in product(*box)
        if not literal.weakly_underdemanded(literal.demand(market.values, p), p, market.reserve)
    }
    assert without_underdemand(economy(market), tuple(side[-1] for side in box)) == expected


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
        (lambda trial: holds(False, S={7}), "item numbers"),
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
