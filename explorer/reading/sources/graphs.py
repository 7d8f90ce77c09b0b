"""A bipartite networkx graph as a table: which side bids, and which attribute is the value."""

from collections.abc import Hashable
from typing import Any

from explorer.reading.cells import Pairs, Rows, cell, from_pairs
from explorer.reading.options import Reading, flag, listing
from explorer.reading.tables.numerals import NOT_ALLOWED, is_number
from explorer.reading.words import Word, are_called, folded, says
from explorer.runtime.errors import ExplorerError, brief

_SIDES = ("bipartite", "type", "side", "role", "kind", "part", "group")
_OF_ITEMS = Word.RESERVE, Word.LIKE_RESERVE, Word.SUPPLY, Word.LIKE_UNITS
_OF_BIDDERS = Word.QUANTITY, Word.LIKE_UNITS
_DRAWING = {"id", "label", "name", "x", "y", "z", "r", "g", "b", "size", *_SIDES}


def rows(graph: Any, reading: Reading) -> Rows:
    """The table of the edges' values. Two nodes without an edge are never matched."""
    if not graph.number_of_edges():
        raise ExplorerError("the graph has no edges")
    side = set(graph) - _bidders(graph) if reading.transpose else _bidders(graph)
    bidders, items = [x for x in graph if x in side], [x for x in graph if x not in side]
    (bidders, down), (items, across) = _merged(bidders), _merged(items)
    key, default = _value_key(graph, reading)
    pairs: Pairs = {}
    for one, other, attributes in graph.edges(data=True):
        edge = f"the edge between {brief(one)} and {brief(other)}"
        if (one in side) == (other in side):
            raise ExplorerError(f"{edge} stays on one side: the graph is not bipartite")
        if not is_number(value := cell(attributes.get(key, default))):
            raise ExplorerError(f"{edge} has no number for {brief(key)}: {NOT_ALLOWED}")
        pair = (down[one], across[other]) if one in side else (down[other], across[one])
        if pairs.setdefault(pair, value) != value:
            raise ExplorerError(f"{edge} is given twice, with different values")
    found = from_pairs(_names(graph, bidders), _names(graph, items), pairs)
    # The nodes' numbers make further rows and columns, whose names tell what they are.
    for name, column in _numbers(graph, bidders, _OF_BIDDERS, reading).items():
        found = [[*row, x] for row, x in zip(found, [name, *column], strict=True)]
    for name, row in _numbers(graph, items, _OF_ITEMS, reading).items():
        found.append([name, *row, *[""] * (len(found[0]) - len(row) - 1)])
    reading.transpose, reading.columns = False, []
    reading.assume(header=True, row_names=True, layout="matrix")
    return found


def _merged(nodes: list[Hashable]) -> tuple[list[Hashable], dict[Hashable, int]]:
    """One side's nodes with one for each name, and the position of every spelling among them."""
    first: dict[str, Hashable] = {}
    same = {node: first.setdefault(folded(str(node)), node) for node in nodes}
    position = {node: k for k, node in enumerate(first.values())}
    return [*position], {node: position[x] for node, x in same.items()}


def _numbers(
    graph: Any, nodes: list[Hashable], words: tuple[Word, ...], reading: Reading
) -> dict[str, list[str]]:
    """The nodes' attributes that may bear on the prices. Other numbers are left out."""
    found = {}
    owns = [(graph.graph.get("node_default") or {}) | graph.nodes[node] for node in nodes]
    for key in dict.fromkeys(key for own in owns for key in own if key not in _DRAWING):
        row = [cell(own.get(key)) for own in owns]
        if any(is_number(x) and x != "0" for x in row):
            if says(str(key), *words):
                found[str(key)] = row
            else:
                reading.note(f"the nodes' {brief(key)}")
    return found


def _names(graph: Any, nodes: list[Hashable]) -> list[Any]:
    for key in ("label", "name"):
        names = [graph.nodes[node].get(key) for node in nodes]
        if None not in names and len(set(map(str, names))) == len(names):
            return names
    return nodes


def _bidders(graph: Any) -> set[Hashable]:
    """The side that is called bidders, or else the one without prices, or else the first."""
    first = _first_side(graph)
    sides = [[x for x in graph if x in first], [x for x in graph if x not in first]]

    def signs(side: list[Hashable]) -> tuple[bool, ...]:
        keys = ("label", "name", *_SIDES)
        lists = [side, *([graph.nodes[x].get(key) for x in side] * 2 for key in keys)]
        return (
            any(are_called(names, Word.BIDDER, Word.PARTY) for names in lists),
            not any(are_called(names, Word.ITEM, Word.SECOND_LABEL) for names in lists),
            not any(says(str(key), *_OF_ITEMS[:2]) for x in side for key in graph.nodes[x]),
        )

    return set(max(sides, key=signs))


def _first_side(graph: Any) -> set[Hashable]:
    """The nodes with the lower mark of a side, or those that arcs leave, or the first node's."""
    import networkx

    for key in _SIDES:
        default = (graph.graph.get("node_default") or {}).get(key)
        marks = {node: str(x) for node, x in graph.nodes(data=key, default=default)}
        if len(set(marks.values())) == 2 and all(marks[u] != marks[v] for u, v in graph.edges()):
            low = min(marks.values())
            return {node for node in graph if marks[node] == low}
    if not networkx.is_bipartite(graph):
        raise ExplorerError("the graph is not bipartite, so it has no bidders and items")
    sources, targets = ({edge[k] for edge in graph.edges()} for k in (0, 1))
    if graph.is_directed() and len(sources) + len(targets) == len(sources | targets) == len(graph):
        return sources
    if not networkx.is_connected(graph.to_undirected(as_view=True)):
        raise ExplorerError(
            "the graph is not connected, so its sides are unknown: give each node the attribute "
            "bipartite, 0 for a bidder and 1 for an item"
        )
    colours = networkx.bipartite.color(graph)
    start = colours[next(iter(graph))]
    return {node for node in graph if colours[node] == start}


def _value_key(graph: Any, reading: Reading) -> tuple[Hashable, Any]:
    """The edges' attribute that holds the values, and its default. Without any, each is worth 1."""
    defaults = dict(graph.graph.get("edge_default") or {})
    own = [pair for *_, attributes in graph.edges(data=True) for pair in attributes.items()]
    found = _numeric(own) or _numeric([*defaults.items()])
    likely = [x for x in found if says(x, Word.VALUE)] or [x for x in found if x == "weight"]
    names = reading.columns or likely or [*found]
    if not names:
        return None, 1
    if len(names) > 1 or names[0] not in found:
        raise ExplorerError(
            f"the edges carry {listing(found) or 'no numbers'}: choose one, as with "
            f"{flag('columns', next(iter(found), 'weight'))}"
        )
    if rest := [name for name in found if name != names[0]]:
        reading.note(f"the edges' {listing(rest)}", is_minor=bool(reading.columns))
    reading.captions.append(names[0])
    return found[names[0]], defaults.get(found[names[0]])


def _numeric(attributes: list[tuple[Hashable, Any]]) -> dict[str, Hashable]:
    """The keys that hold numbers, or are named as if they did."""
    found: dict[str, Hashable] = {}
    for key, x in (pair for pair in attributes if str(pair[0]) not in (*found, "id", "key")):
        if key == "weight" or says(str(key), Word.VALUE) or is_number(cell(x)):
            found[str(key)] = key
    return found
