"""A `Scene` and its items. x runs to the right and y down, and all type has one size."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from explorer.figures.render import styles
from explorer.figures.render.styles import FONT_SIZE, Appearance
from explorer.reports.tex import breadth

Point: TypeAlias = complex
"""x + iy, which makes shifts and turns plain arithmetic."""
Marks: TypeAlias = frozenset[str]
"""Names from `styles`, which decide how an item looks."""
LINE_HEIGHT = 1.2 * FONT_SIZE
BASELINE = 0.3 * FONT_SIZE
"""From the middle of a line of text down to its base."""
CORNER_RADIUS = 5.0
DOUBLE_GAP = 3.0
"""Between the two lines of a double frame."""
_ARC_HANDLE = 0.5523
"""The length of the handles of a Bézier curve that follows a quarter of the unit circle."""


class Line(NamedTuple):
    """A polyline, or a Bézier spline. An arrow has one more point, which is its tip."""

    points: Sequence[Point]
    marks: Marks
    curved: bool = False
    closed: bool = False
    arrow: bool = False
    name: str = ""


class Box(NamedTuple):
    """Lines of text in a frame. One without text, as wide as it is high, can be a `disc`."""

    at: Point
    size: Point
    lines: Sequence[str]
    marks: Marks
    disc: bool = False
    name: str = ""


class Text(NamedTuple):
    """One line. `align` says which part of it stands `at` the point."""

    at: Point
    words: str
    align: Literal["left", "center", "right"] = "center"
    marks: Marks = frozenset([styles.TEXT])
    vertical: bool = False
    name: str = ""


Item: TypeAlias = Line | Box | Text


class Shape(NamedTuple):
    """A marker's outline: a disc if it has no corners, and else a regular polygon or a star."""

    corners: int
    turned: bool = False
    """Whether the top lies between two corners, and not at one."""
    star: bool = False


DISC = Shape(0)
SQUARE = Shape(4, turned=True)
DIAMOND = Shape(4)


@dataclass
class Scene:
    """Items in the order in which they are painted."""

    size: Point
    items: list[Item]
    scale: float = 1.0
    """Points to the unit."""
    meanings: dict[str, str] = field(default_factory=dict)
    """What the marks stand for."""

    @property
    def printed_size(self) -> Point:
        """The width and height in points."""
        return self.size * self.scale

    def text(self) -> str:
        """Every character that is shown."""
        boxed = (line for item in self.items if isinstance(item, Box) for line in item.lines)
        return "".join({*boxed, *(item.words for item in self.items if isinstance(item, Text))})


def mark_set(*marks: str) -> Marks:
    """A set of marks."""
    return frozenset(marks)


def text_width(text: str) -> float:
    """The room that a line needs in every format. TeX's type is its 10 pt design, scaled."""
    return breadth(text, 10, spelled=False) * FONT_SIZE / 10


def wrapped(text: str, room: float, width_of: Callable[[str], float] = text_width) -> list[str]:
    """Lines that fit the room. A short set or vector is a word, and only a longer word breaks."""
    lines = [""]
    for word in re.findall(r"[({][^(){}]{,20}[)}][^ ]*|[^ ]+", text):
        longer = f"{lines[-1]} {word}".lstrip()
        if width_of(longer) <= room:
            lines[-1] = longer
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if lines[-1] and width_of(lines[-1] + letter) > room:
                lines.append("")
            lines[-1] += letter
    return lines


def shifted(items: Iterable[Item], by: Point) -> list[Item]:
    """The same items in another place."""
    return [
        item._replace(points=[p + by for p in item.points])
        if isinstance(item, Line)
        else item._replace(at=item.at + by)
        for item in items
    ]


def arrow(start: Point, tip: Point, marks: Marks) -> Line:
    """A straight arrow."""
    return Line(
        [start, tip - (tip - start) * min(0.5, 6 / abs(tip - start)), tip], marks, arrow=True
    )


def marker(at: Point, shape: Shape, radius: float, marks: Marks) -> Item:
    """A small symbol for a point of a plot."""
    marks |= {styles.MARKER}
    if shape == DISC:
        return Box(at, 2 * radius * (1 + 1j), (), marks, disc=True)
    count = 2 * shape.corners if shape.star else shape.corners
    turn = 1 / shape.corners if shape.turned else 0
    first_angle = math.pi * (turn - 0.5)
    points = []
    for k in range(count):
        outwards = math.e ** (1j * (first_angle + math.tau * k / count))
        reach = 0.42 if shape.star and k % 2 == 1 else 1
        points.append(at + radius * outwards * reach)
    return Line(points, marks, closed=True)


def primitives(item: Item, style: str) -> Iterator[tuple[Line | Text, Appearance]]:
    """An item as plain lines and text, for the formats that know no boxes and no arrows."""
    appearance = styles.appearance_of(item.marks, style)
    if isinstance(item, Box):
        radius = item.size.real / 2 if item.disc else CORNER_RADIUS
        yield _rounded_frame(item, 0, radius), appearance
        if appearance.double:
            yield _rounded_frame(item, DOUBLE_GAP, radius), appearance
        middle = (len(item.lines) - 1) / 2
        for k, words in enumerate(item.lines):
            yield Text(item.at + 1j * LINE_HEIGHT * (k - middle), words), appearance
    elif isinstance(item, Line) and item.arrow:
        yield from _shaft_and_head(item, appearance)
    else:
        yield item, appearance


def _shaft_and_head(line: Line, appearance: Appearance) -> Iterator[tuple[Line, Appearance]]:
    *shaft, tip = line.points
    head_length = 6.5 + appearance.width + (2 if appearance.hollow else 0)
    back = (shaft[-1] - tip) / (abs(shaft[-1] - tip) or 1) * head_length
    if abs(shaft[-1] - tip) > abs(back):
        shaft[-1] = tip + back
    yield Line(shaft, line.marks, line.curved), appearance
    head = [tip + back * corner for corner in (0.1, 1 + 0.38j, 1 - 0.38j)]
    fill = "#ffffff" if appearance.hollow else appearance.line
    yield Line(head, line.marks, closed=True), Appearance(appearance.line, fill)


def _rounded_frame(box: Box, inset: float, radius: float) -> Line:
    half = box.size / 2 - inset * (1 + 1j)
    radius -= inset
    points: list[Point] = []
    for out in (1, 1j, -1, -1j):
        corner = out * (1 + 1j)
        centre = complex(corner.real * (half.real - radius), corner.imag * (half.imag - radius))
        bend = (1, 1 + _ARC_HANDLE * 1j, _ARC_HANDLE + 1j, 1j)
        arc = [box.at + centre + radius * out * z for z in bend]
        if points:
            points += [points[-1], arc[0]]  # handles that make the side a straight line
        points += arc
    return Line(points, box.marks, curved=True, closed=True)
