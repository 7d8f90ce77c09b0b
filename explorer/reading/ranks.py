"""Whether the numbers that were read are ranks, of which less is better, and not values."""

import re
from itertools import islice

from explorer.auction.amounts import Amount
from explorer.auction.market import Market
from explorer.reading.tables.grid import ReadContext
from explorer.reading.tables.headings import RANKING, RANKINGS
from explorer.runtime.errors import ExplorerError

_ORDINAL = re.compile(
    r"(\d+(st|nd|rd|th|\.)|first|second|third)[ _]?(choice|pref\w*|wahl)"
    r"|(choice|pref\w*|rank)[ _]?#?\d+",
    re.IGNORECASE,
)


def check(market: Market, context: ReadContext, *, warn_on_looks: bool) -> None:
    """Refuse what is said to be ranks. If `warn_on_looks`, warn of what only looks like them."""
    if context.layout == "matrix":
        return
    if sum(bool(_ORDINAL.fullmatch(name)) for name in market.items) > 1:
        way_on = "" if context.long_tables else "; if the columns are items, say --layout matrix"
        raise ExplorerError(RANKINGS + way_on)
    n, m = len(market.values), len(market.items)
    if m == 1 or context.subtract_from is not None:
        return
    too_high = (x for row in market.values for x in row if x is not None and x > m)
    if next(islice(too_high, max(1, n // 4), None), None):  # more than a few slips
        return
    rows = [sorted(x for x in row if x is not None) for row in market.values]
    if (top := max(max(row, default=0) for row in rows)) <= 1:
        return
    words = [found[0].lower() for x in context.captions if (found := RANKING.search(x[:300]))]
    all_count_up = any(all(_counts_up(row, first) for row in rows) for first in (0, 1))
    called_ranks = any("rank" in word for word in words)
    tied = called_ranks and {x for row in rows for x in row} <= set(range(1, m + 1))
    too_many_for_chance = (m == 3 and n > 2) or (m > 3 and n > 1)
    remedy = f"like rankings, not values: --subtract-from {m + 1} turns ranks into points"
    if not context.long_tables:
        remedy += ", and --layout matrix takes them as values"
    if tied or (all_count_up and (words or (warn_on_looks and too_many_for_chance))):
        question = f"each bidder's numbers count up to {top}, {remedy}"
        context.report_ambiguity(question, refuse=bool(words))
    elif (words or warn_on_looks) and too_many_for_chance and _mostly_rankings(rows):
        context.warnings.append(f"most bidders' numbers count up from 1 or 0, {remedy}")


def _counts_up(row: list[Amount], first: int) -> bool:
    return row == [*range(first, first + len(row))]


def _mostly_rankings(rows: list[list[Amount]]) -> bool:
    """People tie two items or slip, and some write 0 for the items that they do not rank."""
    ranked = [[x for x in row if x] for row in rows]
    strict = max(
        sum(len(row) > 2 and _counts_up(row, 0) for row in rows),
        sum(len(row) > 2 and _counts_up(row, 1) for row in ranked),
    )
    is_wide = max(map(len, rows)) > 3
    if is_wide and strict and all(map(_ranks_with_ties, ranked)):
        return True
    return 2 * strict >= len(rows) and (strict > 1 or max(map(len, ranked)) > 4)


def _ranks_with_ties(row: list[Amount]) -> bool:
    """As in 1, 2, 2, 4, or 1, 2, 2, 3, or 1, 2.5, 2.5, 4."""
    places = [(row.index(x) + 1, row.index(x) + row.count(x)) for x in row]
    return (
        all(x == first for x, (first, _) in zip(row, places, strict=True))
        or all(2 * x == first + last for x, (first, last) in zip(row, places, strict=True))
        or _counts_up(sorted(set(row)), 1)
    )
