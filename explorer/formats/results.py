"""Saved results: price graphs, cell graphs and paths as versioned JSON, and graphs as GraphML."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from operator import sub
from typing import Any, BinaryIO, TypeAlias

import numpy as np

from explorer import files
from explorer.auction import amounts
from explorer.auction.demand import NULL, Items
from explorer.auction.market import Market, economy, feasible_prices, in_unit
from explorer.auction.notation import item_names, show_amounts, show_prices, show_set
from explorer.auction.rules import Path, Round
from explorer.auction.state import State
from explorer.errors import ExplorerError
from explorer.formats import delimited, documents, exact_json, reports
from explorer.formats.table import Reading
from explorer.search.exploration import Exploration, graph_of
from explorer.search.frontier import integers
from explorer.search.graph import Graph
from explorer.search.lazy import Lazy, known
from explorer.search.proof import Cell, CellGraph, Proof, Violation, cell_graph_of
from explorer.search.watch import require_room

Result: TypeAlias = Exploration | Proof | Path


def write_json(result: Result, file: BinaryIO) -> None:
    """Write the result entry by entry, so that a large graph is never held as text."""
    if isinstance(result, Exploration):
        market, kind, entries = result.market, "price-graph", _price_graph(result)
    elif isinstance(result, Proof):
        market, kind, entries = result.market, "cell-graph", _cell_graph(result)
    else:
        market, kind = result[0].state.market, "path"
        entries = {"rounds": iter(reports.of_path(result))}
    head = {"format": documents.FORMAT, "kind": kind, "market": documents.market_document(market)}
    file.writelines(piece.encode() for piece in exact_json.pieces(head | entries))


def _price_graph(result: Exploration) -> dict[str, Any]:
    graph = graph_of(result)
    return reports.of_exploration(result) | {
        "prices": (graph.state(k).prices for k in range(len(graph))),
        "successors": map(graph.successors, range(graph.expanded)),
    }


def _cell_graph(proof: Proof) -> dict[str, Any]:
    cells, arcs = cell_graph_of(proof)

    def names(items: Items) -> list[str | None]:
        return item_names(proof.market, items)

    return reports.of_proof(proof) | {
        "nodes": (
            cell._asdict() | {"demand": [*map(names, cell.demand)], "raised": names(cell.raised)}
            for cell in cells
        ),
        "links": ([source, target, names(S)] for source, target, S in arcs),
    }


def write_graphml(result: Exploration | Proof, file: BinaryIO) -> None:
    """Write the graph of `to_networkx`, with prices and sets as text so that they stay exact."""
    import networkx

    market = result.market
    require_room(2500 * result.arcs, "the GraphML file")
    graph: Any = result.to_networkx()
    graph = networkx.convert_node_labels_to_integers(graph, label_attribute="prices")

    def as_set(names: Iterable[str | None]) -> str:
        return show_set(market, _items(market, names))

    for _, node in graph.nodes(data=True):
        if isinstance(result, Exploration):
            node["prices"] = show_prices(node["prices"])
            continue
        del node["prices"]
        upper = ", ".join(show_amounts(node["upper"], "inf"))
        node.update(demand=" ".join(map(as_set, node["demand"])), raised=as_set(node["raised"]))
        node.update(lower=show_prices(node["lower"]), upper=f"({upper})")
    for *_, arc in graph.edges(data=True):
        arc["items"] = as_set(arc["items"])
    graph.graph.update(format=documents.FORMAT, status=result.status)
    networkx.write_graphml_xml(graph, file)


def load(path: files.PathLike) -> Result:
    """Read back a price graph, a cell graph or a path that was saved as JSON."""
    content = files.read(path, 1 << 31)
    with documents.placed(path):
        require_room(40 * len(content), "reading the file")
        try:
            saved = exact_json.loads(delimited.decode(content, Reading()))
            if not isinstance(saved, dict) or saved.get("kind") not in _READERS:
                raise ExplorerError("this is not a saved graph or path")
            documents.known({"format": saved["format"]}, ())
            market = Market(**documents.market_fields(saved["market"]))
            return _READERS[saved["kind"]](market, saved)
        except ExplorerError:
            raise
        except KeyError as error:
            raise ExplorerError(f"the file is damaged: it lacks {error}") from None
        except (
            ValueError,
            TypeError,
            LookupError,
            ArithmeticError,
            AttributeError,
            RecursionError,
        ):
            raise ExplorerError("the file is damaged") from None


def load_path(path: files.PathLike) -> Path:
    """Read back a saved path."""
    if not isinstance(saved := load(path), tuple):
        raise ExplorerError(f"{path} holds a graph, not a path")
    return saved


def _items(market: Market, names: Iterable[str | None]) -> Items:
    return frozenset(NULL if name is None else market.items.index(name) for name in names)


def _prices(market: Market, prices: Iterable[object]) -> tuple[amounts.Amount, ...]:
    return in_unit(market, feasible_prices(market, prices))


def _require(sound: object, what: str) -> None:
    if not sound:
        raise ExplorerError(f"the file is damaged: {what}")


def _read_price_graph(market: Market, saved: dict[str, Any]) -> Exploration:
    reserve, successors = economy(market).reserve, saved["successors"]
    net = [[*map(sub, feasible_prices(market, p), reserve)] for p in saved["prices"]]
    targets = [t for after in successors for t in after]
    _require(all(type(t) is int for t in targets), "an arc's target is no number")
    first = np.cumsum([0, *map(len, successors)])
    graph = Graph(market, integers(net, len(reserve)), first, integers(targets))
    counts = graph.expanded, len(targets)
    _require(counts == (saved["states"], saved["arcs"]), "the counts are not those of the graph")
    _require(net and len(net) >= graph.expanded and not any(net[0]), "states are missing")
    _require((graph.sources < graph.targets).all(), "an arc leads backwards")
    _require((graph.targets < len(net)).all(), "an arc leads to no state")
    keys = ("rule", "step", "status", "states", "arcs", "shortest", "longest", "stopped")
    sinks = tuple(_prices(market, sink) for sink in saved["sinks"])
    ends = [graph.state(k).prices for k in range(graph.expanded) if graph.is_sink(k)]
    _require(list(sinks) == ends, "the sinks are not those of the graph")
    return Exploration(
        market=market,
        sinks=sinks,
        p_min=_prices(market, saved["p_min"]),
        paths=saved["paths"] and int(Decimal(saved["paths"])),
        seconds=0.0,
        _graph=Lazy(known, graph),
        _graph_to_violation=Lazy(known, graph),
        **{key: saved[key] for key in keys},
    )


def _read_cell_graph(market: Market, saved: dict[str, Any]) -> Proof:
    def cells() -> Iterator[Cell]:
        for node in saved["nodes"]:
            D = tuple(_items(market, wanted) for wanted in node["demand"])
            lower = _prices(market, node["lower"])
            yield Cell(D, _items(market, node["raised"]), lower, tuple(node["upper"]))

    arcs = tuple((a, b, _items(market, S)) for a, b, S in saved["links"])
    graph, fault = CellGraph(tuple(cells()), arcs), saved["violation"]
    numbers = range(len(graph.cells))
    _require(len(arcs) == saved["arcs"], "the counts are not those of the graph")
    _require(all(a in numbers and b in numbers for a, b, _ in arcs), "an arc leads to no cell")
    return Proof(
        market=market,
        p_min=_prices(market, saved["p_min"]),
        violation=fault and Violation(_prices(market, fault["prices"]), fault["reason"]),
        seconds=0.0,
        _graph=Lazy(known, graph),
        **{key: saved[key] for key in ("rule", "status", "cells", "arcs", "stopped")},
    )


def _read_path(market: Market, saved: dict[str, Any]) -> Path:
    _require(saved["rounds"], "the path has no rounds")
    return tuple(
        Round(State(market, r["prices"]), _items(market, r["set"])) for r in saved["rounds"]
    )


_READERS: dict[str, Callable[[Market, dict[str, Any]], Result]] = {
    "price-graph": _read_price_graph,
    "cell-graph": _read_cell_graph,
    "path": _read_path,
}
