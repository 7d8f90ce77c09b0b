"""One offline page on which to walk the graph. The script only shows what is worked out here."""

import html
import json
import re
from importlib import resources
from itertools import islice
from string import Template
from typing import Any

from explorer.auction.enumeration import sets_in_excess_demand
from explorer.auction.families import canonical
from explorer.auction.notation import show_amounts, show_set
from explorer.auction.state import State, surpluses
from explorer.figures import dot, layout
from explorer.figures.arrangement import best_nudge
from explorer.figures.diagram import Diagram
from explorer.search.exploration import Exploration, graph_of

_LISTED_SETS = 100


def page(result: Exploration, part: list[int], diagram: Diagram, style: str, seconds: int) -> str:
    """The page of the states in `part`."""
    graph, market = graph_of(result), result.market
    states = [
        {"prices": node.lines[0], "marks": sorted(node.marks), **_facts(graph.state(k))}
        for k, node in zip(part, diagram.nodes, strict=True)
    ]
    arcs = [arc._asdict() | {"marks": sorted(arc.marks)} for arc in diagram.arcs]
    data = {"bidders": market.bidders, "items": market.items, "states": states, "arcs": arcs}
    folder = resources.files("explorer.figures") / "web"
    frame, sheet, script = (
        (folder / f"page.{kind}").read_text(encoding="utf-8") for kind in ("html", "css", "js")
    )
    return Template(frame).substitute(
        title=html.escape(f"Price paths: {market}"),
        drawing=inline_svg(diagram, style, seconds),
        data=json.dumps(data, ensure_ascii=False).replace("<", "\\u003c"),
        sheet=sheet,
        script=script,
    )


def inline_svg(diagram: Diagram, style: str, seconds: int) -> str:
    """The drawing as an element of a page."""
    source = dot.to_dot(diagram, style, best_nudge(diagram, seconds))
    svg = layout.render(source, "svg", seconds).decode()
    return re.sub(r"<title>[^<]*</title>|<!--[^<]*?-->", "", svg[svg.index("<svg") :])


def _facts(state: State) -> dict[str, Any]:
    market = state.market
    ED = canonical(islice(sets_in_excess_demand(state.demand), _LISTED_SETS + 1))
    return {
        "surpluses": [show_amounts(row) for row in surpluses(state)],
        "wanted": [sorted(wanted) for wanted in state.demand],
        "demand": [show_set(market, wanted) for wanted in state.demand],
        "excess": [show_set(market, S) for S in ED[:_LISTED_SETS]]
        + ["…"] * (len(ED) > _LISTED_SETS),
    }
