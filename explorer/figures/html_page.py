"""One offline page on which to walk a graph. The script only shows what is worked out here."""

import html
import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from importlib import resources
from string import Template
from typing import Any

from explorer.auction import enumeration
from explorer.auction.auction import Auction
from explorer.auction.demand import Items, Profile
from explorer.auction.equilibrium import solve
from explorer.auction.market import Market, Prices, feasible_prices
from explorer.auction.notation import show_prices, show_set
from explorer.auction.steps import Direction
from explorer.figures.graphs.captions import describe_auction
from explorer.figures.graphs.cell_diagram import show_bounds
from explorer.figures.graphs.layout_choice import Layout
from explorer.figures.render import styles
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.svg import to_svg
from explorer.reports import market_tables, set_lists
from explorer.reports.demand_text import show_demands
from explorer.reports.labels import Labels, labels, row_names
from explorer.reports.tabular import Table
from explorer.runtime.wording import show_count
from explorer.search.cells.proof import ProofResult
from explorer.search.sweep.graph import Graph
from explorer.search.walk import numbered, set_labels

_LISTED_SETS = 100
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
    return _page("Price paths", "Prices", auction, names, nodes, layout, options)


def of_cells(proof: ProofResult, layout: Layout, options: FigureOptions) -> str:
    """The page of a cell graph. A set can lead to several cells, or stay within one."""
    auction = proof.auction
    names = labels(auction.market)
    cells, arcs = proof.graph()
    offers: list[_Offers] = [defaultdict(list) for _ in cells]
    for source, target, S in arcs:
        where = (None, "this cell") if source == target else (target, show_bounds(cells[target]))
        offers[source][S].append(where)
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
    return _page("Cells", "Cell", auction, names, nodes, layout, options)


def _table(table: Table) -> dict[str, Any]:
    return {"title": table.title, "head": table.head, "rows": [*table.body()]}


def _choices(auction: Auction, market: Market, p: Prices, offers: _Offers) -> dict[str, Any]:
    profile = auction.profile(p)
    direction = auction.direction(profile)
    family = set_lists.movable(auction.state(p), direction, _LISTED_SETS + 1)
    largest = enumeration.largest(profile, direction)
    choices = [
        {"number": k + 1, "set": show_set(market, S), "target": target, "to": words}
        | {"tags": [*_tags(auction, S, largest, profile, direction)]}
        for k, S in enumerate(numbered(auction, profile, offers))
        for target, words in offers[S]
    ]
    return {
        "verb": direction.verb,
        "family": f"Sets in excess {'demand' if direction is Direction.UP else 'supply'}",
        "excess": set_lists.show_family(market, family, _LISTED_SETS),
        "choices": choices,
    }


def _tags(
    auction: Auction, S: Items, largest: Items, profile: Profile, direction: Direction
) -> Iterator[str]:
    if_minimal, if_largest = set_labels(auction)
    if enumeration.may_move(S, profile, direction, minimal=True):
        yield if_minimal
    if largest == S:
        yield if_largest


def _page(
    title: str,
    noun: str,
    auction: Auction,
    names: Labels,
    nodes: list[dict[str, Any]],
    layout: Layout,
    options: FigureOptions,
) -> str:
    diagram = layout.diagram
    meanings = diagram.legend()
    for node, drawn in zip(nodes, diagram.nodes, strict=True):
        node["marks"] = sorted(drawn.marks)
    data = {
        "noun": noun,
        "key": names.key,
        "allocation": _table(market_tables.of_equilibrium(solve(auction.market))),
        "overlays": {"dgs": meanings.get(styles.DASHED), "sankaran": meanings.get(styles.BOLD)},
        "states": nodes,
        "arcs": [(arc.source, arc.target) for arc in diagram.arcs],
    }
    return Template(_web_file("page.html")).substitute(
        title=html.escape(f"{title}: {auction.market}"),
        setting=html.escape(". ".join(describe_auction(auction))),
        drawing=to_svg(layout.scene(options), "colour"),
        data=json.dumps(data, ensure_ascii=False).replace("<", "\\u003c"),
        sheet=_web_file("page.css"),
        script="\n".join(map(_web_file, ("view.js", "page.js"))),
    )


def _web_file(name: str) -> str:
    return (resources.files("explorer.figures") / "web" / name).read_text(encoding="utf-8")
