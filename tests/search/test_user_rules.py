"""Users' rules: what a call reads, and what the engines make of that."""

import copy
import math
import pickle
import re
from collections import Counter
from functools import cache

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import explorer
from explorer import ExplorerError, Market, State, explore, prove, solve
from explorer.auction import rules
from explorer.auction.families import canonical
from explorer.search.sweep import sweep
from tests import literal
from tests.multi_unit import drawn
from tests.support import EXAMPLE, arcs_of, known, markets, started, swept


def by_demand(state):
    return [
        S for S in state.excess_demand if len(state.demanding_only(S)) % 2
    ] or state.overdemanded


def by_reserve(state):
    return [S for S in state.excess_demand if S & state.above_reserve] or state.excess_demand


def by_prices(state):
    return [S for S in state.excess_demand if sum(state.prices) % 2 or len(S) == 1]


def now_and_then(state):
    ED = state.excess_demand
    return ED if len(ED) != 3 else [ED[sum(state.prices) % 3]]


def by_next_state(state):
    return sorted(state.excess_demand, key=lambda S: len(state.raised(S).excess_demand))[:2]


def graph_of_rule(market, rule, step):
    """The rule asked at every state, with nothing remembered."""
    arcs, waiting = {}, [market.reserve]
    while waiting:
        if (p := waiting.pop()) not in arcs:
            sets = rule(State(market, p))
            arcs[p] = {literal.successor(market.values, p, S, step): S for S in sets}
            waiting += arcs[p]
    return arcs


@pytest.mark.parametrize("rule", [by_demand, by_reserve, by_prices, now_and_then, by_next_state])
@given(markets(items=3, top=9), st.sampled_from(["unit", "long"]))
@example(EXAMPLE, "unit")
@settings(max_examples=50)
def test_both_sweeps_give_the_graph_of_asking_at_every_state(rule, market, step):
    plain, compiled = (swept(market, rule, step, compiled=way) for way in (False, True))
    assert arcs_of(plain) == arcs_of(compiled) == graph_of_rule(market, rule, step)
    assert plain == compiled


def reuses_one_set(state):
    S = set()
    for offered in by_prices(state):
        S.clear()
        S |= offered
        yield S


@pytest.mark.parametrize("compiled", [False, True])
def test_an_answer_that_recurs_is_taken_as_it_was_given(compiled):
    one, other = (swept(EXAMPLE, x, "unit", compiled=compiled) for x in (reuses_one_set, by_prices))
    assert arcs_of(one) == arcs_of(other)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize(
    ("late", "message"),
    [
        (lambda sets: 1 / 0, "at prices (20, 0, 0) raised ZeroDivisionError"),
        (lambda sets: dict.fromkeys(sets), "at prices (20, 0, 0) returned a dict"),
        (lambda sets: [{7}], "at prices (20, 0, 0) must return a list of sets"),
        (lambda sets: None, "at prices (20, 0, 0) returned None"),
    ],
)
def test_a_fault_at_a_later_state_of_a_profile_is_named(late, message, compiled):
    def rule(state):
        return late(state.excess_demand) if state.prices == (20, 0, 0) else state.excess_demand

    with pytest.raises(ExplorerError, match=re.escape(message)):
        swept(EXAMPLE, rule, "unit", compiled=compiled)


@pytest.mark.parametrize("compiled", [False, True])
def test_a_set_that_nobody_demands_is_held_to_the_values_at_every_state(compiled):
    def rule(state):
        return [{1}] if state.prices[1] < 50 else []

    with pytest.raises(ExplorerError, match=re.escape("(0, 31) raises {2}, which is priced")):
        swept(Market([[99, 30]]), rule, "unit", compiled=compiled)


@pytest.mark.parametrize("compiled", [False, True])
def test_a_rule_that_reads_prices_is_refused_once_two_answers_differ(compiled, monkeypatch):
    monkeypatch.setattr(sweep, "ARCS_BEFORE_COMPILING", 0 if compiled else math.inf)
    asked = Counter()

    def rule(state):
        asked[state.prices] += 1
        wavers = sum(state.prices) > 30 and asked[state.prices] == 2
        return state.excess_demand[wavers:]

    with pytest.raises(ExplorerError, match="gave other sets when asked again"):
        explore(Market([[99, 0], [99, 0]]), rule=rule, step="unit", trust_code=True, max_states=90)


@pytest.mark.parametrize("rule", [by_reserve, now_and_then])
def test_threads_share_a_users_rule(rule):
    market = known("bench/10x6-small.csv")
    how = {"step": "unit", "max_states": 15_000, "keep_graph": False}
    assert swept(market, rule, compiled=True, jobs=3, **how) == swept(
        market, rule, compiled=False, **how
    )


def calls(read):
    """How often a rule that reads this is asked on a graph of 1,012 states and 33 cells."""
    asked = []

    def rule(state):
        asked.append(read(state))
        return state.excess_demand

    assert explore(EXAMPLE, rule=rule, step="unit", trust_code=True).states == 1012
    return len(asked)


@pytest.mark.parametrize(
    "read",
    [
        lambda s: (
            s.demand,
            s.above_reserve,
            s.falling,
            s.demanding_only({0}),
            s.demanding_some([1]),
        ),
        lambda s: (s.overdemanded, s.minimal_overdemanded, s.weakly_underdemanded, s.excess_supply),
        lambda s: (s.largest_in_excess_demand, s.largest_in_excess_supply),
        lambda s: (len(s.market.items), s.market.bidders, isinstance(s.market, Market)),
    ],
)
def test_a_call_that_read_the_profile_answers_for_all_its_states(read):
    assert calls(read) < 100


@pytest.mark.parametrize(
    "read",
    [
        lambda s: s.prices,
        lambda s: s.market.values,
        lambda s: s.market.reserve,
        lambda s: s.raised({0}, "unit"),
        lambda s: solve(s.market),
        lambda s: vars(s.market)["values"],
        lambda s: s.market == EXAMPLE or 1 / 0,
        lambda s: s == State(EXAMPLE),
        lambda s: pickle.loads(pickle.dumps(s)).demand,
        copy.copy,
        copy.deepcopy,
        hash,
        repr,
    ],
)
def test_any_road_to_prices_or_values_is_noticed(read):
    assert calls(read) > 1012


def test_a_cached_rule_does_not_answer_for_a_fall_with_the_sets_of_a_rise():
    @cache
    def rule(state):
        assert state == State(state.market, state.prices)
        return state.excess_supply if state.falling else state.excess_demand

    for auction in ("down-up", "up-down"):
        how = {"auction": auction, "start": (50, 60, 40)}
        assert arcs_of(explore(EXAMPLE, rule=rule, **how)) == arcs_of(explore(EXAMPLE, **how))


def test_a_proof_of_unit_steps_is_not_passed_off_for_long_ones(run, tmp_path):
    code = "def rule(s):\n    return [S for S in s.excess_demand if len(S) != 2][-1:]"
    (tmp_path / "odd.py").write_text(code)
    given = ["--values", "5 1 0; 3 6 3; 5 0 0; 2 3 6; 6 0 6", "--rule", "odd.py:rule"]
    proved = run("prove", *given)
    assert proved.status == 0 and "This proof covers unit steps only" in proved.out
    assert run("explore", *given).status == 1
    assert "unit steps only" not in run("prove", "example1").out
    assert run("verify", *given, "--claim", "theorem-4", "--step", "long", "--cells").status


@pytest.mark.parametrize(
    "rule",
    [
        lambda state: dict.fromkeys(state.excess_demand, -1),
        lambda state: [{0: 1, 1: -1}] if state.excess_demand else [],
        lambda state: (dict.fromkeys(S, 2) for S in state.excess_demand),
    ],
)
def test_steps_or_weights_in_a_dict_are_refused(rule):
    with pytest.raises(ExplorerError, match="A rule gives no steps or weights"):
        explore(EXAMPLE, rule=rule)
    with pytest.raises(ExplorerError, match="not a non-empty set"):
        State(EXAMPLE).raised({0: -1})


def test_a_rule_has_its_families_past_16_items():
    market = Market([[(7 * b + 3 * i * i) % 5 * (i % 6 == 0) for i in range(20)] for b in range(7)])
    for own, built_in in [
        (lambda state: state.excess_demand, "ed"),
        (lambda state: state.minimal_overdemanded, "mod"),
        (lambda state: filter(None, [state.largest_in_excess_demand]), "largest"),
    ]:
        expected = arcs_of(explore(market, rule=built_in))
        assert len(expected) > 1 and arcs_of(explore(market, rule=own)) == expected


def test_a_new_built_in_rule_serves_every_engine(monkeypatch):
    def smallest(profile, direction):
        return canonical(rules.MOD.sets(profile, direction))[:1]

    monkeypatch.setitem(rules.RULES, "smallest", rules.BuiltInRule("smallest", smallest))
    for auction in ("ascending", "descending", "up-down"):
        plain, compiled = (swept(EXAMPLE, "smallest", auction=auction, compiled=x) for x in (0, 1))
        assert plain == compiled and (plain.status, plain.paths) == ("verified", 1)
        assert prove(EXAMPLE, rule="smallest", auction=auction).status == "verified"


def test_a_result_that_holds_its_graph_pickles_whatever_its_rule():
    result = explore(EXAMPLE, rule=lambda state: state.excess_demand, keep_graph=True)
    assert arcs_of(pickle.loads(pickle.dumps(result))) == arcs_of(result)


@given(started(markets(bidders=9, items=6) | st.integers(0, 999).map(lambda k: drawn(k)[0])))
@settings(max_examples=300)
def test_a_rule_is_given_the_families_of_the_definitions(case):
    market, start = case
    names = "overdemanded minimal_overdemanded excess_demand weakly_underdemanded excess_supply"
    given = []

    def look(state):
        given.extend(getattr(state, name) for name in names.split())
        return []

    explorer.run(market, rule=look, start=start)
    assert given == [getattr(State(market, start), name) for name in names.split()]


@pytest.mark.parametrize("items", [[True], [1.0], [-1], [3], []])
def test_a_frozen_set_of_what_are_no_items_is_refused_beside_a_right_one(items):
    with pytest.raises(ExplorerError, match="must return a list of sets"):
        explore(EXAMPLE, rule=lambda state: [frozenset({0, 1}), frozenset(items)])
