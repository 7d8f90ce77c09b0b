"""How a series of data is drawn. Its number decides its colour, its dashes and its marker."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from explorer.figures.render import styles
from explorer.figures.render.legend import SAMPLE_WIDTH, LegendEntry
from explorer.figures.render.scene import (
    DIAMOND,
    DISC,
    SQUARE,
    Item,
    Line,
    Point,
    Shape,
    mark_set,
    marker,
)

_SHAPES = (DISC, SQUARE, DIAMOND, Shape(3), Shape(3, turned=True), Shape(5), Shape(6, turned=True))
_HALF_CAP = 3


class Series(NamedTuple):
    """One series of a plot, by its number from 0."""

    number: int
    filled: bool = False
    """Whether its markers are small and filled, and not hollow."""

    def line(self, points: Sequence[Point]) -> Line:
        """A line through the points."""
        return Line(points, mark_set(self._pick(styles.SERIES)))

    def markers(self, points: Iterable[Point]) -> list[Item]:
        """A marker at each point."""
        shape = _SHAPES[self.number % len(_SHAPES)]
        radius = 3.2 if shape == DISC else 4.2
        marks = mark_set(styles.STATE, self._pick(styles.SERIES))
        if self.filled:
            radius *= 0.8
            marks |= {self._pick(styles.SERIES_FILLS)}
        return [marker(at, shape, radius, marks) for at in points]

    def error_bar(self, low: Point, high: Point) -> list[Item]:
        """A vertical bar, with a cap at each end unless it has no length."""
        marks = mark_set(self._pick(styles.SERIES), styles.ERROR_BAR)
        items: list[Item] = [Line([low, high], marks)]
        if low != high:
            items += [Line([end - _HALF_CAP, end + _HALF_CAP], marks) for end in (low, high)]
        return items

    def band(self, corners: Sequence[Point]) -> Line:
        """An area in a pale tint. It is opaque, so it must be painted before any line."""
        return Line(corners, mark_set(self._pick(styles.SERIES_TINTS)), closed=True)

    def bar(self, corner: Point, opposite: Point) -> Line:
        """A rectangle in a pale tint, with a thin outline."""
        others = complex(opposite.real, corner.imag), complex(corner.real, opposite.imag)
        marks = mark_set(self._pick(styles.SERIES), self._pick(styles.SERIES_TINTS), styles.MARKER)
        return Line([corner, others[0], opposite, others[1]], marks, closed=True)

    def thin_line(self, points: Sequence[Point]) -> Line:
        """A solid line, like the outline of a bar."""
        return Line(points, mark_set(self._pick(styles.SERIES), styles.MARKER))

    def box_entry(self, name: str) -> LegendEntry:
        """A small bar with one marker, and its name."""
        middle = SAMPLE_WIDTH / 2
        return LegendEntry(
            [self.bar(middle - 11 - 6j, middle + 11 + 6j), *self.markers([middle])], name
        )

    def legend_entry(self, name: str) -> LegendEntry:
        """A piece of its line with one marker, and its name."""
        return LegendEntry([self.line([0, SAMPLE_WIDTH]), *self.markers([SAMPLE_WIDTH / 2])], name)

    def _pick(self, marks: Sequence[str]) -> str:
        return marks[self.number % len(marks)]
