"""A path as slides: for each round, the graph so far beside that round's demand."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from explorer.auction.auction import Auction
from explorer.auction.equilibrium import solve
from explorer.auction.market import Market, has_quantities
from explorer.auction.memories import show_memory
from explorer.auction.notation import show_bundle, show_prices
from explorer.auction.path import moved_sets
from explorer.auction.quantities import Bundle
from explorer.auction.state import State, ticks_of
from explorer.auction.steps import Direction
from explorer.figures.graphs.captions import (
    DIRECTION_MEANINGS,
    STAY,
    arc_label,
    describe_auction,
    goal,
    goal_prices,
    node_lines,
    where,
)
from explorer.figures.graphs.diagram import Arc, Diagram, Node
from explorer.figures.graphs.dot import LayoutHints
from explorer.figures.graphs.laid_out import Layout
from explorer.figures.graphs.layout_choice import with_clear_labels
from explorer.figures.render import legend, styles
from explorer.figures.render.legend import PAD
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.painter import Page
from explorer.figures.render.scene import (
    LINE_HEIGHT,
    Box,
    Item,
    Line,
    Point,
    Scene,
    Text,
    mark_set,
    shifted,
    text_width,
)
from explorer.figures.render.styles import FONT_SIZE
from explorer.reports import market_tables, set_lists
from explorer.reports.labels import labels, priced, show_move
from explorer.reports.tabular import Table
from explorer.runtime.errors import log
from explorer.runtime.wording import at_most

# A page has its title at the top, the graph at the left and a panel at the right. In points:
_PAGE_SIZE = 960 + 540j
_GRAPH_SIZE = 480 + 440j
_PANEL_SIZE = 400 + 440j
_MARGIN = 32
_TITLE_HEIGHT = 74
_PANEL_LEFT = _PAGE_SIZE.real - _MARGIN - _PANEL_SIZE.real

_SMALL_SCALE = 0.85
_LARGEST_SCALE = 1.4
_ROW_HEIGHT = 21
_MOST_BIDDERS = 12
_MOST_ITEMS = 8
_MOST_SETS = 8
_STRAIGHT_PATH = LayoutHints(weight=200, effort={}, main_path_last=True)


def slides(
    auction: Auction,
    route: list[State],
    offers: list[list[State]],
    name: str,
    options: FigureOptions,
    seconds: int,
) -> list[Page]:
    """A page for each state of the route. `offers` has the states that each could lead to.

    The legend calls the route by that `name`.
    """
    layout = _layout(auction, route, offers, name, seconds)
    graphs = list(_graph_by_round(layout))
    panels = [_panel(auction, route[k : k + 2], bool(offers[k])) for k in range(len(route))]
    footer = _footer(auction, layout.diagram) if options.legend else Scene(0, [])
    room = _PANEL_SIZE - 1j * footer.size.imag * footer.scale
    panel_scale = min(_LARGEST_SCALE, *(_scale_to_fit(panel.size, room) for panel in panels))

    sides = (options.width, _PAGE_SIZE.real), (options.height, _PAGE_SIZE.imag)
    zoom = min((given / usual for given, usual in sides if given), default=1.0)
    smallest_type = FONT_SIZE * min(panel_scale, graphs[0].scale, footer.scale)
    if smallest_type * zoom < options.min_font:
        if options.width or options.height:
            needed = _PAGE_SIZE * options.min_font / smallest_type
            raise options.refusal("a slide", needed)
        log.warning("The slides are crowded: some of their type is of %.0f pt.", smallest_type)
    pages = []
    for k, (state, graph, panel) in enumerate(zip(route, graphs, panels, strict=True)):
        title = _title(f"Round {k}, at prices {show_prices(state.prices)}")
        indent = (_GRAPH_SIZE.real - graph.size.real * graph.scale) / 2
        placed = [
            (title, complex(_MARGIN, _TITLE_HEIGHT / 2)),
            (graph, complex(_MARGIN + indent, _TITLE_HEIGHT)),
            (replace(panel, scale=panel_scale), complex(_PANEL_LEFT, _TITLE_HEIGHT)),
            (footer, complex(_PANEL_LEFT, _TITLE_HEIGHT + room.imag)),
        ]
        scenes = [(replace(scene, scale=scene.scale * zoom), at * zoom) for scene, at in placed]
        pages.append(Page(_PAGE_SIZE * zoom, scenes))
    return pages


def _title(words: str) -> Scene:
    scale = min(2, (_PAGE_SIZE.real - 2 * _MARGIN) / text_width(words))
    return Scene(0, [Text(0, words, "left")], scale)


def _scale_to_fit(size: Point, room: Point) -> float:
    return min(room.real / size.real, room.imag / size.imag)


def _layout(
    auction: Auction, route: list[State], offers: list[list[State]], name: str, seconds: int
) -> Layout:
    """The route with all of the other choices, or with fewer where that leaves larger type."""
    for most in (max(map(len, offers)), 3, 0):
        shown = [list(dict.fromkeys(x[:most] + route[k + 1 : k + 2])) for k, x in enumerate(offers)]
        diagram = _diagram(auction, route, shown, name, ended=not offers[-1])
        layout = Layout(diagram, _STRAIGHT_PATH, seconds)
        if _SMALL_SCALE * layout.size.real <= _GRAPH_SIZE.real:
            break
    return with_clear_labels(layout)


def _diagram(
    auction: Auction, route: list[State], offers: list[list[State]], name: str, *, ended: bool
) -> Diagram:
    market = labels(auction.market).market
    states = dict.fromkeys([route[0], *(q for after in offers for q in after)])
    number = {p: k for k, p in enumerate(sorted(states, key=lambda x: auction.rank(ticks_of(x))))}
    taken = set(pairwise(route))
    arcs = {}
    for p, after in zip(route, offers, strict=True):
        for q in after:
            sets = moved_sets(p, q)
            marks = mark_set(styles.FALL) if [*sets] == [Direction.DOWN] else mark_set()
            if (p, q) in taken:
                marks |= {styles.BOLD}
            label = q.label or (STAY if p == q else arc_label(auction, market, sets))
            arcs[p, q] = Arc(number[p], number[q], label, marks)
    nodes = []
    for p in number:
        marks = mark_set()
        if ended and p == route[-1]:
            marks = mark_set(styles.P_MIN if auction.meets_target(p) else styles.WRONG)
        nodes.append(Node(node_lines(p), marks))
    meanings = {styles.BOLD: name, styles.FALL: DIRECTION_MEANINGS[styles.FALL]}
    main_path = [number[p] for p in route]
    return Diagram(nodes, [*arcs.values()], [], meanings, main_path=main_path, wrap_at=28)


def _graph_by_round(layout: Layout) -> Iterator[Scene]:
    """One layout, uncovered round by round. If it is tall, early rounds scroll off the top."""
    arcs = layout.diagram.arcs
    route = layout.diagram.main_path
    by_name: dict[str, list[Item]] = defaultdict(list)
    for item in layout.items():
        by_name[item.name].append(item)
    boxes = [item for item in layout.items() if isinstance(item, Box)]
    tops = [(box.at - box.size / 2).imag - PAD for box in boxes]
    bottoms = [(box.at + box.size / 2).imag + PAD for box in boxes]
    leaving = {n: [k for k, arc in enumerate(arcs) if arc.source == n] for n in route}
    choices = {n: [arcs[k].target for k in leaving[n]] for n in route}
    round_bottoms = {n: max(bottoms[m] for m in (n, *choices[n])) for n in route}

    # The type shrinks a little to show the whole graph, and more to show a round's choices.
    for_whole = _GRAPH_SIZE.imag / layout.size.imag
    for_a_round = _GRAPH_SIZE.imag / max(round_bottoms[n] - tops[n] for n in route)
    by_height = max(0.8, min(for_a_round, max(1.15, for_whole)))
    scale = min(_LARGEST_SCALE, _GRAPH_SIZE.real / layout.size.real, by_height)
    window = _GRAPH_SIZE.imag / scale

    for now, here in enumerate(route):
        top = min(tops[here], max(0, round_bottoms[here] - window))
        in_view = {
            n
            for n in range(len(boxes))
            if top - 0.1 <= tops[n] and bottoms[n] <= top + window + 0.1
        }
        past = [n for n in route[: now + 1] if n in in_view]
        shown_arcs = [k for n in past for k in leaving[n] if arcs[k].target in in_view]
        items: list[Item] = []
        for k in shown_arcs:
            if arcs[k].source == here or styles.BOLD in arcs[k].marks:
                items += by_name[f"a{k}"]
            else:
                items += [_with_marks(item, styles.FADED) for item in by_name[f"a{k}"]]
        for n in sorted({*past, *(arcs[k].target for k in shown_arcs)}):
            if n == here:
                items.append(_with_marks(boxes[n], styles.SHADED, styles.CHOSEN))
            elif n in past or n in choices[here]:
                items.append(boxes[n])
            else:
                items.append(_with_marks(boxes[n], styles.FADED))
        yield Scene(layout.size, shifted(items, -1j * top), scale)


def _with_marks(item: Item, *marks: str) -> Item:
    return item._replace(marks=item.marks.union(marks))


def _panel(auction: Auction, step: list[State], goes_on: bool) -> Scene:
    """The demand at the first of these states, and what takes it to the second."""
    state = step[0]
    wanted = state.demand if market_tables.shows_each_item(state.market, _MOST_ITEMS) else ()
    shaded = [{i + 1 for i in D if i >= 0} for D in wanted]
    table = _table(market_tables.of_demand(state, _MOST_ITEMS, room=34), shaded)
    width = max(table.size.real, _PANEL_SIZE.real / _LARGEST_SCALE)
    text = legend.legend_block(_describe_round(auction, step, goes_on), [], width)
    items: list[Item] = []
    height = 0.0
    for part in (table, text):
        items += shifted(part.items, 1j * height)
        height += part.size.imag + 0.8 * LINE_HEIGHT
    return Scene(complex(width, height), items)


def _describe_round(auction: Auction, step: list[State], goes_on: bool) -> Iterator[str]:
    state, *later = step
    market = labels(auction.market).market
    shown, direction = auction.sets_to_show(state)
    sets = set_lists.movable(shown, direction, _MOST_SETS + 1)
    family = " ".join(set_lists.show_family(market, sets, _MOST_SETS))
    yield f"{set_lists.title(shown, direction)}: {family}"
    if state.memory is not None:
        yield f"{auction.remembers.capitalize()}: {show_memory(state.memory)}"
    for after in later:
        move = show_move(market, state, after)
        words = f"Next: {move}" if after.label else move[0].upper() + move[1:]
        yield f"{words}, to {show_prices(after.prices)}."
    if goes_on:
        return
    if not auction.target.is_a_point:
        verdict = (
            where(auction) if auction.meets_target(state) else f"but the target is {goal(auction)}"
        )
        yield f"The end, {verdict}. {goal_prices(auction)}."
    elif auction.meets_target(state):
        bundles = zip(market.bidders, solve(auction.market).bundles, strict=True)
        sales = [f"{_sold(market, x)} to bidder {name}" for name, x in bundles if any(x)]
        listed = ", ".join(at_most(_MOST_SETS, sales, "…"))
        yield f"The end, {where(auction)}: {listed or 'no sale'}."
    else:
        yield f"The end, but {auction.extreme.prices} are {auction.shown_goal}."


def _sold(market: Market, bundle: Bundle) -> str:
    if has_quantities(market):
        return show_bundle(market, bundle)
    return f"item {market.items[bundle.index(1)]}"


def _footer(auction: Auction, diagram: Diagram) -> Scene:
    """The caption, the key and the legend, in smaller type."""
    names = labels(auction.market)
    sentences = [priced(names.market), *describe_auction(auction)]
    key = "; ".join(names.item_key[:_MOST_ITEMS] + names.bidder_key[:_MOST_BIDDERS])
    if key:
        sentences.append(f"Key: {key}")
    caption = " ".join(f"{sentence}." for sentence in sentences)
    entries = legend.entries_for(diagram.legend())
    footer = legend.legend_block([caption], entries, _PANEL_SIZE.real / _SMALL_SCALE)
    return replace(footer, scale=min(_SMALL_SCALE, _PANEL_SIZE.imag / 3 / footer.size.imag))


def _table(table: Table, shaded: Sequence[set[int]]) -> Scene:
    """A table of surpluses, with some columns of each row shaded."""
    ellipsis = ["…"] + [""] * (len(table.head) - 1)
    rows = [table.head, *at_most(_MOST_BIDDERS, table.body(), ellipsis)]
    column_widths = [max(map(text_width, column)) + 14 for column in zip(*rows, strict=True)]
    lefts = [0.0, *accumulate(column_widths)]
    items: list[Item] = [Text(0.5j * _ROW_HEIGHT, "Surplus of each bidder, and demand", "left")]
    for r, row in enumerate(rows):
        for c, words in enumerate(row):
            at = complex(lefts[c], _ROW_HEIGHT * (r + 1.6))
            width = lefts[c + 1] - lefts[c]
            if 0 < r <= min(len(shaded), _MOST_BIDDERS) and c in shaded[r - 1]:
                size = complex(width - 4, _ROW_HEIGHT - 3)
                items.append(Box(at + width / 2, size, (), mark_set(styles.STATE, styles.SHADED)))
            if c == 0:
                items.append(Text(at, words, "left"))
            elif c == len(row) - 1:
                items.append(Text(at + 7, words, "left"))
            else:
                shown = words if r == 0 else words.replace("-", "−")
                items.append(Text(at + width - 7, shown, "right"))
    for y in (1.1, 2.1, len(rows) + 1.15):
        left_end = 1j * _ROW_HEIGHT * y
        items.append(Line([left_end, lefts[-1] + left_end], mark_set(styles.AXIS)))
    return Scene(complex(lefts[-1], _ROW_HEIGHT * (len(rows) + 1.15)), items)
