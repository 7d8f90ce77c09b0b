"""The cell graph, and the demand graph at one price vector."""

import textwrap
from collections import defaultdict

from explorer.auction import amounts
from explorer.auction.demand import NULL, Items
from explorer.auction.families import canonical
from explorer.auction.market import Market
from explorer.auction.notation import NULL_NAME, show_prices, show_set
from explorer.auction.state import State
from explorer.figures.diagram import BOLD, OPEN, P_MIN, SHADED, SOLID, WRONG, Arc, Diagram, Node
from explorer.figures.price_diagram import priced
from explorer.search.proof import Cell, Proof, cell_graph_of


def cell_diagram(proof: Proof) -> Diagram:
    """Each cell with its demand sets and price bounds. Loops are listed inside their cell."""
    market, (cells, arcs) = proof.market, cell_graph_of(proof)
    sets: dict[tuple[int, int], list[Items]] = defaultdict(list)
    for source, target, S in arcs:
        sets[source, target].append(S)
    labels = {ends: _listed(market, canonical(family)) for ends, family in sets.items()}
    left = {source for source, _ in sets}
    nodes = []
    for k, cell in enumerate(cells):
        lines = [*_wrapped(_listed(market, cell.demand)), *_wrapped(_bounds(cell))]
        if (k, k) in labels:
            lines += _wrapped(f"loops: {labels[k, k]}")
        right = cell.lower == cell.upper == proof.p_min
        marks = [OPEN] if k >= proof.cells else [] if k in left else [P_MIN if right else WRONG]
        nodes.append(Node(tuple(lines), frozenset(marks)))
    caption = [
        f"Demand sets of bidders {', '.join(market.bidders)}",
        f"{priced(market)}, as bounds",
    ]
    meanings = {
        P_MIN: "the minimum Walrasian prices",
        WRONG: "a cell that ends the auction elsewhere",
        OPEN: "a cell that was not expanded",
    }
    between = [Arc(a, b, label.replace("\0", " ")) for (a, b), label in labels.items() if a != b]
    return Diagram(nodes, between, caption, meanings)


def _listed(market: Market, sets: tuple[Items, ...]) -> str:
    """Sets in a row. The spaces within each are held as NUL, so that no line breaks there."""
    return " ".join(show_set(market, S).replace(" ", "\0") for S in sets)


def _wrapped(text: str) -> list[str]:
    lines = textwrap.wrap(text, 36, break_long_words=False, break_on_hyphens=False)
    return [line.replace("\0", " ") for line in lines]


def _bounds(cell: Cell) -> str:
    def span(low: amounts.Amount, high: amounts.Amount | None) -> str:
        top = "∞" if high is None else amounts.text(high)
        return top if low == high else f"{amounts.text(low)}–{top}"

    return f"({', '.join(map(span, cell.lower, cell.upper))})"


def demand_diagram(state: State, S: Items) -> Diagram:
    """Bidders, and the items that they demand. S and O(S, p) are shaded."""
    market, only = state.market, state.demanding_only(S)
    shade, n = frozenset([SHADED]), len(market.bidders)
    nodes = [
        Node((f"bidder {name}",), shade if b in only else frozenset())
        for b, name in enumerate(market.bidders)
    ]
    for i, (name, price) in enumerate(zip(market.items, state.prices, strict=True)):
        lines = f"item {name}", f"at {amounts.text(price)} {market.unit}".rstrip()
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
        SHADED: f"S = {show_set(market, S)} and who demands only within it",
        BOLD: "their demand",
        SOLID: "others' demand" if S else "demand",
    }
    return Diagram(nodes, arcs, [f"Demand at {show_prices(state.prices)}"], meanings, [], n)
