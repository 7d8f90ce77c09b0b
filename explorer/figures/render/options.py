"""What the user asks of a figure's size, style and legend."""

import math
from dataclasses import dataclass

from explorer.figures.render.styles import FONT_SIZE
from explorer.reports.widths import Room

DIRECTIONS = ("down", "right")
"""The ways in which the arcs of a graph can run."""
DOWN, RIGHT = DIRECTIONS


@dataclass(frozen=True)
class FigureOptions(Room):
    """The room, the style, and whether to show the caption and legend."""

    style: str = "print"
    legend: bool = True
    direction: str | None = None
    """One of `DIRECTIONS`, or None for the one that fits better."""

    @property
    def smallest_scale(self) -> float:
        """A scale is in points to a scene's unit."""
        return self.min_font / FONT_SIZE

    @property
    def largest_scale(self) -> float:
        """Type is of 10 pt as in an article, and larger only on a page as wide as a slide."""
        return max(10, (self.width or 0) / 45, self.min_font) / FONT_SIZE

    @property
    def comfortable_scale(self) -> float:
        """Once type is so large, a graph is squeezed no further."""
        return max(0.775 * self.largest_scale, self.smallest_scale)

    def fonts_for_axes(self) -> list[float]:
        """The sizes of type to try for a figure with axes, from the largest. A column gets 8 pt."""
        usual = min(self.largest_scale * FONT_SIZE, max(8, (self.width or math.inf) / 32))
        return [*range(round(usual), math.floor(self.min_font), -1), self.min_font]
