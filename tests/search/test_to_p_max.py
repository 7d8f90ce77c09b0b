"""The auctions to p^max, and min-max, against known answers and the oracle of bundles."""

import json
from dataclasses import replace
from functools import cache
from itertools import pairwise, product

import pytest

import explorer
from explorer import ExplorerError, Market, Paths, count, explore, load, prove, save
from tests import multi_unit
from tests.support import EXAMPLE, MARKETS, arcs_of, mostly_slow, swept

KNOWN = json.loads((MARKETS / "mechanisms.json").read_text())
AUCTIONS = ("ascending", "descending", "down-up", "up-down")


def _cases(kind, seeds):
    for seed in range(seeds):
        market, oracle = multi_unit.drawn(seed, kind, to_p_max=True)
        auction = AUCTIONS[seed // 5 % 4]
        start = multi_unit.some_prices(seed, market) if "-" in auction else None
        first = start or (oracle.top_values() if auction == "descending" else market.reserve)
        yield market, oracle, {"auction": auction, "start": start, "target": "max"}, first


@pytest.mark.parametrize("entry", [x for x in KNOWN if "--target max" in x["flags"]])
def test_known_answers(run, entry):
    values = "; ".join(" ".join(map(str, row)) for row in entry["values"])
    ran = run("explore", "--values", values, *entry["flags"].split(), "--count-paths", "--json")
    keys = entry.keys() - {"values", "flags"}
    assert {key: ran.json[key] for key in keys} == {key: entry[key] for key in keys}
    assert (ran.status, ran.json["p_max"], ran.json["p_min"]) == (0, [85, 52, 72], [79, 46, 66])


@pytest.mark.parametrize("kind", mostly_slow(multi_unit.WITH_THE_PAPERS))
def test_both_sweeps_find_the_oracles_graph(kind):
    for market, oracle, how, first in _cases(kind, 40):
        rules = ["ed", "mod", "largest"] + ["overdemanded"] * (how["start"] is None)
        for rule, step in product(rules, ["long", "unit"]):
            graph = oracle.graph(rule, step, how["auction"], first)
            for compiled in (False, True):
                found = swept(market, rule, step, compiled=compiled, **how)
                assert arcs_of(found) == graph, (market, rule, step, compiled)
                assert (found.status == "verified") == (found.sinks == (oracle.p_max(),))
                assert rule == "overdemanded" or found.status == "verified"


@pytest.mark.usefixtures("either_twin")
def test_cells_prove_and_count_the_oracles_graph():
    for market, oracle, how, first in [*_cases(None, 60), *_cases("ones", 20)]:
        for rule in ("ed", "mod"):
            graph = oracle.graph(rule, "unit", how["auction"], first)
            counted = count(market, rule=rule, **how)
            assert (counted.states, counted.arcs) == (len(graph), sum(map(len, graph.values())))
            assert prove(market, rule=rule, **how).status == "verified"


@pytest.mark.parametrize("work_before_compiling", mostly_slow([0, float("inf")]))
def test_a_run_is_a_path_of_the_oracles_graph(monkeypatch, work_before_compiling):
    monkeypatch.setattr("explorer.search.runs.run.WORK_BEFORE_COMPILING", work_before_compiling)
    for market, oracle, how, first in [*_cases(None, 60), *_cases("ones", 20)]:
        for rule, step in product(["ed", "mod", "largest"], ["long", "unit"]):
            graph = oracle.graph(rule, step, how["auction"], first)
            found = explorer.run(market, rule=rule, step=step, choose="random", **how)
            assert all(b.state.prices in graph[a.state.prices] for a, b in pairwise(found.path))
            assert (found.status, found.end, found.gap) == ("verified", oracle.p_max(), (0, 0))


@cache
def _either_way(state):
    return state.excess_supply if state.falling else state.excess_demand


@pytest.mark.parametrize("auction", AUCTIONS[:2])
def test_one_rule_of_a_user_serves_both_targets_even_with_a_cache(auction):
    market = Market([[5, 3], [4, 4], [1, 2]])
    for target in ("min", "max"):
        how = {"auction": auction, "target": target}
        assert arcs_of(explore(market, rule=_either_way, **how)) == arcs_of(explore(market, **how))


def test_a_rule_that_stops_at_p_min_is_refuted():
    def papers(state):
        return state.towards("min").excess_demand

    assert explore(EXAMPLE, rule=papers, target="max").sinks == ((79, 46, 66),)
    assert explore(EXAMPLE, rule=papers, target="max").gap == (0, 6)
    assert "not p^max" in prove(EXAMPLE, rule=papers, target="max").violation.reason


def test_a_target_changes_no_move_of_a_function():
    def falling(state):
        yield from map(state.lowered, state.excess_supply)

    def falling_strictly(state):
        state = state.towards("max")
        yield from map(state.lowered, state.excess_supply)

    how = {"start": (99, 74, 94), "target": "max"}
    assert explore(EXAMPLE, auction=falling, **how).sinks == ((79, 46, 66),)
    assert explore(EXAMPLE, auction=falling, tolerance=6, **how).status == "verified"
    assert explore(EXAMPLE, auction=falling_strictly, **how).status == "verified"


def test_the_wrong_side_is_that_of_p_max():
    assert explore(EXAMPLE, start=(80, 50, 70), target="max").status == "verified"
    with pytest.raises(ExplorerError, match=r"below p\^max = \(85, 52, 72\) in \{1\}"):
        count(EXAMPLE, auction="descending", start=(80, 60, 80), target="max")


def test_results_and_paths_are_read_back_with_their_target():
    market = Market([[5, 3], [4, 4], [1, 2]])
    results = explore(market, target="max"), prove(market, target="max")
    for subject in (*results, Paths(results[0]).shortest()):
        save(subject, "saved.json")
        assert load("saved.json") == subject
    assert results[0].p_max == explore(market).p_max == (5, 4)


def test_a_checkpoint_serves_one_target():
    how = {"step": "unit", "auction": "descending", "checkpoint": "run"}
    assert explore(EXAMPLE, target="max", max_states=10, **how).status == "incomplete"
    with pytest.raises(ExplorerError, match="was made with --target max"):
        explore(EXAMPLE, **how)
    assert explore(EXAMPLE, target="max", **how).sinks == ((85, 52, 72),)


@pytest.mark.parametrize("kind", multi_unit.WITH_THE_PAPERS)
def test_min_max_rises_as_for_p_min_and_falls_as_for_p_max(kind):
    for seed in range(50):
        market, oracle = multi_unit.drawn(seed, kind)
        start = multi_unit.some_prices(seed, market)
        rising = oracle.graph("largest", "unit", "ascending", start)
        falling = replace(oracle, to_p_max=True).graph("largest", "unit", "descending", max(rising))
        found = explore(market, auction="min-max", start=start)
        assert arcs_of(found) == rising | falling
        assert found.status == "verified" and oracle.is_walrasian(found.sinks[0])
