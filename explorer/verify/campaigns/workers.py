"""Batches on this machine's cores. This process is one of the workers, and is busy while the
others start."""

import gc
import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from explorer.runtime import memory, processes
from explorer.runtime.stops import Cause, Stopped
from explorer.verify.campaigns.jobs import Done, Job, work

_BATCHES_PER_PROCESS = 2
"""One to do, and one that waits there."""
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def in_processes(
    job: Job, pickled_job: bytes, batches: Iterator[list[Any]], workers: int
) -> Iterator[Done]:
    """What comes of each batch, in order. Whoever is free takes the next."""
    import loky

    share, queue = memory.MemoryShare(workers), _Queue(batches)
    executor = loky.ProcessPoolExecutor(
        workers - 1,
        initializer=_serve,
        initargs=(os.getpid(),),
        env={name: os.environ.get(name, "1") for name in _THREAD_LIMITS},
    )

    def elsewhere(batch: list[Any]) -> Done:
        done: Done = executor.submit(_work_on_pickle, pickled_job, batch, share).result()
        return done

    def feed() -> None:
        while queue.do_next(elsewhere, BaseException):
            pass

    finished = False
    try:
        for _ in range(_BATCHES_PER_PROCESS * (workers - 1)):
            threading.Thread(target=feed, daemon=True).start()
        while queue.do_next(lambda batch: work(job, batch, share), Exception):
            while queue.results and queue.results[0].done():
                yield queue.results.popleft().result()
        while queue.results:
            yield queue.results.popleft().result()
        finished = True
    except BrokenProcessPool:
        raise Stopped(Cause.OTHER, "a worker process died") from None
    finally:
        queue.close()
        executor.shutdown(kill_workers=not finished)


class _Queue:
    """Batches that several threads take in turn, and their results in the order of the batches."""

    def __init__(self, batches: Iterator[list[Any]]) -> None:
        self._batches = batches
        self._lock = threading.Lock()
        self.results: deque[Future[Done]] = deque()

    def do_next(self, do: Callable[[list[Any]], Done], caught: type[BaseException]) -> bool:
        """Return whether to go on. A `caught` error stands for the result, and ends the queue."""
        result: Future[Done] = Future()
        with self._lock:
            try:
                batch = next(self._batches)
            except StopIteration:
                return False
            except caught as error:
                result.set_exception(error)
                self.results.append(result)
                return False
            self.results.append(result)
        try:
            result.set_result(do(batch))
        except caught as error:
            result.set_exception(error)
            self.close()
            return False
        return True

    def close(self) -> None:
        """Give out no more."""
        with self._lock:
            self._batches = iter(())


def _work_on_pickle(job: bytes, batch: list[Any], share: memory.MemoryShare) -> Done:
    return work(pickle.loads(job), batch, share)


def _serve(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    sys.stdout = sys.stderr  # what a user's claim prints is no part of the report
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    processes.end_with(parent)
    gc.freeze()  # the parent would wait while each worker's modules are searched for cycles
