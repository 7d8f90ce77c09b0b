"""Every price vector of a box at which no set is at fault, by Definition 1 or 2 alone.

The box is halved again and again. A part is dropped if one set is at fault whatever each bidder
may demand anywhere in that part. On a single point this is the definition itself.
"""

from collections.abc import Callable
from functools import cache
from itertools import count

import numpy as np
from numpy.typing import NDArray

from explorer.auction.families import subsets
from explorer.auction.market import Economy, Prices
from explorer.runtime.polling import poll
from explorer.search.arrays import Ints, integers
from explorer.verify.checking.context import require_few_items

_CHUNK = 1 << 20
_FIRST_BOXES = 100
_FEW = 40
"""Testing so few boxes takes as long as testing more, so they are halved twice."""


def without_underdemand(economy: Economy, top: Prices) -> set[Prices]:
    """The p from r to `top` with WUD(p) = ∅."""
    quantity, supply = np.array(economy.quantity), np.array(economy.supply)
    positive, negative = quantity.clip(min=0), quantity.clip(max=0)

    def hopeless(may_demand: Ints, may_leave: Ints, sets: Ints, boxes: Ints) -> Ints:
        may = may_demand @ sets > 0
        most_units = positive @ may
        if economy.quantities.has_negative:
            must = _confined(may_demand, may_leave, sets) | (may & _is_point(boxes)[:, None, None])
            most_units += negative @ must
        raised = (boxes[:, 0] == 0) @ sets == 0
        return np.asarray(raised & (most_units <= supply @ sets))

    return _scan(economy, top, hopeless)


def without_overdemand(economy: Economy, start: Prices) -> set[Prices]:
    """The p from r to `start` with no overdemanded set among the items that have fallen."""
    top = integers(economy.net(start))
    quantity, supply = np.array(economy.quantity), np.array(economy.supply)
    positive, negative = quantity.clip(min=0), quantity.clip(max=0)

    def hopeless(may_demand: Ints, may_leave: Ints, sets: Ints, boxes: Ints) -> Ints:
        must = _confined(may_demand, may_leave, sets)
        fewest_units = positive @ must
        if economy.quantities.has_negative:
            may = np.where(_is_point(boxes)[:, None, None], must, may_demand @ sets > 0)
            fewest_units += negative @ may
        fallen = (boxes[:, 1] == top) @ sets == 0
        return np.asarray(fallen & (fewest_units > supply @ sets))

    return _scan(economy, start, hopeless)


def _confined(may_demand: Ints, may_leave: Ints, sets: Ints) -> Ints:
    """By box, bid and set: whether the bid demands only items of the set, all over the box."""
    return np.asarray((may_demand @ (1 - sets) == 0) & ~may_leave[:, :, None])


def _is_point(boxes: Ints) -> Ints:
    return np.asarray((boxes[:, 0] == boxes[:, 1]).all(axis=1))


def _scan(economy: Economy, top: Prices, hopeless: Callable[..., Ints]) -> set[Prices]:
    """`hopeless` says by box and set whether the set is at fault all over the box."""
    m = len(top)
    require_few_items(m)
    net = economy.net_values()
    kind = np.int64 if max(map(max, [*net, economy.net(top)])) < 1 << 60 else object
    values, sets = np.array(net, kind), _members(m)
    chunk = max(1, _CHUNK // (len(values) * sets.shape[1]))
    stack = [_grid(economy.net(top), kind)]
    found: set[Prices] = set()
    while stack:
        poll()
        boxes = stack.pop()
        if len(boxes) > chunk:
            stack += np.array_split(boxes, 2)
            continue
        assured = (values - boxes[:, 1, None, :]).max(axis=2, initial=0)
        may_demand = values - boxes[:, 0, None, :] >= assured[:, :, None]
        boxes = boxes[~hopeless(may_demand, assured == 0, sets, boxes).any(axis=1)]
        is_point = _is_point(boxes)
        found.update(map(economy.gross, boxes[is_point, 0].tolist()))
        if len(boxes := boxes[~is_point]):
            stack.append(_halves(_halves(boxes)) if len(boxes) < _FEW else _halves(boxes))
    return found


@cache
def _members(m: int) -> NDArray[np.int8]:
    """By item and set."""
    return np.array([[i in S for S in subsets(range(m))] for i in range(m)], np.int8)


def _grid(top: Prices, kind: type) -> Ints:
    """The first boxes: each side is cut into as many pieces as make about so many in all."""
    pieces = next(k for k in count(1) if (k + 1) ** len(top) > _FIRST_BOXES)
    cuts = [sorted({(x + 1) * k // pieces for k in range(pieces + 1)}) for x in top]
    places = np.indices([len(side) - 1 for side in cuts]).reshape(len(top), -1)
    boxes: Ints = np.empty((places.shape[1], 2, len(top)), kind)
    for i in range(len(top)):
        side: Ints = np.array(cuts[i], kind)
        boxes[:, 0, i], boxes[:, 1, i] = side[places[i]], side[places[i] + 1] - 1
    return boxes


def _halves(boxes: Ints) -> Ints:
    each, side = np.arange(len(boxes)), (boxes[:, 1] - boxes[:, 0]).argmax(axis=1)
    middle = (boxes[each, 0, side] + boxes[each, 1, side]) // 2
    lower, upper = boxes.copy(), boxes.copy()
    lower[each, 1, side], upper[each, 0, side] = middle, middle + 1
    return np.concatenate([lower, upper[(boxes[:, 0] != boxes[:, 1]).any(axis=1)]])
