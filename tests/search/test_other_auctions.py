"""Sweeps from other starts, with prices that fall, and with prices that move both ways."""

import json
import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, Market, Paths, State, explore, load, prove, save
from explorer.auction import enumeration
from explorer.auction.demand import Profile
from explorer.auction.families import canonical
from explorer.auction.steps import Direction
from tests import literal
from tests.support import EXAMPLE, MARKETS, ROOT, arcs_of, graph_of, known, markets, started, swept

AUCTIONS = ("ascending", "descending", "down-up", "up-down")
ROWS = json.loads((MARKETS / "auctions.json").read_text())
GUESS = (50, 60, 40)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("name", ROWS)
def test_known_figures_are_met(name, compiled):
    for row in ROWS[name]:
        how = {key: row[key] for key in ("rule", "step", "auction", "start")}
        result = swept(known(name), keep_graph=False, compiled=compiled, **how)
        found = result.figures() | {"paths": str(result.paths), "start": row["start"]}
        assert {key: found[key] for key in row} == row
        assert result.status == "verified"


@pytest.mark.parametrize("step", ["long", "unit"])
@pytest.mark.parametrize("auction", AUCTIONS)
@given(st.data())
@settings(max_examples=70)
def test_plain_compiled_and_literal_graphs_are_the_same(auction, step, data):
    market, start = data.draw(started(markets(bidders=5, items=3, top=5)))
    rules = ["ed", "ed", "mod", "largest"]
    if "-" not in auction:
        rules.append("overdemanded")
    rule = data.draw(st.sampled_from(rules))
    expected = literal.auction_graph(market.values, market.reserve, rule, step, auction, start)
    plain, compiled = (
        swept(market, rule, step, auction=auction, start=start, compiled=way)
        for way in (False, True)
    )
    assert [*arcs_of(plain).items()] == [*arcs_of(compiled).items()] and plain == compiled
    assert arcs_of(plain) == expected
    assert [*plain.sinks] == literal.canonical(p for p in expected if not expected[p])
    assert (plain.paths, plain.shortest, plain.longest) == literal.figures_from(expected, start)
    assert (plain.status == "verified") == (plain.sinks == (plain.p_min,))


@given(started(markets(items=5)))
def test_excess_supply_by_definition_and_by_matching(case):
    market, p = case
    state, D = State(market, p), literal.demand(market.values, p)
    ES, minimal = (literal.falling_family(rule, D, p, market.reserve) for rule in ("ed", "mod"))
    raised = state.above_reserve
    assert (
        [*state.excess_supply] == ES == [*canonical(enumeration.sets_in_excess_supply(D, raised))]
    )
    assert [*canonical(enumeration.minimal_in_excess_supply(D, raised))] == minimal
    assert state.largest_in_excess_supply == frozenset().union(*ES)
    for S in literal.subsets(range(len(p))):
        how = S, Profile(D, raised, len(p)), Direction.DOWN
        assert enumeration.may_move(*how) == (S in ES)
        assert enumeration.may_move(*how, minimal=True) == (S in minimal)
    for S in literal.subsets(raised):
        assert state.lowered(S).prices == literal.lowered(
            market.values, market.reserve, p, S, "long"
        )


def test_past_16_items_a_state_lists_by_matching():
    state = State(Market([[9] * 20] * 21 + [[0] * 19 + [9]]), [1] * 18 + [2, 0])
    assert state.excess_demand == state.minimal_overdemanded == ({19},)
    assert state.largest_in_excess_supply == set(range(19))
    few = State(Market([[9] * 20] * 2), [3, 3] + [0] * 18)
    assert few.excess_supply == ({0}, {1}, {0, 1})


def test_a_fall_starts_by_default_at_the_top_values_or_the_reserve():
    market = Market([[5, None], [3, 1]], reserve=[0, 2])
    assert explore(market, auction="descending").start == (5, 2)
    assert explore(market, auction="up-down").start == (0, 2)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("auction", AUCTIONS[1:])
def test_a_cut_anywhere_resumes_to_the_unbroken_run(auction, compiled, monkeypatch):
    monkeypatch.setattr(
        "explorer.search.sweep.sweep.ARCS_BEFORE_COMPILING", 0 if compiled else 10**9
    )
    how = {"auction": auction, "step": "unit", "keep_graph": True}
    how["start"] = (82, 50, 68) if auction == "descending" else (77, 51, 62)
    whole = explore(EXAMPLE, **how)
    for limit in range(1, whole.states):
        cut = explore(EXAMPLE, max_states=limit, checkpoint="run", **how)
        assert (cut.states, cut.status, cut.sinks) == (limit, "incomplete", ())
    result = explore(EXAMPLE, checkpoint="run", **how)
    assert result == whole and arcs_of(result) == arcs_of(whole)
    with pytest.raises(ExplorerError, match="another start"):
        explore(EXAMPLE, checkpoint="run", **how | {"start": (99, 99, 99)})


def test_saved_results_keep_their_auction_and_start():
    result = explore(EXAMPLE, auction="down-up", start=GUESS)
    save(result, "g.json")
    save(Paths(result).longest(), "p.json")
    assert load("g.json") == result and (result.auction, result.start) == ("down-up", GUESS)
    assert arcs_of(load("g.json")) == arcs_of(result)
    save(load("p.json"), "q.json")
    saved = json.loads(Path("q.json").read_text())
    assert (saved["auction"], saved["start"]) == ("down-up", [*GUESS])


@pytest.mark.parametrize("compiled", [False, True])
def test_a_two_way_auction_takes_a_users_rule_and_stops_if_it_turns_back(compiled):
    def either(state):
        return state.excess_supply if state.falling else state.excess_demand

    def greedy(state):
        return state.excess_supply if state.falling else state.overdemanded

    how = {"auction": "down-up", "start": GUESS, "compiled": compiled}
    assert arcs_of(swept(EXAMPLE, either, **how)) == arcs_of(swept(EXAMPLE, **how))
    with pytest.raises(
        ExplorerError, match=r"rule greedy makes the down-up auction turn back at \("
    ):
        swept(EXAMPLE, greedy, **how | {"start": (0, 0, 0)})
    with pytest.raises(ExplorerError, match="unsound"):
        swept(EXAMPLE, "overdemanded", **how)
    with pytest.raises(ExplorerError, match="below its reservation price"):
        swept(EXAMPLE, lambda state: [{0}], auction="descending", compiled=compiled)


def test_stored_files_of_a_two_way_auction_still_open():
    stored, how = ROOT / "tests" / "stored", {"auction": "down-up", "start": (77, 51, 62)}
    result = explore(EXAMPLE, step="unit", **how)
    assert arcs_of(load(stored / "two-way-price-graph-1.json")) == arcs_of(result)
    assert load(stored / "two-way-path-1.json") == Paths(result).shortest()
    proof, saved = prove(EXAMPLE, sizes=True, **how), load(stored / "two-way-cell-graph-1.json")
    assert saved == proof and graph_of(saved) == graph_of(proof)
    shutil.copytree(stored / "checkpoint-2", "run")
    assert explore(EXAMPLE, step="unit", keep_graph=True, checkpoint="run", **how) == result
