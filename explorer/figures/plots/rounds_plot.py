"""Prices over the rounds of a path, as a line plot."""

from explorer.auction.market import feasible_prices
from explorer.auction.path import Path
from explorer.figures.plots.axes import Axes, Axis
from explorer.figures.render import styles
from explorer.figures.render.legend import SAMPLE_WIDTH, LegendEntry, with_legend
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Item, Line, Point, Scene, mark_set, marker

_CORNERS = (0, -4, 4, 3, -3, 5, -6)


def rounds(path: Path, options: FigureOptions) -> Scene:
    """Each item's price over the rounds of a path."""
    market, last = path[0].state.market, len(path) - 1
    columns = [*zip(*(feasible_prices(market, state.prices) for state, _ in path), strict=True)]
    low, high = min(map(min, columns)), max(map(max, columns))
    title = f"price ({market.unit})" if market.unit else "price"
    axes = Axes(Axis("round", 0, last), Axis(title, low, high, market.tick), 0.58, options)
    entries = []
    for i, (name, p) in enumerate(zip(market.items, columns, strict=True)):
        points = [axes.place(k, price - low) for k, price in enumerate(p)]
        bends = [k for k in range(1, last) if 2 * p[k] != p[k - 1] + p[k + 1]]
        line = [points[k] for k in (0, *bends, last)]
        axes.scene.items += _series(i, line, points[:: max(1, len(path) // 20)])
        entries.append(
            LegendEntry(_series(i, [0, SAMPLE_WIDTH], [SAMPLE_WIDTH / 2]), f"item {name}")
        )
    return with_legend(axes.scene, options, [], entries)


def _series(i: int, line: list[Point], dots: list[Point]) -> list[Item]:
    look, corners = styles.SERIES[i % len(styles.SERIES)], _CORNERS[i % len(_CORNERS)]
    radius, marks = 4.2 if corners else 3.2, mark_set(styles.STATE, look)
    return [Line(line, mark_set(look)), *(marker(at, corners, radius, marks) for at in dots)]
