"""Merging the workers' sorted runs into one level, in slices that threads can do side by side.

A slice cannot know how many rows the slices before it will save by merging. So it starts where it
would if they saved none, and the rows left over at its end are marked as free.
"""

from explorer.search.kernels.containers import same
from explorer.search.kernels.rows import carry, combine, copy_row, precedes
from explorer.search.native.language import Words, address, after, compiled, inlined, words_at

_NO_KEY = (1 << 63) - 1
_HALVINGS = 10
"""Slices need only be about equal."""


@inlined
def merge(
    block: Words, runs: Words, count: int, part: int, parts: int, words: int, width: int
) -> bool:
    """Fill one slice of the block. Return whether its counts of paths still have room.

    `runs` holds the address and the size of each run, and is used up.
    """
    low = _border(runs, count, part, parts, width)
    high = _border(runs, count, part + 1, parts, width)
    start = stop = 0
    for k in range(count):
        run = after(runs, 2 * k)
        before, through = _below(run, low, width), _below(run, high, width)
        run[0] = address(after(words_at(run[0]), before))
        run[1] = through - before
        start, stop = start + before, stop + through
    end = _interleave(block, runs, count, start, words, width)
    has_room = True
    if width > words + 1:  # paths are counted
        for k in range(start, end, width):
            has_room &= carry(after(block, k), words, width)
    for k in range(end, stop, width):
        block[k] = 0
    return has_room


@compiled
def _border(runs: Words, count: int, part: int, parts: int, width: int) -> int:
    """The first word of the keys at which a slice starts."""
    if part == 0 or part == parts:
        return _NO_KEY if part else 0
    low = _NO_KEY
    high = 0
    total = 0
    for k in range(count):
        rows = words_at(runs[2 * k])
        size = runs[2 * k + 1]
        if size:
            low = min(low, rows[0])
            high = max(high, rows[size - width])
            total += size
    for _ in range(_HALVINGS):
        middle = high - ((high - low) >> 1)
        before = 0
        for k in range(count):
            before += _below(after(runs, 2 * k), middle, width)
        low, high = (middle, high) if before * parts <= total * part else (low, middle)
    return low


@compiled
def _below(run: Words, key: int, width: int) -> int:
    """How much of a run comes before the keys that start with this word."""
    rows = words_at(run[0])
    low = 0
    high = run[1] // width
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if rows[middle * width] < key else (low, middle)
    return int(low * width)


@inlined
def _interleave(block: Words, runs: Words, count: int, start: int, words: int, width: int) -> int:
    """The least run is copied from until it passes the next least. Return where the rows end."""
    end = start
    while True:
        least = runs
        head = block
        runner_up = block
        live = 0
        for k in range(count):
            if runs[2 * k + 1]:
                row = words_at(runs[2 * k])
                if not live or precedes(row, head, words):
                    least = after(runs, 2 * k)
                    runner_up = head
                    head = row
                elif live == 1 or precedes(row, runner_up, words):
                    runner_up = row
                live += 1
        if not live:
            return end
        taken = 0
        left = least[1]
        if end > start and same(after(block, end - width), head, words):
            combine(after(block, end - width), head, words, width)
            taken = width
        while taken < left and (live == 1 or not precedes(runner_up, after(head, taken), words)):
            copy_row(after(head, taken), after(block, end), width)
            taken += width
            end += width
        least[0] = address(after(head, taken))
        least[1] = left - taken
