"""The jobs of a search for the worst market: each tries some markets, and records the worst."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random
from typing import TYPE_CHECKING, TypeAlias

from explorer.auction import amounts
from explorer.auction.market import Market
from explorer.search.rules.user_auction import UserMechanism
from explorer.search.rules.user_rule import UserRule
from explorer.verify.campaigns.batches import Record
from explorer.verify.checking.settings import OutOfTime
from explorer.verify.markets import exhaustive
from explorer.verify.markets.exhaustive import Namings
from explorer.verify.markets.source import SeededMarket
from explorer.verify.studies.measuring import measure_auction
from explorer.verify.studies.settings import StudySettings

if TYPE_CHECKING:
    from explorer.usercode.purity import Observed

Values: TypeAlias = list[list[int]]

_CHANGES = {"draw a value": 35, "shift a value": 35, "shift a bidder": 15, "shift an item": 15}
"""Each kind with its weight."""
_CHANCE_OF_ANOTHER = 0.4


class _Tried:
    """The markets that one job has measured. The settings have one auction and one measure."""

    def __init__(self, settings: StudySettings) -> None:
        self._settings = settings
        self._greatest: Fraction | None = None
        self.record: Record = {"tried": 0, "too_large": 0}
        """It gains the greatest `value` with its `values`, the first `limit` that was met, and the
        first market that went `wrong`, or else that started on the `wrong_side`."""

    def figure(self, market: Market) -> Fraction | None:
        """The measure of one more market, or None if that is too large."""
        settings, record = self._settings, self.record
        auction = settings.auctions[0].apply(market)
        found = measure_auction(settings, auction)
        record["tried"] += 1
        if found.went_wrong:
            record.setdefault("wrong_side" if auction.wrong_side else "wrong", market.values)
        if found.limit:
            record["too_large"] += 1
            record.setdefault("limit", found.limit)
            return None
        (figure,) = found.figures.values()
        if self._greatest is None or figure > self._greatest:
            self._greatest = figure
            value = [amounts.text(figure.numerator), amounts.text(figure.denominator)]
            record |= {"value": value, "values": market.values}
        return figure


def under_namings(
    settings: StudySettings, namings: Namings, observe: bool, drawn: SeededMarket
) -> Record:
    """One market of all, under each naming that the measure could tell apart.

    With `observe`, the record names any code of the user's that is `impure`.
    """
    settings, observed = _observing(settings) if observe else (settings, {})
    tried = _Tried(settings)
    try:
        for market in exhaustive.market_namings(drawn.market, namings):
            tried.figure(market)
    except OutOfTime:
        return tried.record | {"overdue": True}
    impure = [name for name, function in observed.items() if not function.is_pure]
    return tried.record | {"impure": impure[0]} if impure else tried.record


def _observing(settings: StudySettings) -> tuple[StudySettings, dict[str, "Observed"]]:
    """The same settings with the user's code observed. A graph already refuses an impure rule."""
    from explorer.usercode.purity import Observed

    (auction,), (measure,) = settings.auctions, settings.measures
    observed = {}
    if settings.runs and isinstance(own := auction.mechanism, UserMechanism):
        function = observed[f"auction {own.name}"] = Observed(own.function)
        auction = replace(auction, mechanism=UserMechanism(function, alias=own.alias))
    if settings.runs and isinstance(auction.rule, UserRule):
        function = observed[f"rule {auction.rule.name}"] = Observed(auction.rule.function)
        auction = replace(auction, rule=UserRule(function))
    if measure.function:
        function = observed[f"measure {measure.name}"] = Observed(measure.function)
        measure = replace(measure, function=function)
    return settings._replace(auctions=(auction,), measures=(measure,)), observed


def climb(settings: StudySettings, max_value: int, length: int, drawn: SeededMarket) -> Record:
    """Try so many markets, from a random one on. Keep a change unless the measure falls."""
    tried, rng = _Tried(settings), Random(f"climb {drawn.seed}")
    values: Values = [[int(value or 0) for value in row] for row in drawn.market.values]
    try:
        height = tried.figure(drawn.market)
        if height is None:
            return tried.record
        for _ in range(length - 1):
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
