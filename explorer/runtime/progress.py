"""How far a run has come, and who is told of that."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

_T = TypeVar("_T")


class Progress(NamedTuple):
    """How far a run has come."""

    noun: str
    done: int
    seconds: float
    position: int
    """The level of a sweep, or the cells expanded."""
    goal: int
    """The level of p^min, or the cells found so far."""
    limit: int | None
    total: int | None = None
    """What `done` will come to, if that is known."""
    seconds_left: int = 0
    steady: bool = True
    """Whether the run has reached its speed, so that the time left can be told from it."""


_observer: ContextVar[Callable[[Progress], None] | None] = ContextVar("observer", default=None)


@contextmanager
def with_progress(tell: Callable[[Progress], None]) -> Iterator[None]:
    """Report the progress of runs, and have Ctrl-C give the figures so far instead of raising."""
    token = _observer.set(tell)
    try:
        yield
    finally:
        _observer.reset(token)


def without_progress(work: Callable[[], _T]) -> _T:
    """Do work whose searches neither report their progress nor keep Ctrl-C to themselves."""
    token = _observer.set(None)
    try:
        return work()
    finally:
        _observer.reset(token)


def observer() -> Callable[[Progress], None] | None:
    """Who is told of the progress of the run in hand, if anyone is."""
    return _observer.get()
