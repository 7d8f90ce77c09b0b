"""Bipartite graphs: networkx's own, GML, GraphML, edge lists and node-link JSON."""

import re
import warnings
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
    quoted,
    require_cells,
)
from explorer.reading.tables.headings import BIDDER, ITEM, RESERVE, VALUE
from explorer.reading.tables.numerals import is_number
from explorer.reading.tables.selection import requested_columns
from explorer.runtime.errors import ExplorerError, brief

_GML = re.compile(r"\s*+(?:(?:#.*|(?:Creator|Version)\s.*)\n\s*+)*+graph\s*+\[")
_EDGE_LIST = re.compile(
    r"\s*+(?:#.*\n\s*+)*+\S++ (?!:?= |<- )\S++ \{'\w++': [^{}\n]*\}$", re.MULTILINE
)
_SIDE_ATTRIBUTES = ("bipartite", "type", "side", "role", "kind", "part", "group")


def is_graph(source: object) -> bool:
    """Whether this is a networkx graph, without importing networkx to ask."""
    return all(hasattr(source, name) for name in ("nodes", "edges", "is_directed"))


def parsed(text: str, suffix: str) -> Any:
    """The graph, if the text is GML, GraphML or networkx's edge list."""
    if suffix == ".graphml" or "<graphml" in text[:2000]:
        kind, parse, in_each_edge = "GraphML", _from_graphml, "source"
    elif _EDGE_LIST.match(text):
        kind, parse, in_each_edge = "an edge list", _from_edge_list, "\n"
    elif suffix == ".gml" or _GML.match(text):
        kind, parse, in_each_edge = "GML", _from_gml, "source"
    else:
        return None
    require_cells(4 * text.count(in_each_edge))
    if parse is _from_graphml and "<!ENTITY" in text:
        raise ExplorerError("the GraphML file declares entities, and those are not read")
    try:
        return parse(text)
    except Exception as error:  # networkx has no one error for damage
        raise ExplorerError(f"not {kind}: {' '.join(str(error)[:200].split())}") from None


def _from_graphml(text: str) -> Any:
    import networkx

    with warnings.catch_warnings(action="ignore"):
        return networkx.parse_graphml(re.sub(r"^\s*<\?xml[^>]*>", "", text))


def _from_gml(text: str) -> Any:
    import networkx

    return networkx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label="id")


def _from_edge_list(text: str) -> Any:
    """networkx would pass over a line that is cut short, and cut a name at a `#`."""
    import networkx

    lines = [x for x in map(str.strip, text.split("\n")) if x and not x.startswith("#")]
    if odd := next((line for line in lines if not _EDGE_LIST.match(line)), None):
        raise ValueError(f"{brief(odd)} is not two names and their attributes")
    return networkx.parse_edgelist(lines, comments="\n", create_using=networkx.MultiGraph)


def from_node_links(document: Mapping[str, Any]) -> Any:
    """The graph that `networkx.node_link_data` describes."""
    import networkx

    try:
        graph: Any = networkx.MultiDiGraph() if document.get("directed") else networkx.MultiGraph()
        graph.add_nodes_from((node["id"], node) for node in document["nodes"])
        for link in document.get("links") or document["edges"]:
            own = {key: x for key, x in link.items() if key not in ("source", "target", "key")}
            graph.add_edges_from([(link["source"], link["target"], own)])
    except (AttributeError, KeyError, TypeError, ValueError):
        raise ExplorerError("each node needs an id, and each edge a source and a target") from None
    return graph


def grid(graph: Any, context: ReadContext) -> Grid:
    """The table of edge weights. Two nodes without an edge are never matched."""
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
    default = graph.graph.get("edge_default", {}).get(key)
    for one, other, attributes in graph.edges(data=True):
        edge = f"the edge between {brief(one)} and {brief(other)}"
        if (one in side) == (other in side):
            raise ExplorerError(f"{edge} stays on one side: the graph is not bipartite")
        bidder, item = (one, other) if one in side else (other, one)
        b, i = position[bidder], position[item]
        value = python_values.content(1 if key is None else attributes.get(key, default))
        if isinstance(value, str) and not (is_number(value) or value.lower().startswith("inf")):
            raise ExplorerError(f"{edge} has no number for {brief(key)}")
        if pairs.setdefault((b, i), TableCell(value, b + 1, i + 1)).content != value:
            raise ExplorerError(f"{edge} is given twice, with different values")
    names = _names(graph, bidders)
    reserve = [_reservation_price(graph.nodes[item]) for item in items]
    if any(reserve):
        names.append("reserve")
        b = len(bidders)
        for i, price in enumerate(reserve):
            pairs[b, i] = (
                TableCell(python_values.content(price), b + 1, i + 1) if price else NO_PAIR
            )
    elif any(graph.nodes[item].get("price") for item in items):
        context.warnings.append("the items' attribute 'price' is left out: see --reserve")
    return from_pairs(names, _names(graph, items), pairs)._replace(options_applied=True)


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

    default = graph.graph.get("node_default", {})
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
    found: dict[str, Hashable] = {
        str(key): key
        for *_, attributes in graph.edges(data=True)
        for key, value in attributes.items()
        if key != "id" and is_number(str(python_values.content(value)))
    }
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
        if others := [name for name in found if name != names[0]]:
            context.warnings.append(
                f"the edges' {brief(names[0])} is read, and not {listing(others)}: see --columns"
            )
    context.captions.append(names[0])
    return found[names[0]]
