"""The demand graph at one price vector."""

from explorer.auction import amounts
from explorer.auction.demand import NULL, Items
from explorer.auction.market import has_quantities
from explorer.auction.notation import NULL_NAME, show_prices, show_set
from explorer.auction.state import State
from explorer.figures.graphs.diagram import Arc, Diagram, Node
from explorer.figures.render.scene import mark_set
from explorer.figures.render.styles import BOLD, SHADED, SOLID
from explorer.reports.demand_text import demands_bundles, show_demands
from explorer.reports.labels import Labels, row_names
from explorer.runtime.wording import show_count


def demand_diagram(state: State, S: Items, names: Labels) -> Diagram:
    """Bidders, and the items that they demand. S and O(S, p) are shaded."""
    market = state.market
    only_within = state.demanding_only(S)
    titles: list[tuple[str, ...]] = [(f"bidder {name}",) for name in row_names(market)]
    if demands_bundles(market):
        demands = show_demands(state, market)
        titles = [(*title, wanted) for title, wanted in zip(titles, demands, strict=True)]
    nodes = [
        Node(title, mark_set(SHADED) if b in only_within else mark_set())
        for b, title in enumerate(titles)
    ]
    node_of_item = {}
    for i, (name, price) in enumerate(zip(market.items, state.prices, strict=True)):
        # Each name stands once here, so it wraps, and goes with the label that the legend uses.
        title = names.item_key[i] if names.item_key else f"item {name}"
        units = f"{show_count(market.supply[i], 'unit')} " if has_quantities(market) else ""
        lines = title, f"{units}at {amounts.text(price)} {market.unit}".rstrip()
        node_of_item[i] = len(nodes)
        nodes.append(Node(lines, mark_set(SHADED) if i in S else mark_set()))
    if any(NULL in wanted for wanted in state.demand):
        node_of_item[NULL] = len(nodes)
        nodes.append(Node((f"{NULL_NAME} (no item)",)))
    arcs = [
        Arc(b, node_of_item[i], "", mark_set(BOLD if b in only_within else SOLID))
        for b, wanted in enumerate(state.demand)
        for i in sorted(wanted)
    ]
    who = "needs some of it" if demands_bundles(market) else "demands only within it"
    meanings = {
        SHADED: f"S = {show_set(names.market, S)} and who {who}",
        BOLD: "their demand",
        SOLID: "others' demand" if S else "demand",
    }
    caption = [f"Demand at {show_prices(state.prices)}"]
    return Diagram(nodes, arcs, caption, meanings, first_column=len(titles), wrap_at=36)
