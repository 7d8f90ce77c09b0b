"""The cell graph, and the demand graph at one price vector."""

from collections import defaultdict

from explorer.auction import amounts
from explorer.auction.demand import Items
from explorer.auction.families import canonical
from explorer.auction.notation import show_set
from explorer.figures.graphs.captions import DIRECTION_MEANINGS, arc_label, describe_auction
from explorer.figures.graphs.diagram import Arc, Diagram, Node
from explorer.figures.render.styles import FALL, OPEN, P_MIN, RISE, WRONG
from explorer.reports.labels import Labels, priced
from explorer.runtime.wording import show_count
from explorer.search.cells.cell_graph import Cell
from explorer.search.cells.proof import ProofResult


def cell_diagram(proof: ProofResult, names: Labels) -> Diagram:
    """Each cell with its demand sets and price bounds. Loops are listed inside their cell."""
    auction, market, (cells, arcs) = proof.auction, names.market, proof.graph()
    sets: dict[tuple[int, int], list[Items]] = defaultdict(list)
    for source, target, S in arcs:
        sets[source, target].append(S)
    labels = {
        (a, b): " ".join(
            arc_label(auction, market, S, falling=cells[a].falling) for S in canonical(x)
        )
        for (a, b), x in sets.items()
    }
    left = {source for source, _ in sets}
    nodes = []
    for k, cell in enumerate(cells):
        lines = [" ".join(show_set(market, wanted) for wanted in cell.demand), show_bounds(cell)]
        if cell.size is not None:
            lines.append(show_count(cell.size, "price vector"))
        if (k, k) in labels:
            lines.append(f"loops: {labels[k, k]}")
        right = cell.lower == cell.upper == auction.amounts(auction.target)
        marks = [OPEN] if k >= proof.cells else [] if k in left else [P_MIN if right else WRONG]
        nodes.append(Node(tuple(lines), frozenset(marks)))
    caption = [
        f"Demand sets of bidders {', '.join(market.bidders)}",
        f"{priced(market)}, as bounds",
        *describe_auction(auction),
    ]
    meanings = DIRECTION_MEANINGS | {
        P_MIN: "the minimum Walrasian prices",
        WRONG: "a cell that ends the auction elsewhere",
        OPEN: "a cell that was not expanded",
    }
    ways = frozenset([RISE] * (len(auction.legs) > 1)), frozenset([FALL])
    between = [
        Arc(a, b, label, ways[cells[a].falling]) for (a, b), label in labels.items() if a != b
    ]
    return Diagram(nodes, between, caption, meanings, names.key, columns=36)


def show_bounds(cell: Cell) -> str:
    """The least and the most of each price."""

    def span(low: amounts.Amount, high: amounts.Amount | None) -> str:
        top = "∞" if high is None else amounts.text(high)
        return top if low == high else f"{amounts.text(low)}–{top}"

    return f"({', '.join(map(span, cell.lower, cell.upper))})"
