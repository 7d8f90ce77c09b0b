"""Single runs, against the literal graphs."""

import math
import random
from collections import Counter
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer import ExplorerError, Market, RandomMarkets, State, explore, solve
from explorer.api.names import find_specification
from explorer.auction import choice, enumeration
from explorer.auction.rules import RULES, BuiltInRule
from explorer.auction.state import profile_of
from explorer.auction.steps import Direction
from explorer.runtime.limits import Limits
from explorer.search.runs import run as runs
from tests import literal
from tests.support import EXAMPLE, known, markets, started

AUCTIONS = ("ascending", "descending", "down-up", "up-down")
STEPS = ("long", "unit")
WITH_QUANTITIES = RandomMarkets(100, max_supply=3, max_quantity=2, bids="negative")
LARGE = RandomMarkets(bidders=100, items=50, max_value=100)[0]


def route(market, work_before_compiling=None, **options):
    """The prices of a run. With 0 the kernel takes it, and with inf plain Python."""
    with pytest.MonkeyPatch.context() as patch:
        if work_before_compiling is not None:
            patch.setattr(runs, "WORK_BEFORE_COMPILING", work_before_compiling)
        return [state.prices for state, _ in explorer.run(market, **options).path]


def least(sets, items):
    """The first set, literally: it lacks item 0 if any set does, then item 1, and so on."""
    return min(sets, key=lambda S: [i in S for i in range(items)], default=frozenset())


@settings(max_examples=250)
@given(
    started(markets()),
    st.sampled_from(["ed", "mod", "largest", "overdemanded"]),
    st.sampled_from(STEPS),
    st.sampled_from(AUCTIONS),
    st.none() | st.integers(0, 99),
)
def test_each_run_is_a_whole_path_of_the_literal_graph(case, rule, step, auction, seed):
    market, start = case
    auction = "descending" if rule == "overdemanded" and "-" in auction else auction
    options = {"rule": rule, "step": step, "auction": auction, "start": start}
    graph = literal.auction_graph(market.values, market.reserve, rule, step, auction, start)
    options |= {"choose": "first" if seed is None else "random", "seed": seed}
    prices = route(market, math.inf, **options)
    assert prices == route(market, 0, **options)
    assert prices[0] == start and not graph[prices[-1]]
    for p, q in pairwise(prices):
        assert q in graph[p]
        assert seed is not None or graph[p][q] == least(graph[p].values(), len(p))
    result = explorer.run(market, **options)
    assert (result.rounds, result.end) == (len(prices) - 1, prices[-1])
    assert (result.status == "verified") == (result.end == solve(market).p_min)


@given(markets(), st.sampled_from(STEPS), st.integers(0, 99))
def test_a_run_of_a_users_rule_is_a_path_of_its_explored_graph(market, step, seed):
    def small_sets(state):
        return [S for S in state.excess_demand if len(S) <= 2]

    graph = explore(market, rule=small_sets, step=step).to_networkx()
    prices = route(market, rule=small_sets, step=step, choose="random", seed=seed)
    assert all(graph.has_edge(p, q) for p, q in pairwise(prices))
    assert graph.nodes[prices[-1]]["sink"]


@pytest.mark.parametrize("rule", ["ed", "dgs", "sankaran"])
@pytest.mark.parametrize("auction", AUCTIONS)
def test_a_run_is_the_same_whenever_the_kernel_takes_over(rule, auction, monkeypatch):
    """It has more items than a word has bits, and it takes several calls."""
    market = RandomMarkets(bidders=75, items=66, max_value=30, max_reserve=3)[1]
    start = [3 + 7 * i % 28 for i in range(66)] if "-" in auction else None
    options = {"rule": rule, "auction": auction, "start": start, "choose": "random", "seed": 4}
    prices = route(market, math.inf, **options)
    assert prices[-1] == solve(market).p_min and prices == route(market, 0, **options)
    monkeypatch.setattr("explorer.search.native.handover._SETUP_WORK", 75 * 6)
    assert prices == route(market, **options)


@pytest.mark.parametrize("rule", ["ed", "dgs", "sankaran"])
@pytest.mark.parametrize("auction", AUCTIONS)
@pytest.mark.parametrize("target", ["min", "max"])
def test_the_kernel_takes_the_plain_path_with_quantities_and_many_ties(rule, auction, target):
    rng = np.random.default_rng(5)
    for seed, (n, m) in enumerate([(30, 12), (14, 9), (9, 14), (20, 65)]):
        quantity, supply = rng.integers(1, 5, n), rng.integers(1, 3, m)
        market = Market(rng.integers(0, 7, (n, m)), quantity=quantity, supply=supply)
        start = rng.integers(0, 7, m).tolist() if "-" in auction else None
        options = {"rule": rule, "auction": auction, "start": start, "target": target}
        options |= {"choose": "random" if seed % 2 else "first", "seed": seed}
        prices = route(market, 0, **options)
        assert prices == route(market, math.inf, **options)
        assert prices[-1] == getattr(solve(market), f"p_{target}")


@settings(max_examples=40)
@given(started(markets(bidders=6, items=3, top=2)), st.sampled_from([*Direction]))
def test_every_set_of_a_rule_can_be_drawn_and_no_other(case, direction):
    market, p = case
    state = State(market, [min(x, r + 1) for x, r in zip(p, market.reserve, strict=True)])
    profile, rng = profile_of(state), random.Random(0)
    draws = [[rng.getrandbits(30) for _ in p] for _ in range(400)]
    top = enumeration.matched(profile, direction)
    for name in ("ed", "mod", "largest", "overdemanded"):
        if direction is Direction.UP:
            family = literal.family(name, state.demand, len(p))
        else:
            family = literal.falling_family(name, state.demand, state.prices, market.reserve)
        drawn = [choice.among([*family], draw) for draw in draws]
        if pick := RULES[name].pick:
            assert [pick(top, draw) for draw in draws] == drawn
        assert set(drawn) == set(family or [frozenset()])


def test_the_chances_of_a_rules_sets_differ():
    options = {"choose": "random", "max_rounds": 1}
    ends = Counter(explorer.run(EXAMPLE, seed=k, **options).end for k in range(1200))
    assert sorted(ends.values()) == pytest.approx([300, 450, 450], abs=50)


@given(st.sets(st.frozensets(st.integers(0, 4), min_size=1), min_size=1))
def test_the_first_set_of_any_family_avoids_the_first_items(family):
    assert choice.among([*family]) == min(family, key=lambda S: [i in S for i in range(5)])


def twin_of(name):
    """A user's rule that offers the sets of a built-in one, in another order."""

    def rule(state):
        if name == "overdemanded":
            return (state.weakly_underdemanded if state.falling else state.overdemanded)[::-1]
        sets = state.excess_supply if state.falling else state.excess_demand
        minimal = [S for S in sets if not any(T < S for T in sets)]
        return {"ed": sets, "dgs": minimal, "sankaran": sets[-1:]}[name][::-1]

    return rule


@settings(max_examples=150)
@given(
    st.one_of(markets(), st.integers(0, 99).map(WITH_QUANTITIES.__getitem__)),
    st.sampled_from(["ed", "dgs", "sankaran", "overdemanded"]),
    st.sampled_from(AUCTIONS),
    st.sampled_from(STEPS),
    st.sampled_from(["first", "random"]),
    st.integers(0, 99),
)
def test_rules_that_offer_the_same_sets_take_the_same_path(
    market, name, auction, step, choose, seed
):
    auction = auction if name != "overdemanded" or "-" not in auction else "ascending"
    how = {"auction": auction, "step": step, "choose": choose, "seed": seed}
    assert route(market, rule=twin_of(name), **how) == route(market, rule=name, **how)


@pytest.mark.parametrize("runs", [1, 3])
def test_a_paired_study_finds_no_difference_between_dgs_and_its_twin(runs):
    some = RandomMarkets(4, sizes=[(16, 8)], max_value=100)
    rules = ["dgs", lambda state: state.minimal_overdemanded]
    (pair,) = explorer.compare_rules(some, rules, runs=runs, paired=True, jobs=1).paired
    assert (pair.markets, pair.first_lower, pair.second_lower, pair.difference) == (4, 0, 0, 0)


@given(started(markets()))
def test_a_state_has_its_first_sets(case):
    state = State(*case)
    items = len(state.prices)
    assert state.first_in_excess_demand == least(state.minimal_overdemanded, items)
    assert state.first_in_excess_supply == least(state.excess_supply, items)


def test_built_in_rules_list_no_family_in_a_large_market(monkeypatch):
    monkeypatch.delattr(enumeration, "all_sets")
    monkeypatch.delattr(enumeration, "_minimal")
    wide = RandomMarkets(bidders=90, items=70, max_value=10)[0]
    for market in (LARGE, wide):
        for rule in ("ed", "dgs", "sankaran"):
            assert explorer.run(market, rule=rule, choose="random").status == "verified"


def test_a_rule_that_reads_the_first_set_takes_the_path_of_dgs():
    def first(state):
        return filter(None, [state.first_in_excess_demand])

    market = RandomMarkets(bidders=40, items=20, max_value=50)[0]
    assert route(market, rule=first) == route(market, rule="dgs")
    size = explorer.AllProfiles(bidders=3, items=3)
    for auction, rule in [
        ("ascending", first),
        ("descending", lambda state: filter(None, [state.first_in_excess_supply])),
    ]:
        proof = explorer.check_claims(size, rule=rule, auction=auction, step="long", jobs=1)
        assert proof.status == "verified"


def test_a_users_rule_is_asked_once_a_round():
    asked = []

    def largest(state):
        asked.append(state.prices)
        return state.excess_demand[-1:]

    assert route(EXAMPLE, rule=largest) == asked == route(EXAMPLE, rule="sankaran")


@pytest.mark.parametrize("draw", [random.randrange, np.random.randint])
def test_a_seed_repeats_a_random_rule_and_leaves_the_generators_as_they_were(draw):
    def at_random(state):
        sets = state.excess_demand
        return sets and [sets[draw(len(sets))]]

    before = random.getstate(), np.random.get_state()[1].tolist()
    routes = [route(EXAMPLE, rule=at_random, step="unit", seed=seed) for seed in (1, 1, 2)]
    assert routes[0] == routes[1] != routes[2]
    assert before == (random.getstate(), np.random.get_state()[1].tolist())
    assert route(EXAMPLE, rule=at_random, step="unit") != route(
        EXAMPLE, rule=at_random, step="unit"
    )


def test_a_built_in_rule_with_no_way_to_pick_has_its_sets_listed():
    rule = BuiltInRule("listed", RULES["mod"].sets)
    auction = find_specification(rule).apply(EXAMPLE)
    result = runs.follow(runs.RunTask(auction), Limits())
    assert result.moves[0].items == {2} and result.end == (79, 46, 66)
    assert choice.among([], None) == frozenset()


@pytest.mark.parametrize("twin", [0, math.inf])
@pytest.mark.parametrize("auction", ["ascending", "descending"])
def test_unit_steps_are_repeated_only_while_the_rule_would_repeat_them(twin, auction):
    def first(state):
        S = state.first_in_excess_supply if state.falling else state.first_in_excess_demand
        return [S] if S else []

    def largest(state):
        S = state.largest_in_excess_supply if state.falling else state.largest_in_excess_demand
        return [S] if S else []

    options = {"step": "unit", "auction": auction}
    for market in RandomMarkets(15, bidders=(6, 10), items=6, max_value=30, max_reserve=5):
        for name, asked_each_round in ("dgs", first), ("sankaran", largest):
            expected = route(market, rule=asked_each_round, **options)
            assert route(market, twin, rule=name, **options) == expected


@pytest.mark.parametrize("twin", [0, math.inf])
def test_unit_steps_that_repeat_are_counted_without_being_taken(twin, monkeypatch):
    monkeypatch.setattr(runs, "WORK_BEFORE_COMPILING", twin)
    market = known("huge/8x5-trillions.csv")
    result = explorer.run(market, rule="sankaran", step="unit")
    assert (result.status, result.rounds) == ("verified", max(solve(market).p_min))
    with pytest.raises(ExplorerError, match="at most 1,000,000 are kept"):
        _ = result.path
    cut = explorer.run(market, rule="sankaran", step="unit", max_rounds=1000)
    assert (cut.status, cut.rounds, max(cut.end), len(cut.path)) == ("incomplete", 1000, 1000, 1001)


@pytest.mark.parametrize("twin", [0, math.inf])
def test_a_run_that_ends_in_its_last_allowed_round_is_whole(twin, monkeypatch):
    monkeypatch.setattr(runs, "WORK_BEFORE_COMPILING", twin)
    rounds = explorer.run(EXAMPLE).rounds
    assert explorer.run(EXAMPLE, max_rounds=rounds).status == "verified"
    cut = explorer.run(EXAMPLE, max_rounds=rounds - 1)
    assert (cut.status, cut.stopped) == (
        "incomplete",
        f"the limit of {rounds - 1} rounds was reached",
    )


def test_values_past_a_machine_word_and_decimal_ticks_stay_exact():
    huge = Market([[10**25, 3], [10**25 - 1, 0], [0, 10**20]], tick="0.5", reserve=["0.5", 0])
    assert explorer.run(huge, rule="sankaran", step="unit").end == solve(huge).p_min


def test_a_rule_that_turns_a_two_way_auction_back_is_refused():
    def all_that_can(state):
        if state.falling:
            return filter(None, [state.excess_supply and state.above_reserve])
        return state.excess_demand

    with pytest.raises(ExplorerError, match="turn back"):
        explorer.run(EXAMPLE, rule=all_that_can, auction="up-down", start=[79, 46, 90])


def test_the_command_gives_the_path_and_a_verdict_on_it_alone(run):
    ran = run("run", "example1", "--rule", "dgs", "-o", "p.json", "-o", "p.md", "--json")
    report = ran.json
    assert (ran.status, report["status"], report["end"]) == (0, "verified", [79, 46, 66])
    assert report["p_min"] == report["end"] and len(report["path"]) == report["rounds"] + 1
    saved = [list(state.prices) for state, _ in explorer.load("p.json")]
    assert (
        saved == [x["prices"] for x in report["path"]] and "| round |" in Path("p.md").read_text()
    )
    assert run("walk", "example1", "--replay", "p.json").status == 0
    assert "no other path was tried" in run("run", "example1").out
    wrong = run("run", "example1", "--start", "90,0,0")
    assert wrong.status == 1 and "above it in {1}" in wrong.out and "only rise" in wrong.out
    cut = run("run", "example1", "--max-rounds", 2, "-o", "cut.json")
    assert cut.status == 3 and "had not ended" in cut.out and not Path("cut.json").exists()
    assert "must end in" in run("run", "example1", "-o", "p.html").refusal


def test_a_large_market_prints_as_a_summary_and_walks_and_figures_take_the_same_path(run):
    explorer.save(LARGE, "large.csv")
    ran = run("run", "large.csv", "--rule", "dgs", "-o", "run.json", "-o", "run.svg")
    assert "626 more rounds" in ran.out and len(ran.out.splitlines()) < 35
    walked = run("walk", "large.csv", "-o", "walk.json", stdin="finish dgs\n")
    assert walked.status == 0 and "626 more rounds" in walked.out
    assert Path("walk.json").read_text() == Path("run.json").read_text()
    assert run("draw", "large.csv", "--rounds", "dgs", "-o", "draw.svg").status == 0
    assert Path("draw.svg").read_text() == Path("run.svg").read_text()


def test_a_file_that_cannot_be_written_does_not_cost_the_others(run):
    ran = run("run", "example1", "--width", "1in", "-o", "p.tex", "-o", "p.json")
    assert (
        ran.status == 2 and "p.tex: the table does not fit" in ran.err and Path("p.json").exists()
    )


def test_figures_show_one_run_of_a_random_rule_and_warn_of_a_wrong_end(run):
    Path("r.py").write_text(
        "import itertools\nturn = itertools.count()\n"
        "def turns(s): return s.excess_demand[next(turn) % 2 :][:1] or s.excess_demand\n"
        "def stops(state): return []"
    )
    ran = run("draw", "example1", "--highlight", "r.py:turns", "-o", "h.svg")
    assert ran.status == 0 and "one run of it is shown" in ran.err
    ran = run("draw", "example1", "--rounds", "r.py:stops", "-o", "r.svg")
    assert ran.status == 0 and "does not end at p^min" in ran.err
