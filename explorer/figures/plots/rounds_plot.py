"""Prices over the rounds of a path, as a line plot."""

from explorer.auction.path import Path
from explorer.auction.state import ticks_of
from explorer.figures.plots.axes import Axes, Axis, empty_plot
from explorer.figures.plots.series import Series
from explorer.figures.render import styles
from explorer.figures.render.legend import entries_for, with_legend
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import (
    Line,
    Scene,
    mark_set,
)
from explorer.search.audit import Fault

_LEAST_BAND = 8
_NAMED_ITEMS = 14
"""More lines than this cannot be told apart, and are all drawn thin and alike."""


def rounds(path: Path, options: FigureOptions, fault: Fault | None = None) -> Scene:
    """Each item's price over the rounds of a path, and a band behind any round that is bad."""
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
    if fault:
        scene.items.insert(0, _band(axes, fault))
        where = f"round {fault.round:,}: " if fault.round == fault.row else ""
        entries += entries_for({styles.SHADED: where + fault.mistake.value})
    return with_legend(scene, options, caption, entries)


def _band(axes: Axes, fault: Fault) -> Line:
    """It spans a round, or else lies around the row at fault. It is never too thin to see."""
    first = fault.row - 1 if fault.round == fault.row else fault.row
    left, right = (axes.place(k, 0).real for k in (first, fault.row))
    spare = max(0, _LEAST_BAND - (right - left)) / 2
    bottom, top = axes.origin.imag, axes.origin.imag - axes.height
    sides = [
        (left - spare, bottom),
        (right + spare, bottom),
        (right + spare, top),
        (left - spare, top),
    ]
    return Line([complex(*corner) for corner in sides], mark_set(styles.SHADED), closed=True)
