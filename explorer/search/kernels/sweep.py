"""The loop over levels, and how threads share it without going back to Python.

Each worker sorts its rows of a level, merges one slice of the level, and expands that slice.
Each has tables of its own, which need no locks; a state near a border is in two until merged.
Sums, minima and maxima do not depend on who expands what, so the result is the same for any number
of jobs. Whoever is free takes the tasks of whoever is late, and so the leader never waits for a
thread that sleeps. A `Crew` decides how many are awake.
"""

import time

from explorer.search.kernels.containers import Vector, extend
from explorer.search.kernels.expand import Expander, expand
from explorer.search.kernels.levels import add, rows_at, take
from explorer.search.kernels.merging import merge
from explorer.search.native.language import (
    Struct,
    Words,
    address,
    after,
    atomic_add,
    atomic_load,
    call_python,
    compare_and_swap,
    compiled,
)

_NEVER = 1 << 62
"""A level past all others."""
_SORT, _MERGE, _EXPAND = range(3)
_SPINS = 400_000
"""A thread looks for work so often, for some tenths of a millisecond, before it sleeps."""


class Pool(Struct):
    """What the workers share."""

    size: int
    unstarted: int
    """How many workers there are, and how many more there may be."""
    awake: int
    """Workers from this number on take no tasks."""
    incoming: Vector
    """States to take in, each a level and a row."""
    block: Vector
    level: int
    cursor: int
    """The rows of the level at hand, and the place of the first that is not expanded."""
    parts: int
    """How many slices it is merged in."""
    done: int
    quota: int
    """The rows dealt with in this call, and the most that may be."""
    needs_limbs: int
    """Set when the path counts need more limbs."""
    min_shared_rows: int
    """Fewer rows than this are done sooner than they are shared out."""
    task: int
    chunk: int
    count: int
    """What is shared out: sorting, merging, or `count` rows from the cursor, `chunk` at a time."""
    generation: Words
    """Counts up once all have their tasks. A worker that looked sooner would take another's."""
    unfinished: Words
    """How many of the tasks that were shared out are not done."""

    def on_request(self, request: int) -> None:
        """A level is wide enough for more workers."""
        self.add_workers()


class Worker(Struct):
    """One thread."""

    pool: Pool
    next: "Worker"
    """The workers form a ring."""
    number: int
    """Number 0 is the leader, which runs in the caller's thread."""
    expander: Expander
    tasks: Words
    """Its first task in the low half of a word, and the end of its tasks in the high half."""
    runs: Words
    """Room for `merge` to work in."""

    def on_request(self, request: int) -> None:
        """Rest, unless the run has ended."""
        self.threads.poll()
        if self.number >= self.pool.awake:
            self.pool.crew.needed.wait()
            return
        start = time.perf_counter()
        time.sleep(2e-4 if self.number else 2e-5)
        self.pool.crew.rested += time.perf_counter() - start


@compiled
def run(worker: Worker) -> None:
    """The leader expands its quota of states. The others help it until the threads are closed."""
    pool = worker.pool
    levels = worker.expander.levels
    idle = 0
    seen = 0
    while worker.number:
        generation = atomic_load(pool.generation)
        idle += 1
        if worker.number >= pool.awake:
            call_python(worker, 0)
        elif generation != seen:
            _work(worker)
            idle = 0
            seen = generation
        elif idle > _SPINS:
            call_python(worker, 0)
    for k in range(0, pool.incoming.size, 1 + levels.width):
        entry = after(pool.incoming.words, k)
        add(levels, entry[0], after(entry, 1), levels.words, levels.width)
    pool.incoming.size = pool.done = 0
    while pool.done < pool.quota and (pool.cursor < pool.block.size or _next_level(worker)):
        count = min((pool.block.size - pool.cursor) // levels.width, pool.quota - pool.done)
        if count >= pool.min_shared_rows and pool.unstarted:
            call_python(pool, 0)
        if count >= pool.min_shared_rows and pool.awake > 1:
            pool.count = count
            pool.chunk = min(24, count // (16 * pool.size) + 1)
            _share_out(worker, _EXPAND, (count - 1) // pool.chunk + 1)
        else:
            rows = after(pool.block.words, pool.cursor)
            expand(worker.expander, rows, count, pool.level, pool.done)
        pool.cursor += count * levels.width
        pool.done += count
        while pool.cursor < pool.block.size and not pool.block.words[pool.cursor]:
            pool.cursor += levels.width


@compiled
def _next_level(leader: Worker) -> bool:
    """Bring the lowest level into the block, if there is one and its counts have room."""
    pool = leader.pool
    worker = leader
    level = _NEVER
    count = 0
    for _ in range(pool.size):
        heap = worker.expander.levels.heap
        worker = worker.next
        level = min(level, heap.words[0]) if heap.size else level
    if level == _NEVER:
        return False
    for _ in range(pool.size):
        count += rows_at(worker.expander.levels, level)
        worker = worker.next
    pool.level = level
    pool.block.size = 0
    pool.cursor = 0
    extend(pool.block, count * leader.expander.levels.width)
    pool.parts = pool.size if count >= pool.min_shared_rows and pool.awake > 1 else 1
    if pool.parts > 1:
        _share_out(leader, _SORT, pool.size)
        _share_out(leader, _MERGE, pool.size)
    else:
        for _ in range(pool.size):
            _sort(worker)
            worker = worker.next
        _merge(leader)
    return not pool.needs_limbs


@compiled
def _sort(worker: Worker) -> None:
    levels = worker.expander.levels
    levels.run.size = 0
    if levels.heap.size and levels.heap.words[0] == worker.pool.level:
        take(levels)


@compiled
def _merge(worker: Worker) -> None:
    pool = worker.pool
    runs = worker.runs
    other = worker
    for k in range(pool.size):
        run = other.expander.levels.run
        runs[2 * k] = address(run.words)
        runs[2 * k + 1] = run.size
        other = other.next
    words, width = worker.expander.levels.words, worker.expander.levels.width
    if not merge(pool.block.words, runs, pool.size, worker.number, pool.parts, words, width):
        pool.needs_limbs = 1


@compiled
def _share_out(leader: Worker, task: int, count: int) -> None:
    """Share out tasks, and return when all are done."""
    pool = leader.pool
    worker = leader
    idle = 0
    pool.task = task
    atomic_add(pool.unfinished, count)
    for k in range(pool.size):
        first, end = count * k // pool.size, count * (k + 1) // pool.size
        compare_and_swap(worker.tasks, atomic_load(worker.tasks), first | end << 32)
        worker = worker.next
    atomic_add(pool.generation, 1)
    _work(leader)
    while atomic_load(pool.unfinished):
        idle += 1
        if idle > _SPINS:
            call_python(leader, 0)


@compiled
def _work(worker: Worker) -> None:
    """Do one's own tasks, then others' from their far end.

    Neighbours work towards one another, so that the rows that each takes stay together.
    """
    pool = worker.pool
    owner = worker
    finished = 0
    for turn in range(pool.size):
        while True:
            tasks = atomic_load(owner.tasks)
            first, end = tasks & 0xFFFFFFFF, tasks >> 32
            if first == end:
                break
            last = (owner.number & 1) != (turn > 0)
            if compare_and_swap(owner.tasks, tasks, tasks - (1 << 32) if last else tasks + 1):
                if pool.task == _SORT:
                    _sort(owner)
                elif pool.task == _MERGE:
                    _merge(owner)
                else:
                    start = (end - 1 if last else first) * pool.chunk
                    rows = after(
                        pool.block.words, pool.cursor + start * owner.expander.levels.width
                    )
                    count = min(pool.chunk, pool.count - start)
                    expand(worker.expander, rows, count, pool.level, pool.done + start)
                finished += 1
        owner = owner.next
    if finished:
        atomic_add(pool.unfinished, -finished)
