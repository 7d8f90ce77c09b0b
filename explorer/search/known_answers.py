"""New machine code must answer the paper's Example 1 before it is trusted.

We compile through numba's private interfaces, which a later numba may change without a word. So
the compiler runs this module on each object file. That is a process of its own: code that crashes
ends only this one, and code that needs something of numba does not find it, just as in a run.
"""

import math
import os
import sys

from explorer.auction.demand import profile_at
from explorer.auction.market import Market
from explorer.auction.rules import ED, LARGEST, MOD
from explorer.auction.set_auction import SetAuction
from explorer.auction.specification import Specification
from explorer.auction.steps import Direction, Step
from explorer.runtime.limits import Limits
from explorer.runtime.processes import end_with
from explorer.search import kernels
from explorer.search.cells.closure import CellSearch
from explorer.search.cells.plain import CellMode
from explorer.search.graphs.lengths import compiled_lengths
from explorer.search.kernels import listing
from explorer.search.runs.compiled import CompiledRunner
from explorer.search.runs.runner import Position
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.results import link
from explorer.search.sweep.sweep import Sweep

_EXAMPLE = Market([[24, 8, 32], [0, 12, 66], [99, 66, 53], [85, 30, 18], [45, 74, 94]])
_P_MIN = (79, 46, 66)


def _swept(auction: SetAuction) -> object:
    """States, arcs and sinks, with long steps and with unit steps."""
    found = []
    for step in (Step.LONG, Step.UNIT):
        sweep = Sweep(SweepTask(auction.under(step=step), False), jobs=1, arcs_before_compiling=0)
        sweep.run()
        found.append((sweep.tally.states, sweep.tally.arcs, [x.prices for x in sweep.tally.sinks]))
    return found


def _closed(auction: SetAuction) -> object:
    """The number of cells, and the least and the most prices of each in which the auction ends."""
    search = CellSearch(auction, CellMode.KEEP, jobs=1, arcs_before_compiling=0)
    search.run()
    (closure,) = search.legs
    return search.cells, [tuple(closure.extent(event.cell)) for event in closure.events]


def _counted(auction: SetAuction) -> object:
    """With unit steps: the states, the arcs, and the arcs of the minimal rule."""
    search = CellSearch(auction.under(MOD), CellMode.COUNT_ALL, jobs=1, arcs_before_compiling=0)
    search.run()
    return search.legs[0].totals


def _listed(auction: SetAuction) -> object:
    """The sets in excess demand at r."""
    profile = profile_at(auction.economy, auction.start)
    return sorted(map(sorted, listing.listed(profile, ED, Direction.UP)))


def _followed(auction: SetAuction) -> object:
    """The length and the end of Sankaran's path."""
    position = Position(auction.start, None)
    CompiledRunner(auction.under(LARGEST), position, None, Limits()).advance(100)
    return position.rounds, position.prices


def _by_length(auction: SetAuction) -> object:
    """How many paths there are of long steps, and how many of those have 6 rounds."""
    sweep = Sweep(SweepTask(auction, keep_graph=True), arcs_before_compiling=math.inf)
    sweep.run()
    lengths = compiled_lengths(link(auction, sweep.tally.traces), Limits())
    return sum(lengths.values()), lengths[6]


_CHECKS = {
    "sweep": (kernels.SWEEP, _swept, [(24, 43, [_P_MIN]), (1012, 2835, [_P_MIN])]),
    "cells": (kernels.CELLS, _closed, (33, [(_P_MIN, _P_MIN)])),
    "count": (kernels.COUNT, _counted, (1012, 2835, 1911)),
    "listing": (kernels.LISTING, _listed, [[0], [0, 2], [2]]),
    "single_run": (kernels.SINGLE_RUN, _followed, (6, _P_MIN)),
    "lengths": (kernels.LENGTHS, _by_length, (78, 12)),
}


def check(name: str, code: bytes) -> None:
    """Exit with a message unless the code, as the kernel of that name, gives the known answer."""
    kernel, answer, known = _CHECKS[name]
    kernel.load(code)
    if (found := answer(Specification().of_sets(_EXAMPLE))) != known:
        sys.exit(f"it gave {found}, and not {known}")


if __name__ == "__main__":
    end_with(os.getppid())
    check(sys.argv[1], sys.stdin.buffer.read())
