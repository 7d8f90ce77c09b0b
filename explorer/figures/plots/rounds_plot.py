"""Prices over the rounds of a path, as a line plot."""

from explorer.auction.path import Path
from explorer.auction.state import ticks_of
from explorer.figures.plots.axes import Axis, empty_plot
from explorer.figures.plots.series import Series
from explorer.figures.render import styles
from explorer.figures.render.legend import with_legend
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import (
    Line,
    Scene,
    mark_set,
)

_NAMED_ITEMS = 14
"""More lines than this cannot be told apart, and are all drawn thin and alike."""


def rounds(path: Path, options: FigureOptions) -> Scene:
    """Each item's price over the rounds of a path."""
    market = path[0].state.market
    last = len(path) - 1
    columns = [*zip(*(ticks_of(state) for state, _ in path), strict=True)]
    low, high = min(map(min, columns)), max(map(max, columns))
    title = f"price ({market.unit})" if market.unit else "price"
    scene, axes = empty_plot(
        Axis("round", 0, last), Axis(title, low, high, market.tick), 0.58, options
    )
    entries = []
    for i, (name, p) in enumerate(zip(market.items, columns, strict=True)):
        points = [axes.place(k, price - low) for k, price in enumerate(p)]
        bends = [k for k in range(1, last) if 2 * p[k] != p[k - 1] + p[k + 1]]
        series = Series(i)
        corners = [points[k] for k in (0, *bends, last)]
        if len(columns) > _NAMED_ITEMS:
            scene.items.append(Line(corners, mark_set(styles.REGION)))
            continue
        scene.items.append(series.line(corners))
        scene.items += series.markers(points[:: max(1, len(path) // 20)])
        entries.append(series.legend_entry(f"item {name}"))
    caption = [] if entries else [f"one line for each of the {len(columns):,} items"]
    return with_legend(scene, options, caption, entries)
