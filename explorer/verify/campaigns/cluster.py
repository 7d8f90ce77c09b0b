"""Batches on a Dask cluster, whose workers may come and go."""

import logging
import pickle
import random
import sys
import time
import uuid
import warnings
from asyncio import CancelledError, run_coroutine_threadsafe
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from importlib import metadata
from itertools import islice
from typing import Any

from explorer.runtime import memory
from explorer.runtime.errors import ExplorerError
from explorer.runtime.stops import Cause, Stopped
from explorer.runtime.version import VERSION
from explorer.usercode import shipping
from explorer.verify.campaigns.batches import Batches, Done, Job

WAIT_SECONDS = 10
"""For a scheduler, and for a cluster that has no worker."""
_REMEDY = "install the same one there, and restart it"
_DASK_DRAWS = {
    "dask.sizeof": "random",
    "distributed.comm.core": "random",
    "distributed.protocol.compression": "randint",
    "distributed.utils_comm": "random",
}
"""The modules that Dask's own threads draw in, and what each imports to do so."""
_LOOK_SECONDS = 0.25
_AHEAD = 3
"""Unfinished batches for each thread. Those that wait behind a slow one may be many more."""


class _Failure(Exception):
    """The cluster cannot go on."""


class Cluster:
    """One campaign's use of a scheduler. It is one kind of `Workers`."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._workers: dict[str, int] = {}
        self._client: Any = None
        self._mismatch: str | None = None

    @property
    def threads(self) -> int:
        """How many there were at the last look, or one."""
        return sum(self._workers.values()) or 1

    def run(self, job: Job, batches: Batches, count: int) -> Generator[Done, None, None]:
        """What came of each batch, in order. A failure before the first is a refusal."""
        begun = False
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="distributed")
            try:
                self._connect()
                for done in self._results(job, batches):
                    begun, self._mismatch = True, None
                    yield done
            except _Failure as failure:
                words = " ".join(str(failure).split())
                raise (Stopped(Cause.OTHER, words) if begun else ExplorerError(words)) from None
            finally:
                if self._client is not None:
                    with suppress(Exception, CancelledError):
                        self._client.close(timeout=2)
                    self._client.status = "closed"  # or it would try again, at length

    def _connect(self) -> None:
        try:
            import distributed
        except ImportError:
            raise _Failure('--scheduler needs Dask: install the extra, ".[cluster]"') from None
        _give_dask_its_own_generator()
        for name in [*logging.root.manager.loggerDict]:  # they would print tracebacks
            if name.startswith(("distributed", "tornado")):
                logging.getLogger(name).setLevel(logging.CRITICAL)
        # One that fails to start must be closed too, or it holds up the exit and complains.
        self._client = distributed.Client.__new__(distributed.Client)
        try:
            self._client.__init__(self._address, timeout=WAIT_SECONDS, set_as_default=False)
        except Exception as error:
            if isinstance(error, OSError | ValueError) or not getattr(
                self._client, "scheduler", None
            ):
                raise _Failure(f"no Dask scheduler answers at {self._address}") from None
            self._compare_dask()
            raise _Failure(self._mismatch or self._failed(error)) from None
        self._compare_dask()

    def _compare_dask(self) -> None:
        """Close versions may well work together, so a difference is told only on a failure."""
        with suppress(Exception):
            ours = metadata.version("distributed")
            theirs = self._ask(self._client.scheduler.versions)["packages"]["distributed"]
            if theirs != ours:
                where = f"the scheduler at {self._address}"
                self._mismatch = f"{where} has Dask {theirs}, not {ours}: {_REMEDY}"

    def _ask(self, question: Any) -> Any:
        return self._client.sync(question, callback_timeout=WAIT_SECONDS)

    def _results(self, job: Job, batches: Batches) -> Iterator[Done]:
        try:
            content, needed = shipping.packed(job)
        except (pickle.PicklingError, TypeError) as error:
            raise _Failure(f"your code cannot be sent to the cluster: {error}") from None
        sent = _entrance(), VERSION, pickle.dumps(needed), content
        waiting: deque[Future[Any]] = deque()
        last_look, last_had_workers = 0.0, time.monotonic()
        while True:
            try:
                if time.monotonic() - last_look > _LOOK_SECONDS:
                    self._workers = self._ask(self._client.scheduler.ncores)
                    last_look = time.monotonic()
                    last_had_workers = last_look if self._workers else last_had_workers
                unfinished = sum(not future.done() for future in waiting)
                room = min(_AHEAD * self.threads - unfinished, 100 * self.threads - len(waiting))
            except (Exception, CancelledError) as error:
                raise self._failure(error) from None
            if last_look - last_had_workers > WAIT_SECONDS:
                raise _Failure(f"the Dask scheduler at {self._address} has no workers")
            fresh = [*islice(batches, max(0, room))]
            if not waiting and not fresh:
                return
            try:
                waiting.extend(self._submit(*sent, pickle.dumps(batch)) for batch in fresh)
                wait([waiting[0]], _LOOK_SECONDS)
                if not waiting[0].done():
                    continue
                worker, answer = waiting[0].result()
            except (Exception, CancelledError) as error:  # Dask has many errors for what is lost
                raise self._failure(error) from None
            waiting.popleft()
            if isinstance(answer, str):
                raise _Failure(f"the Dask worker at {worker} {answer}")
            if isinstance(outcome := pickle.loads(answer), Exception):
                raise outcome
            yield outcome

    def _submit(self, *call: object) -> Future[Any]:
        """A wait for Dask's own future would give up the fetch of its result when it times out."""
        task = self._client.submit(*call, self._workers, key=f"markets-{uuid.uuid4().hex}")

        async def fetch() -> Any:
            return await self._client.gather(task, asynchronous=True)

        return run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)

    def _failure(self, error: BaseException) -> _Failure:
        lost = self._client.status != "running" or isinstance(error, OSError)
        words = f"the Dask scheduler at {self._address} no longer answers"
        return _Failure(self._mismatch or (words if lost else self._failed(error)))

    def _failed(self, error: BaseException) -> str:
        cause = error.__cause__ or error  # Dask wraps the error that says most in one of its own
        told = f"{type(cause).__name__}: {str(cause)[:300]}".rstrip(": ")
        return f"the cluster at {self._address} failed: {told}"


def _entrance() -> Callable[..., tuple[str, str | bytes]]:
    """A task. The scheduler opens it too, so it travels whole, and all else as bytes."""

    def enter(version: str, *work: Any) -> tuple[str, str | bytes]:
        from distributed import get_worker

        worker = get_worker()
        try:
            from explorer.runtime.version import VERSION as theirs
        except ImportError:
            return worker.address, f"lacks auction-explorer {version}: {_REMEDY}"
        if theirs != version:
            words = f"has version {theirs}, not auction-explorer {version}: {_REMEDY}"
            return worker.address, words
        from explorer.verify.campaigns.cluster import serve

        return worker.address, serve(worker, *work)

    return enter


def serve(
    worker: Any, needs: bytes, job: bytes, batch: bytes, threads: dict[str, int]
) -> str | bytes:
    """On a worker: why it cannot serve, or else the pickle of what came of the batch."""
    from distributed.comm.addressing import get_address_host as host

    _give_dask_its_own_generator()
    try:
        needed = pickle.loads(needs)
        if fault := needed.unmet():
            return str(fault)
        loaded, recipes = pickle.loads(job), pickle.loads(batch)
    except Exception as error:  # loading runs users' modules
        return f"cannot load your code: {error}"
    threads = threads | {worker.address: worker.state.nthreads}
    beside = sum(count for other, count in threads.items() if host(other) == host(worker.address))
    # The threads of one worker all watch the same process, so they have its share together.
    processes = -(-beside // worker.state.nthreads)
    share = memory.MemoryShare(processes, worker.memory_manager.memory_limit)
    try:
        return pickle.dumps(loaded.on(recipes, share))
    except (ExplorerError, Stopped, MemoryError) as error:
        return pickle.dumps(error)
    finally:
        needed.note()


def _give_dask_its_own_generator() -> None:
    """Keep Dask's threads from drawing on the generator that the functions of `random` share.

    Their draws would be blamed on a user's rule, and would disturb a measure that was seeded.
    """
    generator = random.Random()
    replacements = {"random": generator, "randint": generator.randint}
    for module, name in _DASK_DRAWS.items():
        if hasattr(sys.modules.get(module), name):
            setattr(sys.modules[module], name, replacements[name])
