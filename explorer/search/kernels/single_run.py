"""The moves of one run under a built-in rule. The twin is `runs.plain`, with `auction.choice`."""

from explorer.search.kernels.bids import FAR, Bids, find_demand
from explorer.search.kernels.gaps import find_gaps, uncancelled_step
from explorer.search.kernels.listing import ALL, LARGEST, Lister, largest, movable, within
from explorer.search.native.language import (
    Struct,
    Words,
    after,
    compiled,
    inlined,
    lowest,
)

GOING, ENDED, TURNED_BACK = range(3)
"""The `outcome` of a call."""
MOVE_WORDS = 3


class RunState(Struct):
    """A run at the prices in `bids`, and the room for its next moves."""

    bids: Bids
    lister: Lister
    first_direction: int
    last_direction: int
    leg: int
    unit_steps: int
    is_random: int
    draws: Words
    """If it is random: a word for each item, for each of `most_moves`."""
    most_moves: int
    rounds_left: int
    moves: Words
    """Each is a set, the change in one round, and the number of rounds."""
    move_count: int
    outcome: int
    gaps: Words
    """By bidder: the best surplus in the set that moves, less the best outside it."""


@compiled
def run(state: RunState) -> None:
    """Make up to `most_moves` moves, and fill in `moves`, `move_count` and `outcome`."""
    bids = state.bids
    lister = state.lister
    state.move_count = 0
    state.outcome = GOING
    while state.move_count < state.most_moves:
        find_demand(bids)
        direction = state.first_direction
        top = largest(lister, direction, movable(lister, direction))
        if top and state.leg:
            state.outcome = TURNED_BACK
            return
        if not top and direction != state.last_direction:
            state.leg = 1
            direction = state.last_direction
            top = largest(lister, direction, movable(lister, direction))
        if not top:
            state.outcome = ENDED
            return
        if not state.rounds_left:
            return
        _move(state, _chosen(state, direction, top), direction)


@compiled
def _chosen(state: RunState, direction: int, top: int) -> int:
    """The set that the rule picks within the largest one."""
    lister = state.lister
    if lister.listing == LARGEST:
        return top
    draw = after(state.draws, state.move_count * state.bids.items)
    tosses_coins = state.is_random and lister.listing == ALL
    # Matching again, among the bidders of this set alone, makes each later matching quicker.
    largest(lister, direction, top)
    depth = 1
    kept = 0
    while top & ~kept:
        i = _least_drawn(top & ~kept, draw) if state.is_random else lowest(top & ~kept)
        smaller = 0
        if not tosses_coins or draw[i] & 1:
            smaller = within(lister, direction, depth, top ^ (1 << i))
        if smaller and not kept & ~smaller:
            top = smaller
            depth += 1
        else:
            kept |= 1 << i
    return top


@inlined
def _least_drawn(items: int, draw: Words) -> int:
    least = lowest(items)
    while items:
        if draw[lowest(items)] < draw[least]:
            least = lowest(items)
        items &= items - 1
    return least


@compiled
def _move(state: RunState, S: int, direction: int) -> None:
    """The seller counts as a bidder, and so stops a fall at the reserve."""
    bids = state.bids
    find_gaps(bids, S, state.gaps)
    long_step = FAR
    is_split = False
    for b in range(bids.bidders + 1):
        gap = direction * state.gaps[b]
        if gap > 0:
            long_step = min(long_step, gap)
        elif gap == 0:
            is_split = True
    change = direction * long_step
    rounds = 1
    if state.unit_steps:
        change = direction
        if not is_split and not state.is_random:
            rounds = min(long_step, state.rounds_left)
    elif bids.signed:
        change = direction * uncancelled_step(bids, state.gaps, direction)
    for i in range(bids.items):
        if S >> i & 1:
            bids.prices[i] += change * rounds
    move = after(state.moves, MOVE_WORDS * state.move_count)
    move[0] = S
    move[1] = change
    move[2] = rounds
    state.move_count += 1
    state.rounds_left -= rounds
