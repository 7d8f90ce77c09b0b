"""What the user asks of a figure's size and legend."""

from typing import NamedTuple

from explorer.figures.render.styles import FONT_SIZE

DOWN, RIGHT = DIRECTIONS = ("down", "right")
"""The ways in which the arcs of a graph can run."""


class FigureOptions(NamedTuple):
    """The printed width, if one is asked for, and whether to show the caption and legend."""

    width: float | None = None
    """In points."""
    legend: bool = True
    height: float | None = None
    """The most that the figure may have, in points."""
    direction: str | None = None
    """One of `DIRECTIONS`, or None for the one that fits better."""

    @property
    def largest_scale(self) -> float:
        """Type is of 10 pt as in an article, and larger only on a page as wide as a slide."""
        return max(10, (self.width or 0) / 45) / FONT_SIZE

    def scale_for(self, body_width: float) -> float:
        """The scale at which a body of that width, in a scene's units, fits."""
        if self.width is None:
            return self.largest_scale
        return min(self.largest_scale, self.width / body_width)
