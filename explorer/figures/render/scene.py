"""What a scene holds. x runs to the right and y down, and all type has one size."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from explorer.figures.render import styles
from explorer.figures.render.styles import FONT_SIZE, Appearance
from explorer.reports.tex import breadth

Point: TypeAlias = complex
"""x + iy, which makes shifts and turns plain arithmetic."""
Marks: TypeAlias = frozenset[str]
LINE_HEIGHT, BASELINE = 1.2 * FONT_SIZE, 0.3 * FONT_SIZE
"""From one line of text to the next, and from the middle of a line down to its base."""
CORNER, DOUBLE = 5.0, 3.0
_ARC_HANDLE = 0.5523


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
    """One line. Its left end (-1), its middle (0) or its right end (1) stands `at` the point."""

    at: Point
    words: str
    side: int = 0
    marks: Marks = frozenset([styles.TEXT])
    vertical: bool = False
    name: str = ""


Item: TypeAlias = Line | Box | Text


@dataclass
class Scene:
    """Items in the order in which they are painted."""

    size: Point
    items: list[Item]
    scale: float = 1.0
    """Points to the unit."""
    meanings: dict[str, str] = field(default_factory=dict)
    """What the marks stand for."""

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


def wrapped(text: str, room: float) -> list[str]:
    """Lines that fit the room. A short set or vector is a word, and only a longer word breaks."""
    lines = [""]
    for word in re.findall(r"[({][^(){}]{,20}[)}][^ ]*|[^ ]+", text):
        if text_width(longer := f"{lines[-1]} {word}".lstrip()) <= room:
            lines[-1] = longer
            continue
        lines += [""] * bool(lines[-1])
        for letter in word:
            lines += [""] * bool(lines[-1] and text_width(lines[-1] + letter) > room)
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


def marker(at: Point, corners: int, radius: float, marks: Marks, *, star: bool = False) -> Item:
    """A disc, or a regular polygon or star. Negative `corners` stand it on a side or a point."""
    marks |= {styles.MARKER}
    if not corners:
        return Box(at, 2 * radius * (1 + 1j), (), marks, disc=True)
    count, first = abs(corners) * (1 + star), math.pi * ((corners < 0) / abs(corners) - 0.5)
    turns = (math.e ** (1j * (first + math.tau * k / count)) for k in range(count))
    points = [at + radius * z * (0.42 if star and k % 2 else 1) for k, z in enumerate(turns)]
    return Line(points, marks, closed=True)


def primitives(item: Item, style: str) -> Iterator[tuple[Line | Text, Appearance]]:
    """An item as plain lines and text, for the formats that know no boxes and no arrows."""
    appearance = styles.appearance_of(item.marks, style)
    if isinstance(item, Box):
        radius = item.size.real / 2 if item.disc else CORNER
        yield _rounded(item, 0, radius), appearance
        if appearance.double:
            yield _rounded(item, DOUBLE, radius), appearance
        for k, words in enumerate(item.lines):
            yield (
                Text(item.at + 1j * LINE_HEIGHT * (k - (len(item.lines) - 1) / 2), words),
                appearance,
            )
    elif isinstance(item, Line) and item.arrow:
        *body, tip = item.points
        back = (
            (body[-1] - tip)
            / (abs(body[-1] - tip) or 1)
            * (6.5 + appearance.width + 2 * appearance.hollow)
        )
        if abs(body[-1] - tip) > abs(back):
            body[-1] = tip + back
        head = [tip + back * z for z in (0.1, 1 + 0.38j, 1 - 0.38j)]
        yield Line(body, item.marks, item.curved), appearance
        fill = "#ffffff" if appearance.hollow else appearance.line
        yield (
            Line(head, item.marks, closed=True),
            Appearance(appearance.line, fill, hollow=appearance.hollow),
        )
    else:
        yield item, appearance


def _rounded(box: Box, inset: float, radius: float) -> Line:
    half, radius = box.size / 2 - inset * (1 + 1j), radius - inset
    points: list[Point] = []
    for out in (1, 1j, -1, -1j):
        corner = out * (1 + 1j)
        centre = complex(corner.real * (half.real - radius), corner.imag * (half.imag - radius))
        bend = (1, 1 + _ARC_HANDLE * 1j, _ARC_HANDLE + 1j, 1j)
        arc = [box.at + centre + radius * out * z for z in bend]
        points += [points[-1], arc[0], *arc] if points else arc
    return Line(points, box.marks, curved=True, closed=True)
