"""Claims about rounds on all profiles, against the graphs of all small markets."""

from itertools import combinations_with_replacement, permutations, product

import pytest

from explorer import NULL, AllProfiles, ExplorerError, check_claims, check_path, each_round
from tests import literal
from tests.support import finding

SIZE = AllProfiles(bidders=3, items=2)


def rounds_on_profiles(profiles, **how):
    seen = set()

    @each_round
    def note(state, items, after):
        pairs = tuple(zip(state.demand, after.demand, strict=True))
        seen.add((pairs, state.above_reserve, items, after.above_reserve))
        return True

    assert finding(profiles, note, **how).status == "verified"
    return seen


def rounds_in_markets(bidders, rule, step, auction):
    """Those of all markets with two items and values up to 4, in each order of the bidders."""
    seen = set()
    rows = [*product([None, *range(5)], repeat=2)]
    for values in combinations_with_replacement(rows, bidders):
        tops = [max(x or 0 for x in column) for column in zip(*values, strict=True)]
        start = tops if auction == "descending" else (0, 0)
        for p, arcs in literal.auction_graph(values, (0, 0), rule, step, auction, start).items():
            for q, S in arcs.items():
                pairs = tuple(
                    zip(literal.demand(values, p), literal.demand(values, q), strict=True)
                )
                raised = (frozenset(i for i in (0, 1) if x[i]) for x in (p, q))
                seen.add((pairs, next(raised), S, next(raised)))
    return {(order, *rest) for pairs, *rest in seen for order in permutations(pairs)}


@pytest.mark.parametrize(("auction", "bidders"), [("ascending", 3), ("descending", 2)])
def test_under_ed_the_rounds_of_profiles_are_exactly_those_of_markets(auction, bidders):
    profiles = AllProfiles(bidders=bidders, items=2)
    expected = rounds_in_markets(bidders, "ed", "unit", auction)
    assert rounds_on_profiles(profiles, auction=auction) == expected and len(expected) > 400


@pytest.mark.parametrize(
    ("rule", "step", "auction", "bidders"),
    [
        ("ed", "long", "ascending", 3),
        ("largest", "unit", "ascending", 3),
        ("overdemanded", "long", "ascending", 3),
        ("mod", "long", "descending", 2),
        ("overdemanded", "unit", "descending", 2),
    ],
)
def test_under_other_rules_and_steps_they_leave_none_out(rule, step, auction, bidders):
    tried = rounds_on_profiles(
        AllProfiles(bidders=bidders, items=2), rule=rule, step=step, auction=auction
    )
    assert tried >= rounds_in_markets(bidders, rule, step, auction)


def test_an_anonymous_claim_gets_each_round_in_some_order_of_the_bidders():
    some, every = (rounds_on_profiles(SIZE, anonymous=x) for x in (True, False))
    reordered = {(order, *rest) for pairs, *rest in some for order in permutations(pairs)}
    assert some < every == reordered


@each_round
def excess_never_grows(state, items, after):
    before = state.excess(state.largest_in_excess_demand)
    return after.excess(after.largest_in_excess_demand) <= before


@each_round
def nothing_is_underdemanded(state, items, after):
    return not after.weakly_underdemanded


def test_the_excess_of_the_largest_set_never_grows_in_any_4_by_3_market():
    found = finding(AllProfiles(bidders=4, items=3), excess_never_grows)
    assert (found.status, found.coverage) == ("verified", "all")


@pytest.mark.parametrize(
    ("claim", "how"),
    [
        (lambda state, items, after: after.largest_in_excess_demand <= items, {}),
        (lambda state, items, after: after.demand[2] <= state.demand[2], {"step": "long"}),
        (lambda state, items, after: items != {1} or 1 not in state.above_reserve, {}),
        (lambda state, items, after: not state.above_reserve, {"rule": "sankaran", "step": "long"}),
        (lambda state, items, after: bool(after.above_reserve), {"auction": "descending"}),
        (nothing_is_underdemanded, {"rule": "overdemanded"}),
    ],
)
def test_a_false_claim_is_refuted_by_a_real_path(claim, how):
    example = finding(SIZE, each_round(claim), **how).counterexample
    (before, items), (after, _) = example.path[-2:]
    assert not claim(before, items, after) and before.prices == example.prices
    audit = check_path(example.market, example.path, **{"step": "unit", "target": "none"} | how)
    assert audit.round in (None, len(example.path))


def test_a_claim_that_tells_bidders_apart_is_tried_in_every_order():
    @each_round
    def last_never_leaves_first(state, items, after):
        return (
            NULL not in after.demand[-1]
            or any(NULL in x for x in after.demand[:-1])
            or NULL in state.demand[-1]
        )

    assert finding(SIZE, last_never_leaves_first).status == "violated"


def test_a_rule_of_ones_own_is_held_to_the_profiles_that_it_can_reach():
    def smallest(state):
        return sorted(state.excess_demand, key=len)[:1]

    def one_item_of_the_largest(state):
        return [{i} for i in state.largest_in_excess_demand]

    assert finding(SIZE, nothing_is_underdemanded, rule=smallest).status == "verified"
    assert finding(SIZE, excess_never_grows, rule=smallest, step="long").status == "verified"
    strays = finding(SIZE, nothing_is_underdemanded, rule=one_item_of_the_largest)
    assert strays.status == "violated"


def test_a_failure_that_no_path_shows_is_neither_a_proof_nor_a_violation():
    def stops_after_one_item(state):
        return [S for S in state.excess_demand if len(S) == 1 != len(state.above_reserve)]

    @each_round
    def one_item_at_most(state, items, after):
        return len(after.above_reserve) < 2

    found = finding(AllProfiles(bidders=4, items=2), one_item_at_most, rule=stops_after_one_item)
    assert (found.status, found.counterexample) == ("incomplete", None)
    assert "profiles cannot tell: it fails where the bidders demand" in found.note


def test_a_failure_beyond_lemma_1_counts_once_the_rule_leaves_excess_demand():
    @each_round
    def from_no_underdemand(state, items, after):
        return not state.weakly_underdemanded

    def first_round_is_unsound(state):
        return state.excess_demand if state.above_reserve else state.overdemanded

    assert finding(SIZE, from_no_underdemand, rule=lambda x: x.excess_demand).status == "verified"
    assert finding(SIZE, from_no_underdemand, rule=first_round_is_unsound).status != "verified"


@pytest.mark.parametrize(
    ("claim", "how", "words"),
    [
        (lambda state, items, after: after.prices >= state.prices, {}, "depends on prices"),
        (excess_never_grows, {"rule": lambda x: [{0}], "step": "long"}, "cannot move"),
        (excess_never_grows, {"rule": lambda x: [{0}], "auction": "descending"}, "cannot move"),
        (lambda state, items, after: after != state, {}, "depends on prices"),
        (lambda state, items, after: bool(after.market.values), {}, "depends on values"),
        (
            excess_never_grows,
            {"rule": lambda x: x.excess_demand[x.prices[0] :]},
            "rule .* reads prices",
        ),
    ],
)
def test_what_reads_more_than_demand_or_cannot_move_is_refused(claim, how, words):
    with pytest.raises(ExplorerError, match=words):
        check_claims(SIZE, each_round(claim), jobs=1, **how)


def test_too_many_rounds_are_refused_at_once_and_a_proof_resumes():
    with pytest.raises(ExplorerError, match="rounds of 6 bidders × 5 items are too many"):
        check_claims(AllProfiles(bidders=6, items=5), excess_never_grows)
    how = {"rule": lambda state: state.excess_demand, "out": "run"}
    first = check_claims(SIZE, nothing_is_underdemanded, **how)
    assert check_claims(SIZE, nothing_is_underdemanded, **how) == first
