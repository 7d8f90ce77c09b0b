"""The moves of one run under a built-in rule. The twin is `runs.plain`, with `auction.choice`."""

import numpy as np

from explorer.auction.market import Economy
from explorer.runtime.limits import Limits
from explorer.search.kernels.bids import FAR, Bids, find_demand
from explorer.search.kernels.containers import copy
from explorer.search.kernels.flows import Network, demand_of, fill
from explorer.search.kernels.gaps import uncancelled_step
from explorer.search.kernels.listing import ALL, LARGEST
from explorer.search.kernels.quantities import MergedBids, largest_within, merge
from explorer.search.native.language import Struct, Words, after, compiled, inlined, scratch

GOING, ENDED, TURNED_BACK = range(3)
"""The `outcome` of a call."""
MOVE_HEAD = 3
"""A move is the change in one round, the number of rounds, the size of its set, and the items."""


class RunState(Struct):
    """A run at some net prices, and the room for its next moves."""

    network: Network
    values: Words
    """By bid, with the null item last."""
    prices: Words
    signed: int
    merged: MergedBids
    """Only if some quantity is negative, so that no flow serves. The items are few then."""
    listing: int
    first_direction: int
    last_direction: int
    leg: int
    unit_steps: int
    is_random: int
    draws: Words
    orders: Words
    """If it is random, for each of `most_moves`: a word for each item, and the items by that."""
    most_moves: int
    rounds_left: int
    moves: Words
    moves_size: int
    outcome: int
    top: Words
    top_size: int
    """The largest set among the items that are still allowed, in the order of the choice."""
    bids: Words
    bid_count: int
    """They include all that count towards its subsets."""
    others: Words
    gaps: Words
    """By bid: how far the set can move until it gains an item. It is 0 if the bid drops one at
    once, and −1 if its demand stays."""

    def __init__(self, economy: Economy, limits: Limits, **fields: object) -> None:
        n, m = len(economy.values), len(economy.reserve)
        values = np.zeros((n + 1, m + 1), np.int64)
        values[:n, :m] = economy.net_values()
        super().__init__(network=Network(economy, limits), values=values, **fields)
        self.prices = scratch(m + 1)
        self.orders = np.arange(m, dtype=np.int64)
        self.top = scratch(m)
        self.bids = scratch(n)
        self.others = scratch(m + 2)
        self.gaps = scratch(n + 1)
        if economy.quantities.has_negative:
            self.signed = True
            self.merged = MergedBids(Bids(economy))
            self.merged.bids.prices = self.prices


@compiled
def run(state: RunState) -> None:
    """Make up to `most_moves` moves, and fill in `moves` and `outcome`."""
    state.moves_size = 0
    state.outcome = GOING
    _renew_demand(state, 0)
    for move in range(state.most_moves):
        drawn = state.is_random * move * state.network.items
        direction = state.first_direction
        _start_from_largest(state, direction, after(state.orders, drawn))
        if state.top_size and state.leg:
            state.outcome = TURNED_BACK
            return
        if not state.top_size and direction != state.last_direction:
            state.leg = 1
            direction = state.last_direction
            _start_from_largest(state, direction, after(state.orders, drawn))
        if not state.top_size:
            state.outcome = ENDED
            return
        if not state.rounds_left:
            return
        if state.listing != LARGEST:
            _choose(state, direction, after(state.draws, drawn))
        _move(state, direction)


@compiled
def _renew_demand(state: RunState, ticks: int) -> None:
    """That of the bids whose gaps a move of so many ticks has closed."""
    m, prices = state.network.items, state.prices
    for b in range(state.network.bidders + 1):
        if 0 <= state.gaps[b] <= ticks:
            values, wanted = after(state.values, b * (m + 1)), demand_of(state.network, b)
            best = count = 0
            for i in range(m + 1):
                best = max(best, values[i] - prices[i])
            for i in range(m + 1):
                wanted[1 + count] = i
                count += values[i] - prices[i] == best
            wanted[0] = count


@compiled
def _start_from_largest(state: RunState, direction: int, order: Words) -> None:
    """Every item may rise, and those of I⁺(p) may fall."""
    network = state.network
    state.top_size, state.bid_count = network.items, network.bidders
    copy(order, state.top, network.items)
    for i in range(network.items):
        network.allowed[i] = direction > 0 or state.prices[i] > 0
    for b in range(network.bidders):
        state.bids[b] = b
    if state.signed:
        find_demand(state.merged.bids)
        merge(state.merged, direction, _allowed_word(network))
    _find_largest(state, direction)
    _narrow(state)


@compiled
def _choose(state: RunState, direction: int, draw: Words) -> None:
    """Narrow the largest set to the one that the rule picks. Its first items are those kept."""
    top, allowed = state.top, state.network.allowed
    tosses_coins = state.is_random and state.listing == ALL
    kept = 0
    count = 1 if tosses_coins else state.top_size
    is_minimal = _has_excess_of_one(state, direction)
    while kept < state.top_size and not is_minimal:
        if tosses_coins and not draw[top[kept]] & 1:
            kept += 1
            continue
        count = max(1, min(count, state.top_size - kept) // 2)
        for k in range(state.top_size):
            allowed[top[k]] = not kept <= k < kept + count
        _find_largest(state, direction)
        left = lost = 0
        for k in range(state.top_size):
            left += allowed[top[k]]
            lost += k < kept and not allowed[top[k]]
        if left and not lost:
            _narrow(state)
            is_minimal = _has_excess_of_one(state, direction)
        elif count == 1:
            kept += 1


@inlined
def _has_excess_of_one(state: RunState, direction: int) -> bool:
    """Then no smaller set is overdemanded."""
    return direction > 0 and state.network.unmet == 1


@compiled
def _find_largest(state: RunState, direction: int) -> None:
    """Of the allowed items, leave those of the largest set."""
    network = state.network
    if state.signed:
        largest = largest_within(state.merged, direction, _allowed_word(network))
        for i in range(network.items):
            network.allowed[i] = largest >> i & 1
    else:
        fill(network, direction, state.top, state.top_size, state.bids, state.bid_count)


@inlined
def _allowed_word(network: Network) -> int:
    word = 0
    for i in range(network.items):
        word |= network.allowed[i] << i
    return word


@inlined
def _narrow(state: RunState) -> None:
    """Go on with the set that was just found."""
    network, top = state.network, state.top
    size = 0
    for k in range(state.top_size):
        top[size] = top[k]
        size += network.allowed[top[k]]
    state.top_size, state.bid_count = size, network.part_size
    copy(network.part, state.bids, network.part_size)


@compiled
def _move(state: RunState, direction: int) -> None:
    """The seller counts as a bidder, and so stops a fall at the reserve."""
    _find_gaps(state, direction)
    step = FAR
    is_split = False
    for b in range(state.network.bidders + 1):
        is_split |= state.gaps[b] == 0
        step = min(step, state.gaps[b] if state.gaps[b] > 0 else FAR)
    rounds = 1
    if state.unit_steps:
        if not is_split and not state.is_random:
            rounds = min(step, state.rounds_left)
        step = 1
    elif state.signed:
        step = uncancelled_step(state.merged.bids, state.gaps, 1)
    for k in range(state.top_size):
        state.prices[state.top[k]] += direction * step * rounds
    _renew_demand(state, step * rounds)
    move = after(state.moves, state.moves_size)
    move[0], move[1], move[2] = direction * step, rounds, state.top_size
    copy(state.top, after(move, MOVE_HEAD), state.top_size)
    state.moves_size += MOVE_HEAD + state.top_size
    state.rounds_left -= rounds


@inlined
def _find_gaps(state: RunState, direction: int) -> None:
    """To a bidder, a fall of the set is a rise of all else, the null item included."""
    network, prices, others = state.network, state.prices, state.others
    m, rises = network.items, network.allowed
    for i in range(m + 1):
        rises[i] = direction < 0
    for k in range(state.top_size):
        rises[state.top[k]] = direction > 0
    count = 0
    for i in range(m + 1):
        others[count] = i
        count += not rises[i]
    for b in range(network.bidders + 1):
        values, wanted = after(state.values, b * (m + 1)), demand_of(network, b)
        rising = 0
        for k in range(1, wanted[0] + 1):
            rising += rises[wanted[k]]
        state.gaps[b] = 0 if rising else -1
        if rising == wanted[0]:
            next_best = -FAR
            for k in range(count):
                next_best = max(next_best, values[others[k]] - prices[others[k]])
            state.gaps[b] = values[wanted[1]] - prices[wanted[1]] - next_best
    rises[m] = False
