"""Saved results read back, and are believed only as far as their graph and market bear out."""

import json
import pickle
import shutil
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, Market, Paths, explore, load, prove, read_market, save, solve
from tests.reading.test_structured import damaged
from tests.support import EXAMPLE, ODD, ROOT, arcs_of, graph_of, markets, started

RESULTS = {
    "right": lambda: explore(EXAMPLE),
    "wrong": lambda: explore(EXAMPLE, rule="overdemanded"),
    "cut": lambda: explore(EXAMPLE, max_states=7),
    "proof": lambda: prove(EXAMPLE),
    "refuted": lambda: prove(EXAMPLE, rule="overdemanded"),
    "cut proof": lambda: prove(EXAMPLE, max_cells=7),
    "path": lambda: Paths(explore(EXAMPLE)).shortest(),
}
PASS = {"status": "verified", "stopped": None}


def revalued(bidder, item, value):
    return lambda saved: saved["market"]["values"][bidder].__setitem__(item, value)


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("wrong", PASS, "its status is 'verified', but its graph gives 'violated'"),
        ("right", {"status": "violated"}, "its status is"),
        ("right", {"status": "proved"}, "its status is"),
        ("cut", {"status": "verified"}, "gives 'incomplete'"),
        ("cut", PASS, "states are left"),
        ("cut", {"paths": "78"}, "its paths is"),
        ("right", {"p_min": [79, 46, 67]}, r"its market gives '\[79, 46, 66\]'"),
        ("right", revalued(0, 0, 25), "wrong length"),
        ("right", {"paths": "79"}, "its paths is '79', but its graph gives '78'"),
        ("right", {"shortest": 3}, "its shortest is"),
        ("right", {"longest": 3}, "its longest is"),
        ("right", {"step": "unit"}, "wrong length"),
        ("right", {"auction": "descending"}, "no step of its auction"),
        ("right", lambda saved: saved["prices"][1].__setitem__(1, 1), "no step of its auction"),
        ("refuted", PASS, "its status is"),
        ("refuted", PASS | {"violation": None}, "it is verified, but its cells show a fault"),
        ("cut proof", PASS, "the counts"),
        ("cut proof", lambda x: x.update(PASS, cells=len(x["nodes"])), "its cells show a fault"),
        (
            "proof",
            {"status": "violated", "violation": {"prices": [0, 0, 0], "reason": ""}},
            "its cells show no fault",
        ),
        ("proof", {"p_min": [0, 0, 0]}, "its p_min is"),
        ("proof", {"cells": 34}, "the counts"),
        ("proof", revalued(0, 0, 25), "not one of its market"),
        ("path", lambda saved: saved["rounds"][0].update(set=["2"]), "does not move its set"),
    ],
)
def test_an_edited_result_is_refused(name, edit, message):
    save(result := RESULTS[name](), "r.json")
    assert load("r.json") == result
    saved = json.loads(Path("r.json").read_text())
    edit(saved) if callable(edit) else saved.update(edit)
    Path("r.json").write_text(json.dumps(saved))
    with pytest.raises(ExplorerError, match=f"r.json: the file is damaged: .*{message}"):
        load("r.json")


@given(
    started(markets(bidders=4, items=3, top=4)),
    st.sampled_from(["ascending", "descending", "down-up", "up-down"]),
    st.sampled_from(["ed", "mod", "largest", "overdemanded", lambda state: []]),
    st.sampled_from([None, None, 1, 3]),
)
@settings(max_examples=80)
def test_whatever_we_save_is_believed(case, auction, rule, most):
    market, start = case
    if rule == "overdemanded" and "-" in auction:
        return
    how = {"auction": auction, "rule": rule, "start": start}
    results = [explore(market, **how, step=step, max_states=most) for step in ("long", "unit")]
    if side := {"ascending": min, "descending": max}.get(auction):
        how["start"] = [*map(side, start, solve(market).p_min)]
    for result in (*results, prove(market, **how, max_cells=most)):
        save(result, "r.json")
        assert load("r.json") == result


STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize("how", [{}, {"rule": "overdemanded"}, {"max_states": 7}])
@pytest.mark.parametrize(
    "market",
    [ODD, Market([[Decimal(v) / 100 for v in row] for row in EXAMPLE.values], reserve="0.01")],
)
def test_a_price_graph_reads_back_and_pickles(market, how):
    result = explore(market, **how)
    save(result, "g.json")
    for back in (load("g.json"), pickle.loads(pickle.dumps(result))):
        assert back == result and back.witness == result.witness
        assert networkx.utils.graphs_equal(back.to_networkx(), result.to_networkx())


def test_a_cell_graph_and_a_path_read_back():
    proof, path = prove(ODD, rule="overdemanded"), Paths(explore(ODD)).longest()
    save(proof, "c.json")
    save(path, "p.json")
    for back in (load("c.json"), pickle.loads(pickle.dumps(prove(ODD, rule="overdemanded")))):
        assert back == proof and graph_of(back) == graph_of(proof)
    assert load("p.json") == path


@pytest.mark.parametrize(("make", "nodes", "arcs"), [(explore, 24, 43), (prove, 33, 123)])
def test_graphml_keeps_names_as_text(make, nodes, arcs):
    save(make(ODD), "g.graphml")
    graph = networkx.read_graphml("g.graphml")
    assert (len(graph), graph.number_of_edges()) == (nodes, arcs)
    text = Path("g.graphml").read_text()
    assert ">true<" in text and ">True<" not in text and ">False<" not in text
    assert f"{{{ODD.items[0]}}}" in {items for *_, items in graph.edges(data="items")}


@given(damaged([path.read_bytes() for path in sorted(STORED.glob("*-1.json"))]))
@settings(max_examples=300)
def test_a_damaged_result_never_gives_a_traceback(content):
    Path("r.json").write_bytes(content)
    with suppress(ExplorerError):
        result = load("r.json")
        assert isinstance(result, tuple) or len(result.to_networkx())


def test_files_of_format_1_still_open(run):
    houses = read_market("houses")
    assert read_market(STORED / "market-1.toml") == houses
    assert arcs_of(load(STORED / "price-graph-1.json")) == arcs_of(explore(EXAMPLE))
    assert load(STORED / "cell-graph-1.json") == prove(houses)
    assert load(STORED / "path-1.json") == Paths(explore(EXAMPLE)).shortest()
    for folder in ("checkpoint-1", "campaign-1", "study-1"):
        shutil.copytree(STORED / folder, folder)
    assert explore(EXAMPLE, keep_graph=True, checkpoint="checkpoint-1") == explore(EXAMPLE)
    for command, folder in [
        (["verify", "--claim", "numbered"], "campaign-1"),
        (["study"], "study-1"),
    ]:
        resumed, fresh = (
            run(*command, "--markets", 6, "--out", out) for out in (folder, f"new-{folder}")
        )
        assert resumed.status == fresh.status == 0
        journals = (Path(out, "markets.jsonl").read_text() for out in (folder, f"new-{folder}"))
        assert len(set(journals)) == 1


def with_cells(saved, kept, links):
    """A saved proof cut down to some cells, with figures to match."""
    new = {old: k for k, old in enumerate(kept)}
    links = [[new[a], new[b], S] for a, b, S in links if a in new and b in new]
    nodes = [saved["nodes"][k] for k in kept]
    return saved | {"nodes": nodes, "links": links, "cells": len(nodes), "arcs": len(links)}


@pytest.mark.parametrize("rule", ["ed", "dgs", "sankaran", lambda state: state.excess_demand])
def test_a_proof_with_all_but_two_cells_cut_out_is_refused(rule):
    save(prove(EXAMPLE, rule=rule), "proof.json")
    saved = json.loads(Path("proof.json").read_text())
    end = next(k for k, cell in enumerate(saved["nodes"]) if cell["lower"] == saved["p_min"])
    for links in (saved["links"], [[0, end, saved["links"][0][2]]]):
        Path("cut.json").write_text(json.dumps(with_cells(saved, [0, end], links)))
        with pytest.raises(ExplorerError, match="the file is damaged"):
            load("cut.json")


def test_a_proof_that_lacks_any_one_cell_or_arc_is_refused():
    saved = json.loads((ROOT / "tests/stored/cell-graph-1.json").read_text())
    cells, links = range(saved["cells"]), saved["links"]
    cuts = [with_cells(saved, [x for x in cells if x != k], links) for k in cells]
    cuts += [with_cells(saved, cells, [x for x in links if x != link]) for link in links]
    for cut in cuts:
        Path("cut.json").write_text(json.dumps(cut))
        with pytest.raises(ExplorerError, match="damaged"):
            load("cut.json")


@pytest.mark.parametrize("search", [explore, prove])
def test_the_graph_of_fewer_sets_does_not_pass_for_that_of_the_rule_ed(search):
    save(search(EXAMPLE, rule="sankaran"), "graph.json")
    Path("graph.json").write_text(Path("graph.json").read_text().replace('"largest"', '"ed"'))
    with pytest.raises(ExplorerError, match="not the whole graph of rule ed"):
        load("graph.json")
