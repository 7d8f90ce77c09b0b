"""Running a job on many markets in batches: here, in joblib's workers, or on a Dask cluster."""

import gc
import os
import signal
import sys
import warnings
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from explorer.runtime import memory, processes
from explorer.runtime.errors import log
from explorer.runtime.stops import Cause, Stopped
from explorer.runtime.threads import job_count
from explorer.verify.campaigns.jobs import Done, Job, Record, work

_BATCH_SECONDS = 0.25
_SERIAL_SECONDS = 1.5
"""A campaign that is heading to end within this time is done before workers would have started."""
_LOADING_SECONDS = 0.4
"""So much of its slowest batch may have gone on loading code, which is not done twice."""
WAIT_SECONDS = 10
"""Seconds to wait for a scheduler, and for a cluster that has no worker."""
_MOST_ON_WINDOWS = 60
"""It cannot wait for more processes at once."""


def run(
    job: Job, recipes: Iterator[Any], count: int, jobs: int | None, scheduler: str | None
) -> Generator[list[Record], None, None]:
    """The job's records for `count` recipes, in order, a batch at a time."""
    workers = job_count(jobs)
    size = 1
    left = count
    cluster = None
    if sys.platform == "win32":
        workers = min(workers, _MOST_ON_WINDOWS)

    def batches() -> Iterator[list[Any]]:
        nonlocal left
        while True:
            threads_in_all = cluster.threads if cluster else workers
            if not (batch := list(islice(recipes, min(size, left // (4 * threads_in_all) + 1)))):
                return
            left -= len(batch)
            yield batch

    if scheduler:
        from explorer.verify.campaigns.cluster import Cluster

        cluster = Cluster(scheduler, WAIT_SECONDS)
    where = cluster.run(job, batches()) if cluster else _here(job, batches(), count, workers)
    with closing(where):
        for records, seconds in where:
            size = min(4 * size, 1000, int(len(records) * _BATCH_SECONDS / (seconds + 1e-6)) + 1)
            yield records


def _here(
    job: Job, batches: Iterator[list[Any]], count: int, workers: int
) -> Generator[Done, None, None]:
    done, spent, slowest = 0, 0.0, 0.0
    for batch in batches:
        records, seconds = work(job, batch, memory.share())
        yield records, seconds
        done = done + len(batch)
        spent = spent + seconds
        slowest = max(slowest, seconds)
        ahead = (spent - min(slowest, _LOADING_SECONDS)) * (count / done - 1)
        if workers > 1 and ahead >= _SERIAL_SECONDS:
            yield from _in_processes(job, batches, workers)
            workers = 1


def _in_processes(job: Job, batches: Iterator[list[Any]], workers: int) -> Iterator[Done]:
    from concurrent.futures.process import BrokenProcessPool
    from pickle import PicklingError

    from joblib import Parallel, delayed

    from explorer.usercode import shipping

    try:
        _, needed = shipping.packed(job)
    except (PicklingError, TypeError) as error:
        log.warning("Your code cannot be sent to other processes, so one does all: %s.", error)
        return
    # joblib keeps its workers, with the modules that they loaded, until these arguments change.
    origin = os.getpid(), needed.modules
    parallel = Parallel(
        workers, return_as="generator", batch_size=1, initializer=_serve, initargs=origin
    )
    share = memory.MemoryShare(workers)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # it regrets the tasks that a cut drops
        try:
            yield from parallel(delayed(work)(job, batch, share) for batch in batches)
        except BrokenProcessPool:
            raise Stopped(Cause.OTHER, "a worker process died") from None


def _serve(parent: int, *_: object) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    sys.stdout = sys.stderr  # what a user's claim prints is no part of the report
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    processes.end_with(parent)
    gc.freeze()  # the parent would wait while each worker's modules are searched for cycles
