"""The labels that tell what a row or a column of a table is."""

import re
from collections.abc import Sequence
from itertools import pairwise

from explorer.formats.numerals import looks_numeric
from explorer.formats.table import Cell

_BIDDER = (
    "(bidder|buyer|agent|player|person|subject|participant|student|respondent|household)s?"
    "|bieter|käufer|acheteurs?|comprador"
)
_ITEM = "(item|object|good|lot|house|slot|product|room|flat|objet)s?|objekte?|gut"
_SUFFIX = r"([ _.]?(id|name|no\.?|number|#))?"
_UNIT = r"( ?[(\[$].*)?:?"


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


BIDDER = _words(rf"({_BIDDER}){_SUFFIX}")
ITEM = _words(rf"({_ITEM}){_SUFFIX}")
VALUE = _words(rf"(values?|valuations?|bids?|amount|wtp|utility|wert|valeur){_UNIT}")
MELTED = _words(r"var[12]|variable|level_[01]")
"""What R and pandas call the labels of a long table."""
INDEX = _words(rf"({_BIDDER}){_SUFFIX}|names?|(\w+[ _.])?id|index|no\.|#|unnamed: 0")
CORNER = _words(rf"({INDEX.pattern}|({_ITEM}){_SUFFIX})( ?[/\\].*)?")
RESERVE = _words(
    rf"((reserve[sd]?|reservations?)([ _.-]?(prices?|values?|preis))?"
    rf"|(minimum|starting|floor)[ _](price|bid)s?|mindestpreis){_UNIT}"
)
SUSPECT = _words(
    r"((grand )?totals?|sum|summe|gesamt\w*|all|mean|average|max|min|r|seller):?|reserv.*"
)
"""Names that may stand for a summary or for reservation prices."""


def filled(cells: Sequence[Cell]) -> list[Cell]:
    """The cells that hold anything."""
    return [cell for cell in cells if not cell.is_empty]


def is_wordy(cells: Sequence[Cell]) -> bool:
    """Whether the cells hold text, and no number."""
    return bool(filled(cells)) and not any(map(looks_numeric, cells))


def serials(cells: Sequence[Cell]) -> list[float]:
    """The cells as numbers, if all could be numeric labels that go up; else nothing."""
    try:
        numbers = [float(cell.text.strip("()")) for cell in cells]
    except ValueError:
        return []
    whole = all(x >= 0 and x.is_integer() for x in numbers)
    return numbers if whole and all(a < b for a, b in pairwise(numbers)) else []


def counts_up(cells: Sequence[Cell], least: int = 2, *, anywhere: bool = False) -> bool:
    """Whether the cells read 0, 1, 2… or 1, 2, 3…, or count on from `anywhere`."""
    run = serials(cells)
    return len(run) >= least and run[-1] - run[0] == len(run) - 1 and (anywhere or run[0] <= 1)


def stands_out(values: Sequence[Cell]) -> bool:
    """Whether the values are of a kind among which a run of labels would hardly be chance."""
    return any(len(cell.text.lstrip("-")) > 1 for cell in values)
