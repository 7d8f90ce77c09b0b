"""Saved results: price graphs, cell graphs and paths as versioned JSON, and graphs as GraphML."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any, BinaryIO, TypeAlias

import numpy as np

from explorer.auction import amounts
from explorer.auction.auction import Auction, Specification
from explorer.auction.demand import NULL, Items
from explorer.auction.market import Market, feasible_prices, in_unit
from explorer.auction.notation import item_names, show_prices, show_set
from explorer.auction.path import Path, Round, direction_of, directions_of, path_of
from explorer.auction.rules import RULES, RecordedRule
from explorer.auction.state import State
from explorer.auction.steps import NAMED_DIRECTIONS, Direction, Directions, Step
from explorer.auction.submarkets import market_from
from explorer.reading import documents
from explorer.reading.sources import delimited
from explorer.reports import consistency, exact_json, json_objects
from explorer.reports.consistency import require
from explorer.reports.labels import show_amounts
from explorer.reports.market_files import market_document
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, placed
from explorer.runtime.lazy import Lazy, known
from explorer.runtime.memory import require_room
from explorer.runtime.stops import Cause, Stop
from explorer.search.cells.cell_graph import Cell, CellGraph
from explorer.search.cells.proof import Proof, Violation
from explorer.search.runs.run import Run
from explorer.search.sweep.arrays import integers
from explorer.search.sweep.exploration import Exploration, canonical
from explorer.search.sweep.graph import Graph

Result: TypeAlias = Exploration | Proof | Path


def write_json(result: Result | Run, file: BinaryIO) -> None:
    """Write the result entry by entry, so that a large graph is never held as text."""
    if isinstance(result, Exploration):
        market = result.market
        kind = "price-graph"
        entries = _price_graph(result)
    elif isinstance(result, Proof):
        market = result.market
        kind = "cell-graph"
        entries = _cell_graph(result)
    elif isinstance(result, Run):
        market, kind = result.market, "path"
        rounds = json_objects.of_rounds(result.searched.rounds(result.route()))
        entries = {"auction": result.auction, "start": result.start, "rounds": rounds}
    else:
        market, kind = result[0].state.market, "path"
        moves = [direction_of(a.state, b.state) for a, b in pairwise(result)] or [Direction.UP]
        directions = directions_of(result) or Directions(tuple(dict.fromkeys(moves)))
        entries = {"auction": str(directions), "start": result[0].state.prices}
        entries["rounds"] = json_objects.of_rounds(result)
    head = {"format": documents.format_of(market), "kind": kind, "market": market_document(market)}
    file.writelines(piece.encode() for piece in exact_json.pieces(head | entries))


def _figures(result: Exploration | Proof) -> dict[str, Any]:
    """A user's function may have the name of a built-in rule."""
    is_namesake = result.rule in RULES and not result.searched.rule.listing
    return json_objects.of_result(result) | ({"own_rule": True} if is_namesake else {})


def _price_graph(result: Exploration) -> dict[str, Any]:
    graph = result.graph()
    return _figures(result) | {
        "prices": (result.searched.amounts(graph.point(k)) for k in range(len(graph))),
        "successors": map(graph.successors, range(graph.expanded)),
    }


def _cell_graph(proof: Proof) -> dict[str, Any]:
    cells, arcs = proof.graph()

    def names(items: Items) -> list[str | None]:
        return item_names(proof.market, items)

    return _figures(proof) | {
        "nodes": (
            cell._asdict()
            | {"demand": [*map(names, cell.demand)], "raised": names(cell.raised)}
            | {"size": cell.size and amounts.text(cell.size)}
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
        if "size" in node:
            node["size"] = amounts.text(node["size"])
        upper = ", ".join(show_amounts(node["upper"], "inf"))
        node.update(demand=" ".join(map(as_set, node["demand"])), raised=as_set(node["raised"]))
        node.update(lower=show_prices(node["lower"]), upper=f"({upper})")
    for *_, arc in graph.edges(data=True):
        arc["items"] = as_set(arc["items"])
    graph.graph.update(format=documents.format_of(market), status=result.status)
    graph.graph.update(auction=result.auction, start=show_prices(result.start))
    writer = networkx.readwrite.graphml.GraphMLWriter(graph)
    root: Any = writer.xml
    truths = {key.get("id") for key in root.iter("key") if key.get("attr.type") == "boolean"}
    for entry in root.iter("data"):  # networkx writes Python's True, and the schema has true
        if entry.get("key") in truths:
            entry.text = entry.text.lower()
    writer.dump(file)


def load(path: files.PathLike) -> Result:
    """Read back a price graph, a cell graph or a path that was saved as JSON."""
    content = files.read(path, 1 << 31)
    with placed(path):
        require_room(40 * len(content), "reading the file")
        try:
            saved = documents.parse(delimited.decode(content), "json", Decimal)
            if not isinstance(saved, dict) or saved.get("kind") not in _READERS:
                raise ExplorerError("this is not a saved graph or path")
            documents.known({"format": saved["format"]}, (), formats=documents.MARKET_FORMATS)
            market = market_from(documents.market_fields(saved["market"]))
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


def _read_price_graph(market: Market, saved: dict[str, Any]) -> Exploration:
    auction, successors = _auction(market, saved), saved["successors"]
    net = [auction.economy.net(feasible_prices(market, p)) for p in saved["prices"]]
    targets = [t for after in successors for t in after]
    require(all(type(t) is int for t in targets), "an arc's target is no number")
    first = np.cumsum([0, *map(len, successors)])
    graph = Graph(auction, integers(net, len(market.items)), first, integers(targets))
    counts = graph.expanded, len(targets)
    require(counts == (saved["states"], saved["arcs"]), "the counts are not those of the graph")
    require(
        net and len(net) >= graph.expanded and graph.point(0) == auction.start, "states are missing"
    )
    require((graph.sources < graph.targets).all(), "an arc leads backwards")
    require((graph.targets < len(net)).all(), "an arc leads to no state")
    ends = canonical(graph.point(k) for k in range(graph.expanded) if graph.is_sink(k))
    sinks = tuple(feasible_prices(market, sink) for sink in saved["sinks"])
    require(sinks == ends, "the sinks are not those of the graph")
    swept = Exploration(
        **_common(auction, saved, graph),
        states=graph.expanded,
        ends=sinks,
        paths=saved["paths"] and int(Decimal(saved["paths"])),
        shortest=saved["shortest"],
        longest=saved["longest"],
        graph_to_violation=Lazy(known, graph),
    )
    consistency.of_exploration(swept, saved)
    return swept


def _auction(market: Market, saved: dict[str, Any]) -> Auction:
    """A user's rule is known by its name alone."""
    name = saved["rule"]
    rule = RULES[name] if name in RULES and not saved.get("own_rule") else RecordedRule(name, {})
    start = _prices(market, saved.get("start", market.reserve))
    step = saved.get("step", "unit")
    return Specification(rule, Step(step), _directions(saved), start).apply(market)


def _directions(saved: dict[str, Any]) -> Directions:
    """A file that names no auction is of the ascending one."""
    require(
        (name := saved.get("auction", "ascending")) in NAMED_DIRECTIONS, "its auction is unknown"
    )
    return NAMED_DIRECTIONS[name]


def _common(auction: Auction, saved: dict[str, Any], graph: Graph | CellGraph) -> dict[str, Any]:
    """The fields that both kinds of graph have."""
    assumptions = saved.get("assumptions", [])
    require(isinstance(assumptions, list), "its assumptions are no list")
    return {
        "searched": auction,
        "stop": None if saved["stopped"] is None else Stop(Cause.OTHER, str(saved["stopped"])),
        "seconds": 0.0,
        "arcs": saved["arcs"],
        "graph": Lazy(known, graph),
        "assumptions": tuple(map(str, assumptions)),
    }


def _read_cell_graph(market: Market, saved: dict[str, Any]) -> Proof:
    def cells() -> Iterator[Cell]:
        for node in saved["nodes"]:
            D = tuple(_items(market, wanted) for wanted in node["demand"])
            lower = _prices(market, node["lower"])
            size = node.get("size") and int(Decimal(node["size"]))
            more = bool(node.get("falling")), size
            yield Cell(D, _items(market, node["raised"]), lower, tuple(node["upper"]), *more)

    arcs = tuple((a, b, _items(market, S)) for a, b, S in saved["links"])
    graph, fault = CellGraph(tuple(cells()), arcs), saved["violation"]
    numbers = range(len(graph.cells))
    require(len(arcs) == saved["arcs"], "the counts are not those of the graph")
    require(all(a in numbers and b in numbers for a, b, _ in arcs), "an arc leads to no cell")
    violation = fault and Violation(_prices(market, fault["prices"]), fault["reason"])
    common = _common(_auction(market, saved), saved, graph)
    proof = Proof(**common, cells=saved["cells"], violation=violation)
    consistency.of_proof(proof, saved)
    return proof


def _read_path(market: Market, saved: dict[str, Any]) -> Path:
    require(saved["rounds"], "the path has no rounds")
    rounds = [Round(State(market, r["prices"]), _items(market, r["set"])) for r in saved["rounds"]]
    path = path_of(rounds, _directions(saved))
    consistency.of_path(path)
    return path


_READERS: dict[str, Callable[[Market, dict[str, Any]], Result]] = {
    "price-graph": _read_price_graph,
    "cell-graph": _read_cell_graph,
    "path": _read_path,
}
