"""The market of a size with the most of a measure: among all of them, or by hill climbing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial

from explorer.auction.amounts import Amount
from explorer.auction.market import Market
from explorer.runtime.display import Displayed
from explorer.runtime.errors import ExplorerError, log
from explorer.runtime.stops import Status
from explorer.runtime.wording import show_count
from explorer.search.rules.user_code import users_code
from explorer.usercode import functions
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.campaign import Campaign
from explorer.verify.campaigns.journal import stored_count
from explorer.verify.markets.exhaustive import AllMarkets, Namings, require_few_namings
from explorer.verify.markets.generators import RandomMarkets, size_range
from explorer.verify.studies import worst_jobs
from explorer.verify.studies.comparing import TOO_LARGE_HINT
from explorer.verify.studies.measures import ENDLESS, needs_graphs
from explorer.verify.studies.settings import StudySettings

TRIES = 64_000
CLIMB_LENGTH = 1000


@dataclass(frozen=True)
class WorstCase(Displayed):
    """What `find_worst` found."""

    status: str
    """violated if a path missed the target in a market tried, incomplete if a limit was met."""
    measure: str
    value: Amount | None
    market: Market | None
    """These two are None if no market was finished."""
    coverage: str
    """all: no market of the size has more, so the value is the maximum. Otherwise sampled."""
    method: str
    """all markets, or local search."""
    markets: int
    """How many were tried. A search may try one twice."""
    too_large: int
    limit: str | None
    """The first that a market met."""
    counterexample: Market | None
    """The first market in which a path missed the target."""
    wrong_side: bool
    """Whether that was only because the auction starts on the wrong side of its goal."""
    stopped: str | None
    rule: str | None
    step: str | None
    """These two are None for an auction that is a function."""
    auction: str
    target: str
    runs: int | None
    assumptions: tuple[str, ...]
    _printed: str = field(repr=False, compare=False)
    """The rule as the user called it."""
    _goal: str = field(repr=False, compare=False)
    """What follows the words "every path ends"."""
    _climbs: int = field(repr=False, compare=False)
    _impure: str | None = field(repr=False, compare=False)
    """The user's rule or measure, if it drew random numbers or kept state."""

    @property
    def summary(self) -> str:
        """What was tried, and what the value therefore means."""
        tried = show_count(self.markets, "market")
        every = f"All markets of this size were tried ({tried}, without needless renamings)"
        if self.coverage == "all":
            return f"{every}. None has more."
        if self.method == "local search":
            tried = f"A local search tried {tried}, from {show_count(self._climbs, 'random start')}"
        elif self.stopped or self.too_large:
            tried = f"Only {show_count(self.markets - self.too_large, 'market')} could be measured"
        elif self._impure:
            return (
                f"{every}. But {self._impure} is random or keeps state, so another try may give "
                f"more. If that changes no result, add {functions.TRUST}."
            )
        else:
            return f"{every}. Other random runs may give more."
        return f"{tried}. Another market may have more."


def plan(
    size: RandomMarkets, settings: StudySettings, tries: int, *, all_markets: bool
) -> tuple[AllMarkets | RandomMarkets, int | None]:
    """All the markets if they take no more than so many tries, and else the starts of climbs.

    The number is how many markets a climb tries.
    """
    (n,), (m,) = size_range("bidders", size.bidders), size_range("items", size.items)
    namings = _namings(settings)
    if all_markets or _are_few(n, m, size.max_value, namings, tries):
        every = AllMarkets(bidders=n, items=m, max_value=size.max_value)
        if namings is Namings.ALL:
            require_few_namings(every, remedy="")
        return every, None
    length = min(tries, CLIMB_LENGTH)
    return replace(size, count=tries // length), length


def _namings(settings: StudySettings) -> Namings:
    """Random runs give no maximum anyway, so they are spared the orders of the bidders."""
    return settings._replace(runs=settings.runs and 1).namings


def _are_few(n: int, m: int, max_value: int, namings: Namings, tries: int) -> bool:
    if namings is Namings.ALL:
        count = (max_value + 1) ** (n * m)
    elif namings is Namings.OF_ITEMS:
        count = math.comb((max_value + 1) ** m + n - 1, n)
    else:  # no class has more members than there are renamings
        count = (max_value + 1) ** (n * m) // (math.factorial(n) * math.factorial(m))
    if count > tries:
        return False
    try:
        return AllMarkets(bidders=n, items=m, max_value=max_value).count <= tries
    except ExplorerError:  # they cannot be listed
        return False


class _Sum:
    """The records so far. Of markets with the same value, the first stays."""

    def __init__(self) -> None:
        self.jobs = self.tried = self.too_large = 0
        self.value: Fraction | None = None
        self.market: Market | None = None
        self.counterexamples: dict[str, Market] = {}
        self.limit: str | None = None
        self.impure: str | None = None

    def add(self, record: Record) -> None:
        """Take in what one job found, even if its time ran out."""
        self.jobs += 1
        self.tried += stored_count(record["tried"])
        self.too_large += stored_count(record["too_large"])
        self.limit = self.limit or record.get("limit")
        self.impure = self.impure or record.get("impure")
        for cause in ("wrong", "wrong_side"):
            if cause in record and cause not in self.counterexamples:
                self.counterexamples[cause] = _stored_market(record[cause])
        if "value" in record:
            numerator, denominator = (int(Decimal(text)) for text in record["value"])
            value = Fraction(numerator, denominator)
            if self.value is None or value > self.value:
                self.value, self.market = value, _stored_market(record["values"])


def _as_amount(value: Fraction) -> Amount:
    """Markets are compared exactly. What is reported has 15 digits, unless it is whole."""
    if value.denominator == 1:
        return value.numerator
    return Context(prec=15).divide(value.numerator, value.denominator)


def _stored_market(values: list[list[int]]) -> Market:
    if {len(row) for row in values} != {len(values[0])} or not values[0]:
        raise ValueError(values)
    return Market([[*map(stored_count, row)] for row in values])


def search(
    campaign: Campaign,
    settings: StudySettings,
    max_value: int,
    climb_length: int | None,
    printed: str,
) -> WorstCase:
    """The settings have one auction, with its rule, and one measure."""
    (specification,), (measure,) = settings.auctions, settings.measures
    total = _Sum()

    def take(record: Record) -> None:
        had_none = not total.too_large
        total.add(record)
        if (
            had_none
            and total.too_large
            and total.limit != ENDLESS
            and needs_graphs(settings.measures)
        ):
            log.warning("A graph is too large: %s.", TOO_LARGE_HINT)

    if climb_length:
        job = partial(worst_jobs.climb, settings, max_value, climb_length)
    else:
        observe = settings.has_users_code and not campaign.trust_code
        job = partial(worst_jobs.under_namings, settings, _namings(settings), observe)
    stored = {"kind": "worst", "worst": measure.name, "markets_in_a_climb": climb_length}
    with campaign:
        stop = campaign.run(job, stored | settings.stored, take)
    unfinished = bool(stop or total.too_large)
    impure = None if campaign.trust_code else total.impure  # a journal may hold an earlier finding
    is_random = impure or settings.runs not in (None, 1)
    is_maximum = not climb_length and not unfinished and not is_random
    wrong = total.counterexamples
    return WorstCase(
        status=Status.of(violated=wrong, unfinished=unfinished).value,
        measure=measure.name,
        value=None if total.value is None else _as_amount(total.value),
        market=total.market,
        coverage="all" if is_maximum else "sampled",
        method="local search" if climb_length else "all markets",
        markets=total.tried,
        too_large=total.too_large,
        limit=total.limit,
        counterexample=wrong.get("wrong") or wrong.get("wrong_side"),
        wrong_side=list(wrong) == ["wrong_side"],
        stopped=str(stop) if stop else None,
        rule=None if specification.mechanism else specification.rule.name,
        step=settings.step,
        auction=specification.name,
        target=specification.target_name,
        runs=settings.runs,
        assumptions=(*campaign.assumptions, *(_assumed(settings) if is_maximum else ())),
        _printed=printed,
        _goal=specification.goal,
        _climbs=total.jobs,
        _impure=impure,
    )


def _assumed(settings: StudySettings) -> Iterator[str]:
    """What a maximum takes on trust of a user's code, which might read a clock or a file."""
    (auction,), (measure,) = settings.auctions, settings.measures
    if settings.runs:
        yield from (code.assumption for code in users_code(auction.mechanism or auction.rule))
    if measure.function:
        yield f"measure {measure.name} depends only on what it is given"
