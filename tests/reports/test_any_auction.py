"""Saved graphs and paths of auctions that are functions."""

import json
from decimal import Decimal
from pathlib import Path

import networkx
import pytest

from explorer import ExplorerError, Market, Paths, draw, explore, load, read_market, run, save
from tests.support import ROOT

STORED = ROOT / "tests" / "stored" / "any-auction-3"
MARKET = Market([[0, 0], [4, 4], [2, 6]])


def wander(state):
    """Two ends and a cycle, below the reserve, with memories of several types."""
    if state.memory is None:
        yield state.to([1, -1], ("a", None, True, frozenset({2, 1})), "up & down")
        yield state.to([0, 0], 1.5)
        yield state.to([0, 0], 7, "wait")
    elif state.memory == 7:
        yield state.to([0, 0])


def greedy(state):
    return [state.to([0, 1])] if state.prices == (0, 0) else []


RESULTS = {
    "increments": lambda: explore(MARKET, auction="increments", increment=2, tolerance=1),
    "greedy": lambda: explore(read_market("courses"), auction="greedy", max_states=6),
    "own": lambda: explore(MARKET, auction=wander, target=lambda state: state.prices[1] == 0),
    "namesake": lambda: explore(MARKET, auction=greedy),
    "target": lambda: explore(MARKET, rule="overdemanded", target="walrasian", tolerance=1),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_graph_reads_back_and_is_the_one_that_was_stored(name):
    result = RESULTS[name]()
    save(result, "g.json")
    draw(result, "before.svg")
    for file in ("g.json", STORED / f"{name}.json"):
        back = load(file)
        assert back == result and (back.ends, back.gap) == (result.ends, result.gap)
        assert bool(back.cycle) == bool(result.cycle) and read_market(file) == result.market
        draw(back, "after.svg")
        assert Path("after.svg").read_bytes() == Path("before.svg").read_bytes()
    assert json.loads(Path("g.json").read_text("utf-8"))["format"] == 3


def test_a_path_reads_back_with_its_memories_and_labels():
    path = run(MARKET, auction=wander).path
    for subject in (run(MARKET, auction=wander), path, path[:]):
        save(subject, "p.json")
        for back in (load("p.json"), load(STORED / "path.json")):
            assert back == path and back[1].state.label == "up & down"
    save(RESULTS["own"]().cycle, "cycle.json")
    draw(RESULTS["own"](), "g.svg", highlight=load("cycle.json"))
    assert Paths(load(STORED / "increments.json")).count == RESULTS["increments"]().paths


def test_the_papers_auction_keeps_its_format():
    save(explore(MARKET), "g.json")
    saved = json.loads(Path("g.json").read_text("utf-8"))
    assert saved["format"] == 1 and "target" not in saved


def test_graphml_has_memories_and_labels():
    save(RESULTS["own"](), "g.graphml")
    graph = networkx.read_graphml("g.graphml")
    assert {"(a, –, True, {1, 2})", "1.5"} < {x for _, x in graph.nodes(data="memory")}
    assert {x for *_, x in graph.edges(data="label")} == {"up & down", "wait", None}


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("increments", {"increment": 1}),
        ("increments", {"tolerance": 9}),
        ("increments", {"paths": "1"}),
        ("increments", {"memories": [None]}),
        ("own", {"status": "verified"}),
        ("own", {"wrong_ends": [0]}),
        ("own", {"labels": [["a"]]}),
        ("own", {"longest": 2}),
        ("namesake", {"own_auction": False}),
        ("target", {"target": "other"}),
    ],
)
def test_a_file_that_its_graph_does_not_bear_out_is_refused(name, change):
    saved = json.loads((STORED / f"{name}.json").read_text("utf-8"))
    Path("g.json").write_text(json.dumps(saved | change))
    with pytest.raises(ExplorerError, match="damaged"):
        load("g.json")


def test_a_start_below_the_reserve_and_decimals_in_a_memory_read_back():
    def bid(state):
        return [] if state.memory else [state.to([0, 1], (Decimal("2.50"), Decimal(3)))]

    result = explore(MARKET, auction=bid, start=[-2, 0])
    save(result, "g.json")
    assert load("g.json").witness == result.witness and result.witness[0].state.prices == (-2, 0)
    with pytest.raises(ExplorerError, match="below its reservation price"):
        explore(MARKET, auction="greedy", start=[-2, 0])


def test_a_memory_that_holds_all_those_before_it_is_saved_whole():
    def linked(state):
        p, _ = state.prices
        return [state.to([p + 1, 0], (state.memory, p))] * (p < 500)

    result = explore(MARKET, auction=linked)
    for subject, file in ((result, "g.json"), (result, "g.graphml"), (result.witness, "p.csv")):
        save(subject, file)
    save(load("g.json").witness, "again.csv")
    text = Path("p.csv").read_text("utf-8")
    assert Path("again.csv").read_text("utf-8") == text and "(" * 500 + "–, 0), 1)" in text
