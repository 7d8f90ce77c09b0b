"""Graphs for networkx."""

from typing import TYPE_CHECKING, Any

from explorer.auction.demand import Items
from explorer.auction.notation import item_names
from explorer.runtime.memory import require_room
from explorer.search.cells.proof import ProofResult
from explorer.search.sweep.exploration import SweepResult

if TYPE_CHECKING:
    import networkx


def of_prices(swept: SweepResult) -> "networkx.DiGraph[Any]":
    """The price graph."""
    import networkx

    require_room(600 * (swept.states + swept.arcs), "the networkx graph")
    auction, graph = swept.auction, swept.graph()
    nodes = [auction.amounts(graph.point(k)) for k in range(len(graph))]
    result: networkx.DiGraph[Any] = networkx.DiGraph(rule=auction.rule.name, step=str(auction.step))
    for k, node in enumerate(nodes):
        result.add_node(node, expanded=k < graph.expanded, sink=graph.is_sink(k))
    for source, target in graph.arcs():
        names = item_names(auction.market, graph.moved(source, target))
        result.add_edge(nodes[source], nodes[target], items=tuple(names))
    return result


def of_cells(proof: ProofResult) -> "networkx.MultiDiGraph[int]":
    """The cell graph."""
    import networkx

    def names(items: Items) -> tuple[str | None, ...]:
        return tuple(item_names(proof.auction.market, items))

    cells, arcs = proof.graph()
    result: networkx.MultiDiGraph[Any] = networkx.MultiDiGraph(rule=proof.auction.rule.name)
    for k, cell in enumerate(cells):
        sets = {"demand": tuple(map(names, cell.demand)), "raised": names(cell.raised)}
        result.add_node(k, **cell._asdict() | sets, expanded=k < proof.cells)
        if cell.size is None:
            del result.nodes[k]["size"]
    for source, target, S in arcs:
        result.add_edge(source, target, items=names(S))
    return result
