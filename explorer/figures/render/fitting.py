"""Fitting a plot to the height that the user asks for."""

from collections.abc import Callable

from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Scene
from explorer.reports import widths

_STEPS = 16


def within_height(build: Callable[[FigureOptions], Scene], options: FigureOptions) -> Scene:
    """The scene that is built with the least squeeze that fits."""
    if not options.height:
        return build(options)
    heights = []
    for step in range(_STEPS + 1):
        scene = build(options._replace(squeeze=step / _STEPS))
        if scene.printed_size.imag <= options.height:
            return scene
        heights.append(scene.printed_size.imag)
    raise widths.does_not_fit("the plot", options.width, options.height, 1j * min(heights))
