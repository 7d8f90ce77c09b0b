"""Bidders who want different items, among more items than derived bids can serve."""

from itertools import pairwise, product
from random import Random

import pytest

import explorer
from explorer import ExplorerError, Market, State, check_claims, count, draw, explore, prove, solve
from explorer.auction.market import Economy
from explorer.auction.steps import Direction
from explorer.reports.why import facts
from tests import multi_unit
from tests.literal import subsets
from tests.support import arcs_of, mostly_slow

AUCTIONS = ("ascending", "descending", "down-up", "up-down")


def with_slots(seed, **how):
    market, oracle = multi_unit.drawn(seed, "distinct", items=4, **how)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("explorer.auction.market.has_few_bids", lambda *_: False)
        assert Economy.of(market).quantities.slots or not market.distinct
    return market, oracle


def courses(students, items, top):
    rng = Random(top)
    values = [[rng.randint(0, top) for _ in range(items)] for _ in range(students)]
    return Market(values, quantity=3, supply=2, distinct=True)


@pytest.mark.parametrize("target", mostly_slow(["min", "max"]))
def test_graphs_and_runs_are_the_oracles(target):
    for seed in range(48):
        market, oracle = with_slots(seed, to_p_max=target == "max")
        auction = AUCTIONS[seed % 4]
        start = multi_unit.some_prices(seed, market) if seed % 4 else market.reserve
        rules = ["ed", "mod", "largest"] + ["overdemanded"] * ("-" not in auction)
        for rule, step in product(rules, ["long", "unit"]):
            how = {"rule": rule, "step": step, "auction": auction, "start": start, "target": target}
            graph = oracle.graph(rule, step, auction, start)
            assert arcs_of(explore(market, keep_graph=True, **how)) == graph, (seed, how)
            route = [state.prices for state, _ in explorer.run(market, **how).path]
            assert all(q in graph[p] for p, q in pairwise(route)) and not graph[route[-1]]


def test_a_state_says_the_same_as_with_derived_bids():
    names = "demand", "excess_demand", "minimal_overdemanded", "overdemanded", "excess_supply"
    names += "weakly_underdemanded", "first_in_excess_demand", "is_walrasian"
    for seed in range(150):
        markets = with_slots(seed)[0], multi_unit.drawn(seed, "distinct", items=4)[0]
        ours, theirs = (State(x, multi_unit.some_prices(seed, x)) for x in markets)
        assert [getattr(ours, x) for x in names] == [getattr(theirs, x) for x in names], seed
        for S in subsets(range(len(ours.prices))):
            for ask in (State.excess, State.slack, State.demanding_only, State.demanding_some):
                assert ask(ours, S) == ask(theirs, S), (seed, S, ask)
            assert all(facts(ours, S, way) == facts(theirs, S, way) for way in Direction)


def test_greedy_meets_its_target():
    for seed in range(30):
        market, oracle = with_slots(seed)
        found = explore(market, auction="greedy", start=multi_unit.some_prices(seed, market))
        assert found.status == "verified" and all(map(oracle.is_walrasian, found.sinks))


@pytest.mark.parametrize("top", [2, 40])
def test_forty_courses_are_solved_and_run(top):
    market = courses(40, 40, top)
    found = solve(market)
    for rule, auction in (("dgs", "ascending"), ("sankaran", "descending")):
        assert explorer.run(market, rule=rule, auction=auction).end == found.p_min
    assert explorer.run(market, rule="largest", target="max").end == found.p_max
    assert max(map(max, found.bundles)) == 1 and any(found.p_min)


@pytest.mark.parametrize("job", [prove, count, check_claims])
def test_what_needs_derived_bids_refuses_at_once(job):
    with pytest.raises(
        ExplorerError, match=r"at most 16 items .*: solve, run and explore take more"
    ):
        job(courses(3, 17, 9))


def test_one_path_is_drawn_without_the_marks_of_a_graph_that_is_out_of_reach(monkeypatch, caplog):
    monkeypatch.setattr("explorer.api.figure_searches._SLOW_OVERLAY_STATES", 1)
    draw(explore(courses(16, 17, 40), rule="largest"), "path.dot")
    assert "rule mod are not marked" in caplog.text
