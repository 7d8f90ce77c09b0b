"""Expanding states: from a row to its plan, and from each set to a successor's row.

The twin is `PlainFrontier.advance`.
"""

from explorer.runtime.threads import Threads
from explorer.search.kernels.containers import Vector, copy, digest, extend, same
from explorer.search.kernels.levels import Levels, add, home, locate
from explorer.search.kernels.plans import (
    BATCH,
    GAP,
    Planner,
    find_signed_steps,
    find_steps,
    plan_at_prices,
)
from explorer.search.kernels.rows import ONE_ARC, copy_row
from explorer.search.native.language import (
    Struct,
    Words,
    after,
    compiled,
    high_bits,
    inlined,
    lesser_halves,
    prefetch,
    scratch,
    size,
)

STATES = 1
GRAPH = 2
"""What `tracing` can be, besides 0."""
_SOURCE, _LEVEL, _HOME, _KEY = range(4)
"""An arc: the place of its source's row, and its target's level, likely slot and key."""
_QUEUE = 192
"""Arcs wait until there are this many, so that their waits for memory overlap."""


class Expander(Struct):
    """One thread's tables, and what it has found since Python last looked."""

    planner: Planner
    levels: Levels
    corner: Words
    """The prices from which keys count, up or down."""
    queue: Words
    missed: Words
    """The arcs that wait, and those of them whose targets were not at home."""
    row: Words
    next_tables: Words
    """For unit steps, by the size of a set: the start and the shift of the table it leads to."""
    states: int
    arcs: int
    ends: Vector
    """For each sink and turn: its number, its count of sets, its prices and its row."""
    tracing: int
    traced_states: Vector
    """For each state: its number, its count of sets and its prices."""
    traced_arcs: Vector
    """For each arc: its set and its change of price."""

    def __init__(self, planner: Planner, levels: Levels, threads: Threads) -> None:
        super().__init__(planner=planner, levels=levels)
        self.queue = scratch((_QUEUE + BATCH) * (_KEY + levels.words))
        self.missed = scratch(_QUEUE + BATCH)
        self.row = scratch(levels.width)
        self.next_tables = scratch(2 * (planner.lister.bids.items + 1))
        self.ends = Vector(threads)
        self.traced_states = Vector(threads)
        self.traced_arcs = Vector(threads)


@compiled
def expand(expander: Expander, rows: Words, count: int, level: int, number: int) -> None:
    """Expand rows of one level, which are numbered from `number`. Some may be free."""
    planner, words, width = expander.planner, expander.levels.words, expander.levels.width
    signed = planner.lister.bids.signed
    queued = 0
    plan = rows  # any words will do, for the first state finds its plan
    planner.is_current = False
    _note_tables(expander, level)
    for k in range(count):
        row = after(rows, k * width)
        if not row[0]:
            continue
        expander.states += 1
        _move_to(expander, row, level)
        plan = plan_at_prices(planner, plan)
        left = plan[0]
        batch = after(plan, 1)
        if left <= 0 or expander.tracing:
            _record(expander, row, number + k, left)
        while left > 0:
            sets = batch[0]
            moves = after(batch, 2)
            gaps = after(moves, sets * (1 + words))
            if planner.long and signed:
                find_signed_steps(planner, moves, sets)
            elif planner.long:
                find_steps(planner, gaps, batch[1], sets)
            arcs = after(expander.queue, queued * (_KEY + words))
            if width == 2 and not planner.long:  # the usual cases get code of their own
                _queue_unit_steps(expander, arcs, row[0], k * 2, level, batch)
            elif width == 2:
                _queue(expander, arcs, rows, k * 2, level, batch, 1, 2)
            else:
                _queue(expander, arcs, rows, k * width, level, batch, words, width)
            if expander.tracing == GRAPH:
                _record_arcs(expander, moves, sets)
            left -= sets
            batch = after(gaps, GAP * batch[1])
            queued += sets
            if queued >= _QUEUE:
                _deliver(expander, rows, queued)
                _note_tables(expander, level)
                queued = 0
    _deliver(expander, rows, queued)


@inlined
def _move_to(expander: Expander, key: Words, level: int) -> None:
    """The level implies the last price."""
    lister, fields, corner = expander.planner.lister, expander.planner.fields, expander.corner
    prices = lister.bids.prices
    direction = lister.direction
    last = lister.bids.items - 1
    for i in range(last):
        moved = key[fields[3 * i]] >> fields[3 * i + 1] & fields[3 * i + 2]
        prices[i] = corner[i] + direction * moved
        level -= moved
    prices[last] = corner[last] + direction * level


@inlined
def _queue(
    expander: Expander,
    arcs: Words,
    rows: Words,
    source: int,
    level: int,
    batch: Words,
    words: int,
    width: int,
) -> None:
    """Work out where a batch of arcs lead, and start to fetch their targets' slots."""
    levels, steps = expander.levels, expander.planner.steps
    arena = levels.arena.words
    directory = levels.directory.words
    shift = levels.directory_shift
    for a in range(batch[0]):
        move = after(batch, 2 + a * (1 + words))
        arc = after(arcs, a * (_KEY + words))
        step = steps[a]
        for w in range(words):
            arc[_KEY + w] = rows[source + w] + step * move[1 + w]
        later = level + step * size(move[0])
        mixed = digest(after(arc, _KEY), words)
        place = home(directory, shift, later, mixed, width)
        arc[_SOURCE], arc[_LEVEL], arc[_HOME] = source, later, place
        prefetch(after(arena, place))


@inlined
def _note_tables(expander: Expander, level: int) -> None:
    if expander.levels.width == 2 and not expander.planner.long:
        for count in range(1, expander.planner.lister.bids.items + 1):
            locate(expander.levels, level + count, after(expander.next_tables, 2 * count))


@inlined
def _queue_unit_steps(
    expander: Expander, arcs: Words, key: int, source: int, level: int, batch: Words
) -> None:
    """The same for keys of one word, with no look at the directory."""
    arena = expander.levels.arena.words
    tables = expander.next_tables
    for a in range(batch[0]):
        arc = after(arcs, a * (_KEY + 1))
        count = size(batch[2 + 2 * a])
        arc[_KEY] = key + batch[3 + 2 * a]
        mixed = digest(after(arc, _KEY), 1)
        place = tables[2 * count] + 2 * high_bits(mixed, tables[2 * count + 1])
        arc[_SOURCE], arc[_LEVEL], arc[_HOME] = source, level + count, place
        prefetch(after(arena, place))


@compiled
def _deliver(expander: Expander, rows: Words, count: int) -> None:
    expander.arcs += count
    if expander.levels.width == 2:
        _carry_paths(expander, rows, count, 1, 2)
    else:
        _carry_paths(expander, rows, count, expander.levels.words, expander.levels.width)


@inlined
def _carry_paths(expander: Expander, rows: Words, count: int, words: int, width: int) -> None:
    """Most targets are in their home slots. They go first, with no branch that could mislead."""
    queue = expander.queue
    missed = expander.missed
    row = expander.row
    misses = 0
    arena = expander.levels.arena.words
    for a in range(count):
        arc = after(queue, a * (_KEY + words))
        slot = after(arena, arc[_HOME])
        source = after(rows, arc[_SOURCE])
        other = same(slot, after(arc, _KEY), words) - 1  # all ones for another state
        slot[words] = lesser_halves(slot[words], source[words] + ONE_ARC | other)
        for w in range(words + 1, width):
            slot[w] += source[w] & ~other
        missed[misses] = a
        misses -= other
    for k in range(misses):
        arc = after(queue, missed[k] * (_KEY + words))
        copy_row(after(rows, arc[_SOURCE]), row, width)
        copy(after(arc, _KEY), row, words)
        row[words] += ONE_ARC
        add(expander.levels, arc[_LEVEL], row, words, width)


@compiled
def _record(expander: Expander, row: Words, number: int, sets: int) -> None:
    bids, width = expander.planner.lister.bids, expander.levels.width
    if sets <= 0:
        end = extend(expander.ends, 2 + bids.items + width)
        end[0], end[1] = number, sets
        copy(bids.prices, after(end, 2), bids.items)
        copy(row, after(end, 2 + bids.items), width)
    if sets >= 0 and expander.tracing:
        state = extend(expander.traced_states, 2 + bids.items)
        state[0], state[1] = number, sets
        copy(bids.prices, after(state, 2), bids.items)


@compiled
def _record_arcs(expander: Expander, moves: Words, count: int) -> None:
    planner = expander.planner
    arcs = extend(expander.traced_arcs, 2 * count)
    for a in range(count):
        arcs[2 * a] = moves[a * (1 + planner.words)]
        arcs[2 * a + 1] = planner.lister.direction * planner.steps[a]
