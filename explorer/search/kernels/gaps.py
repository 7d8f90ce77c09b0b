"""How far one set moves, from every bid's gap. The twin is `auction.steps`."""

from explorer.search.kernels.bids import FAR, Bids
from explorer.search.native.language import (
    LANES,
    WHOLE,
    Words,
    after,
    compiled,
    every_lane,
    greater,
    inlined,
    load,
    minus,
    store,
)


@inlined
def find_gaps(bids: Bids, S: int, gaps: Words) -> None:
    """By bid: the best surplus in S, less the best outside it. It needs `stride` + LANES words."""
    stride = bids.stride
    for b in range(0, stride, LANES):
        inside = every_lane(-FAR)
        outside = every_lane(0)
        for i in range(bids.items):
            surplus = minus(load(after(bids.values, i * stride + b)), bids.prices[i], WHOLE)
            if S >> i & 1:
                inside = greater(inside, surplus, WHOLE)
            else:
                outside = greater(outside, surplus, WHOLE)
        store(after(gaps, b), inside)
        store(after(gaps, stride), outside)
        for lane in range(LANES):
            gaps[b + lane] -= gaps[stride + lane]


@compiled
def uncancelled_step(bids: Bids, gaps: Words, direction: int) -> int:
    """The long step where bids are signed: the least gap whose bids do not add up to nothing."""
    step = 0
    change = 0
    while not change and step != FAR:
        passed = step
        step = FAR
        for b in range(bids.bidders + 1):
            gap = direction * gaps[b]
            if passed < gap < step:
                step = gap
                change = 0
            if gap == step:
                change += bids.quantity[b]
    return step
