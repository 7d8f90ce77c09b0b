"""Threads that run kernels side by side."""

from collections import ChainMap
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from explorer.errors import require_whole
from explorer.search.watch import Cut, Watch

_T = TypeVar("_T")
_R = TypeVar("_R")


def job_count(jobs: int | None) -> int:
    """The number of jobs asked for, or else of the cores that this process may use."""
    require_whole("jobs", jobs)
    if jobs is None:
        from joblib import cpu_count

        jobs = int(cpu_count())
    return min(jobs, 256)


class Crew:
    """The calling thread and some more, started when they are first needed."""

    def __init__(self, jobs: int | None, watch: Watch) -> None:
        self.size, self.watch = job_count(jobs), watch
        self._pool = ThreadPoolExecutor(self.size)
        self._closed = False

    def map(self, function: Callable[[_T], _R], pieces: Sequence[_T]) -> list[_R]:
        """Apply the function to all pieces at once."""
        others = [self._pool.submit(function, piece) for piece in pieces[1:]]
        return [*map(function, pieces[:1]), *(future.result() for future in others)]

    def share(self, function: Callable[[int, int], _R], count: int) -> list[_R]:
        """Call function(job, k) for each k below `count`. A job that is free takes the next k."""
        numbers = iter(range(count))
        jobs = range(min(self.size, count))
        done = self.map(lambda job: {k: function(job, k) for k in numbers}, jobs)
        results = ChainMap(*done)
        return [results[k] for k in range(count)]

    def poll(self) -> None:
        """Between two calls of a kernel: give up if the run has ended."""
        self.watch.poll()
        if self._closed:
            raise Cut

    def close(self) -> None:
        """End the threads, and any work that they still do."""
        self._closed = True
        self._pool.shutdown(cancel_futures=True)
