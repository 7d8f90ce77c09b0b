"""How many price vectors a cell holds. The twin is `cells.sizes`; here the null item is first."""

from explorer.runtime.threads import Threads
from explorer.search.kernels.cell_bounds import tighten
from explorer.search.kernels.constants import NARROW
from explorer.search.kernels.containers import HashTable, clear, copy, extend, find, insert, pack
from explorer.search.kernels.vertices import Cones, sum_cones
from explorer.search.native.language import (
    Struct,
    Words,
    after,
    bit_length,
    compiled,
    inlined,
    lowest,
    modulo,
    scratch,
    size,
)

_CACHE_WORDS = 1 << 22


class SizeCounter(Struct):
    """Counts are kept as their remainders by several moduli, which together pass any count."""

    cones: Cones
    parts: HashTable
    """A bounded table from a part's matrix to its count."""
    stack: Words

    def __init__(self, cones: Cones, nodes: int, threads: Threads) -> None:
        stack = scratch(nodes * (3 * nodes**2 + 2 * cones.moduli_count + 2))
        super().__init__(cones=cones, parts=HashTable(threads), stack=stack)


@compiled
def count_points(points: SizeCounter, d: Words, k: int, count: Words, frame: Words) -> None:
    """Put in `count` the integer points under a closed k × k matrix. `frame` is free stack."""
    moduli = points.cones.moduli
    residues = points.cones.moduli_count
    free = 0
    lone = 1
    for r in range(residues):
        count[r] = 1
    for i in range(1, k):
        loose = True
        for j in range(i):
            loose &= d[i * k + j] + d[j * k + i] != 0
        free |= loose << (i - 1)
    while free:
        part = _linked(d, k, free)
        free ^= part
        n = size(part) + 1
        first = lowest(part) + 1
        if n == 2:  # lone prices are multiplied up in one word for as long as they fit
            span = d[first * k] + d[first] + 1
            if bit_length(lone) + bit_length(span) > 62:
                _multiply(count, lone, moduli, residues)
                lone = 1
            lone *= span
            continue
        key = after(frame, n * n)
        total = after(frame, 2 * n * n + 1)
        bits = _shifted(d, k, part, frame)
        key[0] = n << 8 | bits
        length = 1 + pack(frame, n * n, bits, after(key, 1))
        place = find(points.parts, key, length)
        if place:
            total = after(points.parts.entries.words, place)
        else:
            narrowest = 1
            fixed = after(total, 2 * residues)
            slice_count = after(total, residues)
            for i in range(2, n):
                narrowest = i if frame[i * n] < frame[narrowest * n] else narrowest
            if frame[narrowest * n] < NARROW * (n - 1):
                for r in range(residues):
                    total[r] = 0
                for x in range(frame[narrowest * n] + 1):
                    tighten(frame, fixed, n, narrowest, 0, x)
                    tighten(fixed, fixed, n, 0, narrowest, -x)
                    count_points(points, fixed, n, slice_count, after(fixed, n * n))
                    for r in range(residues):
                        total[r] += slice_count[r]
                        total[r] -= moduli[r] * (total[r] >= moduli[r])
            else:
                sum_cones(points.cones, frame, n, total)
            _remember(points, key, length, total)
        for r in range(residues):
            count[r] = total[r] if count[r] == 1 else modulo(count[r] * total[r], moduli[r])
    if lone > 1:
        _multiply(count, lone, moduli, residues)


@compiled
def _multiply(count: Words, factor: int, moduli: Words, residues: int) -> None:
    for r in range(residues):
        small = factor if factor < moduli[r] else modulo(factor, moduli[r])
        count[r] = small if count[r] == 1 else modulo(count[r] * small, moduli[r])


@inlined
def _linked(d: Words, k: int, free: int) -> int:
    """The free prices that bounds link to the first of them. Price i is bit i − 1."""
    part = waiting = free & -free
    while waiting:
        i = lowest(waiting) + 1
        rest = free & ~part
        waiting &= waiting - 1
        while rest:
            j = lowest(rest) + 1
            bit = rest & -rest
            binds = (d[i * k + j] < d[i * k] + d[j]) | (d[j * k + i] < d[j * k] + d[i])
            part |= bit * binds
            waiting |= bit * binds
            rest ^= bit
    return part


@inlined
def _shifted(d: Words, k: int, part: int, own: Words) -> int:
    """Write a part's own matrix, with zero as its least point. Return the bits of its bounds."""
    rows = part << 1 | 1
    place = 0
    every = 0
    while rows:
        i = lowest(rows)
        rows &= rows - 1
        columns = part << 1 | 1
        while columns:
            j = lowest(columns)
            columns &= columns - 1
            bound = d[i * k + j] + d[i] - d[j]
            own[place] = bound
            place += 1
            every |= bound
    return bit_length(every)


@compiled
def _remember(points: SizeCounter, key: Words, length: int, total: Words) -> None:
    if points.parts.entries.size > _CACHE_WORDS:
        clear(points.parts)
    insert(points.parts, key, length)
    residues = points.cones.moduli_count
    copy(total, extend(points.parts.entries, residues), residues)
