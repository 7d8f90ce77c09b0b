"""Threads that run kernels side by side."""

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TypeVar

from explorer.runtime import cgroups
from explorer.runtime.errors import require_whole
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Cause, Stopped

_R = TypeVar("_R")
_QUOTA_FILES = {"": ["cpu.max"], "cpu": ["cpu.cfs_quota_us", "cpu.cfs_period_us"]}
"""For cgroups of version 2 and 1: the files that hold the quota and its period."""


def job_count(jobs: int | None) -> int:
    """The number of jobs asked for, or else of the cores that this process may use."""
    require_whole("jobs", jobs)
    return min(jobs or _cores(), 256)


def _may_run(threads: int) -> int:
    """They never wait for input, so those that have no core would only hold up the others."""
    return min(threads, _cores()) if threads > 1 else 1


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return min([len(allowed(0)) if allowed else os.cpu_count() or 1, *_quotas()])


def _quotas() -> Iterator[int]:
    """The cores, rounded up, of each cgroup that holds this process and has a quota."""
    for controller, names in _QUOTA_FILES.items():
        for folder in cgroups.folders(controller):
            with suppress(OSError, ValueError):  # "max" is no quota
                text = " ".join((folder / name).read_text() for name in names)
                quota, period = map(int, text.split())
                if quota > 0:
                    yield math.ceil(quota / period)


class Threads:
    """The calling thread and some more. When one fails, all give up."""

    def __init__(self, jobs: int | None, limits: Limits) -> None:
        self.size, self.limits = _may_run(job_count(jobs)), limits
        self._running: list[threading.Thread] = []
        self._failure: BaseException | None = None

    def start(self, work: Callable[[], object]) -> None:
        """Do work in a thread, which cannot keep the process alive if a user's code hangs in it."""

        def guarded() -> None:
            try:
                work()
            except BaseException as error:
                self._failure = self._failure or error

        self._running.append(threading.Thread(target=guarded, daemon=True))
        self._running[-1].start()

    def share(self, function: Callable[[int, int], _R], count: int) -> list[_R]:
        """Call function(job, k) for each k below `count`. A job that is free takes the next k."""
        numbers, results = iter(range(count)), {}

        def work(job: int) -> None:
            for k in numbers:
                results[k] = function(job, k)

        for job in range(1, min(self.size, count)):
            self.start(partial(work, job))
        work(0)
        while self._running:
            self._running[-1].join(0.1)
            self.poll()
            if not self._running[-1].is_alive():
                self._running.pop()
        self.poll()
        return [results[k] for k in range(count)]

    def poll(self) -> None:
        """In the middle of a kernel's work: give up if the run has ended."""
        if self._failure:
            raise self._failure
        self.limits.poll()

    def close(self) -> None:
        """End the threads, and any work that they still do."""
        self._failure = Stopped(Cause.INTERRUPT)
        while self._running:
            self._running.pop().join(1)
