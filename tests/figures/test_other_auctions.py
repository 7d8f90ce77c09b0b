"""Figures of other starts and of falling prices."""

import re
from itertools import product
from pathlib import Path

import pygraphviz
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Market, draw, explore
from explorer.api.names import find_specification
from explorer.figures.plane.cells import regions
from tests.support import EXAMPLE, markets, started

AUCTIONS = ["ascending", "descending", "down-up", "up-down"]


@pytest.mark.parametrize("auction", AUCTIONS)
def test_marks_and_legend_are_true_of_each_auction(auction):
    options = {"auction": auction, "start": (70, 60, 40) if "-" in auction else None}
    draw(explore(EXAMPLE, **options), "g.dot")
    graph = pygraphviz.AGraph("g.dot")
    arcs = {
        tuple(tuple(map(int, re.findall(r"\d+", end.attr["label"]))) for end in edge): edge.attr
        for edge in graph.edges()
    }
    for (p, q), attributes in arcs.items():
        assert (attributes["arrowhead"] == "empty") == ("−" in attributes["label"]) == (q < p)
    for stroke, rule in (("dashed", "mod"), ("bold", "largest")):
        own = explore(EXAMPLE, rule=rule, **options).to_networkx()
        assert {arc for arc, attributes in arcs.items() if stroke in attributes["style"]} == {
            *own.edges
        }
    legend, rising = graph.graph_attr["label"], auction == "ascending"
    assert ("DGS" in legend) == ("Sankaran" in legend) == rising != ("a set that falls" in legend)
    assert ("a set that rises" in legend) == ("-" in auction)
    assert rising or f"{auction.capitalize()} auction from" in legend


def test_the_legend_has_only_what_is_drawn_in_the_users_names():
    def legend(rule, **options):
        draw(explore(EXAMPLE, rule=rule), "g.dot", **options)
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
    found = find_specification(auction=auction, start=start).apply(market)
    for low, high, way, sets in regions(found, market.reserve, (12, 12)):
        for x, y in product(range(low[0], high[0] + 1), range(low[1], high[1] + 1)):
            if low[2] <= x - y <= high[2]:
                assert (x, y) not in covered
                covered[x, y] = {
                    tuple(q + way if i in S else q for i, q in enumerate((x, y))) for S in sets
                }
    graph = explore(market, step="unit", auction=auction, start=start).to_networkx()
    assert {p: covered[p] for p in graph} == {p: {*graph[p]} for p in graph}
    whole = (13 - market.reserve[0]) * (13 - market.reserve[1])
    assert len(covered) == (whole if "-" in auction else len(graph))
