"""Every price vector of a box at which no set is weakly underdemanded, by Definition 2 alone.

The box is halved again and again. A part is dropped if some set is weakly underdemanded even with
every bidder counted who could demand it anywhere in that part. On a single point this is the
definition itself.
"""

from operator import add, sub

import numpy as np

from explorer.auction.families import subsets
from explorer.auction.market import Economy, Prices
from explorer.search.frontier import Ints, integers
from explorer.verify.trial import require_few

_CHUNK = 1 << 20


def without_underdemand(economy: Economy, top: Prices) -> set[Prices]:
    """The p from r to `top` with WUD(p) = ∅."""
    m = len(top)
    require_few(m)
    values = integers(economy.net_values(), m)
    sets = np.array([[i in S for S in subsets(range(m))] for i in range(m)])
    chunk = max(1, _CHUNK // (len(values) * sets.shape[1]))
    stack = [integers([[[0] * m, [*map(sub, top, economy.reserve)]]], 2, m)]
    found: set[Prices] = set()
    while stack:
        boxes = stack.pop()
        if len(boxes) > chunk:
            stack += np.array_split(boxes, 2)
            continue
        boxes = boxes[~_hopeless(values, sets, boxes[:, 0], boxes[:, 1])]
        is_point = (boxes[:, 0] == boxes[:, 1]).all(axis=1)
        found.update(tuple(map(add, p, economy.reserve)) for p in boxes[is_point, 0].tolist())
        if not is_point.all():
            stack.append(_halves(boxes[~is_point]))
    return found


def _hopeless(values: Ints, sets: Ints, low: Ints, high: Ints) -> Ints:
    """For each box, whether one set is weakly underdemanded all over it."""
    assured = np.maximum((values - high[:, None, :]).max(axis=2), 0)
    may_demand = values - low[:, None, :] >= assured[:, :, None]
    most_bidders = (may_demand @ sets).sum(axis=1)
    raised = ~((low == 0) @ sets)
    return np.asarray((raised & (most_bidders <= sets.sum(axis=0))).any(axis=1))


def _halves(boxes: Ints) -> Ints:
    each, side = np.arange(len(boxes)), (boxes[:, 1] - boxes[:, 0]).argmax(axis=1)
    middle = (boxes[each, 0, side] + boxes[each, 1, side]) // 2
    lower, upper = boxes.copy(), boxes.copy()
    lower[each, 1, side], upper[each, 0, side] = middle, middle + 1
    return np.concatenate([lower, upper])
