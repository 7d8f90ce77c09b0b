"""Inner loops, in the subset of Python that `native` compiles. Each has a plain twin to read it by.

A set is a word: item i is bit i, and the null item is the bit after the last item's. So up to 63
items fit, except in a single run, whose sets are lists of any length. Prices and values are net,
and the null item is one more item, whose price is zero.

The kernels are declared here, and their modules are imported only when a search uses them.
"""

from pathlib import Path

from explorer.auction.rules import Listing
from explorer.search.native import Kernel


def _kernel(module: str) -> Kernel:
    """`Listing` is all that compiled functions take from outside this folder and `native`."""
    return Kernel(
        f"{__name__}.{module}",
        Path(__file__).parent,
        constants=repr([*Listing]),
        check="explorer.search.known_answers",
    )


SWEEP = _kernel("sweep")
CELLS = _kernel("cells")
COUNT = _kernel("count")
LISTING = _kernel("listing")
SINGLE_RUN = _kernel("single_run")
LENGTHS = _kernel("lengths")
EVERY = SWEEP, CELLS, COUNT, LISTING, SINGLE_RUN, LENGTHS
