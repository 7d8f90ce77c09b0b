"""What the user asks of a figure's size and legend."""

from typing import NamedTuple

from explorer.figures.render.styles import FONT_SIZE


class FigureOptions(NamedTuple):
    """What the author asks of a figure."""

    width: float | None = None
    """In points."""
    legend: bool = True

    @property
    def largest_scale(self) -> float:
        """Type is of 10 pt as in an article, and larger only on a page as wide as a slide."""
        return max(10, (self.width or 0) / 45) / FONT_SIZE

    def scale(self, breadth: float) -> float:
        """The scale at which a body of that breadth fits."""
        return min(self.largest_scale, (self.width or float("inf")) / breadth)
