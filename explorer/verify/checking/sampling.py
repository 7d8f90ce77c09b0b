"""The price vectors at which claims about any feasible p are tried."""

import math
import random
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, product

from explorer.auction import enumeration, steps
from explorer.auction.demand import Demand, Items, Profile, demand_set
from explorer.auction.market import Economy, Prices
from explorer.auction.rules import BuiltInRule
from explorer.verify.checking.points import Point, Points, demand_at, shared

WHOLE_BOX = 256
"""A market with at most this many price vectors, up to one past each top value, gets them all."""


def _single_items(profile: Profile, _: steps.Direction) -> list[Items]:
    return [frozenset([i]) for i in range(profile.items)]


ANYWHERE = BuiltInRule("any item", _single_items, sound=False)
"""From r, it reaches every cell."""


def box_of(economy: Economy) -> tuple[range, ...]:
    """From r to one past each top value. A higher price changes neither demand nor I⁺(p)."""
    columns = zip(economy.reserve, *economy.values, strict=True)
    return tuple(range(column[0], max(column) + 2) for column in columns)


def size_of(box: Sequence[range]) -> int:
    """How many price vectors it holds."""
    return math.prod(side.stop - side.start for side in box)


def every_price(economy: Economy) -> Iterator[tuple[Prices, Demand]]:
    """Each price vector of the box, and its demand sets, which equal ones share."""
    known: dict[Demand, Demand] = {}
    for p in product(*box_of(economy)):
        D = demand_at(economy, p)
        yield p, known.setdefault(D, D)


def sample(cache: Points, p_min: Prices, rng: random.Random) -> list[Point]:
    """States at feasible prices, reachable or not."""
    if size_of(box := box_of(cache.economy)) > WHOLE_BOX:
        return [cache[p] for p in dict.fromkeys(_drawn(cache, box, p_min, rng))]
    profiles = zip(*[_demand_over(box, values) for values in cache.economy.values], strict=True)
    cache.update({p: Point(cache, p, D) for p, D in zip(product(*box), profiles, strict=True)})
    return [cache[p] for p in product(*box)]


def starts(economy: Economy, p_min: Prices, rng: random.Random) -> list[Prices]:
    """A start anywhere in the box, and one near p^min, where the ties are."""
    anywhere = _anywhere(box_of(economy), rng)
    near = map(max, economy.reserve, (x + rng.randint(-2, 2) for x in p_min))
    return [anywhere, tuple(near)]


def _anywhere(box: Sequence[range], rng: random.Random) -> Prices:
    return tuple(rng.randrange(side.start, side.stop) for side in box)


@lru_cache(maxsize=1 << 11)
def _demand_over(box: tuple[range, ...], values: tuple[int, ...]) -> list[Items]:
    return [shared(demand_set(values, p)) for p in product(*box)]


def _drawn(
    cache: Points, box: Sequence[range], p_min: Prices, rng: random.Random
) -> Iterator[Prices]:
    """Blind draws would hardly ever hold a tie, and without ties most claims say little."""
    values, reserve = cache.economy.values, cache.economy.reserve
    count = 12 if len(box) <= 6 else 4
    walked = [p for _ in range(2) for p in islice(_walk(cache, rng), 4 * count)]
    landmarks = [reserve, p_min, *rng.choices(walked, k=2 * count)]
    yield from landmarks
    for p in [p_min] * (count // 2) + rng.choices(landmarks, k=count):
        yield tuple(max(r, x + rng.randint(-1, 1)) for r, x in zip(reserve, p, strict=True))
    for _ in range(count):
        q = [*_anywhere(box, rng)]
        for i in rng.sample(range(len(q)), len(q)):
            v = rng.choice(values)
            rival = max([0] + [v[j] - q[j] for j in range(len(q)) if j != i])
            q[i] = max(reserve[i], v[i] - rival)
        yield tuple(q)


def _walk(cache: Points, rng: random.Random) -> Iterator[Prices]:
    p = cache.economy.reserve
    while True:
        yield p
        D = cache[p].demand
        sets = list(islice(enumeration.sets_in_excess_demand(D, cache.economy.quantities), 16))
        if not sets:
            return
        S = rng.choice(sets)
        p = steps.move_by(p, S, steps.long_step(cache.economy, p, S, D))
