"""The one cell search: from the start's cell, follow the rule until no new cell appears."""

import math
import sys
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypeAlias

from explorer.auction.auction import Auction
from explorer.auction.demand import Profile
from explorer.auction.market import Prices
from explorer.auction.rules import Dependence
from explorer.auction.steps import Directions
from explorer.runtime.errors import ExplorerError, ImpureRule
from explorer.runtime.limits import Limits, catching_stops
from explorer.runtime.stops import Stop
from explorer.runtime.threads import Threads
from explorer.search import kernels
from explorer.search.cells.bounds import Leg
from explorer.search.cells.plain import CellMode, PlainClosure
from explorer.search.kernels.constants import EventKind
from explorer.search.native import Handover
from explorer.search.rules.answers import MAX_PLAIN_SETS, Answers, ListedAnswer, TooManySets
from explorer.search.rules.user_rule import kept_pure
from explorer.search.sweep import packing

if TYPE_CHECKING:
    from explorer.search.cells.compiled import CompiledClosure

Closure: TypeAlias = "PlainClosure | CompiledClosure"
ARCS_BEFORE_COMPILING = 1000
_STAGE = 1024
"""`until` is asked after so many cells, then twice as many and so on: the same in every run."""


@dataclass
class CellSearch:
    """One run over the cells of an auction. A second leg starts where the first one turns."""

    auction: Auction
    mode: CellMode
    limits: Limits = field(default_factory=Limits)
    jobs: int | None = None
    max_cells: int | None = None
    until: Callable[[], Stop | None] | None = None
    arcs_before_compiling: float = field(default_factory=lambda: ARCS_BEFORE_COMPILING)
    """As for the sweep."""
    legs: list[Closure] = field(default_factory=list, init=False)

    @property
    def cells(self) -> int:
        """How many were expanded. The point between two legs is in both, and counts once."""
        return sum(closure.expanded - 1 for closure in self.legs) + bool(self.legs)

    def run(self) -> Stop | None:
        """Fill in the legs. Return None if no cell is left, or else the reason to stop."""
        with kept_pure(self.auction.rule):
            return self._close_each_leg()

    def _close_each_leg(self) -> Stop | None:
        auction = self.auction
        origin = self.auction.economy.net(self.auction.start)
        with (
            self.limits,
            catching_stops() as stops,
            closing(Threads(self.jobs, self.limits)) as threads,
        ):
            for direction in self.auction.legs:
                if self.mode.counts:  # it takes on trust that the first leg never returns
                    auction = replace(auction, directions=Directions((direction,)))
                if stop := self._close(Leg(auction, direction, origin), threads):
                    return stop
                if (turn := self._turning_point()) is None:
                    break
                origin = turn
            return None
        return stops[0]

    def _close(self, leg: Leg, threads: Threads) -> Stop | None:
        answers = Answers(leg.auction, self.limits)
        asker = _Asker(leg, answers)
        unit = kernels.COUNT if self.mode.counts else kernels.CELLS
        fits = packing.fits(leg.auction)
        handover = Handover(unit, self.limits, self.arcs_before_compiling if fits else math.inf)
        self.legs.append(PlainClosure(leg, self.mode, asker))
        while (closure := self.legs[-1]).expanded < closure.found:
            if self.max_cells is not None and self.cells >= self.max_cells:
                return Stop.at_limit(self.cells, "cell")
            if stop := self.limits.reason_to_stop():
                return stop
            share = max(1, closure.expanded) / closure.found
            if isinstance(closure, PlainClosure) and handover.is_due(closure.arcs, share):
                with self.limits.paused():
                    from explorer.search.cells.compiled import CompiledClosure
                # It starts afresh: what plain Python has done takes it a moment.
                self.legs[-1] = CompiledClosure(leg, self.mode, asker, threads)
                continue
            stage = max(_STAGE, 1 << closure.expanded.bit_length()) if self.until else sys.maxsize
            answers.most_sets = MAX_PLAIN_SETS if handover.is_possible else math.inf
            try:
                closure.advance(
                    min((self.max_cells or sys.maxsize) - self.cells, stage - closure.expanded)
                )
            except TooManySets:
                handover.require_kernel()
            found = self.cells + closure.found - closure.expanded
            self.limits.report("cells", self.cells, self.cells, found, self.max_cells)
            if self.until and closure.found > closure.expanded == stage and (stop := self.until()):
                return stop
        answers.recheck()
        return None

    def _turning_point(self) -> Prices | None:
        """Where the leg ends, if that is one point and nothing else about it is remarkable."""
        closure = self.legs[-1]
        turn = EventKind.END if self.mode.counts else EventKind.TURN
        if [event.kind for event in closure.events] != [turn]:
            return None
        lower, upper = closure.extent(closure.events[0].cell)
        return lower if lower == upper else None


@dataclass(frozen=True)
class _Asker:
    """The auction may never reach a cell, so an answer that is no use there only ends it."""

    leg: Leg
    answers: Answers

    def __call__(self, net: Prices, profile: Profile) -> ListedAnswer:
        auction = self.leg.auction
        no_sets = ListedAnswer(self.leg.direction, [], None)
        try:
            listed = self.answers.at(auction.economy.gross(net), profile)
        except ImpureRule:
            raise
        except ExplorerError:
            return no_sets
        if listed.depends_on in (Dependence.PRICES, Dependence.VALUES):
            raise ExplorerError(
                f"rule {auction.rule.name} reads {listed.depends_on.value}, so its sets may differ "
                "within a cell: prove serves a rule that reads only demand and sets; use explore"
            )
        return no_sets if listed.depends_on else listed


def one_point_each(auction: Auction, limits: Limits, most: int) -> list[Prices] | None:
    """The least price vector of each cell of the closure; None if the search was cut short."""
    search = CellSearch(auction, CellMode.KEEP, limits, 1, most)
    if search.run():
        return None
    lowest = (closure.extent(k)[0] for closure in search.legs for k in range(closure.found))
    return [*dict.fromkeys(map(auction.economy.gross, lowest))]
