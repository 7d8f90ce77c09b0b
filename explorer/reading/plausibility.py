"""Warnings and refusals for a market that was read, but may not be what the user meant."""

import re
import unicodedata
from collections.abc import Sequence

from explorer.auction import amounts
from explorer.auction.market import Market, states_quantity
from explorer.reading.tables.grid import ReadContext, listing
from explorer.reading.tables.headings import BUNDLES, COSTS
from explorer.runtime.errors import brief

_UNSEEN = re.compile(r"[\s_\u00ad\u200b-\u200f\u2060\ufeff]|[.,;:]$")
"""Spaces, characters without width, and a stop at the end."""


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
            plain = _UNSEEN.sub("", unicodedata.normalize("NFKC", name).casefold())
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
