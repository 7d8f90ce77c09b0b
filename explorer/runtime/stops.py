"""Why a run ended early, and what came of it. Words are made from these, and never read back."""

from enum import Enum, StrEnum
from typing import NamedTuple

from explorer.runtime.wording import show_count


class Cause(Enum):
    """What can end a run before its answer. Each value is how that is told."""

    INTERRUPT = "interrupted"
    LIMIT = "the limit of {} was reached"
    MEMORY = "the memory limit of {:,} MB was reached"
    NO_MEMORY = "memory ran out"
    GRAPH_MEMORY = (
        "the graph would not fit in {:,} MB: explore without keeping it (no -o), keep a part "
        "(--max-states), or use prove"
    )
    SETS = "one state has more than {:,} sets to raise"
    MOVES = "one state has more than {:,} moves"
    FOUND = "the state sought was found"
    FLAW = "the search ended at the first cells that show a fault"
    REFUTED = "the check ended at the first path that goes wrong"
    UNSETTLED = (
        "cells cannot settle it ({}, though the rule may never go there, and no path that goes "
        "wrong was found): use explore --step unit"
    )
    OTHER = "{}"


class Stop(NamedTuple):
    """A cause, with the figure or the place that goes with it."""

    cause: Cause
    detail: object = None

    @classmethod
    def at_limit(cls, count: int, noun: str) -> "Stop":
        """A limit that the user set, on seconds or on the size of a search."""
        return cls(Cause.LIMIT, show_count(count, noun))

    @property
    def leaves_room(self) -> bool:
        """Whether it is reasonable to go on and write what was found."""
        return self.cause not in (
            Cause.INTERRUPT,
            Cause.MEMORY,
            Cause.NO_MEMORY,
            Cause.GRAPH_MEMORY,
        )

    def __str__(self) -> str:
        return str(self.cause.value.format(self.detail))


class Stopped(Exception):
    """Work in hand must be dropped."""

    def __init__(self, cause: Cause, detail: object = None) -> None:
        super().__init__(cause, detail)
        self.stop = Stop(cause, detail)


class Status(StrEnum):
    """The verdict of a check."""

    VERIFIED = "verified"
    VIOLATED = "violated"
    INCOMPLETE = "incomplete"

    @classmethod
    def of(cls, *, violated: object, unfinished: object) -> "Status":
        """A run that was cut short is never verified, but a violation found before stands."""
        return cls.VIOLATED if violated else cls.INCOMPLETE if unfinished else cls.VERIFIED
