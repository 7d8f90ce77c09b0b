"""A job turns one market into a small record. A batch is the job on some markets."""

import gc
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, TypeAlias

from explorer.auction.rules import Rule
from explorer.runtime import memory
from explorer.runtime.progress import without_progress
from explorer.search.rules.user_rule import kept_pure

Record: TypeAlias = dict[str, Any]
Job: TypeAlias = Callable[[Any], Record]
Done: TypeAlias = tuple[list[Record], float]
"""The records of a batch, and the seconds that they took."""


@dataclass(frozen=True)
class JobWithRules:
    """A job that asks these rules. Their variables are compared for a whole batch at once."""

    job: Job
    rules: tuple[Rule, ...]

    def __call__(self, entry: Any) -> Record:
        return self.job(entry)


def work(job: Job, batch: list[Any], share: memory.MemoryShare) -> Done:
    """Do a batch, within a share of the memory."""
    start, usual = time.perf_counter(), gc.get_threshold()[0]
    # A market's small objects nearly all die with it, and looking for cycles earlier is time lost.
    gc.set_threshold(usual and max(usual, 50_000))
    try:
        with memory.shared(share), ExitStack() as stack:
            if isinstance(job, JobWithRules):
                for rule in job.rules:
                    stack.enter_context(kept_pure(rule))
            return without_progress(lambda: [*map(job, batch)]), time.perf_counter() - start
    finally:
        gc.set_threshold(usual)
