"""The values that a claim gives `holds` to report: sets of items, and anything else."""

from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from itertools import islice

from explorer.auction.demand import Items
from explorer.auction.market import Market
from explorer.auction.state import item_set
from explorer.runtime.errors import ExplorerError

_MOST_MEMBERS = 10_000
"""An iterator need not end."""


def sets_and_details(
    market: Market, values: Mapping[str, object]
) -> tuple[dict[str, Items], dict[str, object]]:
    """The sets of items, and the other values.

    A list of item numbers is in both, for it may as well be prices or counts.
    """
    sets, details = {}, {}
    for name, value in values.items():
        if isinstance(value, Iterator):
            value = list(islice(value, _MOST_MEMBERS))
        if (items := as_items(market, value)) is not None:
            sets[name] = items
        if items is None or not isinstance(value, Set):
            details[name] = value
    return sets, details


def as_items(market: Market, value: object) -> Items | None:
    """The value as a set of items, if it could be one."""
    if not isinstance(value, str):
        with suppress(ExplorerError, TypeError):
            return item_set(market, value, loose=True)
    return None
