"""Running a job on many markets in batches: here, in more processes, or on a Dask cluster."""

import sys
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from explorer.runtime import memory
from explorer.runtime.errors import log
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
    import multiprocessing
    from pickle import PicklingError

    from explorer.usercode import shipping
    from explorer.verify.campaigns.workers import in_processes

    if multiprocessing.current_process().daemon:  # it is a worker itself, and may start none
        return
    try:
        pickled, _ = shipping.packed(job)
    except (PicklingError, TypeError) as error:
        log.warning("Your code cannot be sent to other processes, so one does all: %s.", error)
        return
    yield from in_processes(job, pickled, batches, workers)
