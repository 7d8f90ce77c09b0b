"""One offline page on which to walk a graph. The script only shows what is worked out here."""

import html
import json
from dataclasses import replace
from importlib import resources
from string import Template
from typing import Any, NamedTuple

from explorer.auction.auction import Auction
from explorer.auction.demand import Items
from explorer.auction.equilibrium import solve
from explorer.auction.market import Market, feasible_prices, has_quantities
from explorer.auction.notation import show_set
from explorer.auction.state import State
from explorer.figures import page_text
from explorer.figures.graphs.captions import describe_auction, node_lines
from explorer.figures.graphs.cell_diagram import show_bounds
from explorer.figures.graphs.diagram import Diagram
from explorer.figures.graphs.laid_out import Layout
from explorer.figures.render import styles
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.svg import to_svg
from explorer.reports import market_tables, set_lists
from explorer.reports.demand_text import show_demands
from explorer.reports.labels import Labels, labels, row_names, show_move
from explorer.reports.tabular import Table
from explorer.runtime.wording import show_count
from explorer.search.cells.proof import Proof
from explorer.search.graphs.graph import Graph
from explorer.search.walk import numbered

_LISTED_SETS = 100
_AUTHORS = (("a minimal set", styles.DASHED, "DGS"), ("the largest set", styles.BOLD, "Sankaran"))


class _Offer(NamedTuple):
    """A move that the student may make."""

    items: Items
    name: str
    target: int | None
    """The number of the node that it leads to, if that is drawn."""
    to: str
    """The same in words."""


def of_prices(graph: Graph, part: list[int], layout: Layout, options: FigureOptions) -> str:
    """The page of the states in `part`."""
    auction = graph.auction
    names = labels(auction.market)
    node_of_state = {k: n for n, k in enumerate(part)}
    nodes = []
    for k in part:
        state, offers = graph.state(k), []
        for target in graph.successors(k):
            S, after = graph.moved(k, target), graph.after(k, target)
            name = (
                show_set(names.market, S)
                if auction.rule_name
                else show_move(names.market, state, after)
            )
            offers.append(_Offer(S, name, node_of_state.get(target), _name(after)))
        of_what = "" if state.market.valuations else " from each item"
        table = replace(market_tables.of_demand(state), title=f"Surplus of each bidder{of_what}")
        wanted = (
            [sorted(D) for D in state.demand] if market_tables.shows_each_item(state.market) else []
        )
        facts: dict[str, Any] = {"name": _name(state), "table": _table(table) | {"wanted": wanted}}
        facts["past"] = page_text.past_the_goal(auction, names.market, graph.point(k))
        nodes.append(facts | _choices(auction, names.market, state, offers))
    terms = page_text.terms(auction, has_memory=bool(graph.memories))
    return _page(
        auction, names, nodes, layout, options, terms, of_cells=False, has_start=part[0] == 0
    )


def _name(state: State) -> str:
    return " · ".join(node_lines(state))


def of_cells(proof: Proof, layout: Layout, options: FigureOptions) -> str:
    """The page of a cell graph. A set can lead to several cells, or stay within one."""
    auction = proof.searched
    names = labels(auction.market)
    cells, arcs = proof.graph()
    offers: list[list[_Offer]] = [[] for _ in cells]
    for source, target, S in sorted(arcs, key=lambda arc: arc[0] == arc[1]):  # leaving comes first
        where = "stay in this cell" if source == target else show_bounds(cells[target])
        offers[source].append(_Offer(S, show_set(names.market, S), target, where))
    nodes = []
    for cell, its_offers in zip(cells, offers, strict=True):
        least = auction.state(feasible_prices(auction.market, cell.lower))
        demands = show_demands(least, names.market)
        rows = zip(row_names(names.market), demands, strict=True)
        size = "" if cell.size is None else f", which holds {show_count(cell.size, 'price vector')}"
        table = _table(Table(["bidder", "demands"], [*rows], title=f"Demand in this cell{size}"))
        nodes.append(
            {"name": show_bounds(cell), "table": table}
            | _choices(auction, names.market, least, its_offers)
        )
    terms = page_text.terms(auction, of_cells=True)
    return _page(auction, names, nodes, layout, options, terms, of_cells=True)


def _table(table: Table) -> dict[str, Any]:
    return {"title": table.title, "head": table.head, "rows": [*table.body()]}


def _choices(
    auction: Auction, market: Market, state: State, offers: list[_Offer]
) -> dict[str, Any]:
    shown, direction = auction.sets_to_show(state)
    family = set_lists.movable(shown, direction, _LISTED_SETS + 1)
    choices = []
    for offer, *kinds in numbered(auction, state, [(offer.items, offer) for offer in offers]):
        tags = [tag for (tag, _, _), applies in zip(_AUTHORS, kinds, strict=True) if applies]
        choices.append({"set": offer.name, "target": offer.target, "to": offer.to, "tags": tags})
    return {
        "verb": direction.verb if auction.rule_name else "",
        "family": set_lists.title(shown, direction),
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
    terms: str,
    *,
    of_cells: bool,
    has_start: bool = True,
) -> str:
    title, noun = ("Cells", "Cell") if of_cells else ("Price paths", "Prices")
    diagram = layout.diagram
    meanings = diagram.legend()
    for node, drawn in zip(nodes, diagram.nodes, strict=True):
        node["marks"] = sorted(drawn.marks)
    if auction.has_authors:
        _name_authors(nodes, diagram)
    allocation = None
    if auction.target.is_a_point:
        allocation = _table(market_tables.of_equilibrium(solve(auction.market), auction.extreme))
    data = {
        "noun": noun,
        "hasStart": has_start,
        "stays": "the prices are still in this cell" if of_cells else "nothing has changed",
        "key": names.key + page_text.key_to_quantities(names.market),
        "quantities": has_quantities(auction.market),
        "allocation": allocation,
        "meanings": meanings,
        "direction": diagram.direction,
        "endings": page_text.endings(auction),
        "states": nodes,
        "arcs": [(arc.source, arc.target) for arc in diagram.arcs],
    }
    return Template(_web_file("page.html")).substitute(
        title=html.escape(f"{title}: {auction.market}"),
        setting=html.escape(". ".join(describe_auction(auction))),
        goal=html.escape(page_text.goal(auction)),
        terms=html.escape(terms),
        caveat=page_text.CELL_WALKS if of_cells else "",
        drawing=to_svg(layout.scene(options), "colour"),
        data=json.dumps(data, ensure_ascii=False).replace("<", "\\u003c"),
        sheet=_web_file("page.css"),
        script="\n".join(
            map(_web_file, ("graph.js", "view.js", "panel.js", "print.js", "page.js"))
        ),
    )


def _web_file(name: str) -> str:
    return (resources.files("explorer.figures") / "web" / name).read_text(encoding="utf-8")
