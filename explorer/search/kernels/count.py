"""Expanding cells under the minimal rule, and adding up their points. The twin is `cells.plain`."""

from explorer.runtime.threads import Threads
from explorer.search.kernels.cell_bounds import Splitter, add_event, begin, follow, load_cell
from explorer.search.kernels.cell_sizes import SizeCounter, count_points
from explorer.search.kernels.constants import EventKind
from explorer.search.kernels.containers import HashTable, clear, copy, extend, find, insert
from explorer.search.kernels.listing import (
    Lister,
    largest,
    list_all,
    list_minimal,
    movable,
    next_to,
)
from explorer.search.native.language import Struct, Words, after, compiled, inlined, modulo, scratch

_END = int(EventKind.END)
_CACHE_WORDS = 1 << 21


class Counter(Struct):
    """A splitter, with the remainders of the states and the arcs of its cells so far."""

    splitter: Splitter
    lister: Lister
    points: SizeCounter
    every_set: int
    """Whether arcs are those of the whole family, and not of its minimal sets."""
    families: HashTable
    """A bounded table from a part's demand to its family's size and its minimal sets."""
    cell_size: Words
    states: Words
    arcs: Words
    minimal_arcs: Words

    def __init__(
        self,
        splitter: Splitter,
        lister: Lister,
        points: SizeCounter,
        every_set: bool,
        threads: Threads,
    ) -> None:
        super().__init__(splitter=splitter, lister=lister, points=points, every_set=every_set)
        residues = points.cones.moduli_count
        self.families = HashTable(threads)
        self.cell_size = scratch(residues)
        self.states = scratch(residues)
        self.arcs = scratch(residues)
        self.minimal_arcs = scratch(residues)


@compiled
def run(counter: Counter) -> None:
    """Expand and count the splitter's cells."""
    splitter, lister, points = counter.splitter, counter.lister, counter.points
    begin(splitter)
    for cell in range(splitter.first, splitter.end):
        load_cell(splitter, cell)
        top = rest = largest(lister, lister.direction, movable(lister, lister.direction))
        if not top:
            add_event(splitter, _END, 0)
        choices = 1
        minimal = 0
        while rest:
            part = _connected(lister, top, rest & -rest)
            family = _family(counter, part)
            for k in range(family[1]):
                follow(splitter, family[2 + k])
            rest ^= part
            choices *= 1 + family[0]
            minimal += family[1]
        count_points(points, splitter.bounds, splitter.classes, counter.cell_size, points.stack)
        degree = choices - 1 if counter.every_set else minimal
        for r in range(points.cones.moduli_count):
            q = points.cones.moduli[r]
            size = counter.cell_size[r]
            counter.states[r] = modulo(counter.states[r] + size, q)
            counter.arcs[r] = modulo(counter.arcs[r] + size * modulo(degree, q), q)
            counter.minimal_arcs[r] = modulo(counter.minimal_arcs[r] + size * modulo(minimal, q), q)


@inlined
def _connected(lister: Lister, top: int, part: int) -> int:
    """The items of the largest set that demand joins to these."""
    near = part
    while near:
        near = next_to(lister, part, top)
        part |= near
    return part


@compiled
def _family(counter: Counter, part: int) -> Words:
    lister, families = counter.lister, counter.families
    largest(lister, lister.direction, part)
    key = lister.wanted
    length = lister.bidders + 1
    if lister.bids.weighted:
        key = lister.merged.entries
        length = 2 * lister.merged.count + 1
    key[length - 1] = part
    place = find(families, key, length)
    if not place:
        lister.sets.size = 0
        if counter.every_set:
            list_all(lister, 1, part, 0)
        every = lister.sets.size
        lister.sets.size = 0
        list_minimal(lister, 1, part, 0)
        if families.entries.size > _CACHE_WORDS:
            clear(families)
        place = insert(families, key, length)
        family = extend(families.entries, 2 + lister.sets.size)
        family[0], family[1] = every, lister.sets.size
        copy(lister.sets.words, after(family, 2), lister.sets.size)
    return after(families.entries.words, place)
