"""The sets of a rule, by the matching method of `auction.enumeration`, cached by demand profile.

The sweep and the cells both get their sets here.
"""

from typing import Any, NamedTuple

import numpy as np

from explorer.search.frontier import MAX_SETS, Ints, too_many_sets
from explorer.search.kernels.jit import helper, inlined
from explorer.search.kernels.machine import lowest, size
from explorer.search.kernels.words import copy, digest_of, registers, same, scatter

RULES = ED, MOD, LARGEST, OVERDEMANDED = range(4)
RULE_NAMES = ("ed", "mod", "largest", "overdemanded")
_LOOSE, _OUT = -1, -2
_CACHE_WORDS = 1 << 20


class Families(NamedTuple):
    """A bounded cache of families, and the room to find one."""

    pool: Ints
    """Entries, each a profile, a number of sets, and those sets."""
    slots: Ints
    """A hash table of places in the pool."""
    profile: Ints
    """The demand sets at hand. Those with the null item are all ones: they are in no O(S, p)."""
    assigned: Ints
    """Each bidder's item, by depth of the branching."""
    branches: Any
    items: Any
    at: Any


def new_families(rule: str, n: int, m: int, words: int = 1 << 12) -> Families:
    """An empty cache for n bidders and m items."""
    at = registers("rule", "used", "entries", "last")
    at[0] = RULE_NAMES.index(rule), 1, 0, 0
    return Families(
        pool=np.empty(words + n, np.int64),
        slots=np.zeros(min(words, _CACHE_WORDS) // 8, np.int64),
        profile=np.empty(n, np.int64),
        assigned=np.empty((m + 3, n), np.int64),
        branches=registers("top", "fixed", "todo", count=m + 2),
        items=registers("holder", "via", count=m),
        at=at,
    )


def renewed(full: Families) -> Families:
    """An empty cache in place of a full one: larger up to a bound, or if one family overflows."""
    n, m = len(full.profile), len(full.items)
    words = len(full.pool) - n
    if words < _CACHE_WORDS or not full.at["entries"][0]:
        if words >= MAX_SETS:
            raise too_many_sets()
        words *= 4
    return new_families(RULE_NAMES[full.at["rule"][0]], n, m, words)


@inlined
def find(families: Families, demand: Ints) -> int:
    """Where the pool counts the sets of this demand, just before them; 0 if the cache is full."""
    profile, at = families.profile, families.at[0]
    for b in range(len(profile)):
        profile[b] = demand[b] | (demand[b] >> 63)
    if not (at.last and same(profile, families.pool[at.last :], len(profile))):
        at.last = _entry(families)
    return int(at.last and at.last + len(profile))


@helper
def _entry(families: Families) -> int:
    pool, slots, profile, at = families.pool, families.slots, families.profile, families.at[0]
    slot = scatter(digest_of(profile, len(profile)), len(slots))
    while slots[slot]:
        if same(profile, pool[slots[slot] :], len(profile)):
            return int(slots[slot])
        slot = (slot + 1) & (len(slots) - 1)
    first = at.used + len(profile) + 1
    if first >= len(pool) or 2 * at.entries >= len(slots):
        return 0
    if at.rule == OVERDEMANDED:
        count = _scan(profile, len(families.items), pool[first:])
    else:
        count = _branch(families, pool[first:])
    if count < 0:
        return 0
    copy(profile, pool[at.used :])
    pool[first - 1] = count
    slots[slot] = at.used
    at.used, at.entries = first + count, at.entries + 1
    return int(slots[slot])


@helper
def _scan(profile: Ints, m: int, found: Ints) -> int:
    """Write OD(p) and return its size, or -1 if it does not fit."""
    count = 0
    for S in range(1, 1 << m):
        only = 0
        for wanted in profile:
            only += not wanted & ~S
        if only > size(S):
            if count == len(found):
                return -1
            found[count] = S
            count += 1
    return count


@helper
def _branch(families: Families, found: Ints) -> int:
    """Write ED(p), MOD(p) or S* and return the number of sets, or -1 if they do not fit."""
    rule, branches = families.at[0].rule, families.branches
    top = largest(families, ~(-1 << len(families.items)))
    branches[1].top, branches[1].fixed, branches[1].todo = top, 0, top
    found[0] = top
    count = int(top != 0 and rule != MOD)
    depth = int(top != 0 and rule != LARGEST)
    while depth:
        here, S = branches[depth], 0
        if here.todo and not (rule == MOD and _within(families, depth, here.fixed)):
            item, fixed = here.todo & -here.todo, here.fixed
            here.todo, here.fixed = here.todo ^ item, fixed | item
            smaller = _within(families, depth, here.top ^ item)
            if smaller and not fixed & ~smaller:
                depth += 1
                below = branches[depth]
                below.top, below.fixed, below.todo = smaller, fixed, smaller ^ fixed
                S = smaller if rule == ED else 0
        else:
            S = here.fixed if rule == MOD and _is_minimal(families, depth, here.fixed) else 0
            depth -= 1
        if S:
            if count == len(found):
                return -1
            found[count] = S
            count += 1
    return count


@inlined
def _is_minimal(families: Families, depth: int, S: int) -> bool:
    rest = S
    while rest and not _within(families, depth, S ^ (rest & -rest)):
        rest &= rest - 1
    return rest == 0


@inlined
def largest(families: Families, allowed: int) -> int:
    """The largest set of allowed items that is in excess demand under `families.profile`."""
    for b in range(len(families.profile)):
        families.assigned[0, b] = _LOOSE
    return _within(families, np.int64(0), allowed)


@helper
def _within(families: Families, depth: Any, allowed: int) -> int:
    """Algorithms 1 and 2 on the bidders who demand only allowed items: the items labelled.

    It starts from the assignment at `depth`, and leaves its own at the next depth.
    """
    profile, items, assigned = families.profile, families.items, families.assigned[depth + 1]
    taken = labelled = 0
    for b in range(len(profile)):
        assigned[b] = i = _OUT if profile[b] & ~allowed else families.assigned[depth, b]
        if i >= 0:
            items[i].holder = b
            taken |= 1 << i
    for start in range(len(profile)):
        if assigned[start] != _LOOSE:
            continue
        # No augmenting path ever passes through the items that a failed search labelled.
        b, seen, queue = start, labelled, 0
        while not profile[b] & ~taken:
            new = profile[b] & ~seen
            seen, queue = seen | new, queue | new
            while new:
                items[lowest(new)].via = b
                new &= new - 1
            if not queue:
                labelled = seen
                break
            b = items[lowest(queue)].holder
            queue &= queue - 1
        if profile[b] & ~taken:
            i = lowest(profile[b] & ~taken)
            taken |= 1 << i
            while i >= 0:
                items[i].holder = b
                assigned[b], i = i, assigned[b]
                b = items[max(i, 0)].via
    return labelled
