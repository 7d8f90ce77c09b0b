"""What a campaign fixes for all of its markets, and the limits that one of them can meet."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from explorer.auction.amounts import Amount
from explorer.auction.specification import Specification
from explorer.auction.steps import Step
from explorer.runtime.errors import Incomplete, TooLarge
from explorer.runtime.limits import Limits
from explorer.runtime.polling import Polling


class OutOfTime(Incomplete):
    """The campaign's time ran out in the middle of a market."""


class GraphTooLarge(TooLarge):
    """A rule's graph met a limit."""

    def __init__(self, limit: str, rule: str | None = None) -> None:
        super().__init__(limit)
        self.rule = rule


class Deadline(NamedTuple):
    """A time of day, since workers share no other clock."""

    at: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        """So long from now; by default never."""
        return cls(time.time() + (seconds or math.inf))

    @property
    def is_past(self) -> bool:
        """Whether the time has run out."""
        return time.time() >= self.at

    def for_shrinking(self) -> "Deadline":
        """This one, or two seconds from now if that is later."""
        return max(self, Deadline.after(2))

    def check_time(self) -> None:
        """Give up the market if it has."""
        if time.time() >= self.at:
            raise OutOfTime("the time ran out")

    def polling(self) -> Polling:
        """A block that ends when the time does, even in a user's loop."""
        return Polling(self.check_time, timed=self.at < math.inf)

    def limits(self) -> Limits:
        """The limits of one search."""
        return Limits(None if self.at == math.inf else max(1, math.ceil(self.at - time.time())))


class CheckSettings(NamedTuple):
    """What claims are about, and how hard a market is tried."""

    specification: Specification
    """The auction of theorem-4 and of users' claims."""
    cells: bool
    max_states: int
    exhaustive: bool
    """Whether cells are limited by `max_states` alone, and a sample is no pass."""
    named: bool
    """Whether the user chose the markets. For others, a two-way auction draws its start."""
    thorough: bool
    """Whether prices are taken from every cell."""
    lists_states: bool
    counts_paths: bool
    keeps_graph: bool
    """What some claim may ask of a graph, so that one sweep serves them all."""
    deadline: Deadline
    anonymous: bool = False
    """Whether the user has declared that their code treats all bidders alike."""
    trust_code: bool = False
    """Whether the rules that a claim explores with are taken on trust."""

    def starting(self, start: tuple[Amount, ...] | None) -> "CheckSettings":
        """The same settings with another start."""
        return self._replace(specification=replace(self.specification, start=start))

    @property
    def suits_cells(self) -> bool:
        """Whether a proof by cells can stand in for the graph of this rule and step."""
        own = self.specification
        is_the_usual = not own.mechanism and not own.has_own_target
        return is_the_usual and own.step is Step.UNIT and own.rule.sound is not False
