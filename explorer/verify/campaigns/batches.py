"""A job turns one market into a small record. It runs in batches: here, or in more processes."""

import gc
import os
import pickle
import signal
import sys
import time
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, closing
from itertools import chain, islice
from typing import Any, NamedTuple, Protocol, TypeAlias

from explorer.runtime import memory, processes
from explorer.runtime.errors import log
from explorer.runtime.progress import without_progress
from explorer.runtime.stops import Cause, Stopped
from explorer.runtime.threads import job_count
from explorer.search.rules.user_code import UserCode

Record: TypeAlias = dict[str, Any]
Batches: TypeAlias = Iterator[list[Any]]
Done: TypeAlias = tuple[list[Record], float]
"""The records of a batch, and the seconds that they took."""

_BATCH_SECONDS = 0.25
_SERIAL_SECONDS = 2.0
"""A campaign that is heading to end within this time is done before workers would have paid."""
_LOADING_SECONDS = 0.4
"""So much of its slowest batch may have gone on loading code, which is not done twice."""
_WINDOW = 32
"""joblib gets so many batches for each worker at a time, since finished ones would pile up."""
_MOST_ON_WINDOWS = 60
"""It cannot wait for more processes at once."""


class Job(NamedTuple):
    """A function of one recipe, and the users' functions that it holds to the same answers."""

    do: Callable[[Any], Record]
    code: tuple[UserCode, ...] = ()

    def on(self, batch: list[Any], share: memory.MemoryShare) -> Done:
        """Do a batch, within a share of the memory. Their variables are compared once."""
        usual = gc.get_threshold()[0]
        with memory.shared(share), ExitStack() as stack:
            for code in self.code:
                from explorer.usercode.randomness import SHARED_GENERATORS

                stack.enter_context(SHARED_GENERATORS)  # or another thread's draws would be blamed
                stack.enter_context(code.kept_pure())
            # A market's small objects nearly all die with it: to look for cycles is time lost.
            gc.set_threshold(usual and max(usual, 50_000))
            stack.callback(gc.set_threshold, usual)
            start = time.perf_counter()
            return without_progress(lambda: [*map(self.do, batch)]), time.perf_counter() - start


class Workers(Protocol):
    """Where batches are done: this `Machine`, or a Dask cluster."""

    @property
    def threads(self) -> int:
        """How many it does at once."""

    def run(self, job: Job, batches: Batches, count: int) -> Generator[Done, None, None]:
        """What came of each batch, in order. They hold `count` recipes in all."""


def run(
    job: Job, recipes: Iterator[Any], count: int, workers: Workers
) -> Generator[list[Record], None, None]:
    """The job's records for `count` recipes, in order, a batch at a time."""
    size, left = 1, count

    def batches() -> Batches:
        nonlocal left
        while batch := list(islice(recipes, min(size, left // (4 * workers.threads) + 1))):
            left -= len(batch)
            yield batch

    with closing(workers.run(job, batches(), count)) as results:
        for records, seconds in results:
            size = min(4 * size, 1000, int(len(records) * _BATCH_SECONDS / (seconds + 1e-6)) + 1)
            yield records


class Machine:
    """This process, or if the work proves long, joblib's."""

    def __init__(self, jobs: int | None) -> None:
        self.threads = job_count(jobs)
        if sys.platform == "win32":
            self.threads = min(self.threads, _MOST_ON_WINDOWS)

    def run(self, job: Job, batches: Batches, count: int) -> Generator[Done, None, None]:
        """See `Workers`."""
        done, spent, slowest = 0, 0.0, 0.0
        for batch in batches:
            records, seconds = job.on(batch, memory.share())
            yield records, seconds
            done, spent, slowest = done + len(batch), spent + seconds, max(slowest, seconds)
            ahead = (spent - min(slowest, _LOADING_SECONDS)) * (count / done - 1)
            if self.threads > 1 and ahead >= _SERIAL_SECONDS:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", module=f"joblib|{__name__}")
                    yield from self._in_processes(job, batches)
                self.threads = 1

    def _in_processes(self, job: Job, batches: Batches) -> Iterator[Done]:
        """It takes no batch if no process can be started."""
        import joblib

        from explorer.usercode import shipping

        try:
            pickled, _ = shipping.packed(job)
        except (pickle.PicklingError, TypeError) as error:
            log.warning("Your code cannot be sent to other processes, so one does all: %s.", error)
            return
        with joblib.parallel_config("loky"):
            if joblib.effective_n_jobs(self.threads) == 1:
                return
            parallel = joblib.Parallel(
                self.threads,
                return_as="generator",
                batch_size=1,
                initializer=_serve,
                # Workers of an earlier campaign would hold the user's modules as they were then.
                initargs=(os.getpid(), time.time_ns()),
                idle_worker_timeout=5,
            )
        attempt, share = joblib.delayed(_attempt), memory.MemoryShare(self.threads)
        try:
            for first in batches:
                window = chain([first], islice(batches, _WINDOW * self.threads))
                with closing(parallel(attempt(pickled, x, share) for x in window)) as results:
                    for done in results:
                        if isinstance(done, Exception):
                            raise done
                        yield done
        except BrokenProcessPool:
            raise Stopped(Cause.OTHER, "a worker process died") from None


def _attempt(job: bytes, batch: list[Any], share: memory.MemoryShare) -> Done | Exception:
    """An error waits its turn, so that it is the same one for any number of jobs."""
    try:
        return Job.on(pickle.loads(job), batch, share)
    except Exception as error:
        return error


def _serve(parent: int, _: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    sys.stdout = sys.stderr  # what a user's claim prints is no part of the report
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    processes.end_with(parent)
    gc.freeze()  # the parent would wait while each worker's modules are searched for cycles
