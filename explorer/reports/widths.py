"""The printed width of a figure or a table."""

import math
import re

from explorer.runtime.errors import ExplorerError, TooLarge, brief, log

SMALLEST_TYPE = 7
"""In points."""
_PAGE = 9.5 * 72
"""The height of a page's text."""
_POINTS = {"in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "pt": 72 / 72.27, "bp": 1}


def points(given: object, what: str = "width") -> float:
    """A length in PDF's points, 72 to the inch. `pt` is TeX's, as `\\the\\columnwidth` prints it.

    >>> points("3.5in"), round(points("252.945pt"), 6)
    (252.0, 252.0)
    """
    found = re.fullmatch(r"(\d{1,9}\.?\d{0,9}|\.\d{1,9}) *(in|cm|mm|pt|bp)", str(given).strip())
    if not found:
        raise ExplorerError(
            f"the {what} {brief(given)} is not a length such as 3.4in, 8cm or 240pt"
        )
    if not 36 <= (length := float(found[1]) * _POINTS[found[2]]) <= 7200:
        raise ExplorerError(f"the {what} {brief(given)} is not between 0.5in and 100in")
    return length


def warn_if_too_high(width: float | None, height: float, what: str = "figure") -> None:
    """Warn if what is meant for print overruns a page, or a poster of its width."""
    if width and height > max(_PAGE, 1.5 * width):
        log.warning("The %s is %.1fin high, which is more than a page holds.", what, height / 72)


def too_narrow(what: str, width: float, needed: float, other_way: str = "") -> TooLarge:
    """The refusal, with the width that would do."""
    inches, cm = (math.ceil(10 * needed / _POINTS[unit]) / 10 for unit in ("in", "cm"))
    return TooLarge(
        f"{what} does not fit {width / 72:.3g}in with type of {SMALLEST_TYPE} pt: it needs "
        f"--width {inches}in ({cm}cm){other_way}"
    )
