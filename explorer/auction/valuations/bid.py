"""A bid, as the modules of this folder take and give it."""

from typing import NamedTuple

NEVER = -1
"""The net value of an item that a bid does not take."""


class Bid(NamedTuple):
    """So many units, each of whichever item gives the most surplus."""

    values: tuple[int, ...]
    """In ticks above the reservation prices."""
    quantity: int
