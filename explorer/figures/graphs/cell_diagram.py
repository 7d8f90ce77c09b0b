"""The cell graph of a proof, as a `Diagram`."""

from collections import defaultdict

from explorer.auction import amounts
from explorer.auction.demand import Items
from explorer.auction.families import canonical
from explorer.auction.market import Market, feasible_prices
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Direction
from explorer.figures.graphs.captions import DIRECTION_MEANINGS, arc_label, describe_auction
from explorer.figures.graphs.diagram import Arc, Diagram, Node
from explorer.figures.render.scene import mark_set
from explorer.figures.render.styles import FALL, OPEN, P_MIN, RISE, WRONG
from explorer.reports.demand_text import show_demands
from explorer.reports.labels import Labels, priced, row_names
from explorer.runtime.wording import show_count
from explorer.search.cells.cell_graph import Cell
from explorer.search.cells.proof import Proof


def cell_diagram(proof: Proof, names: Labels) -> Diagram:
    """Each cell with its demand sets and price bounds. Loops are listed inside their cell."""
    auction, market = proof.searched, names.market
    cells, cell_arcs = proof.graph()
    sets: dict[tuple[int, int], list[Items]] = defaultdict(list)
    for source, target, S in cell_arcs:
        sets[source, target].append(S)

    arcs = []
    loops = {}
    for (source, target), family in sets.items():
        falling = cells[source].falling
        way = Direction.DOWN if falling else Direction.UP
        label = " ".join(arc_label(auction, market, {way: S}) for S in canonical(family))
        if source == target:
            loops[source] = label
        elif falling:
            arcs.append(Arc(source, target, label, mark_set(FALL)))
        elif len(auction.legs) > 1:
            arcs.append(Arc(source, target, label, mark_set(RISE)))
        else:
            arcs.append(Arc(source, target, label))

    sources = {source for source, _ in sets}
    nodes = []
    for k, cell in enumerate(cells):
        if k >= proof.cells:
            marks = mark_set(OPEN)
        elif k in sources:
            marks = mark_set()
        elif cell.lower == cell.upper == auction.amounts(auction.goal):
            marks = mark_set(P_MIN)
        else:
            marks = mark_set(WRONG)
        nodes.append(Node(_lines(auction, market, cell, loops.get(k)), marks))

    caption = [
        f"Demand sets of bidders {', '.join(row_names(market))}",
        f"{priced(market)}, as bounds",
        *describe_auction(auction),
    ]
    if loops:
        caption.append("Loops are sets that can move without leaving the cell")
    meanings = DIRECTION_MEANINGS | {
        P_MIN: auction.extreme.walrasian_prices,
        WRONG: "a cell that ends the auction elsewhere",
        OPEN: "a cell that was not expanded",
    }
    return Diagram(nodes, arcs, caption, meanings, names.key, wrap_at=36)


def _lines(auction: SetAuction, names: Market, cell: Cell, loops: str | None) -> tuple[str, ...]:
    corner = auction.state(feasible_prices(auction.market, cell.lower))
    lines = [" ".join(show_demands(corner, names)), show_bounds(cell)]
    if cell.size is not None:
        lines.append(show_count(cell.size, "price vector"))
    if loops is not None:
        lines.append(f"loops: {loops}")
    return tuple(lines)


def show_bounds(cell: Cell) -> str:
    """The least and the most of each price."""

    def span(low: amounts.Amount, high: amounts.Amount | None) -> str:
        top = "∞" if high is None else amounts.text(high)
        return top if low == high else f"{amounts.text(low)}–{top}"

    return f"({', '.join(map(span, cell.lower, cell.upper))})"
