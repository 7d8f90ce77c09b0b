"""The labels that tell what a row or a column of a table is."""

import re
from collections.abc import Sequence

from explorer.formats.table import Cell

_BIDDER = "bidders?|buyers?|agents?|players?|persons?|bieter|käufer|acheteurs?|comprador"
_ITEM = "items?|objects?|goods?|lots?|houses?|slots?|products?|objekt|gut|objets?"
_SUFFIX = r"([ _.]?(id|name|no\.?|number))?"

BIDDER = re.compile(rf"({_BIDDER}){_SUFFIX}", re.IGNORECASE)
ITEM = re.compile(rf"({_ITEM}){_SUFFIX}", re.IGNORECASE)
VALUE = re.compile(r"(values?|valuations?|bids?|amount|wtp|wert|valeur)( ?\(.*\))?", re.IGNORECASE)
CORNER = re.compile(
    rf"({_BIDDER}|{_ITEM}){_SUFFIX}( ?[/\\].*)?|names?|id|index|no\.|#|unnamed: 0", re.IGNORECASE
)
RESERVE = re.compile(
    r"(reserves?|reservation)([ _.-]?(prices?|values?))?( ?\(.*\))?:?|mindestpreis", re.IGNORECASE
)
TOTAL = re.compile(r"(grand )?totals?|sum|summe|mean|average|max|min|seller", re.IGNORECASE)


def counts_up(cells: Sequence[Cell], least: int = 2) -> bool:
    """Whether the cells read 0, 1, 2… or 1, 2, 3…, as labels do."""
    texts = [cell.text for cell in cells]
    runs = ([str(k + start) for k in range(len(texts))] for start in (0, 1))
    return len(texts) >= least and texts in runs


def stands_out(values: Sequence[Cell]) -> bool:
    """Whether the values are of a kind among which a run of labels would hardly be chance."""
    return any(len(cell.text.lstrip("-")) > 1 for cell in values)
