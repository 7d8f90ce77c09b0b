"""Proofs by cells: the cells against the literal graph, the twins, and faults to catch."""

import math
import random
from collections import defaultdict
from operator import ne

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, Market, RandomMarkets, State, explore, prove, solve
from explorer.auction import equilibrium
from explorer.search.cells import closure, compiled
from explorer.search.cells.plain import CellEvent
from explorer.search.kernels.constants import EventKind
from tests import literal
from tests.support import EXAMPLE, EXPECTED, graph_of, known, markets, started

KNOWN = [
    pytest.param(name, marks=[pytest.mark.slow] if answers["cells"] > 10**5 else [])
    for name, answers in EXPECTED.items()
    if 0 < answers.get("cells", 0) < 10**6
]


@pytest.mark.parametrize("name", KNOWN)
def test_known_cell_counts_are_met(name):
    result = prove(known(name))
    assert (result.status, result.cells) == ("verified", EXPECTED[name]["cells"])
    assert [*result.p_min] == EXPECTED[name]["p_min"]


def assert_cells_are_those_of(graph, market, start, result):
    """A cell's prices share demand, I⁺(p), and which have moved since their leg began."""
    falls = {p: any(q < p for q in graph[p]) for p in graph}
    down_first = result.auction.startswith("d")
    second = []
    if "-" in result.auction:
        second = [p for p in graph if falls[p] != down_first or not graph[p]]
    turn = (min if down_first else max)(second, key=sum, default=None)

    def cell_of(p):
        raised = frozenset(i for i, r in enumerate(market.reserve) if p[i] > r)
        moved = [*map(ne, p, turn if p in second else start)]
        return literal.demand(market.values, p), raised, p in second, *moved

    members = defaultdict(list)
    for p in graph:
        members[cell_of(p)].append(p)
    cells, arcs = graph_of(result)
    assert result.status == "verified" and len(cells) == len(members) == result.cells
    for cell in cells:
        own = members[cell_of(cell.lower)]
        columns = [*zip(*own, strict=True)]
        assert cell[:2] == cell_of(cell.lower)[:2] and cell.size == len(own)
        assert (cell.lower, cell.upper) == (tuple(map(min, columns)), tuple(map(max, columns)))
        assert cell.falling == falls[cell.lower] or not graph[cell.lower]
    expected = {(cell_of(p), cell_of(q), S) for p in graph for q, S in graph[p].items()}
    assert {(cell_of(cells[a].lower), cell_of(cells[b].lower), S) for a, b, S in arcs} == expected
    assert result.arcs == len(expected) == result.to_networkx().number_of_edges()


@given(markets(top=12))
@settings(max_examples=150)
def test_cells_and_arcs_are_those_of_the_unit_step_graph(either_twin, market):
    graph = literal.graph(market.values, market.reserve, "ed", "unit")
    assert_cells_are_those_of(graph, market, market.reserve, prove(market, sizes=True))


@given(
    started(markets(items=3)), st.sampled_from(["ascending", "descending", "down-up", "up-down"])
)
@settings(max_examples=120)
def test_so_they_are_from_any_start_and_for_falls(either_twin, case, auction):
    market, start = case
    if pick := {"ascending": min, "descending": max}.get(auction):
        start = tuple(map(pick, start, solve(market).p_min))
    graph = literal.auction_graph(market.values, market.reserve, "ed", "unit", auction, start)
    result = prove(market, auction=auction, start=start, sizes=True)
    assert_cells_are_those_of(graph, market, start, result)


@given(
    markets(bidders=7, items=5, top=5),
    st.sampled_from(["ed", "mod", "largest", "overdemanded", lambda state: state.excess_demand]),
    st.sampled_from(["ascending", "descending"]),
)
@settings(max_examples=60)
@example(market=RandomMarkets(sizes=[(9, 6)], max_value=2)[3], rule="mod", auction="ascending")
def test_the_twins_number_and_judge_cells_alike(monkeypatch, market, rule, auction):
    def found(arcs_before_compiling):
        monkeypatch.setattr(closure, "ARCS_BEFORE_COMPILING", arcs_before_compiling)
        result = prove(market, rule=rule, auction=auction, max_cells=60)
        return result, graph_of(result)

    assert found(math.inf) == found(0)


def test_a_weakly_underdemanded_set_is_caught_before_any_wrong_end(either_twin):
    result = prove(Market([[9, 0]] * 3), rule="overdemanded", max_cells=3)
    assert result.violation == ((1, 1), "{2} is weakly underdemanded")


@pytest.mark.parametrize(
    ("auction", "start"), [("ascending", [0, 47, 0]), ("descending", [80, 45, 70])]
)
def test_a_start_on_the_wrong_side_is_refused_by_cells_and_violated_when_explored(
    run, auction, start
):
    flags = ["example1", "--auction", auction, "--start", ",".join(map(str, start))]
    for command in ("prove", "count"):
        assert "p^min = (79, 46, 66) in {2}, and prices only" in run(command, *flags).refusal
    ran = run("explore", *flags)
    assert ran.status == 1 and "in {2}, and prices only" in ran.out and "A path that" in ran.out
    assert run("explore", *flags, "--json").json["witness"][0]["prices"] == start


def test_a_users_rule_is_proved_or_shown_a_path_that_goes_wrong(either_twin):
    huge = known("huge/8x5-trillions.csv")
    own = prove(huge, rule=lambda state: state.excess_demand)
    assert (own.status, own.cells, own.arcs) == ("verified", 267, 2517)
    for rule in (
        lambda state: state.overdemanded,
        lambda s: [S for S in s.overdemanded if len(S) < 2],
    ):
        assert prove(huge, rule=rule).status == "violated"
        fault = prove(EXAMPLE, rule=rule).violation.prices
        assert fault in explore(EXAMPLE, rule=rule, step="unit").to_networkx()


@pytest.mark.parametrize("read", ["prices", "values"])
def test_a_rule_that_reads_prices_even_once_is_refused(either_twin, read):
    def rule(state):
        if len(state.excess_demand) == 2:
            getattr(state if read == "prices" else state.market, read)
        return state.excess_demand

    with pytest.raises(ExplorerError, match=f"rule rule reads {read}.*use explore"):
        prove(EXAMPLE, rule=rule)


def test_a_flaw_where_the_rule_never_goes_is_no_violation(either_twin):
    """Both prices rise together, so item 1 cannot end first, though their cell would allow it."""
    market = Market([[9, 0], [9, 0], [0, 5], [0, 5]])

    def choose(state):
        return [] if state.excess_demand == ({1},) else state.excess_demand[-1:]

    assert explore(market, rule=choose, step="unit").status == "verified"
    result = prove(market, rule=choose)
    assert (result.status, result.violation) == ("incomplete", None)
    assert "cells cannot settle it" in result.stopped and "explore" in result.stopped


@given(markets(items=3), st.integers(0, 99))
def test_a_verdict_on_a_users_rule_is_that_of_its_graph(market, salt):
    def rule(state):
        chance = random.Random(f"{salt}{[sorted(wanted) for wanted in state.demand]}")
        sets = state.overdemanded if chance.random() < 0.2 else state.excess_demand
        return [S for S in sets if chance.random() < 0.6] or (
            sets[:1] if chance.random() < 0.9 else []
        )

    assert prove(market, rule=rule).status in (
        "incomplete",
        explore(market, rule=rule, step="unit").status,
    )


def test_cells_are_numbered_alike_for_any_number_of_jobs(monkeypatch):
    monkeypatch.setattr(closure, "ARCS_BEFORE_COMPILING", 0)
    monkeypatch.setattr(compiled, "_SLICE_SECONDS", 1e-9)
    one, many = (prove(known("bench/10x6.csv"), jobs=jobs) for jobs in (1, 3))
    assert one == many and graph_of(one) == graph_of(many)


def test_an_unsound_rule_is_caught_at_prices_that_really_are_at_fault():
    result = prove(EXAMPLE, rule="overdemanded")
    assert result.status == "violated" and "weakly underdemanded" in result.violation.reason
    assert State(EXAMPLE, result.violation.prices).weakly_underdemanded


def test_a_wrong_p_min_is_caught(monkeypatch):
    monkeypatch.setattr(equilibrium, "minimum_equilibrium", lambda _: ((79, 46, 67), {}))
    assert prove(EXAMPLE).violation.prices == (79, 46, 66)


def planted(monkeypatch, fault):
    run = closure.CellSearch.run

    def faulty(self):
        stop = run(self)
        fault(self.legs[-1].events)
        return stop

    monkeypatch.setattr(closure.CellSearch, "run", faulty)


def test_a_cell_that_loses_its_sets_is_caught(monkeypatch):
    planted(monkeypatch, lambda events: events.insert(0, CellEvent(0, EventKind.END)))
    assert prove(EXAMPLE).violation.prices == (0, 0, 0)


def test_a_closure_with_no_end_is_caught(monkeypatch):
    planted(monkeypatch, list.clear)
    assert prove(EXAMPLE).status == "violated"


def test_a_last_cell_that_is_more_than_the_point_p_min_is_caught(monkeypatch):
    planted(monkeypatch, lambda events: events.insert(0, CellEvent(1, EventKind.END)))
    monkeypatch.setattr(equilibrium, "minimum_equilibrium", lambda _: ((1,), {}))
    assert prove(Market([[9], [9]])).violation.prices == (2,)


def test_a_cut_proof_proves_nothing():
    result = prove(EXAMPLE, max_cells=10)
    assert (result.status, result.cells) == ("incomplete", 10)
    assert sum(expanded for _, expanded in result.to_networkx().nodes("expanded")) == 10
    assert "memory" in prove(known("huge/16x8.csv"), max_memory=1).stopped


def test_the_limits_are_met_exactly_and_refused_beyond():
    wide = [[10**15 * (i in (0, 62)) - b for i in range(63)] for b in range(3)]
    assert prove(Market(wide)).p_min == (10**15 - 2, *[0] * 61, 10**15 - 2)
    for market in (Market([[10**15 + 1]]), Market([[1] * 64])):
        with pytest.raises(ExplorerError, match="63 items and values of 10"):
            prove(market)


def test_a_rule_that_fails_or_goes_on_at_p_min_alone_is_not_proved(either_twin):
    with pytest.raises(ExplorerError, match=r"at prices \(79, 46, 66\) raised ValueError"):
        prove(EXAMPLE, rule=lambda state: [max(state.excess_demand, key=len)])

    def once_more(state):
        return state.excess_demand or ([] if 1 in state.above_reserve else [{1}])

    assert prove(Market([[9, 0], [7, -1]], reserve=[0, 0]), rule=once_more).violation.prices == (
        7,
        1,
    )
