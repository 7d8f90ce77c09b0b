"""The printed width and height of a figure or a table."""

import math
import re

from explorer.runtime.errors import ExplorerError, TooLarge, brief, log

SMALLEST_TYPE = 7
"""In points."""
_POINTS = {"in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "pt": 72 / 72.27, "bp": 1}
_LONGEST = 100 * _POINTS["in"]
_PAGE_HEIGHT = 9.5 * _POINTS["in"]
"""Of a page's text."""
_NARROWEST_SLIDE = 10 * _POINTS["cm"]
"""The text of a Beamer slide is a little wider."""
_SLIDE_ASPECT = 0.6


class Length(float):
    """A number of points that remembers the unit in which the user gave it."""

    unit = "in"


def points(given: object, what: str = "width") -> Length:
    """A length in PDF's points, 72 to the inch. `pt` is TeX's, as `\\the\\columnwidth` prints it.

    >>> points("3.5in"), round(points("252.945pt"), 6)
    (252.0, 252.0)
    """
    found = re.fullmatch(r"(\d{1,9}\.?\d{0,9}|\.\d{1,9}) *(in|cm|mm|pt|bp)", str(given).strip())
    if not found:
        raise ExplorerError(
            f"the {what} {brief(given)} is not a length such as 3.4in, 8cm or 240pt"
        )
    length = Length(float(found[1]) * _POINTS[found[2]])
    length.unit = found[2]
    if not 36 <= length <= _LONGEST:
        raise ExplorerError(f"the {what} {brief(given)} is not between 0.5in and 100in")
    return length


def _show(length: float, like: float) -> str:
    """In the unit of a length that the user gave. Any other is rounded up to a tenth."""
    unit = like.unit if isinstance(like, Length) else Length.unit
    number = length / _POINTS[unit]
    return f"{number if length == like else math.ceil(10 * number) / 10:g}{unit}"


def warn_if_too_high(width: float | None, height: float, what: str = "figure") -> None:
    """Warn if what is meant for print overruns a page, or a poster of its width.

    A graph can be laid out anew to fit a height, so it is also compared with a slide.
    """
    if not width:
        return
    if height > max(_PAGE_HEIGHT, 1.5 * width):
        too_high_for = "a page"
    elif what == "graph" and width >= _NARROWEST_SLIDE and height > _SLIDE_ASPECT * width:
        too_high_for = "a slide of that width"
    else:
        return
    remedy = "" if what == "table" else " To set a limit, give --height."
    shown = _show(height, width)
    log.warning("The %s is %s high, more than %s holds.%s", what, shown, too_high_for, remedy)


def does_not_fit(
    what: str, width: float | None, height: float | None, needed: complex, other_way: str = ""
) -> TooLarge:
    """The refusal, with a size that would do. `needed` is a width plus 1j times a height."""
    sides = [("--width", width, needed.real), ("--height", height, needed.imag)]
    given = [(flag, length, max(length, least)) for flag, length, least in sides if length]
    asked = " × ".join(_show(length, length) for _, length, _ in given)
    enough = " ".join(f"{flag} {_show(least, length)}" for flag, length, least in given)
    if max(least for *_, least in given) > _LONGEST:
        enough = "more than 100in"
    return TooLarge(
        f"{what} does not fit {asked} with type of {SMALLEST_TYPE} pt: it needs {enough}{other_way}"
    )


def too_narrow(what: str, width: float, needed: float) -> TooLarge:
    """The refusal, with the width that would do."""
    return does_not_fit(what, width, None, needed)
