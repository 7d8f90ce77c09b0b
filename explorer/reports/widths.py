"""The room on a page for a figure or a table, and the refusal of one that does not fit."""

import math
import re
from dataclasses import dataclass
from typing import Any, Self

from explorer.runtime.errors import ExplorerError, TooLarge, brief, log

MIN_FONT = 7
"""The smallest type, in points, unless the user allows another."""
FONTS = range(4, 37)
"""What the user may allow."""
ARTICLE_WIDTH, ARTICLE_HEIGHT = 4.77 * 72, 7.25 * 72
"""The text of LaTeX's article class, less a caption, in points."""
_POINTS = {"in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "pt": 72 / 72.27, "bp": 1}
_NUMBER = r"(\d{1,9}\.?\d{0,9}|\.\d{1,9}) *"
_LONGEST = 100 * _POINTS["in"]
_PAGE_HEIGHT = 9.5 * _POINTS["in"]
"""Of the text of a journal's page."""
_NARROWEST_SLIDE = 10 * _POINTS["cm"]
"""The text of a Beamer slide is a little wider."""
_SLIDE_ASPECT = 0.6


class Length(float):
    """A number of points that remembers the unit in which the user gave it."""

    unit = "in"


@dataclass(frozen=True)
class Room:
    """What the user asks for, in points: an exact width, the most height, the smallest type."""

    width: float | None = None
    height: float | None = None
    min_font: float = MIN_FONT

    @classmethod
    def of(
        cls, width: object = None, height: object = None, min_font: object = None, **more: Any
    ) -> Self:
        """From the user's words."""
        return cls(
            None if width is None else _points(width, "width"),
            None if height is None else _points(height, "height"),
            MIN_FONT if min_font is None else _font(min_font),
            **more,
        )

    def warn_if_too_high(self, height: float, what: str) -> None:
        """Warn if a figure that has only a width overruns a page, or a poster of that width.

        A graph can be laid out anew to fit a height, so it is also compared with a slide.
        """
        if not (width := self.width) or self.height:
            return
        if height > max(_PAGE_HEIGHT, 1.5 * width):
            holder = "a page"
        elif what == "graph" and width >= _NARROWEST_SLIDE and height > _SLIDE_ASPECT * width:
            holder = "a slide of that width"
        else:
            return
        words = "The %s is %s high, more than %s holds. To set a limit, give --height."
        log.warning(words, what, _show(height, width), holder)

    def refusal(self, what: str, needed: complex, other_ways: str = "") -> TooLarge:
        """With a size that would do. `needed` is a width plus 1j times a height."""
        sides = [("--width", self.width, needed.real), ("--height", self.height, needed.imag)]
        given = [(flag, length, max(length, least)) for flag, length, least in sides if length]
        asked = " × ".join(_show(length, length) for _, length, _ in given)
        enough = " ".join(f"{flag} {_show(least, length)}" for flag, length, least in given)
        if max(least for *_, least in given) > _LONGEST:
            enough = "more than 100in"
        return TooLarge(
            f"{what} does not fit {asked} with type of {self.min_font:g} pt: it needs {enough}"
            + (f" (or {other_ways})" if other_ways else "")
        )


def _points(given: object, what: str) -> Length:
    """A length in PDF's points, 72 to the inch. `pt` is TeX's, as `\\the\\columnwidth` prints it.

    >>> _points("3.5in", "width"), round(_points("252.945pt", "width"), 6)
    (252.0, 252.0)
    """
    if not (found := re.fullmatch(f"{_NUMBER}(in|cm|mm|pt|bp)", str(given).strip())):
        raise ExplorerError(
            f"the {what} {brief(given)} is not a length such as 3.4in, 8cm or 240pt"
        )
    length = Length(float(found[1]) * _POINTS[found[2]])
    length.unit = found[2]
    if not 36 <= length <= _LONGEST:
        raise ExplorerError(f"the {what} {brief(given)} is not between 0.5in and 100in")
    return length


def _font(given: object) -> float:
    found = re.fullmatch(f"{_NUMBER}(pt)?", str(given).strip())
    if not found or not FONTS[0] <= float(found[1]) <= FONTS[-1]:
        raise ExplorerError(
            f"the smallest font {brief(given)} is not from {FONTS[0]} to {FONTS[-1]} points"
        )
    return float(found[1])


def _show(length: float, like: float) -> str:
    """In the unit of a length that the user gave. Any other is rounded up to a tenth."""
    unit = like.unit if isinstance(like, Length) else Length.unit
    number = length / _POINTS[unit]
    return f"{number if length == like else math.ceil(10 * number) / 10:g}{unit}"
