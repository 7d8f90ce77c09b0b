"""Other starts and falling prices, in sets, paths, walk and figures."""

import re
from itertools import product
from pathlib import Path

import pygraphviz
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Market, State, draw, explore, load
from explorer.api.names import find_auction
from explorer.figures.plots.plane_cells import regions
from tests.support import EXAMPLE, markets, started

AUCTIONS = ["ascending", "descending", "down-up", "up-down"]
TWO_WAY = ["example1", "--auction", "down-up", "--start", "70,60,40"]


def named(market, family):
    return [[market.items[i] for i in sorted(S)] for S in family]


@pytest.mark.parametrize("prices", [(70, 60, 40), (0, 60, 40), (85, 52, 72), (99, 74, 94)])
def test_sets_lists_and_explains_the_literal_sets_in_excess_supply(run, prices):
    flags = ["sets", "example1", "--auction", "descending", "--start", ",".join(map(str, prices))]
    ES, report = State(EXAMPLE, prices).excess_supply, run(*flags, "--json").json
    minimal = [S for S in ES if not any(T < S for T in ES)]
    assert report["excess_supply"] == named(EXAMPLE, ES)
    assert report["minimal_in_excess_supply"] == named(EXAMPLE, minimal)
    assert report["largest_in_excess_supply"] == named(EXAMPLE, ES)[-1]
    assert report["largest"] == named(EXAMPLE, [[], *State(EXAMPLE, prices).excess_demand])[-1]
    for S in map(frozenset, ([0], [1], [0, 1], [1, 2], [0, 1, 2])):
        asked = [*flags, "--why", ",".join(str(i + 1) for i in S)]
        why = run(*asked, "--json").json["why"]
        assert (why["in_excess_supply"], why["minimal_in_excess_supply"]) == (S in ES, S in minimal)
        assert (
            S in ES
            or why["at_reserve"]
            or len(why["crowding_bidders"]) > len(why["crowded_subset"])
        )
        assert ("is in excess supply" if S in ES else "not in excess supply") in run(*asked).out


def test_a_walk_lowers_then_raises_and_is_replayed(run):
    lines = "raise 2\nlower 2\nwhy 1,2\n2\nlower 1\nwhy 1\nraise 1,2,3\nsave p.json\n"
    ran = run("walk", *TWO_WAY, stdin=lines)
    assert ran.status == 0 and re.search(
        r"2\. +lower \{1, 2\} +to \(53, 20, 40\) +largest", ran.out
    )
    assert "cannot raise prices here: type lower" in ran.err and "cannot lower prices" in ran.err
    assert "{1, 2} is in excess supply" in ran.out and "{1} is not in excess demand" in ran.out
    assert "DGS" not in ran.out and load("p.json")[-1].state.prices == (79, 46, 66)
    assert "ends at p^min" in run("walk", *TWO_WAY, "--replay", "p.json").out
    assert "--start" in run("walk", "example1", "--replay", "p.json").refusal


def test_a_start_on_the_wrong_side_is_explained_and_still_drawn(run):
    flags, cause = ["two-items", "--auction", "descending", "--start", "4,14"], "start is below"
    for ran in (run("paths", *flags), run("walk", *flags, stdin="finish\n")):
        assert ran.status == 1 and cause in ran.out
    for view in ([], ["--plane"]):
        ran = run("draw", *flags, *view, "-o", "g.svg")
        assert ran.status == 0 and cause in ran.err
        assert all(x in Path("g.svg").read_text() for x in ("not the minimum", "(10, 9)"))
    assert all(x in Path("g.svg").read_text() for x in ("the start (4, 14)", "fall, ES = {south}"))


def test_paths_of_a_fall_are_counted_and_json_comes_even_when_cut_short(run):
    flags = ["paths", "example1", "--auction", "descending", "--json"]
    report = run(*flags).json
    assert (report["paths"], report["start"], report["stopped"]) == ("320", [99, 74, 94], None)
    cut = run(*flags, "--shortest", "--max-states", 3)
    assert (cut.status, cut.json.keys(), cut.json["status"]) == (3, report.keys(), "incomplete")
    assert (cut.json["paths"], cut.json["shown"]) == (None, []) and "limit" in cut.json["stopped"]


@pytest.mark.parametrize("auction", AUCTIONS)
def test_marks_and_legend_are_true_of_each_auction(auction):
    how = {"auction": auction, "start": (70, 60, 40) if "-" in auction else None}
    draw(explore(EXAMPLE, **how), "g.dot")
    graph = pygraphviz.AGraph("g.dot")
    arcs = {
        tuple(tuple(map(int, re.findall(r"\d+", end.attr["label"]))) for end in edge): edge.attr
        for edge in graph.edges()
    }
    for (p, q), look in arcs.items():
        assert (look["arrowhead"] == "empty") == ("−" in look["label"]) == (q < p)
    for stroke, rule in (("dashed", "mod"), ("bold", "largest")):
        own = explore(EXAMPLE, rule=rule, **how).to_networkx()
        assert {arc for arc, look in arcs.items() if stroke in look["style"]} == {*own.edges}
    legend, rising = graph.graph_attr["label"], auction == "ascending"
    assert ("DGS" in legend) == ("Sankaran" in legend) == rising != ("a set that falls" in legend)
    assert ("a set that rises" in legend) == ("-" in auction)
    assert rising or f"{auction.capitalize()} auction from" in legend


def test_the_legend_has_only_what_is_drawn_in_the_users_names():
    def legend(rule, **how):
        draw(explore(EXAMPLE, rule=rule), "g.dot", **how)
        graph = pygraphviz.AGraph("g.dot")
        return graph.graph_attr["label"]

    assert "Rule dgs" in (text := legend("dgs")) and "DGS can take" in text
    assert "Sankaran" not in text and "cannot" not in text
    assert "rule mod can take" in (text := legend("mod")) and "DGS" not in text
    assert "not on any path of rule sankaran" in legend("ed", highlight="sankaran")


def test_a_figure_list_takes_auctions_and_cells_show_their_falls_and_sizes(run):
    Path("f.toml").write_text(
        '[[figure]]\nmarket = "two-items"\nauction = "down-up"\nstart = [4, 14]\n'
        'cells = true\nsizes = true\nlegend = false\noutput = ["g.dot", "g.html"]\n'
    )
    assert run("figures", "f.toml").status == 0
    graph = pygraphviz.AGraph("g.dot")
    sizes = [int(re.search(r"(\d+) price vector", node.attr["label"])[1]) for node in graph]
    flags = ["two-items", "--auction", "down-up", "--start", "4,14", "--step", "unit", "--json"]
    assert sum(sizes) == run("explore", *flags).json["states"]
    heads = {(edge.attr["label"][1], edge.attr["arrowhead"]) for edge in graph.edges()}
    assert heads == {("−", "empty"), ("+", "normal")}
    assert f"which holds {max(sizes)} price vectors" in Path("g.html").read_text()
    assert "needs --cells" in run("draw", "two-items", "--sizes", "-o", "g.dot").refusal


def _two_items(market):
    return Market([(*row, 3)[:2] for row in market.values], reserve=(*market.reserve, 0)[:2])


@given(started(markets(items=3).map(_two_items)), st.sampled_from(AUCTIONS))
def test_the_planes_regions_hold_the_unit_step_states_with_their_sets(case, auction):
    (market, start), covered = case, {}
    found = find_auction(market, auction=auction, start=start)
    for low, high, way, sets in regions(found, market.reserve, (12, 12)):
        for x, y in product(range(low[0], high[0] + 1), range(low[1], high[1] + 1)):
            if low[2] <= x - y <= high[2]:
                assert (x, y) not in covered
                covered[x, y] = {
                    tuple(q + way * (i in S) for i, q in enumerate((x, y))) for S in sets
                }
    graph = explore(market, step="unit", auction=auction, start=start).to_networkx()
    assert {p: covered[p] for p in graph} == {p: {*graph[p]} for p in graph}
    whole = (13 - market.reserve[0]) * (13 - market.reserve[1])
    assert len(covered) == (whole if "-" in auction else len(graph))
