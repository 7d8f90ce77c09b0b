"""Several plots in one scene, in as many columns as its width allows."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from explorer.figures.plots.axes import (
    LEAST_PLOT_WIDTH,
    USUAL_WIDTH,
    Axes,
    Axis,
    margins,
    scale_and_width,
)
from explorer.figures.render.legend import PAD
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import (
    LINE_HEIGHT,
    Item,
    Scene,
    Text,
    shifted,
    text_width,
    wrapped,
)

_PANEL_WIDTH = 330
_LEAST_PLOT_HEIGHT = 135
_ROW_GAP = 10


class Panel(NamedTuple):
    """One plot of a grid."""

    title: str
    x: Axis
    y: Axis
    draw: Callable[[Axes], Iterable[Item]]
    """Gives the items that show the data, once the axes have their place."""


def grid(panels: Sequence[Panel], options: FigureOptions, most_columns: int = 3) -> Scene:
    """The panels, row by row. All have one size, so that their axes line up."""
    lefts, rights = zip(*(margins(panel.x, panel.y) for panel in panels), strict=True)
    left, right = max(lefts), max(rights)
    least = left + right + max(LEAST_PLOT_WIDTH, *(panel.x.label_width for panel in panels))
    columns = _balanced(len(panels), most_columns)
    scale, scene_width = scale_and_width(least, max(USUAL_WIDTH, columns * _PANEL_WIDTH), options)

    # Panels are stacked rather than have the title of an axis wrap.
    comfortable = max(least, *(left + right + text_width(panel.x.title) for panel in panels))
    columns = _balanced(len(panels), max(1, min(columns, int(scene_width / comfortable))))
    panel_width = scene_width / columns
    width = panel_width - left - right
    aspect = 0.4 if columns == 1 and len(panels) > 1 else 0.7
    height = options.flattened(max(aspect * width, _LEAST_PLOT_HEIGHT))
    height = max(height, *(text_width(panel.y.title) for panel in panels))

    items: list[Item] = []
    top = float(PAD)
    for first in range(0, len(panels), columns):
        row = panels[first : first + columns]
        titles = [wrapped(panel.title, width) for panel in row]
        origin = complex(left, top + LINE_HEIGHT * max(map(len, titles)) + PAD + height)
        bottoms = []
        for column, (panel, title) in enumerate(zip(row, titles, strict=True)):
            axes = Axes(panel.x, panel.y, origin, width, height)
            heading = [
                Text(complex(left + width / 2, top + LINE_HEIGHT * (k + 0.5)), line)
                for k, line in enumerate(title)
            ]
            items += shifted([*heading, *panel.draw(axes), *axes.items()], column * panel_width)
            bottoms.append(axes.bottom)
        top = max(bottoms) + _ROW_GAP
    return Scene(complex(scene_width, top - _ROW_GAP), items, scale)


def _balanced(panels: int, most_columns: int) -> int:
    """The fewest columns that need no more rows: four panels stand two and two."""
    rows = math.ceil(panels / most_columns)
    return math.ceil(panels / rows)
