"""What a long exploration can be told of its future."""

from collections.abc import Callable
from dataclasses import dataclass, field

from explorer.auction.auction import Auction
from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Step
from explorer.cli import terminal, views
from explorer.runtime.errors import log
from explorer.runtime.limits import Limits
from explorer.runtime.progress import Progress, without_progress
from explorer.search.cells.count import can_count, count
from explorer.search.cells.proof import can_prove

_LONG_SECONDS = 600
_FIRST_SECONDS = 2


@dataclass
class Forecast:
    """It counts the graph once the run has lasted, for about a tenth of the time spent at most."""

    find_auction: Callable[[], Auction]
    """It is not called in a short run."""
    max_seconds: int | None
    total: int | None = None
    _due: float = field(default_factory=lambda: _FIRST_SECONDS)
    _first: Progress | None = None
    """Speed is measured from here, after a checkpoint's states and a slow start."""
    _warned: bool = False

    def __call__(self, now: Progress) -> Progress:
        if not self._first or not now.steady:
            self._first = now
        done, seconds = now.done - self._first.done, now.seconds - self._first.seconds
        if not self.total and seconds > self._due:
            budget, self._due = max(1, int(self._due / 10)), 6 * self._due
            self.total = without_progress(lambda: self._states(budget))
        if self.total and done:
            left = (self.total - now.done) * 1000 // max(1, round(1000 * done / seconds))
            allowed = min(_LONG_SECONDS, self.max_seconds or _LONG_SECONDS)
            if self.total > (now.limit or self.total):
                self._advise(f"The graph has {views.count(self.total)} states, past --max-states. ")
            elif left > allowed:
                size, time = views.count(self.total), terminal.duration(left)
                self._advise(f"The graph has {size} states, which would take {time}. ")
            return now._replace(total=self.total, seconds_left=left)
        # Graphs widen as they go, so a straight line understates what is left.
        factor = now.goal / max(now.position, 1)
        too_many = now.limit and now.done * factor > now.limit
        if seconds > 5 and (too_many or seconds * factor > _LONG_SECONDS):
            self.advise()
        return now

    def _states(self, seconds: int) -> int | None:
        auction = self._by_cells()
        if (
            auction
            and auction.step is Step.UNIT
            and can_count(auction.rule)
            and not auction.wrong_side
        ):
            return count(auction, Limits(seconds), None, None, lengths=False).states
        return None

    def _by_cells(self) -> SetAuction | None:
        """The auction, if it is of a kind that cells serve."""
        auction = self.find_auction()
        return auction if isinstance(auction, SetAuction) and auction.target.is_a_point else None

    def advise(self) -> None:
        """Point to the commands that need not visit each state, if they serve this auction."""
        self._advise("")

    def _advise(self, why: str) -> None:
        if self._warned or not (auction := self._by_cells()) or not can_prove(auction):
            return
        self._warned = True
        advice = "`explorer prove` checks every path without visiting each state"
        if can_count(auction.rule):
            advice += ", and `explorer count` counts the states"
        if not auction.rule.listing:
            advice += ", unless the rule reads prices"
        log.warning("%s%s.", why, advice)
