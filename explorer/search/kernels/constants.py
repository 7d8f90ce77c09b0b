"""What the kernels and their plain twins must agree on. Importing this loads no kernel."""

from enum import IntEnum

LIMB_BITS = 32
"""A count of paths is kept in pieces of so many bits, its limbs."""

NARROW = 2
"""To count the points of a part of a cell, a price is summed over if its range is less than this
for each price of the part. Otherwise the part's vertices are, in a time that does not depend on
the ranges."""


class EventKind(IntEnum):
    """What the cell search can find at a cell, besides its successors."""

    OVERSHOT = 0
    """Some items that have moved should move back: a rise has left them weakly underdemanded."""
    END = 1
    """The rule has no set."""
    TURN = 2
    """Prices move the other way from here."""
