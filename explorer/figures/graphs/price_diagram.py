"""The price graph in the conventions of the paper's Figure 1."""

from collections.abc import Iterable
from itertools import compress
from typing import NamedTuple

import numpy as np

from explorer.auction import amounts
from explorer.auction.auction import Auction
from explorer.auction.market import Market
from explorer.auction.notation import show_prices
from explorer.auction.rules import LARGEST, MOD, BuiltInRule, Rule, rule_name
from explorer.auction.steps import Directions
from explorer.figures.graphs.captions import (
    DIRECTION_MEANINGS,
    arc_label,
    describe_auction,
)
from explorer.figures.graphs.diagram import Arc, Diagram, Node
from explorer.figures.render import styles
from explorer.reports.labels import Labels, priced
from explorer.runtime.memory import without_cycle_collection
from explorer.search.reach import Reach
from explorer.search.sweep.arrays import Ints, integers
from explorer.search.sweep.graph import Graph


class Overlays(NamedTuple):
    """What other ways of choosing sets can reach in the graph."""

    dgs: Reach | None
    sankaran: Reach | None
    chosen: Reach | None
    choice: Rule | str
    """What `chosen` is: the paths of a rule, or something in words."""


def price_diagram(graph: Graph, part: list[int], overlays: Overlays, names: Labels) -> Diagram:
    """The states numbered in `part`, and the arcs between them."""
    auction = graph.auction
    nodes = _nodes(graph, part, overlays)
    arcs = _arcs(graph, part, overlays, names.market)
    caption = [priced(names.market), *describe_auction(auction)]
    if len(part) < len(graph):
        caption[-1] += "; part of the graph"
    if auction.wrong_side:
        caption.append(
            f"The minimum prices {show_prices(auction.amounts(auction.target))} are out of reach"
        )
    main_path = np.flatnonzero(overlays.sankaran.states[part]).tolist() if overlays.sankaran else []
    meanings = _meanings(auction, overlays)
    less = "--rule, --around, --between or --rounds"
    return Diagram(
        nodes, arcs, caption, meanings, names.item_key, main_path, ways_to_draw_less=less
    )


def _nodes(graph: Graph, part: list[int], overlays: Overlays) -> list[Node]:
    auction = graph.auction
    sinks = np.zeros(len(graph), bool)
    sinks[: graph.expanded] = np.diff(graph.first) == 0
    at_p_min = (graph.prices == integers(auction.economy.net(auction.target))).all(axis=1)
    has_mark = {
        styles.P_MIN: sinks & at_p_min,
        styles.WRONG: sinks & ~at_p_min,
        styles.OPEN: np.arange(len(graph)) >= graph.expanded,
    }
    if overlays.dgs:
        has_mark[styles.SHADED] = ~overlays.dgs.states
    if overlays.chosen:
        has_mark[styles.CHOSEN] = overlays.chosen.states
        has_mark[styles.FADED] = ~overlays.chosen.states
    labelled = zip(_price_labels(graph, part), _marks(has_mark, part), strict=True)
    return [Node((label,), marks) for label, marks in labelled]


def _arcs(graph: Graph, part: list[int], overlays: Overlays, market: Market) -> list[Arc]:
    """A DOT file may have millions, so they are worked out an array at a time."""
    auction = graph.auction
    item_prices = [(column[graph.sources], column[graph.targets]) for column in graph.prices.T]
    falls = np.any([after < before for before, after in item_prices], axis=0)
    has_mark = {styles.FALL: falls}
    if len(auction.legs) > 1:
        has_mark[styles.RISE] = ~falls
    if overlays.dgs:
        has_mark[styles.DASHED] = overlays.dgs.arcs
        has_mark[styles.SOLID] = ~overlays.dgs.arcs
    if overlays.sankaran:
        has_mark[styles.BOLD] = overlays.sankaran.arcs
    if overlays.chosen:
        has_mark[styles.CHOSEN] = overlays.chosen.arcs
        has_mark[styles.FADED] = ~overlays.chosen.arcs

    node_of_state = np.full(len(graph), -1)
    node_of_state[part] = np.arange(len(part))
    sources, targets = node_of_state[graph.sources], node_of_state[graph.targets]
    kept = np.flatnonzero((sources >= 0) & (targets >= 0))
    moved = [(before != after)[kept] for before, after in item_prices]
    moves, move_of_arc = _distinct_rows([*moved, falls[kept]])
    labels = [
        arc_label(auction, market, np.flatnonzero(in_set).tolist(), falling=falling)
        for *in_set, falling in moves
    ]
    with without_cycle_collection():
        fields = zip(
            sources[kept].tolist(),
            targets[kept].tolist(),
            [labels[move] for move in move_of_arc],
            _marks(has_mark, kept),
            strict=True,
        )
        return list(map(Arc._make, fields))


def _meanings(auction: Auction, overlays: Overlays) -> dict[str, str]:
    def name_of(rule: BuiltInRule, author: str) -> str:
        """The authors' auctions only rise. Elsewhere, or if the user said so, it is the rule."""
        given = (
            x for x in (auction.rule, overlays.choice) if isinstance(x, BuiltInRule) and x == rule
        )
        name = next(map(rule_name, given), None)
        if auction.directions is Directions.ASCENDING and name != rule.name:
            return author
        return f"rule {name or rule.name}"

    minimal = name_of(MOD, "DGS")
    largest = name_of(LARGEST, "Sankaran")
    choice = overlays.choice
    chosen = choice if isinstance(choice, str) else f"any path of rule {rule_name(choice)}"
    return DIRECTION_MEANINGS | {
        styles.DASHED: f"an arc that {minimal} can take",
        styles.SOLID: f"an arc that {minimal} cannot take",
        styles.BOLD: f"the path of {largest}" if " " in largest else f"{largest}'s path",
        styles.SHADED: f"a state that {minimal} cannot reach",
        styles.P_MIN: "the minimum Walrasian prices",
        styles.WRONG: "an end that misses the minimum prices",
        styles.OPEN: "a state that was not expanded",
        styles.FADED: f"not on {chosen}",
    }


def _price_labels(graph: Graph, part: list[int]) -> Iterable[str]:
    """`show_prices` of each state. Few prices occur in a column, so each is put in words once."""
    auction = graph.auction
    columns = []
    for r, column in zip(auction.economy.reserve, graph.prices[part].T.tolist(), strict=True):
        texts = {x: amounts.text(*auction.amounts([r + x])) for x in set(column)}
        columns.append([texts[x] for x in column])
    return (f"({', '.join(row)})" for row in zip(*columns, strict=True))


def _marks(has_mark: dict[str, Ints], chosen: list[int] | Ints) -> list[frozenset[str]]:
    """The marks of each chosen state or arc. Equal sets are one object, to save memory."""
    rows, row_numbers = _distinct_rows([column[chosen] for column in has_mark.values()])
    mark_sets = [frozenset(compress(has_mark, row)) for row in rows]
    return [mark_sets[k] for k in row_numbers]


def _distinct_rows(columns: list[Ints]) -> tuple[list[list[bool]], list[int]]:
    """The distinct rows of some boolean columns, and which of them each row is."""
    codes = np.zeros(len(columns[0]), np.int64 if len(columns) < 63 else object)
    for column in columns:
        codes = 2 * codes + column
    _, first, row_numbers = np.unique(codes, return_index=True, return_inverse=True)
    return np.stack([column[first] for column in columns], axis=1).tolist(), row_numbers.tolist()
