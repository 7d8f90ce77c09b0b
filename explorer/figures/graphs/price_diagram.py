"""The price graph in the conventions of the paper's Figure 1."""

from collections.abc import Iterable
from itertools import compress
from typing import NamedTuple

import numpy as np

from explorer.auction import amounts
from explorer.auction.auction import Auction
from explorer.auction.market import Market
from explorer.auction.memories import show_memory
from explorer.auction.rules import LARGEST, MOD, BuiltInRule, Rule, rule_name
from explorer.auction.steps import Direction
from explorer.figures.graphs.captions import (
    DIRECTION_MEANINGS,
    STAY,
    arc_label,
    describe_auction,
    end_meanings,
    goal,
    goal_prices,
)
from explorer.figures.graphs.diagram import Arc, Diagram, Node
from explorer.figures.render import styles
from explorer.reports.labels import Labels, priced
from explorer.runtime.memory import without_cycle_collection
from explorer.search.arrays import Ints
from explorer.search.graphs import cycles
from explorer.search.graphs.graph import Graph
from explorer.search.reach import Reach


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
    if graph.memories:
        caption[0] += f", over {auction.remembers}"
    if not auction.target.is_a_point and any(styles.WRONG in node.marks for node in nodes):
        caption.append(f"The target is {goal(auction)}")
    if not auction.target.is_a_point or not auction.rule_name:
        caption.append(goal_prices(auction))
    if auction.wrong_side:
        caption.append(
            f"{auction.extreme.prices.capitalize()} {auction.shown_goal} are out of reach"
        )
    main_path = np.flatnonzero(overlays.sankaran.states[part]).tolist() if overlays.sankaran else []
    meanings = _meanings(auction, overlays)
    less = f"{'--rule, ' if auction.rule_name else ''}--around, --between or --rounds"
    return Diagram(
        nodes, arcs, caption, meanings, names.item_key, main_path, ways_to_draw_less=less
    )


def _nodes(graph: Graph, part: list[int], overlays: Overlays) -> list[Node]:
    right, wrong = np.zeros((2, len(graph)), bool)
    for k in graph.sinks:
        (right if graph.is_right_end(k) else wrong)[k] = True
    has_mark = {
        styles.P_MIN: right,
        styles.WRONG: wrong,
        styles.OPEN: np.arange(len(graph)) >= graph.expanded,
    }
    if overlays.dgs:
        has_mark[styles.SHADED] = ~overlays.dgs.states
    if overlays.chosen:
        has_mark[styles.CHOSEN] = overlays.chosen.states
        has_mark[styles.FADED] = ~overlays.chosen.states
    lines: list[tuple[str, ...]] = [(prices,) for prices in _price_labels(graph, part)]
    for n, k in enumerate(part if graph.memories else ()):
        if graph.memories[k] is not None:
            lines[n] += (show_memory(graph.memories[k]),)
    return [*map(Node, lines, _marks(has_mark, part))]


def _arcs(graph: Graph, part: list[int], overlays: Overlays, market: Market) -> list[Arc]:
    """A DOT file may have millions, so they are worked out an array at a time."""
    auction = graph.auction
    item_prices = [(column[graph.sources], column[graph.targets]) for column in graph.prices.T]
    rises = [after > before for before, after in item_prices]
    falls = [after < before for before, after in item_prices]
    some_rise, some_fall = np.any(rises, axis=0), np.any(falls, axis=0)
    has_mark = {styles.FALL: some_fall & ~some_rise}
    if len(auction.legs) > 1 and (auction.rule_name or has_mark[styles.FALL].any()):
        has_mark[styles.RISE] = some_rise & ~some_fall
    if not graph.is_ordered:
        has_mark[styles.BOLD] = cycles.arcs_on_cycles(graph)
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
    moves, move_of_arc = _distinct_rows([column[kept] for column in rises + falls])
    of_moves = [arc_label(auction, market, _sets_of(move)) for move in moves]
    labels = [of_moves[move] for move in move_of_arc]
    for loop in np.flatnonzero(sources[kept] == targets[kept]):
        labels[loop] = STAY
    if graph.labels:
        labels = [graph.labels[arc] or x for arc, x in zip(kept.tolist(), labels, strict=True)]
    with without_cycle_collection():
        fields = zip(
            sources[kept].tolist(),
            targets[kept].tolist(),
            labels,
            _marks(has_mark, kept),
            strict=True,
        )
        return list(map(Arc._make, fields))


def _sets_of(move: list[bool]) -> dict[Direction, list[int]]:
    """From whether each item rises, and then whether each falls."""
    items = range(len(move) // 2)
    sets = [*compress(items, move)], [*compress(items, move[len(items) :])]
    return {way: S for way, S in zip(Direction, sets, strict=True) if S}


def _meanings(auction: Auction, overlays: Overlays) -> dict[str, str]:
    def name_of(rule: BuiltInRule, author: str) -> str:
        """In another auction than the authors', or if the user said so, it is the rule."""
        given = (
            x
            for x in (auction.chooser, overlays.choice)
            if isinstance(x, BuiltInRule) and x == rule
        )
        name = next(map(rule_name, given), None)
        if auction.has_authors and name != rule.name:
            return author
        return f"rule {name or rule.name}"

    minimal = name_of(MOD, "DGS")
    largest = name_of(LARGEST, "Sankaran")
    choice = overlays.choice
    chosen = choice if isinstance(choice, str) else f"any path of rule {rule_name(choice)}"
    bold = f"the path of {largest}" if " " in largest else f"{largest}'s path"
    return DIRECTION_MEANINGS | {
        styles.DASHED: f"an arc that {minimal} can take",
        styles.SOLID: f"an arc that {minimal} cannot take",
        styles.BOLD: bold if overlays.sankaran else "an arc of a cycle",
        styles.SHADED: f"a state that {minimal} cannot reach",
        **end_meanings(auction),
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
