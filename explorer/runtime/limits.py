"""What can end a long run early: Ctrl-C, time and memory."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from time import perf_counter
from typing import Self

from explorer.runtime import memory
from explorer.runtime.errors import require_whole
from explorer.runtime.progress import Progress, observer
from explorer.runtime.stops import Cause, Stop, Stopped

_GRACE = 2.0
"""Seconds that a run has, after Ctrl-C, to reach a point where it can be saved."""


class Limits:
    """The limits of one run, and its clock. While it is entered, Ctrl-C only asks for a stop."""

    def __init__(self, max_seconds: int | None = None, max_memory: int | None = None) -> None:
        require_whole("max_seconds", max_seconds)
        require_whole("max_memory", max_memory)
        self._max_seconds, self.max_memory = max_seconds, max_memory
        self._start = self._looked = perf_counter()
        self._interrupted: float | None = None
        self._handling = False
        self._share = memory.share()
        self.is_timed = max_seconds is not None

    def __enter__(self) -> Self:
        in_main = threading.current_thread() is threading.main_thread()
        if in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            self._handling = True
            signal.signal(signal.SIGINT, self._on_interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        if self._handling:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if self._interrupted is not None and observer() is None:
            raise KeyboardInterrupt

    def _on_interrupt(self, *_: object) -> None:
        again, self._interrupted = self._interrupted is not None, perf_counter()
        if again:
            raise KeyboardInterrupt

    @property
    def seconds(self) -> float:
        """The time spent searching."""
        return perf_counter() - self._start

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock while code is loaded."""
        start = perf_counter()
        try:
            yield
        finally:
            self._start += perf_counter() - start

    def report(
        self,
        noun: str,
        done: int,
        position: int,
        goal: int,
        limit: int | None,
        *,
        steady: bool = True,
    ) -> None:
        """Tell the observer, if there is one."""
        if tell := observer():
            tell(Progress(noun, done, self.seconds, position, goal, limit, steady=steady))

    def reason_to_stop(self) -> Stop | None:
        """Why the run should stop at this point, where it can be saved."""
        if self._interrupted is not None:
            return Stop(Cause.INTERRUPT)
        if self._max_seconds and self.seconds >= self._max_seconds:
            return Stop.at_limit(self._max_seconds, "second")
        return self._memory_stop()

    def _memory_stop(self) -> Stop | None:
        """Measuring the memory is slow, so it is done only now and then."""
        if perf_counter() - self._looked > 0.05:
            self._looked = perf_counter()
            if not self.has_room(0):
                return Stop(Cause.MEMORY, self.memory_limit >> 20)
        return None

    def check(self) -> None:
        """In work that has nothing to save: give it up as soon as there is a reason."""
        if stop := self.reason_to_stop():
            raise Stopped(*stop)

    def poll_with_memory(self) -> None:
        """`poll`, in work that takes memory without a call of `reserve`."""
        self.poll()
        if stop := self._memory_stop():
            raise Stopped(*stop)

    def poll(self) -> None:
        """In the middle of some work: give it up if Ctrl-C or the clock has waited too long."""
        if self._max_seconds and self.seconds > self._max_seconds + _GRACE:
            raise Stopped(*Stop.at_limit(self._max_seconds, "second"))
        if self._interrupted is not None and perf_counter() - self._interrupted > _GRACE:
            raise Stopped(Cause.INTERRUPT)

    def has_room(self, size: int) -> bool:
        """Whether the process may grow by `size` bytes."""
        return memory.resident() + size <= self.memory_limit

    def reserve(self, size: int) -> None:
        """Give up before an allocation that would pass the limit."""
        if size > 1 << 20 and not self.has_room(size):
            raise Stopped(Cause.MEMORY, self.memory_limit >> 20)

    @cached_property
    def memory_limit(self) -> int:
        """In bytes. By default the process may take its share of what is still free."""
        if self.max_memory:
            return self.max_memory << 20
        return memory.resident() + self._share.room()


@contextmanager
def catching_stops() -> Iterator[list[Stop]]:
    """Catch whatever ends a run in the middle of its work, and leave the reason in the list."""
    reasons: list[Stop] = []
    try:
        yield reasons
    except Stopped as cut:
        reasons.append(cut.stop)
    except KeyboardInterrupt:
        if observer() is None:
            raise
        reasons.append(Stop(Cause.INTERRUPT))
    except MemoryError:
        reasons.append(Stop(Cause.NO_MEMORY))
