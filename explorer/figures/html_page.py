"""One offline page on which to walk a graph. The script only shows what is worked out here."""

import html
import json
from collections import defaultdict
from dataclasses import replace
from importlib import resources
from string import Template
from typing import Any

from explorer.auction import enumeration
from explorer.auction.auction import Auction
from explorer.auction.demand import Items
from explorer.auction.equilibrium import solve
from explorer.auction.market import Market, Prices, feasible_prices
from explorer.auction.notation import show_prices, show_set
from explorer.auction.steps import Direction, Directions
from explorer.figures import page_text
from explorer.figures.graphs.captions import describe_auction
from explorer.figures.graphs.cell_diagram import show_bounds
from explorer.figures.graphs.diagram import Diagram
from explorer.figures.graphs.laid_out import Layout
from explorer.figures.render import styles
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.svg import to_svg
from explorer.reports import market_tables, set_lists
from explorer.reports.demand_text import show_demands
from explorer.reports.labels import Labels, labels, row_names
from explorer.reports.tabular import Table
from explorer.runtime.wording import show_count
from explorer.search.cells.proof import Proof
from explorer.search.sweep.graph import Graph
from explorer.search.walk import numbered

_LISTED_SETS = 100
_AUTHORS = (("a minimal set", styles.DASHED, "DGS"), ("the largest set", styles.BOLD, "Sankaran"))
_Offers = dict[Items, list[tuple[int | None, str]]]
"""Where each set leads: the number of a node if that is drawn, and its prices in words."""


def of_prices(graph: Graph, part: list[int], layout: Layout, options: FigureOptions) -> str:
    """The page of the states in `part`."""
    auction = graph.auction
    names = labels(auction.market)
    node_of_state = {k: n for n, k in enumerate(part)}
    nodes = []
    for k in part:
        p = graph.point(k)
        state = auction.state(p)
        offers: _Offers = {}
        for target in graph.successors(k):
            prices = show_prices(auction.amounts(graph.point(target)))
            offers[graph.moved(k, target)] = [(node_of_state.get(target), prices)]
        of_what = "" if state.market.valuations else " from each item"
        table = replace(market_tables.of_demand(state), title=f"Surplus of each bidder{of_what}")
        wanted = (
            [sorted(D) for D in state.demand] if market_tables.shows_each_item(state.market) else []
        )
        facts = {"name": show_prices(state.prices), "table": _table(table) | {"wanted": wanted}}
        nodes.append(facts | _choices(auction, names.market, p, offers))
    return _page(auction, names, nodes, layout, options, of_cells=False)


def of_cells(proof: Proof, layout: Layout, options: FigureOptions) -> str:
    """The page of a cell graph. A set can lead to several cells, or stay within one."""
    auction = proof.searched
    names = labels(auction.market)
    cells, arcs = proof.graph()
    offers: list[_Offers] = [defaultdict(list) for _ in cells]
    for source, target, S in sorted(arcs, key=lambda arc: arc[0] == arc[1]):  # leaving comes first
        where = "stay in this cell" if source == target else show_bounds(cells[target])
        offers[source][S].append((target, where))
    nodes = []
    for cell, its_offers in zip(cells, offers, strict=True):
        least = feasible_prices(auction.market, cell.lower)
        demands = show_demands(auction.state(least), names.market)
        rows = zip(row_names(names.market), demands, strict=True)
        size = "" if cell.size is None else f", which holds {show_count(cell.size, 'price vector')}"
        table = _table(Table(["bidder", "demands"], [*rows], title=f"Demand in this cell{size}"))
        nodes.append(
            {"name": show_bounds(cell), "table": table}
            | _choices(auction, names.market, least, its_offers)
        )
    return _page(auction, names, nodes, layout, options, of_cells=True)


def _table(table: Table) -> dict[str, Any]:
    return {"title": table.title, "head": table.head, "rows": [*table.body()]}


def _choices(auction: Auction, market: Market, p: Prices, offers: _Offers) -> dict[str, Any]:
    profile = auction.profile(p)
    direction = auction.direction(profile)
    family = set_lists.movable(auction.state(p), direction, _LISTED_SETS + 1)
    largest = enumeration.largest(profile, direction)
    choices = []
    for S in numbered(auction, profile, offers):
        tags = (
            ["a minimal set"] if enumeration.may_move(S, profile, direction, minimal=True) else []
        )
        if largest == S:
            tags.append("the largest set")
        for target, words in offers[S]:
            choices.append(
                {"set": show_set(market, S), "target": target, "to": words, "tags": tags}
            )
    return {
        "verb": direction.verb,
        "family": f"Sets in excess {'demand' if direction is Direction.UP else 'supply'}",
        "excess": set_lists.show_family(market, family, _LISTED_SETS),
        "choices": choices,
    }


def _name_authors(nodes: list[dict[str, Any]], diagram: Diagram) -> None:
    """Tag a choice DGS or Sankaran only where its arc is marked so: they miss some states."""
    marks_of_arc = {(arc.source, arc.target): arc.marks for arc in diagram.arcs}
    for source, node in enumerate(nodes):
        for choice in node["choices"]:
            marks = marks_of_arc.get((source, choice["target"]), ())
            authors = {tag: author for tag, mark, author in _AUTHORS if mark in marks}
            choice["tags"] = [authors.get(tag, tag) for tag in choice["tags"]]


def _page(
    auction: Auction,
    names: Labels,
    nodes: list[dict[str, Any]],
    layout: Layout,
    options: FigureOptions,
    *,
    of_cells: bool,
) -> str:
    title, noun = ("Cells", "Cell") if of_cells else ("Price paths", "Prices")
    diagram = layout.diagram
    meanings = diagram.legend()
    for node, drawn in zip(nodes, diagram.nodes, strict=True):
        node["marks"] = sorted(drawn.marks)
    if auction.directions is Directions.ASCENDING:
        _name_authors(nodes, diagram)
    data = {
        "noun": noun,
        "key": names.key,
        "allocation": _table(market_tables.of_equilibrium(solve(auction.market))),
        "meanings": meanings,
        "direction": diagram.direction,
        "wrongEnd": page_text.wrong_end(auction),
        "states": nodes,
        "arcs": [(arc.source, arc.target) for arc in diagram.arcs],
    }
    return Template(_web_file("page.html")).substitute(
        title=html.escape(f"{title}: {auction.market}"),
        setting=html.escape(". ".join(describe_auction(auction))),
        goal=html.escape(page_text.goal(auction)),
        terms=html.escape(page_text.terms(auction, of_cells=of_cells)),
        caveat=page_text.CELL_WALKS if of_cells else "",
        drawing=to_svg(layout.scene(options), "colour"),
        data=json.dumps(data, ensure_ascii=False).replace("<", "\\u003c"),
        sheet=_web_file("page.css"),
        script="\n".join(map(_web_file, ("graph.js", "view.js", "panel.js", "page.js"))),
    )


def _web_file(name: str) -> str:
    return (resources.files("explorer.figures") / "web" / name).read_text(encoding="utf-8")
