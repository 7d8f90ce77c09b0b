"""The prices over the rounds of one path, and the number of paths of each length."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from explorer.auction import amounts
from explorer.auction.path import Path
from explorer.auction.state import ticks_of
from explorer.figures.plots.canvas import Panel, Plot, pen, tint, unit_for
from explorer.figures.render.styles import SHADED, style_sheet
from explorer.runtime.errors import ExplorerError
from explorer.search.audit import Fault
from explorer.search.graphs.lengths import Lengths

_NAMED_ITEMS = 14
"""More lines than this cannot be told apart, and are all drawn thin and alike."""
_MOST_BARS = 120


def rounds(path: Path, style: str, fault: Fault | None = None) -> Plot:
    """Each item's price over the rounds of a path, and a band behind any round that is bad."""
    market, last = path[0].state.market, len(path) - 1
    columns = [*zip(*(ticks_of(state) for state, _ in path), strict=True)]
    low, high = min(map(min, columns)), max(map(max, columns))
    # Floats, and the labels of an axis, would lose a small change of large prices.
    base = low if abs(low) > 10**9 and abs(low) > 1000 * (high - low) else 0
    hollow: dict[str, Any] = {"markerfacecolor": "white"}
    pens = {f"item {name}": pen(i, style) | hollow for i, name in enumerate(market.items)}
    legend: dict[str, Artist] = {name: Line2D([], [], **its) for name, its in pens.items()}
    caption = []
    if len(pens) > _NAMED_ITEMS:
        pens = {name: {"color": "grey", "linewidth": 0.4} for name in pens}
        legend, caption = {}, [f"one line for each of the {len(pens):,} items"]
    # The band's own outline keeps it in sight among thousands of rounds.
    shade = {"color": style_sheet(style)[SHADED]["fill"], "linewidth": 4}
    if fault:
        where = f"round {fault.round:,}: " if fault.round == fault.row else ""
        legend[where + fault.mistake.value] = Patch(**shade)

    def draw(axes: Axes) -> None:
        if fault:
            axes.axvspan(fault.row - (fault.round == fault.row), fault.row, **shade)
        for (name, its), prices in zip(pens.items(), columns, strict=True):
            heights = [float((price - base) * market.tick) for price in prices]
            axes.plot(heights, label=name, markevery=last // 20 or 1, **its)
        axes.locator_params("x", integer=True, min_n_ticks=1)
        axes.locator_params("y", integer=market.tick >= 1, min_n_ticks=1)

    title = f"price less {amounts.text(amounts.times(base, market.tick))}" if base else "price"
    title += f" ({market.unit})" if market.unit else ""
    return Plot([Panel("", "round", title, draw)], caption, legend)


def lengths(counts: Lengths, style: str) -> Plot:
    """A bar for each number of rounds that some path has. Many bars become one area."""
    if not counts:
        raise ExplorerError("there is no path, so there are no lengths to draw")
    unit, times = unit_for(max(counts.values()))
    span = range(min(counts), max(counts) + 1)
    heights = [float(counts.get(rounds, 0) / unit) for rounds in span]

    def draw(axes: Axes) -> None:
        look = tint(pen(0, style)["color"])
        if len(span) <= _MOST_BARS:
            axes.bar(span, heights, **look)
        else:
            axes.fill_between(span, heights, step="mid", **look)
        axes.locator_params(integer=True, min_n_ticks=1)

    return Plot([Panel("", "rounds", f"paths{times}", draw)])
