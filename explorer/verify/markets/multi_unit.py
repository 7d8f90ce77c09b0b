"""Random supplies, quantities and negative bids, for markets whose values were drawn."""

from collections.abc import Callable, Iterator
from random import Random
from typing import Any, TypeAlias

from explorer.auction.valuations.bid import NEVER
from explorer.auction.valuations.distinct import distinct_bids

BIDS = ("plain", "distinct", "negative")

Row: TypeAlias = list[int | None]
_MOST_TIED_ITEMS = 4


def draw_bids(
    rng: Random, kind: str, values: list[Row], more: Callable[[], list[Row]], max_quantity: int
) -> dict[str, Any]:
    """Arguments of a `Market`, with a bidder for each row of values. `more` draws as many again."""
    if kind == "distinct":
        quantity = [rng.randint(1, max_quantity) for _ in values]
        return {"values": values, "quantity": quantity, "distinct": True}
    rows = []
    for bidder, (first, second) in enumerate(zip(values, more(), strict=True), start=1):
        bids = [(first, 1)]
        if kind == "negative" and rng.random() < 0.75:
            bids = list(rng.choice([_different_items, _corner])(rng, first)) or bids
        times = rng.randint(1, max_quantity)
        rows += [(bidder, row, times * units) for row, units in bids]
        if max_quantity > 1 and rng.random() < 0.25:
            rows.append((bidder, second, rng.randint(1, max_quantity)))
    return dict(zip(("bidders", "values", "quantity"), zip(*rows, strict=True), strict=True))


def _different_items(rng: Random, row: Row) -> Iterator[tuple[Row, int]]:
    """The bids for two or three different items, among three or four."""
    wanted = [i for i, value in enumerate(row) if value is not None]
    if len(wanted) < 3:
        yield from _corner(rng, row)
        return
    chosen = rng.sample(wanted, rng.randint(3, min(len(wanted), _MOST_TIED_ITEMS)))
    values = [(value or 0) if i in chosen else NEVER for i, value in enumerate(row)]
    for bid in distinct_bids(values, rng.randint(2, len(chosen) - 1)):
        yield [None if value == NEVER else value for value in bid.values], bid.quantity


def _corner(rng: Random, row: Row) -> Iterator[tuple[Row, int]]:
    """On two items: two bids, a negative one at their maximum, and one straight above that."""
    high = {i: value for i, value in enumerate(row) if value is not None and value > 1}
    if len(high) < 2:
        return
    i, j = rng.sample(sorted(high), 2)
    drop = rng.randint(1, min(high[i], high[j]) - 1)
    x, y = high[i] - drop, high[j] - drop
    points = [(x, rng.randrange(y)), (rng.randrange(x), y), (x, y), (high[i], high[j])]
    for (first, second), quantity in zip(points, (1, 1, -1, 1), strict=True):
        yield [{i: first, j: second}.get(item) for item in range(len(row))], quantity
