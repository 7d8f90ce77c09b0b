"""Warnings and refusals for a market that was read, but may not be what the user meant."""

import re
import unicodedata
from collections.abc import Sequence

from explorer.auction import amounts
from explorer.auction.market import Market, states_quantity
from explorer.reading.tables.grid import ReadContext, listing
from explorer.reading.tables.headings import BUNDLES, COSTS, RANKING, RANKINGS
from explorer.runtime.errors import ExplorerError, brief

_ORDINAL = re.compile(
    r"(\d+(st|nd|rd|th|\.)|first|second|third)[ _]?(choice|pref\w*|wahl)"
    r"|(choice|pref\w*|rank)[ _]?#?\d+",
    re.IGNORECASE,
)


def check_ranks(market: Market, context: ReadContext, *, warn_on_looks: bool) -> None:
    """Refuse what is said to be ranks. If `warn_on_looks`, warn of what only looks like them."""
    if context.layout == "matrix":
        return
    if sum(bool(_ORDINAL.fullmatch(name)) for name in market.items) > 1:
        raise ExplorerError(f"{RANKINGS} (if the columns are items, say --layout matrix)")
    m = len(market.items)
    if m == 1 or context.subtract_from is not None:
        return
    if any(x is not None and x > m for row in market.values for x in row):
        return
    rows = [[x for x in row if x is not None] for row in market.values]
    if (top := max(max(row, default=0) for row in rows)) <= 1:
        return
    words = [found[0].lower() for x in context.captions if (found := RANKING.search(x[:300]))]
    runs = any(all(sorted(row) == [*range(k, len(row) + k)] for row in rows) for k in (0, 1))
    called_ranks = any("rank" in word for word in words)
    tied = called_ranks and {x for row in rows for x in row} <= set(range(1, m + 1))
    too_many_for_chance = (m == 3 and len(rows) > 2) or (m > 3 and len(rows) > 1)
    if tied or (runs and (words or (warn_on_looks and too_many_for_chance))):
        context.report_ambiguity(
            f"each bidder's numbers count up to {top}, like rankings, not values: --subtract-from "
            f"{m + 1} turns ranks into points, and --layout matrix takes them as values",
            refuse=bool(words),
        )


def check_costs(market: Market, context: ReadContext) -> None:
    """Say so if the captions speak of costs."""
    said = next((text for text in context.captions if COSTS.search(text[:300])), None)
    if said and context.subtract_from is None:
        top = max((x for row in market.values for x in row if x is not None), default=0)
        context.warnings.append(
            f"the table looks like costs ({brief(said)}), but is read as values, of which more is "
            f"better: --subtract-from N takes N less each cost (the largest is {amounts.text(top)})"
        )


def check_sides(market: Market, context: ReadContext) -> None:
    """An undirected graph lists its pairs either way round, which mixes bidders with items."""
    items = {x: i for i, x in enumerate(market.items) if not x.isdecimal()}
    both = {x: row for x, row in zip(market.owners, market.values, strict=True) if x in items}
    apart = all(row[items[name]] is None for name, row in both.items())
    if both and apart and sum(row.count(None) for row in market.values) > len(both):
        context.warnings.append(
            f"some names ({listing(both, 3)}) are read as both bidder and item: if this is a "
            "graph, put the bidder first in each pair, or save it as GraphML"
        )


def check_spellings(market: Market, context: ReadContext) -> None:
    """In a list of pairs, a name that is spelt in two ways splits a bidder or an item in two."""
    for kind, spellings, lines in (
        ("bidders", market.owners, market.values),
        ("items", market.items, zip(*market.values, strict=True)),
    ):
        may_be_one = kind == "bidders" and states_quantity(market)
        seen: dict[str, tuple[str, Sequence[object]]] = {}
        for name, line in zip(spellings, lines, strict=True):
            plain = re.sub(r"[\s_]|[.,;:]$", "", unicodedata.normalize("NFKC", name).casefold())
            other, its = seen.setdefault(plain, (name, line))
            if other != name and (
                may_be_one or all(None in x for x in zip(its, line, strict=True))
            ):
                context.warnings.append(
                    f"{brief(other)} and {brief(name)} are read as two {kind}: if they are one, "
                    "spell them alike"
                )
                break


def check_bundles(market: Market, context: ReadContext) -> None:
    """An item that is named after several others may be meant as a bundle of them."""
    items = set(market.items)
    for name in market.items:
        parts = {part.strip() for part in re.split(r"[+&,]| and ", name)}
        if len(parts) > 1 and parts <= items and not all(map(str.isdecimal, parts)):
            context.warnings.append(f"{brief(name)} is read as one more item: {BUNDLES}")
            return
