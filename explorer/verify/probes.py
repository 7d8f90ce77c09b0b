"""The price vectors at which claims about any feasible p are tried."""

import math
import random
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, product

from explorer.auction import enumeration, steps
from explorer.auction.demand import Items, demand, demand_set
from explorer.auction.market import Economy, Market, Prices, economy
from explorer.auction.state import State, state_at

WHOLE_BOX = 256
"""A market with at most this many price vectors, up to one past each top value, gets them all."""


def probe_states(market: Market, p_min: Prices, chance: random.Random) -> list[State]:
    """States at feasible prices, reachable or not."""
    model = economy(market)
    columns = zip(model.reserve, *model.values, strict=True)
    box = tuple(range(r, max(r - 1, *values) + 2) for r, *values in columns)
    if math.prod(side.stop - side.start for side in box) > WHOLE_BOX:
        return [state_at(market, p) for p in dict.fromkeys(_sample(model, box, p_min, chance))]
    profiles = zip(*[_demand_over(box, values) for values in model.values], strict=True)
    return [state_at(market, p, D) for p, D in zip(product(*box), profiles, strict=True)]


@lru_cache(maxsize=1 << 11)
def _demand_over(box: tuple[range, ...], values: tuple[int, ...]) -> list[Items]:
    return [_shared(demand_set(values, p)) for p in product(*box)]


@lru_cache(maxsize=1 << 10)
def _shared(wanted: Items) -> Items:
    return wanted


def _sample(
    model: Economy, box: Sequence[range], p_min: Prices, chance: random.Random
) -> Iterator[Prices]:
    """Blind draws would hardly ever hold a tie, and without ties most claims say little."""
    count = 12 if len(box) <= 6 else 4
    walked = [p for _ in range(2) for p in islice(_walk(model, chance), 4 * count)]
    landmarks = [model.reserve, p_min, *chance.choices(walked, k=2 * count)]
    yield from landmarks
    for p in [p_min] * (count // 2) + chance.choices(landmarks, k=count):
        yield tuple(
            max(r, x + chance.randint(-1, 1)) for r, x in zip(model.reserve, p, strict=True)
        )
    for _ in range(count):
        q = [chance.randrange(side.start, side.stop) for side in box]
        for i in chance.sample(range(len(q)), len(q)):
            v = chance.choice(model.values)
            rival = max([0] + [v[j] - q[j] for j in range(len(q)) if j != i])
            q[i] = max(model.reserve[i], v[i] - rival)
        yield tuple(q)


def _walk(model: Economy, chance: random.Random) -> Iterator[Prices]:
    p = model.reserve
    while True:
        yield p
        D = demand(model, p)
        if not (sets := list(islice(enumeration.sets_in_excess_demand(D), 16))):
            return
        S = chance.choice(sets)
        p = steps.raise_by(p, S, steps.long_step(model, p, S, D))
