"""Small random markets with quantities, each with the oracle of its bundles."""

from functools import reduce
from itertools import product
from random import Random

from explorer import Market
from explorer.auction.market import Economy
from tests import bundles
from tests.bundles import Oracle

KINDS = ("seats", "bids", "distinct", "tables", "negative")
WITH_THE_PAPERS = ("ones", *KINDS)


def _row(rng, m, top):
    return [None if rng.random() < 0.1 else rng.randint(0, top) for _ in range(m)]


def substitutes(rng, m, top):
    """One or two parts: for different items, for any, or with falling values on nested sets."""

    def part():
        if rng.random() < 0.6:
            return bundles.of_row(_row(rng, m, top), rng.randint(1, 2), rng.random() < 0.8)
        order = rng.sample(range(m), m)
        nested = [order[:size] for size in range(1, m + 1)] + [order[-1:]]
        drops = [rng.randint(0, 2) for _ in nested]
        values = [rng.randint(0, top) for _ in range(m)]
        box = product(*(range(rng.randint(1, 2) + 1) for _ in range(m)))
        return {
            x: bundles.cost(x, values)
            - sum(d * max(0, sum(x[i] for i in S) - 1) for S, d in zip(nested, drops, strict=True))
            for x in box
            if sum(x) <= 3
        }

    return reduce(bundles.together, [part() for _ in range(rng.choice([1, 1, 2]))])


def drawn(seed, kind=None, items=3, *, to_p_max=False):
    """Ties are common, and some quantities are 0. So are some supplies, unless it is for p^max."""
    rng = Random(seed)
    kind = kind or KINDS[seed % len(KINDS)]
    n, m, top = (
        rng.randint(1, 4),
        rng.choice([*range(1, items + 1), items, items]),
        rng.randint(2, 6),
    )
    supply = tuple(rng.choice([int(to_p_max), 1, 1, 1, 2, 3]) for _ in range(m))
    supply = (1,) * m if kind == "ones" else supply
    floors = rng.choice([[0], [0], [0, 1, 2], [-1, 0, 3]])
    reserve = tuple(rng.choice(floors) for _ in range(m))
    if kind in ("tables", "negative"):
        valuations = [substitutes(rng, m, top) for _ in range(n)]
        market = Market.from_bundles(valuations, supply, reserve=reserve)
        if kind == "negative":  # the same bids, as a user would write them
            bids = Economy.of(market)
            market = Market(
                bids.values,
                reserve=reserve,
                supply=supply,
                quantity=bids.quantity,
                bidders=bids.rows,
            )
        return market, Oracle(valuations, supply, reserve, to_p_max)
    owners = (
        sorted(rng.choices(range(n), k=n + 1))
        if kind == "bids"
        else range(n + 2 * (kind in ("seats", "ones")))
    )
    rows = [_row(rng, m, top) for _ in owners]
    quantity = [1 if kind in ("seats", "ones") else rng.choice([0, 1, 2, 2, 2, 3]) for _ in owners]
    distinct = kind == "distinct"
    market = Market(
        rows, reserve=reserve, supply=supply, quantity=quantity, bidders=owners, distinct=distinct
    )
    parts = [bundles.of_row(*bid, distinct) for bid in zip(rows, quantity, strict=True)]
    valuations = [
        reduce(bundles.together, [x for x, b in zip(parts, owners, strict=True) if b == owner])
        for owner in dict.fromkeys(owners)
    ]
    return market, Oracle(valuations, supply, reserve, to_p_max)


def some_prices(seed, market):
    rng = Random(f"prices {seed}")
    return tuple(r + rng.randint(0, 5) for r in market.reserve)
