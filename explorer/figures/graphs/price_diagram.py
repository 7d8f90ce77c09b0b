"""The price graph in the conventions of the paper's Figure 1."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from explorer.auction import amounts
from explorer.auction.auction import Auction
from explorer.auction.market import Market
from explorer.auction.notation import show_prices, show_set
from explorer.auction.rules import LARGEST, MOD, BuiltInRule, Rule
from explorer.auction.steps import Direction, Directions
from explorer.figures.graphs.diagram import Arc, Diagram, Node
from explorer.figures.render import inks
from explorer.reports.labels import Labels, priced
from explorer.search.reach import Reach
from explorer.search.sweep.arrays import Ints, integers
from explorer.search.sweep.graph import Graph

WAYS = {inks.RISE: "a set that rises", inks.FALL: "a set that falls"}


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
    of_states = {inks.P_MIN: sinks & right, inks.WRONG: sinks & ~right}
    of_states[inks.OPEN] = np.arange(len(graph)) >= graph.expanded
    pairs = [(column[graph.sources], column[graph.targets]) for column in graph.prices.T]
    of_arcs = {inks.FALL: np.any([after < before for before, after in pairs], axis=0)}
    if len(auction.legs) > 1:
        of_arcs[inks.RISE] = ~of_arcs[inks.FALL]
    if dgs:
        of_states[inks.SHADED] = ~dgs.states
        of_arcs |= {inks.DASHED: dgs.arcs, inks.SOLID: ~dgs.arcs}
    if sankaran:
        of_arcs[inks.BOLD] = sankaran.arcs
    if chosen:
        of_states |= {inks.CHOSEN: chosen.states, inks.FADED: ~chosen.states}
        of_arcs |= {inks.CHOSEN: chosen.arcs, inks.FADED: ~chosen.arcs}

    nodes = [*map(Node, zip(_prices(graph, part)), _marks(of_states, part))]
    kept = np.flatnonzero((place[graph.sources] >= 0) & (place[graph.targets] >= 0))
    sources, targets, falls = graph.sources[kept], graph.targets[kept], of_arcs[inks.FALL][kept]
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

    caption = [priced(names.market), *setting(auction)]
    if len(part) < len(graph):
        caption[-1] += "; part of the graph"
    if auction.wrong_side:
        caption.append(
            f"The minimum prices {show_prices(auction.amounts(auction.target))} are out of reach"
        )
    spine = np.flatnonzero(sankaran.states[part]).tolist() if sankaran else []
    return Diagram(nodes, arcs, caption, _meanings(auction, overlays), names.item_key, spine)


def arc_label(auction: Auction, market: Market, S: Iterable[int], *, falling: bool) -> str:
    """A set, with its sign unless prices only rise."""
    sign = "−" if falling else "+" * (Direction.DOWN in auction.legs)
    return sign + show_set(market, S, "," if max(map(len, market.items)) < 3 else ", ")


def setting(auction: Auction) -> list[str]:
    """Sentences that name the auction, unless it is the paper's, and its rule and step."""
    start = show_prices(auction.amounts(auction.start))
    directions = [f"{str(auction.directions).capitalize()} auction from {start}"]
    return directions * (not auction.is_the_papers) + [
        f"Rule {called(auction.rule)}, {auction.step} steps"
    ]


def called(rule: Rule) -> str:
    """The name that the user gave."""
    return (isinstance(rule, BuiltInRule) and rule.alias) or rule.name


def _meanings(auction: Auction, overlays: Overlays) -> dict[str, str]:
    def who(rule: BuiltInRule, author: str) -> str:
        """The authors' auctions only rise. Elsewhere, or if the user said so, it is the rule."""
        given = (
            x for x in (auction.rule, overlays.choice) if isinstance(x, BuiltInRule) and x == rule
        )
        name = next(map(called, given), None)
        if auction.directions is Directions.ASCENDING and name != rule.name:
            return author
        return f"rule {name or rule.name}"

    minimal, largest, choice = who(MOD, "DGS"), who(LARGEST, "Sankaran"), overlays.choice
    chosen = choice if isinstance(choice, str) else f"any path of rule {called(choice)}"
    return WAYS | {
        inks.DASHED: f"an arc that {minimal} can take",
        inks.SOLID: f"an arc that {minimal} cannot take",
        inks.BOLD: f"the path of {largest}" if " " in largest else f"{largest}'s path",
        inks.SHADED: f"a state that {minimal} cannot reach",
        inks.P_MIN: "the minimum Walrasian prices",
        inks.WRONG: "a sink that is not the minimum",
        inks.OPEN: "a state that was not expanded",
        inks.FADED: f"not on {chosen}",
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
