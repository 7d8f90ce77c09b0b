"""A path as slides: for each round, the graph so far beside that round's demand."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, islice

from explorer.auction.auction import Auction
from explorer.auction.equilibrium import solve
from explorer.auction.market import Prices
from explorer.auction.notation import show_prices, show_set
from explorer.auction.steps import Direction, moved_between
from explorer.figures.graphs.captions import DIRECTION_MEANINGS, arc_label, describe_auction
from explorer.figures.graphs.diagram import Arc, Diagram, Node
from explorer.figures.graphs.dot import LayoutHints
from explorer.figures.graphs.layout_choice import Layout
from explorer.figures.render import legend, styles
from explorer.figures.render.legend import PAD, LegendEntry
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.painter import PdfPage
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
from explorer.reports import market_tables, set_lists, widths
from explorer.reports.labels import labels, priced
from explorer.reports.tabular import Table
from explorer.runtime.errors import log

_PAGE, _MARGIN, _TOP = 960 + 540j, 32, 74
_GRAPH, _PANEL = 480 + 440j, 400 + 440j
_RIGHT = _PAGE.real - _MARGIN - _PANEL.real
_SMALL = 0.85
_STRAIGHT = LayoutHints(200, "none", True, {})
_LARGEST_SCALE, _ROW, _BIDDERS, _ITEMS, _SETS = 1.4, 21, 12, 8, 8


def slides(
    auction: Auction,
    route: list[Prices],
    offers: list[list[Prices]],
    name: str,
    options: FigureOptions,
    seconds: int,
) -> list[PdfPage]:
    """A page for each state of the route. `offers` has the states that each could lead to.

    The legend calls the route by that `name`.
    """
    for most in (max(map(len, offers)), 3, 0):  # fewer of the other choices leave larger type
        shown = [[*dict.fromkeys(x[:most] + route[k + 1 : k + 2])] for k, x in enumerate(offers)]
        states = dict.fromkeys([route[0], *(q for after in shown for q in after)])
        number = {p: k for k, p in enumerate(sorted(states, key=auction.rank))}
        diagram = _diagram(auction, number, route, shown, name, ended=not offers[-1])
        arranged = Layout(diagram, _STRAIGHT, seconds)
        if _SMALL * arranged.size.real <= _GRAPH.real:
            break
    graphs = [*_growing(arranged, [number[p] for p in route])]
    panels = [_panel(auction, route[k : k + 2], bool(offers[k])) for k in range(len(route))]
    footer = _footer(auction, arranged.diagram) if options.legend else Scene(0, [])
    room = _PANEL - 1j * footer.size.imag * footer.scale
    scale = min(_LARGEST_SCALE, *(_fitting(panel.size, room) for panel in panels))

    zoom = (options.width or _PAGE.real) / _PAGE.real
    if (
        smallest := FONT_SIZE * min(scale, graphs[0].scale, footer.scale)
    ) * zoom < widths.SMALLEST_TYPE:
        needed = _PAGE.real * widths.SMALLEST_TYPE / smallest
        if options.width:
            raise widths.too_narrow("a slide", options.width, needed)
        log.warning("The slides are crowded: some of their type is of %.0f pt.", smallest)
    sheets = []
    for k, (p, graph, panel) in enumerate(zip(route, graphs, panels, strict=True)):
        words = f"Round {k}, at prices {show_prices(auction.amounts(p))}"
        title = Scene(
            0, [Text(0, words, -1)], min(2, (_PAGE.real - 2 * _MARGIN) / text_width(words))
        )
        indent = (_GRAPH.real - graph.size.real * graph.scale) / 2
        placed = [
            (title, complex(_MARGIN, _TOP / 2)),
            (graph, complex(_MARGIN + indent, _TOP)),
            (replace(panel, scale=scale), complex(_RIGHT, _TOP)),
            (footer, complex(_RIGHT, _TOP + room.imag)),
        ]
        scenes = [(replace(x, scale=x.scale * zoom), at * zoom) for x, at in placed]
        sheets.append(PdfPage(_PAGE * zoom, scenes))
    return sheets


def _fitting(size: Point, room: Point) -> float:
    return min(room.real / size.real, room.imag / size.imag)


def _diagram(
    auction: Auction,
    number: dict[Prices, int],
    route: list[Prices],
    offers: list[list[Prices]],
    name: str,
    *,
    ended: bool,
) -> Diagram:
    market, arcs = labels(auction.market).market, []
    for k, (p, after) in enumerate(zip(route, offers, strict=True)):
        for q in after:
            S = moved_between(p, q)
            marks = mark_set(
                *[styles.FALL] * (q < p), *[styles.BOLD] * (route[k + 1 : k + 2] == [q])
            )
            arcs.append(
                Arc(number[p], number[q], arc_label(auction, market, S, falling=q < p), marks)
            )
    end = route[-1] if ended else None
    ending = mark_set(styles.P_MIN if end == auction.target else styles.WRONG)
    nodes = [
        Node((show_prices(auction.amounts(p)),), ending if p == end else mark_set()) for p in number
    ]
    meanings = {styles.BOLD: name, styles.FALL: DIRECTION_MEANINGS[styles.FALL]}
    return Diagram(nodes, arcs, [], meanings, main_path=[number[p] for p in route], columns=28)


def _growing(arranged: Layout, route: list[int]) -> Iterator[Scene]:
    """One layout, uncovered round by round. If it is tall, early rounds scroll off the top."""
    arcs = arranged.diagram.arcs
    named: dict[str, list[Item]] = {}
    for item in arranged.items():
        named.setdefault(item.name, []).append(item)
    boxes = {int(x.name[1:]): x for (x, *_) in named.values() if isinstance(x, Box)}
    tops = {n: (box.at - box.size / 2).imag - PAD for n, box in boxes.items()}
    ends = {n: (box.at + box.size / 2).imag + PAD for n, box in boxes.items()}
    leaving = {n: [k for k, arc in enumerate(arcs) if arc.source == n] for n in route}
    feet = [max(ends[m] for m in (n, *(arcs[k].target for k in leaving[n]))) for n in route]
    tallest = max(foot - tops[n] for n, foot in zip(route, feet, strict=True))
    # The type shrinks a little to show the whole graph, and more to show a round's choices.
    by_height = max(0.8, min(_GRAPH.imag / tallest, max(1.15, _GRAPH.imag / arranged.size.imag)))
    scale = min(_LARGEST_SCALE, _GRAPH.real / arranged.size.real, by_height)
    window = _GRAPH.imag / scale
    for now, (here, foot) in enumerate(zip(route, feet, strict=True)):
        top = min(tops[here], max(0, foot - window))
        seen = {n for n in boxes if top - 0.1 <= tops[n] and ends[n] <= top + window + 0.1}
        past = [n for n in route[: now + 1] if n in seen]
        shown = [k for n in past for k in leaving[n] if arcs[k].target in seen]
        live = {*past, *(arcs[k].target for k in leaving[here])}
        items: list[Item] = []
        for k in shown:
            kept = arcs[k].source == here or styles.BOLD in arcs[k].marks
            items += _also(named[f"a{k}"], *[styles.FADED] * (not kept))
        for n in sorted({*past, *(arcs[k].target for k in shown)}):
            more = [styles.SHADED, styles.CHOSEN] if n == here else [styles.FADED] * (n not in live)
            items += _also([boxes[n]], *more)
        yield Scene(arranged.size, shifted(items, -1j * top), scale)


def _also(items: Sequence[Item], *marks: str) -> list[Item]:
    return [item._replace(marks=item.marks.union(marks)) for item in items]


def _panel(auction: Auction, step: list[Prices], goes_on: bool) -> Scene:
    """The demand at the first of these prices, and what takes them to the second."""
    (p, *after), names = step, labels(auction.market)
    state, market = auction.state(p), names.market
    wanted = state.demand if len(p) <= _ITEMS else ()
    parts = [
        _table(
            market_tables.of_demand(state, _ITEMS), [{i + 1 for i in D if i >= 0} for D in wanted]
        )
    ]
    room, direction = (
        max(parts[0].size.real, _PANEL.real / _LARGEST_SCALE),
        auction.direction(auction.profile(p)),
    )
    name = "demand" if direction is Direction.UP else "supply"
    family = set_lists.show_family(market, set_lists.movable(state, direction, _SETS + 1), _SETS)
    words = [f"Sets in excess {name}: {' '.join(family)}"]
    for q in after:
        S = show_set(market, moved_between(p, q))
        words.append(f"{direction.verb.capitalize()} {S}, to {show_prices(auction.amounts(q))}.")
    if not goes_on and p == auction.target:
        sold = enumerate(solve(auction.market).allocation)
        sales = [
            f"item {market.items[i]} to bidder {market.bidders[b]}"
            for b, i in sold
            if i is not None
        ]
        sales[_SETS:] = ["…"] * (len(sales) > _SETS)
        words.append(f"The end, at the minimum Walrasian prices: {', '.join(sales) or 'no sale'}.")
    elif not goes_on:
        words.append(
            f"The end, but the minimum prices are {show_prices(auction.amounts(auction.target))}."
        )
    parts.append(legend.key(words, [], room))
    items, y = [], 0.0
    for part in parts:
        items += shifted(part.items, 1j * y)
        y += part.size.imag + 0.8 * LINE_HEIGHT
    return Scene(complex(room, y), items)


def _footer(auction: Auction, diagram: Diagram) -> Scene:
    """The caption, the key and the legend, in smaller type."""
    names = labels(auction.market)
    key = "; ".join(names.item_key[:_ITEMS] + names.bidder_key[:_BIDDERS])
    sentences = [priced(names.market), *describe_auction(auction), *[f"Key: {key}"] * bool(key)]
    entries = [LegendEntry([legend.sample(mark)], text) for mark, text in diagram.legend()]
    footer = legend.key([" ".join(f"{x}." for x in sentences)], entries, _PANEL.real / _SMALL)
    return replace(footer, scale=min(_SMALL, _PANEL.imag / 3 / footer.size.imag))


def _table(grid: Table, shaded: Sequence[set[int]]) -> Scene:
    """A table of surpluses, with some columns of each row shaded."""
    rows = [[*grid.head], *islice(grid.body(), _BIDDERS + 1)]
    if len(rows) > _BIDDERS + 1:
        rows[-1] = ["…", *[""] * (len(grid.head) - 1)]
    items: list[Item] = [Text(0.5j * _ROW, "Surplus of each bidder, and demand", -1)]
    lefts = [
        0.0,
        *accumulate(max(map(text_width, column)) + 14 for column in zip(*rows, strict=True)),
    ]
    for r, row in enumerate(rows):
        for c, words in enumerate(row):
            at, wide = complex(lefts[c], _ROW * (r + 1.6)), lefts[c + 1] - lefts[c]
            if 0 < r <= min(len(shaded), _BIDDERS) and c in shaded[r - 1]:
                size, marks = complex(wide - 4, _ROW - 3), mark_set(styles.STATE, styles.SHADED)
                items.append(Box(at + wide / 2, size, (), marks))
            if 0 < c < len(row) - 1:
                items.append(Text(at + wide - 7, words.replace("-", "−") if r else words, 1))
            else:
                items.append(Text(at + 7 * bool(c), words, -1))
    for y in (1.1, 2.1, len(rows) + 1.15):
        items.append(Line([1j * _ROW * y, lefts[-1] + 1j * _ROW * y], mark_set(styles.AXIS)))
    return Scene(complex(lefts[-1], _ROW * (len(rows) + 1.15)), items)
