"""The jobs of a search for the worst market: each tries some markets, and records the worst."""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from itertools import product
from random import Random
from typing import TypeAlias

from explorer.auction.market import Market
from explorer.runtime.stops import Status
from explorer.verify.campaigns.jobs import Record
from explorer.verify.checking.settings import OutOfTime
from explorer.verify.markets import exhaustive
from explorer.verify.markets.source import SeededMarket
from explorer.verify.studies.measuring import StudySettings, measure_auction

Values: TypeAlias = list[list[int]]

_CHANGES = {"draw a value": 35, "shift a value": 35, "shift a bidder": 15, "shift an item": 15}
"""Each kind with its weight."""
_CHANCE_OF_ANOTHER = 0.4


class Namings(StrEnum):
    """Under which namings each market must be tried, if its greatest measure is to be found."""

    ONE = "one"
    OF_ITEMS = "of items"
    ALL = "all"


class _Tried:
    """The markets that one job has measured. The settings have one auction and one measure."""

    def __init__(self, settings: StudySettings) -> None:
        self._settings = settings
        self._greatest: Decimal | None = None
        self.record: Record = {"tried": 0, "too_large": 0}
        """It gains the greatest `value` with its `values`, the first `limit` that was met, and
        the values of the first market in which the rule went `wrong`."""

    def figure(self, market: Market) -> Decimal | None:
        """The measure of one more market, or None if that is too large."""
        settings, record = self._settings, self.record
        name = settings.measures[0].name
        found = measure_auction(settings, settings.auctions[0].apply(market))
        record["tried"] += 1
        if found["status"] == Status.VIOLATED:
            record.setdefault("wrong", market.values)
        if "limit" in found:
            record["too_large"] += 1
            record.setdefault("limit", found["limit"])
            return None
        figure = Decimal(found[name])
        if self._greatest is None or figure > self._greatest:
            self._greatest = figure
            record |= {"value": str(found[name]), "values": market.values}
        return figure


def under_namings(settings: StudySettings, namings: Namings, drawn: SeededMarket) -> Record:
    """One market of all, under each naming that the measure could tell apart."""
    tried = _Tried(settings)
    markets: Iterable[Market] = [drawn.market]
    if namings is not Namings.ONE:
        markets = exhaustive.market_namings(drawn.market, anonymous=namings is Namings.OF_ITEMS)
    try:
        for market in markets:
            tried.figure(market)
    except OutOfTime:
        return tried.record | {"overdue": True}
    return tried.record


def climb(settings: StudySettings, max_value: int, steps: int, drawn: SeededMarket) -> Record:
    """From a random market, try so many changes, and keep each that does not lower the measure."""
    tried, rng = _Tried(settings), Random(f"climb {drawn.seed}")
    values: Values = [[int(value or 0) for value in row] for row in drawn.market.values]
    try:
        height = tried.figure(drawn.market)
        if height is None:
            return tried.record
        for _ in range(steps - 1):
            changed = _changed(values, max_value, rng)
            figure = tried.figure(Market(changed))
            if figure is not None and figure >= height:
                values, height = changed, figure
    except OutOfTime:
        return tried.record | {"overdue": True}
    return tried.record


def _changed(values: Values, max_value: int, rng: Random) -> Values:
    """One change, and now and then more. A whole row or column moves with its ties intact."""
    changed = [list(row) for row in values]
    bidders, items = range(len(values)), range(len(values[0]))
    while True:
        b, i = rng.choice(bidders), rng.choice(items)
        (kind,) = rng.choices([*_CHANGES], [*_CHANGES.values()])
        if kind == "draw a value":
            changed[b][i] = rng.randint(0, max_value)
        else:
            shift = rng.choice((-1, 1)) * rng.randint(1, max(2, max_value // 10))
            rows = bidders if kind == "shift an item" else [b]
            columns = items if kind == "shift a bidder" else [i]
            for row, column in product(rows, columns):
                changed[row][column] = min(max(changed[row][column] + shift, 0), max_value)
        if rng.random() >= _CHANCE_OF_ANOTHER:
            return changed
