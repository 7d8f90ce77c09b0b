"""A bipartite networkx graph as a table: which side bids, and which attributes are the values."""

import re
from collections.abc import Hashable, Mapping
from typing import Any

from explorer.reading.sources import python_values
from explorer.reading.tables.grid import (
    NO_PAIR,
    Grid,
    ReadContext,
    TableCell,
    from_pairs,
    listing,
)
from explorer.reading.tables.headings import (
    BIDDER,
    ITEM,
    RESERVE,
    VALUE,
    first_spellings,
    flags_for,
)
from explorer.reading.tables.numerals import NOT_ALLOWED, is_number
from explorer.reading.tables.refusals import quoted
from explorer.reading.tables.selection import requested_columns
from explorer.runtime.errors import ExplorerError, brief

_SIDE_ATTRIBUTES = ("bipartite", "type", "side", "role", "kind", "part", "group")
_DRAWING = re.compile(r"[xyzrgb]|pos|size|(label)?graphics|colou?r|hierarchic", re.IGNORECASE)
"""Attributes that only say how a node is drawn."""


def is_graph(source: object) -> bool:
    """Whether this is a networkx graph, without importing networkx to ask."""
    return all(hasattr(source, name) for name in ("nodes", "edges", "is_directed"))


def grid(graph: Any, context: ReadContext) -> Grid:
    """The table of edge weights. Two nodes without an edge are never matched."""
    graph = _spelt_alike(graph)
    side = _bidders(graph, context) if graph.number_of_edges() else None
    if not side:
        raise ExplorerError("the graph has no edges")
    if context.transpose:
        side = set(graph) - side
    bidders = [node for node in graph if node in side]
    items = [node for node in graph if node not in side]
    position = {node: k for nodes in (bidders, items) for k, node in enumerate(nodes)}
    key = _weight(graph, context)
    pairs: dict[tuple[int, int], TableCell] = {}
    default = _defaults(graph, "edge").get(key)
    for one, other, attributes in graph.edges(data=True):
        edge = f"the edge between {brief(one)} and {brief(other)}"
        if (one in side) == (other in side):
            raise ExplorerError(f"{edge} stays on one side: the graph is not bipartite")
        bidder, item = (one, other) if one in side else (other, one)
        b, i = position[bidder], position[item]
        value = python_values.content(1 if key is None else attributes.get(key, default))
        if isinstance(value, str) and not (is_number(value) or value.lower().startswith("inf")):
            raise ExplorerError(f"{edge} has no number for {brief(key)}: {NOT_ALLOWED}")
        if pairs.setdefault((b, i), TableCell(value, b + 1, i + 1)).content != value:
            raise ExplorerError(f"{edge} is given twice, with different values")
    names = _names(graph, bidders)
    reserve = [_reservation_price(_attributes(graph, item)) for item in items]
    if any(reserve):
        names.append("reserve")
        b = len(bidders)
        for i, price in enumerate(reserve):
            pairs[b, i] = (
                TableCell(python_values.content(price), b + 1, i + 1) if price else NO_PAIR
            )
    _note_other_numbers(graph, bidders, items, context)
    return from_pairs(names, _names(graph, items), pairs)._replace(options_applied=True)


def _spelt_alike(graph: Any) -> Any:
    """The graph, with one node for each name. Its parallel edges are compared later."""
    import networkx

    spelling = first_spellings(node for node in graph if isinstance(node, str))
    if all(name == first for name, first in spelling.items()):
        return graph
    kind = networkx.MultiDiGraph if graph.is_directed() else networkx.MultiGraph
    return networkx.relabel_nodes(kind(graph), spelling)


def _defaults(graph: Any, kind: str) -> Mapping[Hashable, Any]:
    """Those that networkx has read from GraphML, for each "node" or for each "edge"."""
    found = graph.graph.get(f"{kind}_default")
    return found if isinstance(found, Mapping) else {}


def _attributes(graph: Any, node: Hashable) -> dict[Hashable, Any]:
    return {**_defaults(graph, "node"), **graph.nodes[node]}


def _note_other_numbers(
    graph: Any, bidders: list[Hashable], items: list[Hashable], context: ReadContext
) -> None:
    """A number on a node or on the graph may be a capacity, a price or a scale."""
    marks_sides = {
        key
        for key in _SIDE_ATTRIBUTES
        if len({str(_attributes(graph, node).get(key)) for node in graph}) <= 2
    }
    used = {"id", "label", "name", "directed", "multigraph", *marks_sides}
    used |= {"node_default", "edge_default"}
    owners = {
        "bidders'": [_attributes(graph, node) for node in bidders],
        "items'": [_without_reserve(_attributes(graph, node)) for node in items],
        "graph's": [graph.graph],
    }
    for owner, members in owners.items():
        pairs = (pair for attributes in members for pair in attributes.items())
        numeric = {
            str(key): x for key, x in pairs if key not in used and python_values.has_number(x)
        }
        if drawing := [key for key in numeric if _DRAWING.fullmatch(key)]:
            context.remarks.append(f"left out the {owner} {listing(drawing)}")
        if others := [key for key in numeric if key not in drawing]:
            context.warnings.append(f"left out the {owner} {listing(others)}{flags_for(others)}")


def _without_reserve(attributes: dict[Hashable, Any]) -> dict[Hashable, Any]:
    first = next((name for name in attributes if RESERVE.fullmatch(str(name))), None)
    return {name: x for name, x in attributes.items() if name != first}


def _reservation_price(attributes: Mapping[Hashable, Any]) -> Any:
    return next((x for name, x in attributes.items() if RESERVE.fullmatch(str(name))), None)


def _names(graph: Any, nodes: list[Hashable]) -> list[object]:
    for key in ("label", "name"):
        names = [graph.nodes[node].get(key) for node in nodes]
        if None not in names and len(set(map(str, names))) == len(names):
            return names
    return [*nodes]


def _bidders(graph: Any, context: ReadContext) -> set[Hashable]:
    """A graph seldom says which side bids, so unless words do, a warning names the choice."""
    first, second, why = _two_sides(graph)

    def all_called(side: set[Hashable], word: re.Pattern[str]) -> bool:
        """Whether each node is called so, as in `buyer 3`, or has it for its kind."""
        kinds = (
            [node, *map(graph.nodes[node].get, ("label", "name", *_SIDE_ATTRIBUTES))]
            for node in side
        )
        stems = ([re.sub(r"[\W_]*\d*$", "", str(x)[:50]) for x in kind] for kind in kinds)
        return bool(side) and all(any(map(word.fullmatch, stem)) for stem in stems)

    for bidders, items in ((first, second), (second, first)):
        if all_called(bidders, BIDDER) or (
            all_called(items, ITEM) and not all_called(bidders, ITEM)
        ):
            return bidders
    priced = [
        any(x == "price" or RESERVE.fullmatch(str(x)) for node in side for x in graph.nodes[node])
        for side in (first, second)
    ]
    if priced[0] != priced[1]:
        first = second if priced[0] else first
        why = "the nodes without a price"
    if not context.transpose:
        shown = listing([*map(str, _names(graph, [node for node in graph if node in first]))], 3)
        context.warnings.append(
            f"{why} ({shown}) are read as the bidders: --transpose swaps the sides"
        )
    return first


def _two_sides(graph: Any) -> tuple[set[Hashable], set[Hashable], str]:
    """The likelier bidders, the other nodes, and how a warning calls the former."""
    import networkx

    default = _defaults(graph, "node")
    for key in _SIDE_ATTRIBUTES:
        marks = {node: str(x.get(key, default.get(key))) for node, x in graph.nodes(data=True)}
        if len(set(marks.values())) == 2 and all(marks[u] != marks[v] for u, v in graph.edges()):
            low = min(marks.values())
            side = {node for node in graph if marks[node] == low}
            return side, set(graph) - side, f"the nodes whose {key} is {brief(low)[1:-1]}"
    if not networkx.is_bipartite(graph):
        raise ExplorerError("the graph is not bipartite, so it has no bidders and items")
    sources = {source for source, _ in graph.edges()}
    if graph.is_directed() and not sources & {target for _, target in graph.edges()}:
        side = sources
        why = "the nodes that arcs leave"
        sure = not networkx.number_of_isolates(graph)
    else:
        colours = networkx.bipartite.color(graph)
        start = next(iter(graph))
        side = {x for x in graph if colours[x] == colours[start]}
        why = "the first node's side"
        sure = networkx.is_connected(graph.to_undirected(as_view=True))
    if not sure:
        raise ExplorerError(
            "the graph is not connected, so its sides are unknown: give each node the attribute "
            "bipartite, 0 for a bidder and 1 for an item"
        )
    return side, set(graph) - side, why


def _weight(graph: Any, context: ReadContext) -> Hashable:
    """The edge attribute that holds the values."""
    members = [*(attributes for *_, attributes in graph.edges(data=True)), _defaults(graph, "edge")]
    pairs = [(key, x) for attributes in members for key, x in attributes.items() if key != "id"]
    found: dict[str, Hashable] = {
        str(key): key for key, x in pairs if is_number(str(python_values.content(x)))
    }
    others = {str(key): x for key, x in pairs if str(key) not in found}
    for name, x in others.items():
        if not found and (VALUE.fullmatch(name) or name == "weight"):
            raise ExplorerError(f"the edges' {brief(name)} holds {brief(x)}, and not a number")
        if python_values.has_number(x):
            notes = context.remarks if _DRAWING.fullmatch(name) else context.warnings
            notes.append(f"left out the edges' {brief(name)}")
    if context.columns is not None:
        names = requested_columns(context)
        if len(names) > 1 or names[0] not in found:
            raise ExplorerError(f"--columns names one attribute of the edges: {listing(found)}")
    elif not found:
        context.warnings.append("the edges carry no numbers: each is worth 1")
        return None
    else:
        names = [*filter(VALUE.fullmatch, found)] or [x for x in found if x == "weight"] or [*found]
        if len(names) > 1:
            raise ExplorerError(
                f"the edges carry {listing(found)}: choose, as with --columns {quoted(names[0])}"
            )
        if rest := [name for name in found if name != names[0]]:
            context.warnings.append(
                f"the edges' {brief(names[0])} is read, and not {listing(rest)}: see --columns"
            )
    context.captions.append(names[0])
    return found[names[0]]
