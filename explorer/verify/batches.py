"""Running a job on many markets in batches: here, in joblib's workers, or on a Dask cluster."""

import logging
import os
import signal
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from itertools import islice
from typing import Any, TypeAlias

from explorer.errors import ExplorerError
from explorer.search.crew import job_count
from explorer.search.watch import Cut, unobserved

Record: TypeAlias = dict[str, Any]
Job: TypeAlias = Callable[[Any], Record]
_Done: TypeAlias = tuple[list[Record], float]

_BATCH_SECONDS = 0.25
_ALONE_SECONDS = 1.5
"""A campaign that is heading to end within this time is done before workers would have started."""
PATIENCE = 10
"""Seconds to wait for a scheduler, and for a cluster that has no worker."""


def run(
    job: Job, recipes: Iterator[Any], count: int, jobs: int | None, scheduler: str | None
) -> Generator[list[Record], None, None]:
    """The job's records for `count` recipes, in order, a batch at a time."""
    workers, size, left = job_count(jobs), 1, count

    def batches() -> Iterator[list[Any]]:
        nonlocal left
        while batch := list(islice(recipes, min(size, left // (4 * workers) + 1))):
            left -= len(batch)
            yield batch

    where = (
        _on_cluster(job, batches(), scheduler)
        if scheduler
        else _here(job, batches(), count, workers)
    )
    with closing(where):
        for records, seconds in where:
            size = min(4 * size, 1000, int(len(records) * _BATCH_SECONDS / (seconds + 1e-6)) + 1)
            yield records


def _work(job: Job, batch: list[Any]) -> _Done:
    start = time.perf_counter()
    return unobserved(lambda: [*map(job, batch)]), time.perf_counter() - start


def _here(
    job: Job, batches: Iterator[list[Any]], count: int, workers: int
) -> Generator[_Done, None, None]:
    start, done = time.perf_counter(), 0
    for batch in batches:
        yield _work(job, batch)
        done += len(batch)
        if workers > 1 and (time.perf_counter() - start) * (count / done - 1) > _ALONE_SECONDS:
            yield from _in_processes(job, batches, workers)


def _in_processes(job: Job, batches: Iterator[list[Any]], workers: int) -> Iterator[_Done]:
    from concurrent.futures.process import BrokenProcessPool

    from joblib import Parallel, delayed

    parallel = Parallel(
        workers, return_as="generator", batch_size=1, initializer=_serve, initargs=(os.getpid(),)
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # it regrets the tasks that a cut drops
        try:
            yield from parallel(delayed(_work)(job, batch) for batch in batches)
        except BrokenProcessPool:
            raise Cut("a worker process died") from None


def _serve(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def follow() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    sys.stdout = sys.stderr  # what a user's claim prints is no part of the report
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow, daemon=True).start()


def _on_cluster(
    job: Job, batches: Iterator[list[Any]], address: str
) -> Generator[_Done, None, None]:
    """joblib's Dask back end would run in the client if the cluster has one thread, so not that."""
    try:
        from distributed import Client
    except ImportError:
        raise ExplorerError('--scheduler needs Dask: install the extra, ".[cluster]"') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise ExplorerError(f"no Dask scheduler answers at {address}") from None
    with client:
        if not (threads := _threads(client)):
            raise ExplorerError(f"the Dask scheduler at {address} has no workers")
        waiting: deque[Any] = deque()
        while True:
            for batch in islice(batches, max(0, 4 * threads - len(waiting))):
                waiting.append(client.submit(_work, job, batch, pure=False))
            if not waiting:
                return
            try:
                yield waiting[0].result(timeout=1)
                waiting.popleft()
            except TimeoutError:
                if not (threads := _threads(client)):
                    raise Cut(f"the cluster at {address} has no workers left") from None
            except ExplorerError:
                raise
            except Exception as error:  # Dask has many errors for lost workers and schedulers
                raise Cut(f"the cluster at {address} failed: {type(error).__name__}") from None


def _threads(client: Any) -> int:
    with suppress(Exception):
        client.wait_for_workers(1, timeout=PATIENCE)
        return int(sum(client.nthreads().values()))
    return 0
