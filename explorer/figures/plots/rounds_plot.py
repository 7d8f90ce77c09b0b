"""Prices over the rounds of a path, as a line plot."""

from explorer.auction.market import feasible_prices
from explorer.auction.path import Path
from explorer.figures.plots.axes import Axis, empty_plot
from explorer.figures.render import styles
from explorer.figures.render.legend import SAMPLE_WIDTH, LegendEntry, with_legend
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import (
    DIAMOND,
    DISC,
    SQUARE,
    Item,
    Line,
    Point,
    Scene,
    Shape,
    mark_set,
    marker,
)

_SHAPES = (DISC, SQUARE, DIAMOND, Shape(3), Shape(3, turned=True), Shape(5), Shape(6, turned=True))


def rounds(path: Path, options: FigureOptions) -> Scene:
    """Each item's price over the rounds of a path."""
    market = path[0].state.market
    last = len(path) - 1
    columns = [*zip(*(feasible_prices(market, state.prices) for state, _ in path), strict=True)]
    low, high = min(map(min, columns)), max(map(max, columns))
    title = f"price ({market.unit})" if market.unit else "price"
    scene, axes = empty_plot(
        Axis("round", 0, last), Axis(title, low, high, market.tick), 0.58, options
    )
    entries = []
    for i, (name, p) in enumerate(zip(market.items, columns, strict=True)):
        points = [axes.place(k, price - low) for k, price in enumerate(p)]
        bends = [k for k in range(1, last) if 2 * p[k] != p[k - 1] + p[k + 1]]
        line = [points[k] for k in (0, *bends, last)]
        scene.items += _series(i, line, points[:: max(1, len(path) // 20)])
        entries.append(
            LegendEntry(_series(i, [0, SAMPLE_WIDTH], [SAMPLE_WIDTH / 2]), f"item {name}")
        )
    return with_legend(scene, options, [], entries)


def _series(i: int, line: list[Point], dots: list[Point]) -> list[Item]:
    mark = styles.SERIES[i % len(styles.SERIES)]
    shape = _SHAPES[i % len(_SHAPES)]
    radius = 3.2 if shape == DISC else 4.2
    markers = [marker(at, shape, radius, mark_set(styles.STATE, mark)) for at in dots]
    return [Line(line, mark_set(mark)), *markers]
