"""One batch on a Dask worker, which first makes sure that it has what the client has."""

import pickle
import random
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

from explorer.runtime import memory
from explorer.runtime.errors import ExplorerError
from explorer.runtime.stops import Stopped
from explorer.verify.campaigns.jobs import work

REMEDY = "install the same one there, and restart it"
_DASK_DRAWS = {
    "dask.sizeof": "random",
    "distributed.comm.core": "random",
    "distributed.protocol.compression": "randint",
    "distributed.utils_comm": "random",
}
"""The modules that Dask's own threads draw in, and what each imports to do so."""


def give_dask_its_own_generator() -> None:
    """Keep Dask's threads from drawing on the generator that the functions of `random` share.

    Their draws would be blamed on a user's rule, and would disturb a measure that was seeded.
    """
    generator = random.Random()
    replacements = {"random": generator, "randint": generator.randint}
    for module, name in _DASK_DRAWS.items():
        if hasattr(sys.modules.get(module), name):
            setattr(sys.modules[module], name, replacements[name])


class RemoteJob(NamedTuple):
    """A call of `serve`, which is made when its pickle is loaded.

    So a task is `pickle.loads` and some bytes. The scheduler, which opens every task, then needs
    none of our code, and a worker opens the rest only once it has compared the versions.
    """

    release: tuple[str, str]
    needs: bytes
    job: bytes
    batch: bytes
    threads: Mapping[str, int]
    """Those of each worker of the cluster, by its address."""

    def __reduce__(self) -> tuple[Any, ...]:
        return serve, (*self,)


def serve(release: tuple[str, str], *rest: Any) -> tuple[str, str | bytes]:
    """The worker's address, and why it cannot serve or else the pickle of what came of the batch.

    Other versions call this too, so its module, name, first argument and way to refuse must stay.
    """
    from distributed import get_worker

    from explorer.usercode import shipping

    worker, ours = get_worker(), shipping.release()
    if release != ours:
        theirs = "other source for" if release[0] == ours[0] else f"version {ours[0]}, not"
        return worker.address, f"has {theirs} auction-explorer {release[0]}: {REMEDY}"
    return worker.address, _serve(RemoteJob(release, *rest), worker)


def _serve(remote_job: RemoteJob, worker: Any) -> str | bytes:
    from distributed.comm.addressing import get_address_host as host

    give_dask_its_own_generator()
    try:
        needs = pickle.loads(remote_job.needs)
        if fault := needs.unmet():
            return str(fault)
        job, batch = pickle.loads(remote_job.job), pickle.loads(remote_job.batch)
    except Exception as error:  # loading runs users' modules
        return f"cannot load your code: {error}"
    threads = {**remote_job.threads, worker.address: worker.state.nthreads}
    beside = sum(count for other, count in threads.items() if host(other) == host(worker.address))
    # The threads of one worker all watch the same process, so they have its share together.
    share = memory.MemoryShare(
        -(-beside // worker.state.nthreads), worker.memory_manager.memory_limit
    )
    try:
        return pickle.dumps(work(job, batch, share))
    except (ExplorerError, Stopped, MemoryError) as error:
        error.__cause__ = error.__context__ = None  # a user's error may have no pickle
        return pickle.dumps(error)
    finally:
        needs.note()
