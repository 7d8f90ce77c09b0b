"""Batches on a Dask cluster, whose workers may come and go."""

import logging
import pickle
import time
import uuid
import warnings
from asyncio import CancelledError, run_coroutine_threadsafe
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from importlib import metadata
from itertools import islice
from typing import Any

from explorer.runtime.errors import ExplorerError
from explorer.runtime.stops import Cause, Stopped
from explorer.usercode import shipping
from explorer.verify.campaigns.jobs import Done, Job
from explorer.verify.campaigns.remote import REMEDY, RemoteJob, give_dask_its_own_generator

_LOOK_SECONDS = 0.25
_AHEAD = 3
"""Unfinished batches for each thread. Those that wait behind a slow one may be many more."""


class _Failure(Exception):
    """The cluster cannot go on."""


class Cluster:
    """One campaign's use of a scheduler. `wait_seconds` is in seconds."""

    def __init__(self, address: str, wait_seconds: float) -> None:
        self._address, self._wait_seconds = address, wait_seconds
        self._workers: dict[str, int] = {}
        self._client: Any = None
        self._mismatch: str | None = None

    @property
    def threads(self) -> int:
        """How many there were at the last look, or one."""
        return sum(self._workers.values()) or 1

    def run(self, job: Job, batches: Iterator[list[Any]]) -> Generator[Done, None, None]:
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
        give_dask_its_own_generator()
        for name in [*logging.root.manager.loggerDict]:  # they would print tracebacks
            if name.startswith(("distributed", "tornado")):
                logging.getLogger(name).setLevel(logging.CRITICAL)
        # One that fails to start must be closed too, or it holds up the exit and complains.
        self._client = distributed.Client.__new__(distributed.Client)
        try:
            self._client.__init__(self._address, timeout=self._wait_seconds, set_as_default=False)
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
                self._mismatch = f"{where} has Dask {theirs}, not {ours}: {REMEDY}"

    def _ask(self, question: Any) -> Any:
        return self._client.sync(question, callback_timeout=self._wait_seconds)

    def _results(self, job: Job, batches: Iterator[list[Any]]) -> Iterator[Done]:
        try:
            content, needed = shipping.packed(job)
        except (pickle.PicklingError, TypeError) as error:
            raise _Failure(f"your code cannot be sent to the cluster: {error}") from None
        remote_job = RemoteJob(shipping.release(), pickle.dumps(needed), content, b"", {})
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
            if last_look - last_had_workers > self._wait_seconds:
                raise _Failure(f"the Dask scheduler at {self._address} has no workers")
            fresh = [*islice(batches, max(0, room))]
            if not waiting and not fresh:
                return
            try:
                waiting.extend(self._submit(remote_job, batch) for batch in fresh)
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

    def _submit(self, remote_job: RemoteJob, batch: list[Any]) -> Future[Any]:
        """A wait for Dask's own future would give up the fetch of its result when it times out."""
        remote_job = remote_job._replace(batch=pickle.dumps(batch), threads=self._workers)
        key = f"markets-{uuid.uuid4().hex}"
        task = self._client.submit(pickle.loads, pickle.dumps(remote_job), key=key)

        async def fetch() -> Any:
            return await self._client.gather(task, asynchronous=True)

        return run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)

    def _failure(self, error: BaseException) -> _Failure:
        if isinstance(error, ImportError) and str(error.name).split(".")[0] == "explorer":
            has = "lacks" if error.name == "explorer" else "has another version than"
            where = f"a worker of the cluster at {self._address}"
            return _Failure(f"{where} {has} auction-explorer {shipping.release()[0]}: {REMEDY}")
        lost = self._client.status != "running" or isinstance(error, OSError)
        words = f"the Dask scheduler at {self._address} no longer answers"
        return _Failure(self._mismatch or (words if lost else self._failed(error)))

    def _failed(self, error: BaseException) -> str:
        cause = error.__cause__ or error  # Dask wraps the error that says most in one of its own
        told = f"{type(cause).__name__}: {str(cause)[:300]}".rstrip(": ")
        return f"the cluster at {self._address} failed: {told}"
