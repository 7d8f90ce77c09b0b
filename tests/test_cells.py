from collections import defaultdict

import pytest
from hypothesis import given, settings

from explorer import ExplorerError, Market, State, prove
from explorer.search import closure, proof
from explorer.search.proof import cell_graph_of
from tests import literal
from tests.support import EXAMPLE, EXPECTED, known, markets


@pytest.mark.parametrize("name", [name for name in EXPECTED if "cells" in EXPECTED[name]])
def test_known_cell_counts_are_met(name):
    result = prove(known(name))
    assert (result.status, result.cells) == ("verified", EXPECTED[name]["cells"])
    assert [*result.p_min] == EXPECTED[name]["p_min"]


@given(markets(top=12))
@settings(max_examples=200)
def test_cells_and_arcs_are_those_of_the_unit_step_graph(market):
    graph = literal.graph(market.values, market.reserve, "ed", "unit")

    def cell_of(p):
        raised = frozenset(i for i, r in enumerate(market.reserve) if p[i] > r)
        return literal.demand(market.values, p), raised

    members = defaultdict(list)
    for p in graph:
        members[cell_of(p)].append(p)
    result = prove(market)
    cells, arcs = cell_graph_of(result)
    assert result.status == "verified" and len(cells) == len(members)
    for cell in cells:
        columns = [*zip(*members[cell[:2]], strict=True)]
        assert (cell.lower, cell.upper) == (tuple(map(min, columns)), tuple(map(max, columns)))
    expected = {(cell_of(p), cell_of(q), S) for p in graph for q, S in graph[p].items()}
    assert {(cells[a][:2], cells[b][:2], S) for a, b, S in arcs} == expected
    assert result.arcs == len(expected) == result.to_networkx().number_of_edges()


def test_cells_are_numbered_alike_for_any_number_of_jobs(monkeypatch):
    monkeypatch.setattr(closure, "_SLICE_SECONDS", 1e-9)
    one, many = (prove(known("bench/10x6.csv"), jobs=jobs) for jobs in (1, 3))
    assert one == many and cell_graph_of(one) == cell_graph_of(many)


def test_an_unsound_rule_is_caught_at_prices_that_really_are_at_fault():
    result = prove(EXAMPLE, rule="overdemanded")
    assert result.status == "violated" and "weakly underdemanded" in result.violation.reason
    assert State(EXAMPLE, result.violation.prices).weakly_underdemanded


def test_a_wrong_p_min_is_caught(monkeypatch):
    monkeypatch.setattr(proof, "minimum_equilibrium", lambda _: ((79, 46, 67), {}))
    assert prove(EXAMPLE).violation.prices == (79, 46, 66)


def planted(monkeypatch, fault):
    advance = closure.Closure.advance

    def faulty(self, limit):
        advance(self, limit)
        fault(self.flaws)

    monkeypatch.setattr(closure.Closure, "advance", faulty)


def test_a_cell_that_loses_its_sets_is_caught(monkeypatch):
    planted(monkeypatch, lambda flaws: flaws[0].put(1, 1))
    assert prove(EXAMPLE).violation.prices == (0, 0, 0)


def test_a_closure_with_no_end_is_caught(monkeypatch):
    planted(monkeypatch, lambda flaws: flaws.fill(0))
    assert prove(EXAMPLE).status == "violated"


def test_a_last_cell_that_is_more_than_the_point_p_min_is_caught(monkeypatch):
    planted(monkeypatch, lambda flaws: flaws[1].put(1, 1))
    monkeypatch.setattr(proof, "minimum_equilibrium", lambda _: ((1,), {}))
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
