"""The loop over levels, and how threads share it without going back to Python.

Each worker sorts its rows of a level, merges one slice of the level, and expands that slice.
Each has tables of its own, which need no locks; a state near a border is in two until merged.
Sums, minima and maxima do not depend on who expands what, so the result is the same for any number
of jobs. Whoever is free takes the tasks of whoever is late, and so the leader never waits for a
thread that sleeps.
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
    ask,
    compiled,
    increase,
    observe,
    replace_if,
)

NEVER = 1 << 62
"""A level past all others."""
_SORT, _MERGE, _EXPAND = range(3)
_SPINS = 400_000
"""A thread looks for work so often, for some tenths of a millisecond, before it sleeps."""


class Team(Struct):
    """What the workers share."""

    size: int
    vacancies: int
    arrivals: Vector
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
    cramped: int
    """Set when the path counts need more limbs."""
    narrow: int
    """Fewer rows than this are done sooner than they are shared out."""
    task: int
    chunk: int
    count: int
    """What is dealt out: sorting, merging, or `count` rows from the cursor, `chunk` at a time."""
    deals: Words
    """Counts up once all have their tasks. A worker that looked sooner would take another's."""
    unfinished: Words

    def serve(self, question: int) -> None:
        """A level is wide enough for more workers."""
        self.hire()


class Worker(Struct):
    """One thread."""

    team: Team
    next: "Worker"
    """The workers form a ring."""
    number: int
    expander: Expander
    tasks: Words
    """Its first task in the low half of a word, and the end of its tasks in the high half."""
    runs: Words
    """Room for `merge` to work in."""

    def serve(self, question: int) -> None:
        """Rest, unless the run has ended."""
        self.threads.poll()
        time.sleep(2e-4 if self.number else 2e-5)


@compiled
def run(worker: Worker) -> None:
    """The leader expands its quota of states. The others help it until the crew is closed."""
    team, levels, idle, seen = worker.team, worker.expander.levels, 0, 0
    while worker.number:
        deals, idle = observe(team.deals), idle + 1
        if deals != seen:
            _work(worker)
            idle, seen = 0, deals
        elif idle > _SPINS:
            ask(worker, 0)
    for k in range(0, team.arrivals.size, 1 + levels.width):
        arrival = after(team.arrivals.words, k)
        add(levels, arrival[0], after(arrival, 1), levels.words, levels.width)
    team.arrivals.size = team.done = 0
    while team.done < team.quota and (team.cursor < team.block.size or _next_level(worker)):
        count = min((team.block.size - team.cursor) // levels.width, team.quota - team.done)
        if count >= team.narrow and team.vacancies:
            ask(team, 0)
        if count >= team.narrow and team.size > 1:
            team.count, team.chunk = count, min(64, count // (16 * team.size) + 1)
            _deal(worker, _EXPAND, (count - 1) // team.chunk + 1)
        else:
            expand(
                worker.expander, after(team.block.words, team.cursor), count, team.level, team.done
            )
        team.cursor, team.done = team.cursor + count * levels.width, team.done + count
        while team.cursor < team.block.size and not team.block.words[team.cursor]:
            team.cursor += levels.width


@compiled
def _next_level(leader: Worker) -> bool:
    """Bring the lowest level into the block, if there is one and its counts have room."""
    team, worker, level, count = leader.team, leader, NEVER, 0
    for _ in range(team.size):
        heap, worker = worker.expander.levels.heap, worker.next
        level = min(level, heap.words[0]) if heap.size else level
    if level == NEVER:
        return False
    for _ in range(team.size):
        count, worker = count + rows_at(worker.expander.levels, level), worker.next
    team.level, team.block.size, team.cursor = level, 0, 0
    extend(team.block, count * leader.expander.levels.width)
    team.parts = team.size if count >= team.narrow else 1
    if team.parts > 1:
        _deal(leader, _SORT, team.size)
        _deal(leader, _MERGE, team.size)
    else:
        for _ in range(team.size):
            _sort(worker)
            worker = worker.next
        _merge(leader)
    return not team.cramped


@compiled
def _sort(worker: Worker) -> None:
    levels = worker.expander.levels
    levels.run.size = 0
    if levels.heap.size and levels.heap.words[0] == worker.team.level:
        take(levels)


@compiled
def _merge(worker: Worker) -> None:
    team, runs, other = worker.team, worker.runs, worker
    for k in range(team.size):
        run = other.expander.levels.run
        runs[2 * k], runs[2 * k + 1], other = address(run.words), run.size, other.next
    words, width = worker.expander.levels.words, worker.expander.levels.width
    if not merge(team.block.words, runs, team.size, worker.number, team.parts, words, width):
        team.cramped = 1


@compiled
def _deal(leader: Worker, task: int, count: int) -> None:
    """Share out tasks, and return when all are done."""
    team, worker, idle = leader.team, leader, 0
    team.task = task
    increase(team.unfinished, count)
    for k in range(team.size):
        first, end = count * k // team.size, count * (k + 1) // team.size
        replace_if(worker.tasks, observe(worker.tasks), first | end << 32)
        worker = worker.next
    increase(team.deals, 1)
    _work(leader)
    while observe(team.unfinished):
        idle += 1
        if idle > _SPINS:
            ask(leader, 0)


@compiled
def _work(worker: Worker) -> None:
    """Do one's own tasks, then others' from their far end.

    Neighbours work towards one another, so that the rows that each takes stay together.
    """
    team, owner, finished = worker.team, worker, 0
    for turn in range(team.size):
        while True:
            tasks = observe(owner.tasks)
            first, end = tasks & 0xFFFFFFFF, tasks >> 32
            if first == end:
                break
            last = (owner.number & 1) != (turn > 0)
            if replace_if(owner.tasks, tasks, tasks - (1 << 32) if last else tasks + 1):
                if team.task == _SORT:
                    _sort(owner)
                elif team.task == _MERGE:
                    _merge(owner)
                else:
                    start = (end - 1 if last else first) * team.chunk
                    rows = after(
                        team.block.words, team.cursor + start * owner.expander.levels.width
                    )
                    count = min(team.chunk, team.count - start)
                    expand(worker.expander, rows, count, team.level, team.done + start)
                finished += 1
        owner = owner.next
    if finished:
        increase(team.unfinished, -finished)
