"""The price plane of a market with two items: states, arcs, cells, and the Walrasian prices."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from operator import sub

from explorer.auction.auction import Auction
from explorer.auction.extremes import Extreme
from explorer.auction.families import Family
from explorer.auction.market import Market, Prices
from explorer.auction.notation import show_prices, show_set
from explorer.auction.steps import Direction, move_by
from explorer.figures.graphs.diagram import Diagram
from explorer.figures.plane import polygons
from explorer.figures.plane.axes import Axes, Axis
from explorer.figures.plane.cells import Region
from explorer.figures.plane.lattice import Lattice
from explorer.figures.render import legend, styles
from explorer.figures.render.legend import SAMPLE_WIDTH, LegendEntry
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import (
    DIAMOND,
    DISC,
    SQUARE,
    Item,
    Line,
    Marks,
    Point,
    Scene,
    Shape,
    arrow,
    mark_set,
    marker,
    text_width,
)
from explorer.figures.render.styles import FONT_SIZE
from explorer.reports import set_lists
from explorer.reports.labels import labels

_ONE, _TWO, _BOTH = frozenset([0]), frozenset([1]), frozenset([0, 1])
_HATCHES: dict[Family, tuple[int, ...]] = {
    (_ONE, _TWO, _BOTH): (),
    (_ONE, _BOTH): (20, 135),
    (_TWO, _BOTH): (70, 135),
    (_ONE,): (20,),
    (_TWO,): (70,),
    (_BOTH,): (135,),
}
"""Every family that ED(p) or ES(p) can be, with the angles of its hatching."""
_HATCH_GAP = 5.5
_SHORTEST_ARROW = 13
"""A shorter arc has no room for a head."""
_DOT_RADIUS = 4
_USUAL_WIDTH, _LEAST_SIDE = 540, 120
_PATCH = [-6.5j, SAMPLE_WIDTH - 6.5j, SAMPLE_WIDTH + 6.5j, 6.5j]


def plane(
    auction: Auction,
    states: list[Prices],
    diagram: Diagram,
    regions: Sequence[Region],
    options: FigureOptions,
) -> Scene:
    """The diagram of these states, each at its own coordinates, in the largest type that fits."""
    market, (low, high) = labels(auction.market).market, extent(auction, states)
    unit = f" ({market.unit})" if market.unit else ""
    x, y = (
        Axis(f"price of item {name}{unit}", low[i], high[i], market.tick)
        for i, name in enumerate(market.items)
    )
    margins = -Axes(x, y, 0, 0).width
    least = complex(
        margins + max(_LEAST_SIDE, x.label_width), max(_LEAST_SIDE, text_width(y.title))
    )

    def scene(scale: float, size: Point) -> Scene:
        axes = Axes(x, y, size.real, max(size.imag, least.imag))
        body, caption, entries = _body(auction, states, diagram, regions, axes)
        wide = replace(options, width=size.real * scale)
        return legend.with_legend(replace(body, scale=scale), wide, caption, entries)

    for font in options.fonts_for_axes():
        scale = font / FONT_SIZE
        width = options.width / scale if options.width else max(_USUAL_WIDTH, least.real)
        size = complex(max(width, least.real), 0.92 * (width - margins))
        drawn = scene(scale, size)
        if options.height and (excess := drawn.size.imag - options.height / scale) > 0:
            drawn = scene(scale, size - 1j * (excess + 0.01))
        if width >= least.real and drawn.printed_size.imag <= (options.height or inf):
            return drawn
    raise options.refusal("the plot", drawn.printed_size)


def _body(
    auction: Auction, states: list[Prices], diagram: Diagram, regions: Sequence[Region], axes: Axes
) -> tuple[Scene, list[str], list[LegendEntry]]:
    """The scene, with its caption and its legend."""
    names = labels(auction.market)
    two_way = len(auction.legs) > 1
    low, high = (axes.x.low, axes.y.low), (axes.x.high, axes.y.high)
    scene = axes.scene()

    def place(p: Prices) -> Point:
        return axes.place(p[0] - low[0], p[1] - low[1])

    if two_way:  # cells leave slivers that hold no whole prices, and these fill them
        for region in regions:
            if region.sets:
                fill = mark_set(_fill(region.direction, region.sets))
                outline = _outline(axes, region.low, region.high, slack=1)
                scene.items.append(Line(outline, fill, closed=True))
    areas, area_entries = _areas(axes, regions, names.market, auction.extreme)
    scene.items += [area for area in areas if styles.HATCH not in area.marks]
    caption = " ".join(f"{sentence}." for sentence in diagram.caption[1:])  # axes name the items
    if area_entries:
        caption += " Regions are cells." if two_way else " Regions are cells that unit steps reach."
    if bounds := (lattice := Lattice.of(auction.market)).within(low, high):
        if (lattice.low[:2], lattice.high[:2]) != (bounds[0][:2], bounds[1][:2]):
            caption += " The Walrasian prices go on past the edge."
        shade = mark_set(styles.WALRASIAN)
        scene.items.append(Line(_outline(axes, *bounds, slack=0.5), shade, closed=True))
        words = "Walrasian prices"
        if covered := [x for x in regions if x.sets and lattice.holds(x.corner)]:
            words += ", over the cells' own shade"
            borders = (_outline(axes, x.low, x.high, slack=0.5) for x in covered)
            scene.items += [Line(x, mark_set(styles.REGION), closed=True) for x in borders]
        area_entries.insert(0, LegendEntry([Line(_PATCH, shade, closed=True)], words))
    scene.items += [area for area in areas if styles.HATCH in area.marks]  # it shows through

    points = [place(p) for p in states]
    radius = _dot_radius(diagram, points)
    scene.items += _arcs(diagram, points, radius)
    dots = [
        (at, node.marks | {styles.START} if p == auction.start else node.marks)
        for p, at, node in zip(states, points, diagram.nodes, strict=True)
    ]
    if auction.wrong_side:
        dots.append((place(auction.goal), mark_set(styles.P_MIN)))
    for at, marks in dots:
        scene.items += _dot(at, marks, radius)

    scene.meanings = _meanings(auction, diagram, {mark for _, marks in dots for mark in marks})
    entries = [LegendEntry(_sample(mark), meaning) for mark, meaning in scene.meanings.items()]
    return scene, [caption, *names.item_key], entries + area_entries


def extent(auction: Auction, states: list[Prices]) -> tuple[Prices, Prices]:
    """The least and the most of the prices shown. The goal shows even where no path can reach it.

    So do the Walrasian prices, if the states touch them, and as far as that leaves the states room.
    """
    shown = [*states, auction.goal] if auction.wrong_side else states
    columns = list(zip(*shown, strict=True))
    width = max(max(x) - min(x) for x in columns)
    # A two-way auction's path hugs the border between rise and fall: show both sides.
    spare = width // 4 + 1 if len(auction.legs) > 1 and auction.rule_name else 0
    floors = zip(auction.economy.reserve, columns, strict=True)
    low = tuple(max(min(r, *x), min(x) - spare) for r, x in floors)
    high = tuple(max(x) + spare for x in columns)
    lattice = Lattice.of(auction.market)
    if not lattice.within(low, high):
        return low, high
    beyond = max(0, *map(sub, low, lattice.low), *map(sub, lattice.high, high))
    reach = int(beyond) if beyond <= 2 * width + 10 else width // 2 + 2
    near = lattice.within(move_by(low, _BOTH, -reach), move_by(high, _BOTH, reach))
    assert near
    return tuple(map(min, low, near[0])), tuple(map(max, high, near[1]))


def _meanings(auction: Auction, diagram: Diagram, dot_marks: set[str]) -> dict[str, str]:
    """Dots have no labels, so the legend gives the prices of the start and of the goal."""
    meanings = diagram.legend()
    points = [(styles.START, "the start", auction.start)]
    if auction.target.is_a_point:
        points.append((styles.P_MIN, auction.extreme.prices, auction.goal))
    for mark, name, p in points:
        meanings.pop(mark, None)
        if mark in dot_marks:
            meanings[mark] = f"{name} {show_prices(auction.amounts(p))}"
    return meanings


def _sample(mark: str) -> list[Item]:
    if mark in styles.NODE_MARKS:
        return _dot(SAMPLE_WIDTH / 2, mark_set(mark), _DOT_RADIUS)
    return [legend.sample(mark)]


def _arcs(diagram: Diagram, points: list[Point], radius: float) -> Iterator[Line]:
    """The bold ones come last, to lie on top."""
    for arc in sorted(diagram.arcs, key=lambda arc: styles.BOLD in arc.marks):
        a, b = points[arc.source], points[arc.target]
        marks = arc.marks | {styles.ARC}
        if abs(b - a) > _SHORTEST_ARROW + 2 * radius:
            yield arrow(a, b - (b - a) * radius / abs(b - a), marks)
        elif a != b:  # or only the memory changes
            yield Line([a, b], marks)


def _dot_radius(diagram: Diagram, points: list[Point]) -> float:
    """Dots shrink where a quarter of the arcs are short."""
    lengths = sorted(filter(None, (abs(points[x.source] - points[x.target]) for x in diagram.arcs)))
    if not lengths:
        return _DOT_RADIUS
    return min(_DOT_RADIUS, max(1, lengths[len(lengths) // 4] / 6))


def _dot(at: Point, marks: Marks, radius: float) -> list[Item]:
    marks |= {styles.STATE}
    items = []
    if styles.START in marks:
        items.append(marker(at, SQUARE, 9, marks - {styles.WRONG, styles.P_MIN}))
    if styles.P_MIN in marks:
        items.append(marker(at, Shape(5, star=True), 9, marks))
    elif styles.WRONG in marks:
        items.append(marker(at, Shape(4, turned=True, star=True), 7.5, marks))
    else:
        items.append(marker(at, DIAMOND if styles.OPEN in marks else DISC, radius, marks))
    return items


def _areas(
    axes: Axes, regions: Sequence[Region], market: Market, extreme: Extreme
) -> tuple[list[Item], list[LegendEntry]]:
    """Fill each region by its family, light where prices rise and dark where they fall."""
    items: list[Item] = []
    entries = []
    _, demand, _, supply = set_lists.ABBREVIATIONS[extreme]
    for direction, words in zip(Direction, (f"rise, {demand}", f"fall, {supply}"), strict=True):
        for sets, angles in _HATCHES.items():
            fill = _fill(direction, sets)
            outlines = [
                _outline(axes, region.low, region.high, slack=0.5)
                for region in regions
                if region.direction == direction and region.sets == sets
            ]
            for outline in outlines:
                items += _area(outline, fill, angles)
            if any(polygons.thickness(outline) > 1 for outline in outlines):
                patch = _area(_PATCH, fill, angles)
                family = " ".join(show_set(market, S) for S in sets)
                entries.append(LegendEntry(patch, f"{words} = {family}"))
    return items, entries


def _fill(direction: Direction, sets: Family) -> str:
    fills = styles.RISING if direction is Direction.UP else styles.FALLING
    return fills[list(_HATCHES).index(sets)]


def _outline(axes: Axes, low: Sequence[int], high: Sequence[int], slack: float) -> list[Point]:
    """Bounds move out by half a tick so that a line or a point shows, and diagonals by `slack`."""
    x, y = axes.x.low, axes.y.low
    least_x, least_y, least_difference = low
    most_x, most_y, most_difference = high
    left, right = least_x - x - 0.5, most_x - x + 0.5
    bottom, top = least_y - y - 0.5, most_y - y + 0.5
    corners = [
        complex(left, bottom),
        complex(right, bottom),
        complex(right, top),
        complex(left, top),
    ]
    corners = polygons.clipped(corners, 1 - 1j, most_difference - x + y + slack)
    corners = polygons.clipped(corners, -1 + 1j, x - y - least_difference + slack)
    return [axes.place(corner.real, corner.imag) for corner in corners]


def _area(corners: list[Point], fill: str, angles: tuple[int, ...]) -> list[Item]:
    items: list[Item] = [Line(corners, mark_set(styles.REGION, fill), closed=True)]
    for angle in angles:
        for ends in polygons.hatching(corners, angle, _HATCH_GAP):
            items.append(Line(ends, mark_set(styles.HATCH)))
    return items
