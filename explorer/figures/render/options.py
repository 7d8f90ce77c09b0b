"""What the user asks of a figure's size and legend."""

from typing import NamedTuple

from explorer.figures.render.styles import FONT_SIZE
from explorer.reports.widths import SMALLEST_TYPE

DIRECTIONS = ("down", "right")
"""The ways in which the arcs of a graph can run."""
DOWN, RIGHT = DIRECTIONS
SMALLEST_SCALE = SMALLEST_TYPE / FONT_SIZE
_FLATTEST = 0.35


class FigureOptions(NamedTuple):
    """The printed size, if one is asked for, and whether to show the caption and legend."""

    width: float | None = None
    """In points."""
    legend: bool = True
    height: float | None = None
    """The most that the figure may have, in points."""
    direction: str | None = None
    """One of `DIRECTIONS`, or None for the one that fits better."""
    squeeze: float = 0
    """From 0 to 1: how far a plot is flattened, and its type made smaller, to save height."""

    @property
    def largest_scale(self) -> float:
        """Type is of 10 pt as in an article, and larger only on a page as wide as a slide."""
        usual = max(10, (self.width or 0) / 45) / FONT_SIZE
        return SMALLEST_SCALE + (1 - self.squeeze) * (usual - SMALLEST_SCALE)

    @property
    def comfortable_scale(self) -> float:
        """Once type is so large, a graph is squeezed no further."""
        return 0.775 * self.largest_scale

    def scale_for(self, body_width: float) -> float:
        """The scale at which a body of that width, in a scene's units, fits."""
        if self.width is None:
            return self.largest_scale
        return min(self.largest_scale, self.width / body_width)

    def flattened(self, height: float) -> float:
        """What is left of the usual height of a plot's axes."""
        return height * (1 - self.squeeze * (1 - _FLATTEST))
