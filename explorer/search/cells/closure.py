"""The one cell search: from the start's cell, follow the rule until no new cell appears."""

import math
import sys
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypeAlias

from explorer.auction.demand import Profile
from explorer.auction.market import Prices, require_bids
from explorer.auction.rules import Dependence
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Directions, Step
from explorer.runtime.errors import ExplorerError, ImpureRule
from explorer.runtime.limits import Limits, catching_stops
from explorer.runtime.stops import Stop
from explorer.runtime.threads import Threads, job_count
from explorer.search.cells.bounds import Leg
from explorer.search.cells.plain import CellMode, PlainClosure
from explorer.search.kernels.constants import EventKind
from explorer.search.native import Handover
from explorer.search.rules.answers import MAX_PLAIN_SETS, Answers, Asker, ListedAnswer, TooManySets
from explorer.search.rules.user_code import kept_pure, many_calls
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

    auction: SetAuction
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
        if not self.legs:
            return 0
        return 1 + sum(closure.expanded - 1 for closure in self.legs)

    def run(self) -> Stop | None:
        """Fill in the legs. Return None if no cell is left, or else the reason to stop."""
        require_bids(self.auction.economy, "cells serve")
        with kept_pure(self.auction.rule):
            return self._close_each_leg()

    def _close_each_leg(self) -> Stop | None:
        auction = self.auction
        origin = self.auction.economy.net(self.auction.start)
        jobs = job_count(self.jobs)
        if not auction.rule.listing:  # it is asked at nearly every cell, by one thread at a time
            jobs = 1
        with (
            self.limits,
            catching_stops() as stops,
            closing(Threads(jobs, self.limits)) as threads,
        ):
            for direction in self.auction.legs:
                if self.mode.counts:  # it takes on trust that the first leg never returns
                    auction = replace(auction, directions=Directions((direction,)))
                if stop := self._close(Leg(auction, direction, origin), threads):
                    return stop
                turn = None if direction is self.auction.legs[-1] else self._turning_point()
                if turn is None:
                    break
                origin = turn
            return None
        return stops[0]

    def _close(self, leg: Leg, threads: Threads) -> Stop | None:
        """Add the leg's closure, and advance it a moment at a time, with the limits in view."""
        answers = Answers(leg.auction.under(step=Step.UNIT), self.limits)
        asker = _Asker(leg, answers)
        arcs_before_compiling = (
            self.arcs_before_compiling if packing.fits(leg.auction) else math.inf
        )
        handover = Handover(self.mode.kernel, self.limits, arcs_before_compiling)
        closure: Closure = PlainClosure(leg, self.mode, asker)
        self.legs.append(closure)
        while closure.expanded < closure.found:
            if stop := self._reason_to_stop():
                return stop
            share = max(1, closure.expanded) / closure.found
            if isinstance(closure, PlainClosure) and handover.is_due(closure.arcs, share):
                # It starts afresh: what plain Python has done takes it a moment.
                closure = self.legs[-1] = self._compiled(leg, asker, threads)
                continue
            stage_end = self._end_of_stage(closure)
            cells_allowed = (self.max_cells or sys.maxsize) - self.cells
            answers.most_sets = MAX_PLAIN_SETS if handover.is_possible else math.inf
            try:
                with many_calls(leg.auction.rule):
                    closure.advance(min(cells_allowed, stage_end - closure.expanded))
            except TooManySets:
                handover.require_kernel()
            waiting = closure.found - closure.expanded
            self.limits.report(
                "cells", self.cells, self.cells, self.cells + waiting, self.max_cells
            )
            between_stages = waiting and closure.expanded == stage_end
            if between_stages and self.until and (stop := self.until()):
                return stop
        answers.recheck()
        return None

    def _compiled(self, leg: Leg, asker: Asker, threads: Threads) -> Closure:
        with self.limits.paused():
            from explorer.search.cells.compiled import CompiledClosure
        return CompiledClosure(leg, self.mode, asker, threads)

    def _end_of_stage(self, closure: Closure) -> int:
        """After how many of the leg's cells `until` is next asked."""
        if not self.until:
            return sys.maxsize
        return max(_STAGE, 1 << closure.expanded.bit_length())

    def _reason_to_stop(self) -> Stop | None:
        if self.max_cells is not None and self.cells >= self.max_cells:
            return Stop.at_limit(self.cells, "cell")
        return self.limits.reason_to_stop()

    def _turning_point(self) -> Prices | None:
        """Where the leg ends, if that is one point and the leg has no other event."""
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

    def __call__(self, net: Iterable[int], profile: Profile) -> ListedAnswer:
        auction = self.leg.auction
        no_sets = ListedAnswer(self.leg.direction, (), None)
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


def one_point_each(auction: SetAuction, limits: Limits, most: int) -> list[Prices] | None:
    """The least price vector of each cell of the closure; None if the search was cut short."""
    search = CellSearch(auction, CellMode.KEEP, limits, 1, most)
    if search.run():
        return None
    lowest = (closure.extent(k)[0] for closure in search.legs for k in range(closure.found))
    return list(dict.fromkeys(map(auction.economy.gross, lowest)))
