"""The price plane of a market with two items: states, arcs, and cells as regions."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from explorer.auction.auction import Auction
from explorer.auction.families import Family
from explorer.auction.market import Market, Prices
from explorer.auction.notation import show_prices, show_set
from explorer.auction.steps import Direction
from explorer.figures.graphs.diagram import Diagram
from explorer.figures.plots.axes import Axes, Axis
from explorer.figures.plots.plane_cells import Region
from explorer.figures.render import legend, styles
from explorer.figures.render.legend import SAMPLE_WIDTH, LegendEntry
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Item, Line, Marks, Point, Scene, arrow, mark_set, marker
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
_HATCH_GAP, _ROOMY = 5.5, 13


def plane(
    auction: Auction,
    states: list[Prices],
    diagram: Diagram,
    regions: Sequence[Region],
    options: FigureOptions,
) -> Scene:
    """The diagram of these states, each at its own coordinates."""
    market, names = auction.market, labels(auction.market)
    low, high = extent(auction, states)
    unit = f" ({market.unit})" if market.unit else ""
    x, y = (
        Axis(f"price of item {name}{unit}", a, b, market.tick, 0.7)
        for name, a, b in zip(names.market.items, low, high, strict=True)
    )
    axes = Axes(x, y, 0.92, options)

    def place(p: Prices) -> Point:
        return axes.place(p[0] - low[0], p[1] - low[1])

    if len(auction.legs) > 1:  # cells leave slivers that hold no whole prices, and these fill them
        axes.scene.items += [
            Line(
                _outline(axes, low, region, 1),
                mark_set(_fill(region.direction, region.sets)),
                closed=True,
            )
            for region in regions
            if region.sets
        ]
    areas = _regions(axes, low, regions, names.market)
    points, scene = [*map(place, states)], axes.scene
    lengths = sorted(abs(points[a] - points[b]) for a, b, *_ in diagram.arcs)
    radius = 4.0 if not lengths else min(4, max(1, lengths[len(lengths) // 4] / 6))
    for source, target, _, marks in sorted(diagram.arcs, key=lambda arc: styles.BOLD in arc.marks):
        a, b, marks = points[source], points[target], marks | {styles.ARC}
        roomy = abs(b - a) > _ROOMY + 2 * radius
        scene.items.append(
            arrow(a, b - (b - a) * radius / abs(b - a), marks) if roomy else Line([a, b], marks)
        )
    dots = [
        (at, node.marks | mark_set(*[styles.START] * (p == auction.start)))
        for p, at, node in zip(states, points, diagram.nodes, strict=True)
    ]
    if auction.wrong_side:
        dots.append((place(auction.target), mark_set(styles.P_MIN)))
    scene.items += [item for at, marks in dots for item in _dot(at, marks, radius)]

    scene.meanings = dict(diagram.legend())
    for mark, text, p in (
        (styles.START, "the start", auction.start),
        (styles.P_MIN, "the minimum prices", auction.target),
    ):
        scene.meanings.pop(mark, None)
        if any(mark in marks for _, marks in dots):
            scene.meanings[mark] = f"{text} {show_prices(auction.amounts(p))}"
    entries = [
        LegendEntry(
            _dot(SAMPLE_WIDTH / 2, mark_set(m), 4)
            if m in styles.NODE_MARKS
            else [legend.sample(m)],
            text,
        )
        for m, text in scene.meanings.items()
    ]
    caption = " ".join(f"{sentence}." for sentence in diagram.caption[1:])
    if areas:
        caption += f" Regions are cells{' that unit steps reach' * (len(auction.legs) == 1)}."
    return legend.with_legend(scene, options, [caption, *names.item_key], entries + areas)


def extent(auction: Auction, states: list[Prices]) -> tuple[Prices, Prices]:
    """The least and the most of the prices shown. p^min shows even where no path can reach it."""
    columns = [*zip(*states, *[auction.target] * bool(auction.wrong_side), strict=True)]
    # A two-way auction's path hugs the border between rise and fall, so both sides get room.
    spare = (max(max(x) - min(x) for x in columns) // 4 + 1) * (len(auction.legs) > 1)
    low = (max(r, min(x) - spare) for r, x in zip(auction.economy.reserve, columns, strict=True))
    return tuple(low), tuple(max(x) + spare for x in columns)


def _dot(at: Point, marks: Marks, radius: float) -> list[Item]:
    marks |= {styles.STATE}
    frame = [marker(at, -4, 9, marks - {styles.WRONG, styles.P_MIN})] * (styles.START in marks)
    if styles.P_MIN in marks:
        return [*frame, marker(at, 5, 9, marks, star=True)]
    if styles.WRONG in marks:
        return [*frame, marker(at, -4, 7.5, marks, star=True)]
    return [*frame, marker(at, 4 * (styles.OPEN in marks), radius, marks)]


def _regions(
    axes: Axes, low: Prices, regions: Sequence[Region], market: Market
) -> list[LegendEntry]:
    """Fill each by its family, light where prices rise and dark where they fall."""
    entries = []
    for direction, words in ((Direction.UP, "rise, ED"), (Direction.DOWN, "fall, ES")):
        for sets, angles in _HATCHES.items():
            these = (
                region for region in regions if (region.direction, region.sets) == (direction, sets)
            )
            outlines, fill = [_outline(axes, low, x, 0.5) for x in these], _fill(direction, sets)
            axes.scene.items += [item for x in outlines for item in _area(x, fill, angles)]
            if any(_thickness(outline) > 1 for outline in outlines):
                patch = _area([-6.5j, SAMPLE_WIDTH - 6.5j, SAMPLE_WIDTH + 6.5j, 6.5j], fill, angles)
                family = " ".join(show_set(market, S) for S in sets)
                entries.append(LegendEntry(patch, f"{words} = {family}"))
    return entries


def _fill(direction: Direction, sets: Family) -> str:
    return (styles.RISING if direction is Direction.UP else styles.FALLING)[[*_HATCHES].index(sets)]


def _outline(axes: Axes, low: Prices, region: Region, slack: float) -> list[Point]:
    """Bounds move out by half a tick so that a line or a point shows, and diagonals by `slack`."""
    (x, y), (x0, y0, d0), (x1, y1, d1) = low, region.low, region.high
    x_ends, y_ends = (x0 - x - 0.5, x1 - x + 0.5), (y0 - y - 0.5, y1 - y + 0.5)
    corners = [complex(x_ends[i], y_ends[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
    corners = _clipped(_clipped(corners, 1 - 1j, d1 - x + y + slack), -1 + 1j, x - y - d0 + slack)
    return [axes.place(corner.real, corner.imag) for corner in corners]


def _thickness(corners: list[Point]) -> float:
    """Twice the area over the perimeter, which for a strip is its width."""
    sides = [*pairwise([*corners, corners[0]])]
    perimeter = sum(abs(b - a) for a, b in sides)
    return abs(sum((a.conjugate() * b).imag for a, b in sides)) / perimeter if perimeter > 1 else 0


def _area(corners: list[Point], fill: str, angles: tuple[int, ...]) -> list[Item]:
    items: list[Item] = [Line(corners, mark_set(styles.REGION, fill), closed=True)]
    for angle in angles:
        normal = 1j * math.e ** (-1j * math.radians(angle))
        heights = [_along(corner, normal) / _HATCH_GAP for corner in corners]
        for k in range(math.ceil(min(heights)), math.ceil(max(heights))):
            if len(ends := [p for p, cut in _walked(corners, normal, k * _HATCH_GAP) if cut]) == 2:
                items.append(Line(ends, mark_set(styles.HATCH)))
    return items


def _along(point: Point, normal: Point) -> float:
    return (point * normal.conjugate()).real


def _clipped(corners: list[Point], normal: Point, bound: float) -> list[Point]:
    """The part of a convex polygon that reaches at most so far along the normal."""
    return [point for point, _ in _walked(corners, normal, bound)] or corners


def _walked(corners: list[Point], normal: Point, bound: float) -> Iterator[tuple[Point, bool]]:
    """The corners of that part, each with whether the bound made it."""
    for a, b in pairwise([*corners, corners[0]]):
        over_a, over_b = _along(a, normal) - bound, _along(b, normal) - bound
        if over_a <= 0:
            yield a, False
        if (over_a <= 0) != (over_b <= 0):
            yield a + (b - a) * over_a / (over_a - over_b), True
