"""The price graph in the conventions of the paper's Figure 1."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from explorer.auction import amounts
from explorer.auction.auction import Auction
from explorer.auction.notation import show_prices
from explorer.auction.rules import LARGEST, MOD, BuiltInRule, Rule
from explorer.auction.steps import Directions
from explorer.figures.graphs.captions import (
    DIRECTION_MEANINGS,
    arc_label,
    describe_auction,
    rule_name,
)
from explorer.figures.graphs.diagram import Arc, Diagram, Node
from explorer.figures.render import styles
from explorer.reports.labels import Labels, priced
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
    auction, (dgs, sankaran, chosen, _) = graph.auction, overlays
    place = np.full(len(graph), -1)
    place[part] = np.arange(len(part))

    sinks = np.zeros(len(graph), bool)
    sinks[: graph.expanded] = np.diff(graph.first) == 0
    right = (graph.prices == integers(auction.economy.net(auction.target))).all(axis=1)
    of_states = {styles.P_MIN: sinks & right, styles.WRONG: sinks & ~right}
    of_states[styles.OPEN] = np.arange(len(graph)) >= graph.expanded
    pairs = [(column[graph.sources], column[graph.targets]) for column in graph.prices.T]
    of_arcs = {styles.FALL: np.any([after < before for before, after in pairs], axis=0)}
    if len(auction.legs) > 1:
        of_arcs[styles.RISE] = ~of_arcs[styles.FALL]
    if dgs:
        of_states[styles.SHADED] = ~dgs.states
        of_arcs |= {styles.DASHED: dgs.arcs, styles.SOLID: ~dgs.arcs}
    if sankaran:
        of_arcs[styles.BOLD] = sankaran.arcs
    if chosen:
        of_states |= {styles.CHOSEN: chosen.states, styles.FADED: ~chosen.states}
        of_arcs |= {styles.CHOSEN: chosen.arcs, styles.FADED: ~chosen.arcs}

    nodes = [*map(Node, zip(_prices(graph, part)), _marks(of_states, part))]
    kept = np.flatnonzero((place[graph.sources] >= 0) & (place[graph.targets] >= 0))
    sources, targets, falls = graph.sources[kept], graph.targets[kept], of_arcs[styles.FALL][kept]
    moved = [(before != after)[kept] for before, after in pairs]
    kinds, kind = _kinds([*moved, falls])
    labels = [
        arc_label(auction, names.market, np.flatnonzero(S).tolist(), falling=falling)
        for *S, falling in kinds
    ]
    ends = place[sources].tolist(), place[targets].tolist()
    with _uncollected():
        words, marks = map(labels.__getitem__, kind), _marks(of_arcs, kept)
        arcs = [*map(Arc._make, zip(*ends, words, marks, strict=True))]

    caption = [priced(names.market), *describe_auction(auction)]
    if len(part) < len(graph):
        caption[-1] += "; part of the graph"
    if auction.wrong_side:
        caption.append(
            f"The minimum prices {show_prices(auction.amounts(auction.target))} are out of reach"
        )
    main_path = np.flatnonzero(sankaran.states[part]).tolist() if sankaran else []
    return Diagram(nodes, arcs, caption, _meanings(auction, overlays), names.item_key, main_path)


def _meanings(auction: Auction, overlays: Overlays) -> dict[str, str]:
    def who(rule: BuiltInRule, author: str) -> str:
        """The authors' auctions only rise. Elsewhere, or if the user said so, it is the rule."""
        given = (
            x for x in (auction.rule, overlays.choice) if isinstance(x, BuiltInRule) and x == rule
        )
        name = next(map(rule_name, given), None)
        if auction.directions is Directions.ASCENDING and name != rule.name:
            return author
        return f"rule {name or rule.name}"

    minimal, largest, choice = who(MOD, "DGS"), who(LARGEST, "Sankaran"), overlays.choice
    chosen = choice if isinstance(choice, str) else f"any path of rule {rule_name(choice)}"
    return DIRECTION_MEANINGS | {
        styles.DASHED: f"an arc that {minimal} can take",
        styles.SOLID: f"an arc that {minimal} cannot take",
        styles.BOLD: f"the path of {largest}" if " " in largest else f"{largest}'s path",
        styles.SHADED: f"a state that {minimal} cannot reach",
        styles.P_MIN: "the minimum Walrasian prices",
        styles.WRONG: "a sink that is not the minimum",
        styles.OPEN: "a state that was not expanded",
        styles.FADED: f"not on {chosen}",
    }


def _prices(graph: Graph, part: list[int]) -> Iterable[str]:
    """`show_prices` of each state. Few prices occur in a column, so each is put in words once."""
    auction, columns = graph.auction, []
    for r, column in zip(auction.economy.reserve, graph.prices[part].T.tolist(), strict=True):
        texts = {x: amounts.text(*auction.amounts([r + x])) for x in set(column)}
        columns.append(map(texts.__getitem__, column))
    return (f"({', '.join(row)})" for row in zip(*columns, strict=True))


def _marks(conditions: dict[str, Ints], which: Any) -> Iterable[frozenset[str]]:
    kinds, kind = _kinds([condition[which] for condition in conditions.values()])
    marks = [frozenset(mark for mark, x in zip(conditions, row, strict=True) if x) for row in kinds]
    return map(marks.__getitem__, kind)


def _kinds(columns: list[Ints]) -> tuple[list[list[bool]], list[int]]:
    """The distinct rows of some columns of truths, and which of them each row is."""
    codes = np.zeros(len(columns[0]), np.int64 if len(columns) < 63 else object)
    for column in columns:
        codes = 2 * codes + column
    _, first, kind = np.unique(codes, return_index=True, return_inverse=True)
    return np.stack([column[first] for column in columns], axis=1).tolist(), kind.tolist()


@contextmanager
def _uncollected() -> Iterator[None]:
    """Python would search a million new arcs for cycles again and again, and they have none."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
