"""The number of paths of each length, as bars."""

from decimal import Decimal

from explorer.figures.plots.axes import Axis, counting_axis, empty_plot
from explorer.figures.plots.series import Series
from explorer.figures.render.legend import with_legend
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Scene
from explorer.runtime.errors import ExplorerError
from explorer.search.graphs.lengths import Lengths

_HALF_BAR = 0.4


def lengths(counts: Lengths, options: FigureOptions) -> Scene:
    """A bar for each number of rounds that some path has."""
    if not counts:
        raise ExplorerError("there is no path, so there are no lengths to draw")
    x = Axis("rounds", min(counts), max(counts), least_margin=0.7)
    y = counting_axis("paths", max(counts.values()))
    scene, axes = empty_plot(x, y, 0.58, options)
    for rounds, paths in counts.items():
        middle, top = rounds - x.low, y.offset(Decimal(paths))
        corners = axes.place(middle - _HALF_BAR, 0), axes.place(middle + _HALF_BAR, top)
        scene.items.append(Series(0).bar(*corners))
    return with_legend(scene, options, [], [])
