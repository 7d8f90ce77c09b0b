"""Saved results: price graphs, cell graphs and paths as versioned JSON, and graphs as GraphML."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Any, BinaryIO, TypeAlias

import numpy as np

from explorer.auction import amounts
from explorer.auction.auction import Auction
from explorer.auction.demand import NULL, Items
from explorer.auction.extremes import EXTREMES, MINIMUM
from explorer.auction.market import (
    Economy,
    Market,
    feasible_prices,
    in_unit,
    prices_in_ticks,
    require_p_max,
)
from explorer.auction.mechanisms import MECHANISMS, Increments, RecordedMechanism
from explorer.auction.memories import show_memory
from explorer.auction.notation import item_names, show_prices, show_set
from explorer.auction.path import (
    Path,
    Round,
    Rounds,
    is_of_sets,
    moved_sets,
    path_of,
    rounds_through,
)
from explorer.auction.rules import RULES, RecordedRule
from explorer.auction.specification import Specification
from explorer.auction.state import State, key_of, state_anywhere
from explorer.auction.steps import NAMED_DIRECTIONS, Direction, Directions, Step
from explorer.auction.submarkets import market_from
from explorer.auction.targets import P_MIN, TARGETS, RecordedTest, Target
from explorer.auction.validation import checked_text, finite_amount
from explorer.reading import documents
from explorer.reading.sources import delimited
from explorer.reports import consistency, exact_json, json_objects
from explorer.reports.consistency import require
from explorer.reports.json_objects import memory_as_json, memory_from_json
from explorer.reports.labels import show_amounts
from explorer.reports.market_files import market_document
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, placed
from explorer.runtime.lazy import Lazy, known
from explorer.runtime.memory import require_room
from explorer.runtime.stops import Cause, Stop
from explorer.search.arrays import integers
from explorer.search.audit import PriceTrace, require_same_market
from explorer.search.cells.cell_graph import Cell, CellGraph
from explorer.search.cells.proof import Proof, Violation
from explorer.search.graphs import cycles
from explorer.search.graphs.exploration import Exploration
from explorer.search.graphs.graph import Graph
from explorer.search.runs.run import Run

Result: TypeAlias = Exploration | Proof | Path
FORMAT_OF_ANY_AUCTION = 3
"""Of a result whose auction is a function, or has another target. Earlier releases refuse it."""
MAX_BYTES = 1 << 31
_FORMATS = (*documents.MARKET_FORMATS, FORMAT_OF_ANY_AUCTION)
_OF_ANY_AUCTION = ("target", "tolerance", "increment")


def write_json(result: Result | Run, file: BinaryIO) -> None:
    """Write the result entry by entry, so that a large graph is never held as text."""
    if isinstance(result, Exploration):
        market, kind, entries = result.market, "price-graph", _price_graph(result)
    elif isinstance(result, Proof):
        market, kind, entries = result.market, "cell-graph", _cell_graph(result)
    elif isinstance(result, Run):
        market, kind = result.market, "path"
        rounds = json_objects.of_rounds(rounds_through(result.route()))
        entries = _version(is_usual=bool(result.rule)) | _families(result.last)
        entries |= {"auction": result.auction, "start": result.start, "rounds": rounds}
    else:
        market, kind = result[0].state.market, "path"
        entries = _version(is_usual=is_of_sets(result)) | _families(result[0].state)
        entries |= {"auction": _auction_of(result), "start": result[0].state.prices}
        entries["rounds"] = json_objects.of_rounds(result)
    head = {"format": documents.format_of(market), "kind": kind, "market": market_document(market)}
    file.writelines(piece.encode() for piece in exact_json.pieces(head | entries))


def _version(*, is_usual: bool) -> dict[str, Any]:
    return {} if is_usual else {"format": FORMAT_OF_ANY_AUCTION}


def _families(state: State) -> dict[str, Any]:
    """A path of a rule to p^max says so, for its states to have the same sets when it is read."""
    return {} if state.extreme == MINIMUM.name else {"target": state.extreme}


def _is_usual(result: Exploration | Proof) -> bool:
    """Whether one set moves in each round, and the target is p^min."""
    return bool(result.rule) and result.searched.target == P_MIN


def _auction_of(path: Path) -> str:
    """A part of a path does not know its auction, so there its rounds must tell."""
    if isinstance(path, Rounds):
        return path.auction
    if not is_of_sets(path):
        return "unknown"
    ways = (way for a, b in pairwise(path) for way in moved_sets(a.state, b.state))
    return str(Directions(tuple(dict.fromkeys(ways)) or (Direction.UP,)))


def _figures(result: Exploration | Proof) -> dict[str, Any]:
    """A user's function may have the name of a built-in one, so the file says whose it is."""
    figures, chooser = json_objects.of_result(result), result.searched.chooser
    if result.rule in RULES and not chooser.listing:
        figures["own_rule"] = True
    if _is_usual(result):
        return {key: value for key, value in figures.items() if key not in _OF_ANY_AUCTION}
    own = {"own_auction": isinstance(chooser, RecordedMechanism)}
    return _version(is_usual=False) | figures | own


def _price_graph(result: Exploration) -> dict[str, Any]:
    graph, entries = result.graph(), _figures(result)
    if result.searched.target.test:
        entries["wrong_ends"] = [k for k in graph.sinks if not graph.is_right_end(k)]
    entries["prices"] = (result.searched.amounts(graph.point(k)) for k in range(len(graph)))
    entries["successors"] = map(graph.successors, range(graph.expanded))
    if graph.memories:
        entries["memories"] = map(memory_as_json, graph.memories)
    if graph.labels:
        entries["labels"] = (graph.labels[a:b] for a, b in pairwise(graph.first.tolist()))
    return entries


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
            if result.graph().memories:
                node["prices"], memory = node["prices"]
                node["memory"] = show_memory(memory)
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
    if not _is_usual(result):
        graph.graph.update(format=FORMAT_OF_ANY_AUCTION, target=result.target)
        graph.graph.update(tolerance=amounts.text(result.tolerance))
    writer = networkx.readwrite.graphml.GraphMLWriter(graph)
    root: Any = writer.xml
    truths = {key.get("id") for key in root.iter("key") if key.get("attr.type") == "boolean"}
    for entry in root.iter("data"):  # networkx writes Python's True, and the schema has true
        if entry.get("key") in truths:
            entry.text = entry.text.lower()
    writer.dump(file)


def load(path: files.PathLike) -> Result:
    """Read back a price graph, a cell graph or a path that was saved as JSON."""
    content = files.read(path, MAX_BYTES)
    with placed(path), _damage_reported():
        saved, market = _opened(content)
        return _READERS[saved["kind"]](market, saved)


def trace_in(content: bytes, market: Market) -> PriceTrace:
    """The rounds of a saved path of this market, whether or not they are legal."""
    with _damage_reported():
        saved, theirs = _opened(content)
        if saved["kind"] != "path":
            raise ExplorerError("it holds a graph, not a path")
        require_same_market(theirs, market)
        rounds = saved["rounds"]
        require(rounds, "the path has no rounds")
        require({len(x["prices"]) for x in rounds} == {len(market.items)}, "prices are missing")
        rows = [[finite_amount(price, "a price") for price in x["prices"]] for x in rounds]
        memories = [memory_from_json(x.get("memory")) for x in rounds]
        return PriceTrace(rows, memories, checked_text("the auction", saved.get("auction", "")))


def _opened(content: bytes) -> tuple[dict[str, Any], Market]:
    require_room(40 * len(content), "reading the file")
    saved = documents.parse(delimited.decode(content), "json", Decimal)
    if not isinstance(saved, dict) or saved.get("kind") not in _READERS:
        raise ExplorerError("this is not a saved graph or path")
    documents.known({"format": saved["format"]}, (), formats=_FORMATS)
    return saved, market_from(documents.market_fields(saved["market"]))


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except ExplorerError:
        raise
    except KeyError as error:
        raise ExplorerError(f"the file is damaged: it lacks {error}") from None
    except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError, RecursionError):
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
    graph = _read_graph(_auction(market, saved), saved)
    ends = {k: graph.state(k) for k in graph.sinks}
    if "wrong_ends" in saved:
        failed = RecordedTest(frozenset(key_of(ends[k]) for k in saved["wrong_ends"]))
        target = Target(checked_text("the target", saved["target"]), test=failed)
        graph = replace(graph, auction=replace(graph.auction, target=target))
    cycle = cycles.way_round_a_cycle(graph)
    require(cycle or graph.is_ordered, "an arc leads backwards")
    swept = Exploration(
        **_common(graph.auction, saved, graph),
        states=graph.expanded,
        last_states=tuple(ends.values()),
        wrong_ends=tuple(state for k, state in ends.items() if not graph.is_right_end(k)),
        cycle=graph.path(cycle) if cycle else None,
        paths=saved["paths"] and int(Decimal(saved["paths"])),
        shortest=saved["shortest"],
        longest=saved["longest"],
        graph_to_violation=Lazy(known, graph),
    )
    sinks = tuple(prices_in_ticks(market, sink) for sink in saved["sinks"])
    require(sinks == swept.last_prices, "the sinks are not those of the graph")
    consistency.of_exploration(swept, saved)
    return swept


def _read_graph(auction: Auction, saved: dict[str, Any]) -> Graph:
    market, successors = auction.market, saved["successors"]
    in_ticks = feasible_prices if auction.rule_name else prices_in_ticks
    net = [auction.economy.net(in_ticks(market, p)) for p in saved["prices"]]
    targets = [t for after in successors for t in after]
    require(all(type(t) is int for t in targets), "an arc's target is no number")
    first = np.cumsum([0, *map(len, successors)])
    memories = [*map(memory_from_json, saved.get("memories", ()))]
    labels = [_label(label) for of_state in saved.get("labels", ()) for label in of_state]
    prices = integers(net, len(market.items))
    graph = Graph(auction, prices, first, integers(targets), memories, labels)
    counts = graph.expanded, len(targets)
    require(counts == (saved["states"], saved["arcs"]), "the counts are not those of the graph")
    require(
        net and len(net) >= graph.expanded and graph.point(0) == auction.start, "states are missing"
    )
    require(len(memories) in (0, len(net)), "some states lack their memory")
    require(len(labels) in (0, len(targets)), "some arcs lack their label")
    require(graph.is_ordered or not auction.rule_name, "an arc leads backwards")
    require(all(0 <= t < len(net) for t in targets), "an arc leads to no state")
    require(all(after == sorted(set(after)) for after in successors), "its arcs are out of order")
    reached = graph.targets[graph.sources < graph.targets]
    require(len(np.unique(reached)) == len(graph) - 1, "no arc leads to one of its states")
    return graph


def _label(label: object) -> str | None:
    return None if label is None else checked_text("a label", label)


def _auction(market: Market, saved: dict[str, Any]) -> Auction:
    """A user's function is known by its name alone."""
    wanted = Specification(start=saved.get("start", market.reserve))
    if "target" in saved and "wrong_ends" not in saved:
        tolerance = finite_amount(saved.get("tolerance", 0), "the tolerance")
        wanted = replace(wanted, target=TARGETS[saved["target"]], tolerance=tolerance)
    if (name := saved["rule"]) is not None:
        is_ours = name in RULES and not saved.get("own_rule")
        rule, step = RULES[name] if is_ours else RecordedRule(name, {}), saved.get("step", "unit")
        wanted = replace(wanted, rule=rule, step=Step(step), directions=_directions(saved))
    elif saved["own_auction"]:
        own = RecordedMechanism(checked_text("the auction", saved["auction"]))
        wanted = replace(wanted, mechanism=own)
    elif saved["auction"] == Increments.name:
        increment = finite_amount(saved["increment"], "the increment")
        require(increment > 0, "its increment is not above 0")
        wanted = replace(wanted, mechanism=Increments(increment))
    else:
        wanted = replace(wanted, mechanism=MECHANISMS[saved["auction"]])
    return wanted.apply(market)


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
    auction = _auction(market, saved)
    require(auction.rule_name and auction.target.is_a_point, "cells are of no such auction")
    common = _common(auction, saved, graph)
    proof = Proof(**common, cells=saved["cells"], violation=violation)
    consistency.of_proof(proof, saved)
    return proof


def _read_path(market: Market, saved: dict[str, Any]) -> Path:
    require(saved["rounds"], "the path has no rounds")
    of_sets, economy = saved["format"] != FORMAT_OF_ANY_AUCTION, Economy.of(market)
    in_ticks = feasible_prices if of_sets else prices_in_ticks
    if (extreme := EXTREMES[saved.get("target", MINIMUM.name)]) is not MINIMUM:
        require_p_max(market)
    rounds, label, economy = [], None, economy.towards(extreme)
    for entry in saved["rounds"]:
        p, memory = in_ticks(market, entry["prices"]), memory_from_json(entry.get("memory"))
        state = state_anywhere(market, economy, p, memory, label)
        rounds.append(Round(state, _items(market, entry["set"])))
        label = _label(entry.get("label"))
    name = str(_directions(saved)) if of_sets else checked_text("the auction", saved["auction"])
    path = path_of(rounds, name, of_sets=of_sets)
    consistency.of_path(path)
    return path


_READERS: dict[str, Callable[[Market, dict[str, Any]], Result]] = {
    "price-graph": _read_price_graph,
    "cell-graph": _read_cell_graph,
    "path": _read_path,
}
