"""Any of the kinds of markets as one numbered stream, from which a campaign can resume."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import chain, islice, repeat
from typing import Any, NamedTuple, TypeAlias

from explorer.auction.amounts import Amount
from explorer.auction.demand import Profile
from explorer.auction.extremes import MINIMUM, Extreme
from explorer.auction.frozen import frozen_text
from explorer.auction.market import Economy, Market, feasible_prices, in_unit
from explorer.runtime.errors import ExplorerError, brief
from explorer.verify.markets import exhaustive
from explorer.verify.markets.exhaustive import AllMarkets, AllProfiles, Namings
from explorer.verify.markets.generators import (
    RandomMarkets,
    describe_quantities,
    size_range,
)

Markets: TypeAlias = RandomMarkets | AllMarkets | AllProfiles | Market | Iterable[Market]


class SeededMarket(NamedTuple):
    """A market, and the seed of what else is drawn for it."""

    market: Market
    seed: str
    number: int | None = None
    """Among random markets, for `generate --index`."""


class Renamed(NamedTuple):
    """Demand sets that come a second time, to be tried under their other namings."""

    demand: Profile


class MarketSource:
    """Numbered markets, or demand sets. Workers get recipes, which cost less to send.

    If it `renames`, all the demand sets come again after the first pass.
    """

    def __init__(
        self, markets: Markets, extreme: Extreme = MINIMUM, *, renames: bool = False
    ) -> None:
        markets = markets.having(extreme) if isinstance(markets, RandomMarkets) else markets
        self.renames, self.namings = renames, Namings.ONE
        self.markets: RandomMarkets | AllMarkets | AllProfiles | list[Market]
        if isinstance(markets, RandomMarkets | AllMarkets | AllProfiles):
            self.markets = markets
            self.first_pass = markets.total if isinstance(markets, RandomMarkets) else markets.count
            if isinstance(markets, AllProfiles):
                self.first_pass = exhaustive.count_profiles(markets, raised=1)
            self.settings: dict[str, object] = {"source": type(markets).__name__} | asdict(markets)
            self.settings.pop("count", None)  # so that a finished campaign can be made longer
            return
        self.markets = list(markets) if isinstance(markets, Iterable) else [markets]
        if not self.markets:
            raise ExplorerError(f"there are no markets in {brief(markets)}")
        self.first_pass = len(self.markets)
        pairs = (f"({frozen_text(Economy.of(x))}, {frozen_text(x)})" for x in self.markets)
        whole = f"[{', '.join(pairs)}]"
        self.settings = {"source": hashlib.sha256(whole.encode()).hexdigest()}

    @property
    def count(self) -> int:
        """How many records a whole campaign has."""
        return 2 * self.first_pass if self.renames else self.first_pass

    def weighted(self, namings: Namings) -> Iterator[int]:
        """Take `AllMarkets` under these namings. Return how many markets each record stands for."""
        if not isinstance(self.markets, AllMarkets):
            return repeat(1)
        if namings is not Namings.ONE:
            exhaustive.require_few_namings(self.markets, remedy="")
        self.namings = self.settings["namings"] = namings
        self.first_pass = exhaustive.count_markets(self.markets, namings)
        return exhaustive.weights(self.markets, namings)

    @property
    def sizes(self) -> tuple[tuple[int, int], ...]:
        """The sizes that the user listed, if any."""
        return tuple(self.markets.sizes or ()) if isinstance(self.markets, RandomMarkets) else ()

    @property
    def most_values(self) -> int:
        """Bidders times items, in the largest market."""
        if isinstance(markets := self.markets, list):
            return max(len(market.values) * len(market.items) for market in markets)
        largest = size_range("bidders", markets.bidders)[-1], size_range("items", markets.items)[-1]
        return max(bidders * items for bidders, items in self.sizes or [largest])

    @property
    def description(self) -> str | None:
        """A sentence that lets a reader make the same markets, unless they are the user's own."""
        markets = self.markets
        if isinstance(markets, AllMarkets):
            return f"The markets are all those with values up to {markets.max_value:,}."
        if not isinstance(markets, RandomMarkets):
            return None
        words = f"Markets are random ({markets.generator}, seed {markets.seed})"
        words += f", with values up to {markets.max_value:,}"
        if markets.max_reserve:
            words += f" and reservation prices up to {markets.max_reserve:,}"
        return f"{', '.join([words, *describe_quantities(markets)])}."

    def recipes(self, start: int) -> Iterator[tuple[int, Any]]:
        """The number and the recipe of each market from `start` on."""
        listed: Iterable[Any]
        if isinstance(markets := self.markets, RandomMarkets):
            return ((k, markets) for k in range(start, self.count))
        if isinstance(markets, AllProfiles):
            listed = exhaustive.demands(markets)
            if self.renames:
                listed = chain(listed, map(Renamed, exhaustive.demands(markets)))
        elif isinstance(markets, AllMarkets):
            listed = exhaustive.matrices(markets, self.namings)
        else:
            listed = markets
        return islice(enumerate(listed), start, None)

    def __getitem__(self, k: int) -> SeededMarket | Profile | Renamed:
        return built_from(*next(self.recipes(k)))

    def start(self, prices: Iterable[object] | None) -> tuple[Amount, ...] | None:
        """A user's start, if it is feasible in every market."""
        if prices is None:
            return None
        if not isinstance(markets := self.markets, list):
            items = [*{m for _, m in self.sizes}] or size_range("items", markets.items)
            if len(items) > 1:
                raise ExplorerError("one start serves only one number of items: give --items N")
            markets = [Market([[0] * items[0]], reserve=getattr(markets, "max_reserve", 0))]
        given = [*prices] if isinstance(prices, Iterator) else prices
        checked = [feasible_prices(market, given, "starting ") for market in markets]
        return in_unit(markets[0], checked[0])


def built_from(k: int, recipe: Any) -> SeededMarket | Profile | Renamed:
    """What a worker makes of recipe number k."""
    if isinstance(recipe, Profile | Renamed):
        return recipe
    if isinstance(recipe, RandomMarkets):
        within_size = k // len(recipe.sizes) if recipe.sizes else k
        return SeededMarket(recipe[k], f"{recipe.seed}/{within_size}", k)
    return SeededMarket(recipe if isinstance(recipe, Market) else Market(recipe), "")
