"""The demand graph at one price vector."""

from explorer.auction import amounts
from explorer.auction.demand import NULL, Items
from explorer.auction.notation import NULL_NAME, show_prices, show_set
from explorer.auction.state import State
from explorer.figures.graphs.diagram import Arc, Diagram, Node
from explorer.figures.render.styles import BOLD, SHADED, SOLID
from explorer.reports.labels import Labels


def demand_diagram(state: State, S: Items, names: Labels) -> Diagram:
    """Bidders, and the items that they demand. S and O(S, p) are shaded."""
    market, only = state.market, state.demanding_only(S)
    shade, n = frozenset([SHADED]), len(market.bidders)
    nodes = [
        Node((f"bidder {name}",), shade if b in only else frozenset())
        for b, name in enumerate(market.bidders)
    ]
    for i, (name, price) in enumerate(zip(market.items, state.prices, strict=True)):
        # Each name stands once here, so it wraps, and goes with the label that the legend uses.
        title = names.item_key[i] if names.item_key else f"item {name}"
        lines = title, f"at {amounts.text(price)} {market.unit}".rstrip()
        nodes.append(Node(lines, shade if i in S else frozenset()))
    if any(NULL in wanted for wanted in state.demand):
        nodes.append(Node((f"{NULL_NAME} (no item)",)))
    arcs = [
        Arc(
            b, len(nodes) - 1 if i == NULL else n + i, "", frozenset([BOLD if b in only else SOLID])
        )
        for b, wanted in enumerate(state.demand)
        for i in sorted(wanted)
    ]
    meanings = {
        SHADED: f"S = {show_set(names.market, S)} and who demands only within it",
        BOLD: "their demand",
        SOLID: "others' demand" if S else "demand",
    }
    caption = [f"Demand at {show_prices(state.prices)}"]
    return Diagram(nodes, arcs, caption, meanings, left=n, columns=36)
