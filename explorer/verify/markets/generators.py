"""Seeded random markets."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import partial
from math import isqrt
from random import Random
from typing import Any, TypeAlias

from explorer.auction.extremes import MAXIMUM, Extreme
from explorer.auction.market import Market
from explorer.auction.validation import (
    MAX_ITEMS_WITH_NEGATIVE_BIDS,
    MAX_UNITS,
    as_list,
    require_size,
    whole_number,
)
from explorer.runtime.errors import ExplorerError, brief, require_choice, require_whole
from explorer.verify.markets.multi_unit import BIDS, draw_bids

Size: TypeAlias = int | tuple[int, int]
"""A number of bidders or items, or the least and the most."""
Values: TypeAlias = list[list[int | None]]


def _uniform(rng: Random, n: int, m: int, top: int) -> Values:
    return [[rng.randint(0, top) for _ in range(m)] for _ in range(n)]


def _ties(rng: Random, n: int, m: int, top: int) -> Values:
    """Three equally spaced values only."""
    gap = rng.randint(min(1, top), max(min(1, top), top // 2))
    return [[max(0, top - gap * rng.randrange(3)) for _ in range(m)] for _ in range(n)]


def _correlated(rng: Random, n: int, m: int, top: int) -> Values:
    """A quality that all agree on, and a private taste of up to a quarter of the range."""
    taste = -(-top // 4)
    quality = [rng.randint(0, top - taste) for _ in range(m)]
    return [[q + rng.randint(0, taste) for q in quality] for _ in range(n)]


def _position(rng: Random, n: int, m: int, top: int) -> Values:
    """A bidder's value for a click times a slot's clicks, with the best slot first."""
    most = rng.randint(1, max(1, isqrt(top)))
    clicks = sorted((rng.randint(1, most) for _ in range(m)), reverse=True)
    worth = [rng.randint(0, top // clicks[0]) for _ in range(n)]
    return [[w * c for c in clicks] for w in worth]


def _sparse(rng: Random, n: int, m: int, top: int) -> Values:
    """Each bidder would take one or two items only."""
    wanted = [{rng.randrange(m), rng.randrange(m)} for _ in range(n)]
    return [[rng.randint(0, top) if i in own else None for i in range(m)] for own in wanted]


_KINDS: dict[str, Callable[[Random, int, int, int], Values]] = {
    "uniform": _uniform,
    "ties": _ties,
    "correlated": _correlated,
    "position": _position,
    "sparse": _sparse,
}
GENERATORS = (*_KINDS, "mixed")
QUANTITY_OPTIONS = ("max_supply", "max_quantity", "bids", "min_supply")


def size_range(name: str, size: Size) -> range:
    """The numbers that a size stands for."""
    pair = tuple(size) if isinstance(size, tuple | list) else (size, size)
    if len(pair) != 2 or any(type(x) is not int for x in pair) or not 1 <= pair[0] <= pair[1]:
        raise ExplorerError(
            f"{name} must be a number from 1 up, or (least, most), not {brief(size)}"
        )
    return range(pair[0], pair[1] + 1)


def _checked_sizes(given: object) -> tuple[tuple[int, int], ...]:
    """Each size once, in the order given."""
    pairs = [as_list(pair, "a size") for pair in as_list(given, "sizes")]
    if not pairs or any([*map(type, pair)] != [int, int] or min(pair) < 1 for pair in pairs):
        raise ExplorerError(f"sizes must be pairs such as [(5, 5), (100, 50)], not {brief(given)}")
    return tuple(dict.fromkeys((bidders, items) for bidders, items in pairs))


@dataclass(frozen=True)
class RandomMarkets:
    """`count` random markets. Market k depends on k, the seed and the options, and on nothing else.

    >>> print(RandomMarkets(bidders=4, items=(2, 3), seed=1)[7])
    4 bidders × 2 items, tick 1

    With `sizes`, pairs of bidders and items, there are `count` markets of each. The sizes take
    turns, and each has the markets that it would have by itself.

    >>> [len(market.items) for market in RandomMarkets(2, sizes=[(5, 5), (100, 50)])]
    [5, 50, 5, 50]

    Past 1, `max_supply` draws supplies from `min_supply` up, and `max_quantity` quantities from 1
    up. `min_supply` is by default 0, but 1 in a campaign whose target is p^max. The `bids` are
    plain, or for `distinct` items, or some of them are `negative`.
    """

    count: int = 1000
    _: KW_ONLY
    bidders: Size = (2, 7)
    items: Size = (2, 4)
    max_value: int = 10
    max_reserve: int = 0
    generator: str = "uniform"
    seed: int = 0
    sizes: Sequence[tuple[int, int]] | None = None
    max_supply: int = 1
    max_quantity: int = 1
    bids: str = "plain"
    min_supply: int | None = None

    def __post_init__(self) -> None:
        require_whole("the number of markets", self.count)
        for name in ("max_value", "max_reserve", "seed"):
            require_whole(name, getattr(self, name), least=0)
        require_choice("generator", self.generator, GENERATORS)
        if self.sizes is not None:
            if (self.bidders, self.items) != (RandomMarkets.bidders, RandomMarkets.items):
                raise ExplorerError("give either sizes, or bidders and items")
            object.__setattr__(self, "sizes", _checked_sizes(self.sizes))
        pairs: Sequence[tuple[Size, Size]] = self.sizes or [(self.bidders, self.items)]
        for bidders, items in pairs:
            require_size(size_range("bidders", bidders)[-1], size_range("items", items)[-1])
            self._check_quantities(size_range("items", items)[-1])

    def _check_quantities(self, items: int) -> None:
        require_choice("kind of bids", self.bids, BIDS)
        for name in ("max_supply", "max_quantity"):
            require_whole(name, whole_number(getattr(self, name), name))
        require_whole("min_supply", self.min_supply, least=0)
        if self.min_supply is not None and not self.min_supply <= self.max_supply > 1:
            raise ExplorerError("--min-supply needs a --max-supply above 1, and at least as large")
        if self.bids == "distinct" and self.max_quantity == 1:
            raise ExplorerError("bids for distinct items need a --max-quantity of 2 or more")
        if self.bids == "negative" and self.max_quantity > MAX_UNITS // 2:
            raise ExplorerError("with negative bids, --max-quantity is at most half of 10^12")
        if self.bids == "negative" and items > MAX_ITEMS_WITH_NEGATIVE_BIDS:
            raise ExplorerError(
                f"negative bids serve at most {MAX_ITEMS_WITH_NEGATIVE_BIDS} items, not {items:,}"
            )

    def _stored_fields(self) -> dict[str, Any]:
        """The stored hash of a user's code that holds it is made of these."""
        names = [x.name for x in fields(self)]
        kept = [name for name in names if draws_quantities(self) or name not in QUANTITY_OPTIONS]
        unset = ["min_supply"] if self.min_supply is None else []
        return {name: getattr(self, name) for name in kept if name not in unset}

    def having(self, extreme: Extreme) -> "RandomMarkets":
        """The same, but for p^max with no supply of 0."""
        if extreme is not MAXIMUM or self.max_supply == 1:
            return self
        if self.min_supply == 0:
            raise ExplorerError(
                "--min-supply 0 does not go with --target max: an item of supply 0 has no highest "
                "price"
            )
        return replace(self, min_supply=self.min_supply or 1)

    @property
    def total(self) -> int:
        """How many markets there are, of all sizes together."""
        return self.count * len(self.sizes) if self.sizes else self.count

    def __getitem__(self, k: int) -> Market:
        if not 0 <= k < self.total:
            raise IndexError(k)
        bidders, items = self.bidders, self.items
        if self.sizes:
            k, turn = divmod(k, len(self.sizes))
            bidders, items = self.sizes[turn]
        rng = Random(f"{self.seed}/{k}")
        n = rng.choice(size_range("bidders", bidders))
        m = rng.choice(size_range("items", items))
        kind = _KINDS.get(self.generator) or rng.choice(list(_KINDS.values()))
        values = kind(rng, n, m, self.max_value)
        reserve = [rng.randint(0, self.max_reserve) for _ in range(m)]
        if not draws_quantities(self):
            return Market(values, reserve=reserve)
        least, most = self.min_supply or 0, self.max_supply
        supply = [rng.randint(least, most) if most > 1 else 1 for _ in range(m)]
        more = partial(kind, rng, n, m, self.max_value)
        bids = draw_bids(rng, self.bids, values, more, self.max_quantity)
        return Market(**bids, reserve=reserve, supply=supply)

    def __iter__(self) -> Iterator[Market]:
        return map(self.__getitem__, range(self.total))


def draws_quantities(markets: RandomMarkets) -> bool:
    """Whether any option for quantities is used."""
    return (markets.max_supply, markets.max_quantity, markets.bids) != (1, 1, "plain")


def describe_quantities(markets: RandomMarkets) -> list[str]:
    """Those options in words."""
    phrases = []
    if markets.max_supply > 1:
        least = f" from {markets.min_supply:,}" if markets.min_supply else ""
        phrases.append(f"supplies{least} up to {markets.max_supply:,}")
    if markets.max_quantity > 1:
        phrases.append(f"quantities up to {markets.max_quantity:,}")
    if markets.bids != "plain":
        phrases.append("different items" if markets.bids == "distinct" else "negative bids")
    return phrases
