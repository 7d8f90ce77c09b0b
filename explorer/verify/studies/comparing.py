"""Run a study as a campaign, and add up its records."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from explorer.auction.specification import Specification
from explorer.runtime.errors import log
from explorer.runtime.memory import require_room
from explorer.runtime.stops import Status
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.campaign import MAX_LISTED, Campaign, Oversize
from explorer.verify.campaigns.journal import stored_count
from explorer.verify.markets.exhaustive import AllMarkets, Namings, count_markets
from explorer.verify.markets.source import MarketSource
from explorer.verify.studies.means import (
    Difference,
    Distribution,
    Means,
    Sums,
    in_millionths,
    rounded,
)
from explorer.verify.studies.measures import BUILT_IN, ENDLESS, OF_ENDS, needs_graphs
from explorer.verify.studies.measuring import measure
from explorer.verify.studies.settings import StudySettings
from explorer.verify.studies.study import Row, Study, WrongEnd, cause_of
from explorer.verify.studies.timing import Timing

MAX_STATES = 100_000
LABEL_COLUMNS = ("market", "bidders", "items", "rule", "step", "status")
"""Of a row, before its measures. It has `auction`, `start` and `distance` too, unless all rise
from r."""
TOO_LARGE_HINT = "--runs 1 (in Python, runs=1) measures rounds without the graphs"
_ROW_BYTES = 500
_ROWS_AT_ONCE = 1000
_QUANTILES = {"median": Fraction(1, 2), "maximum": Fraction(1)}


class Wanted(NamedTuple):
    """What is to be made of the records. A journal serves any choice of these."""

    measures: tuple[str, ...]
    names: Mapping[str, str]
    """For each rule of the records, what the rows and the means call it."""
    printed: Mapping[str, str]
    """For each of those, what tables and plots call it."""
    statistics: tuple[str, ...]
    paired: bool
    keep_rows: bool
    keep_values: bool


class _Group(NamedTuple):
    """The markets and the start that one mean is over."""

    size: tuple[int, int] | None
    auction: int
    """Its place in the settings."""
    distance: int | None


class _Entry(NamedTuple):
    """One rule from one start in one market."""

    row: Row
    group: _Group
    limit: str | None
    wrong: WrongEnd | None


class _Sum:
    """The records so far."""

    def __init__(self, settings: StudySettings, wanted: Wanted, source: MarketSource) -> None:
        self._settings, self._wanted = settings, wanted
        self._by_size = source.sizes or not (settings.distances or settings.start)
        self.markets = 0
        self.left_out = Counter[tuple[int, int]]()
        self.endless = 0
        self.oversize: list[Oversize] = []
        self.wrong = Counter[tuple[str | None, str]]()
        self.violations: list[WrongEnd] = []
        self._sizes: set[tuple[int, int]] = set()
        self._sums: dict[tuple[_Group, str | None, str], Sums] = defaultdict(Sums)
        self._values: dict[tuple[_Group, str | None, str], Distribution] = defaultdict(Distribution)
        """Both by group, rule and measure."""
        self._differences: dict[tuple[_Group, str], Sums] = defaultdict(Sums)

    def add(self, record: Record, weight: int) -> Iterator[Row]:
        """The rows of so many markets. Raise a built-in error if we write no such record."""
        found, size = [*self._entries(record)], (record["bidders"], record["items"])
        numbers = range(self.markets, self.markets + weight)
        self.markets += weight
        # A market counts once for each cause, however many starts show it.
        wrong: dict[tuple[str | None, str], WrongEnd] = {}
        for end in filter(None, (x.wrong for x in found)):
            wrong.setdefault(cause_of(end), end)
        for cause, end in wrong.items():
            room = max(0, MAX_LISTED - self.wrong[cause])
            self.violations += [end._replace(market=k) for k in numbers[:room]]
            self.wrong[cause] += weight
        if any(x.limit == ENDLESS for x in found):
            self.endless += weight
        elif limits := dict.fromkeys((x.row["rule"], x.limit) for x in found if x.limit):
            self.left_out[size] += weight
            self.oversize += [Oversize(k, *x) for k in numbers[:MAX_LISTED] for x in limits]
            del self.oversize[MAX_LISTED:]
        else:
            self._sizes.add(size)
            for name in self._wanted.measures:
                self._add_measure(name, found, weight)
        return (x.row | {"market": k} for k in numbers for x in found)

    def _add_measure(self, name: str, found: list[_Entry], weight: int) -> None:
        figures = [in_millionths(x.row[name]) for x in found]
        for (row, group, _, _), figure in zip(found, figures, strict=True):
            self._sums[group, row["rule"], name].add(figure, weight)
            if self._wanted.keep_values:
                self._values[group, row["rule"], name].add(figure, weight)
        if self._wanted.paired:  # the two rules take turns
            for k in range(0, len(found), 2):
                self._differences[found[k].group, name].add(figures[k] - figures[k + 1], weight)

    def _entries(self, record: Record) -> Iterator[_Entry]:
        settings, head = self._settings, {key: record[key] for key in LABEL_COLUMNS[:3]}
        size = stored_count(record["bidders"]), stored_count(record["items"])
        starts = [record] if settings.is_the_papers else record["runs"]
        for (auction, distance), start in zip(settings.starts, starts, strict=True):
            tail: Row = {}
            if not settings.is_the_papers:
                tail["auction"] = auction.name
                tail["start"] = f"({', '.join(start['start'])})"
                tail["distance"] = stored_count(start["distance"])
            group = _Group(
                size if self._by_size else None,
                settings.auctions.index(auction),
                tail["distance"] if settings.start else distance,
            )
            for key, name in self.rule_names(auction).items():
                found = start["rules"][key]
                limit = self._limit(found)
                labels = {"rule": name, "step": name and settings.step, "status": found["status"]}
                figures = {x: found[x] for x in self._wanted.measures}
                wrong = None
                if found["status"] == Status.VIOLATED:
                    cause = "_wrong_side" in found, found.get("_wrong_run")
                    wrong = WrongEnd(record["market"], name, auction.name, *cause)
                yield _Entry(head | labels | figures | tail, group, limit, wrong)

    def rule_names(self, auction: Specification) -> Mapping[str, str | None]:
        """For each entry of the auction's records, its rule in the rows and the means."""
        return {"": None} if auction.mechanism else self._wanted.names

    def _limit(self, found: Record) -> str | None:
        """The limit that a rule met, if any. Its status and its figures must agree with that."""
        figures = {x.name: found[x.name] for x in self._settings.measures}
        is_cut = None in figures.values()
        if Status(found["status"]) is (Status.VERIFIED if is_cut else Status.INCOMPLETE):
            raise ValueError(found)
        if is_cut and found.get("expected") is None:
            return str(found.get("limit", "a limit was reached"))
        if any(Decimal(figure) < 0 for name, figure in figures.items() if name in BUILT_IN):
            raise ValueError(found)
        return None

    def groups(self, listed_sizes: tuple[tuple[int, int], ...]) -> list[_Group]:
        """By size, auction and distance. Sizes that the user listed keep their order."""

        def order(group: _Group) -> tuple[Any, ...]:
            place = listed_sizes.index(group.size) if group.size in listed_sizes else 0
            return place, group.size or (), group.auction, group.distance or 0

        return sorted(dict.fromkeys(group for group, _, _ in self._sums), key=order)

    def _labels(self, group: _Group) -> Row:
        sides = [{size[k] for size in self._sizes} for k in (0, 1)]
        bidders, items = group.size or [min(side) if len(side) == 1 else None for side in sides]
        auction = self._settings.auctions[group.auction].name
        return {"bidders": bidders, "items": items, "auction": auction, "distance": group.distance}

    def means(self, group: _Group, rule: str | None) -> Means:
        """One line of the table."""
        figures = self._labels(group) | {"rule": rule}
        for name in self._wanted.measures:
            sums = self._sums[group, rule, name]
            figures |= {"markets": sums.count, name: sums.mean, f"{name}_se": sums.standard_error}
            for statistic in self._wanted.statistics:
                quantile = self._values[group, rule, name].quantile(_QUANTILES[statistic])
                figures[f"{name}_{statistic}"] = quantile
        return Means(**figures)

    def distributions(self, group: _Group, rule: str | None) -> dict[str, Distribution]:
        """The values behind that line, if they were kept."""
        names = self._wanted.measures if self._wanted.keep_values else ()
        return {name: self._values[group, rule, name] for name in names}

    def differences(self, group: _Group) -> Iterator[Difference]:
        """The two rules compared, in each measure."""
        first, second = self._wanted.names.values()
        labels: Row = self._labels(group) | {"first": first, "second": second}
        for name in self._wanted.measures:
            sums = self._differences[group, name]
            yield Difference(
                **labels,
                measure=name,
                markets=sums.count,
                first_lower=sums.signs[-1],
                second_lower=sums.signs[1],
                first_share=rounded(Fraction(sums.signs[-1], sums.count)),
                second_share=rounded(Fraction(sums.signs[1], sums.count)),
                difference=sums.mean,
                difference_se=sums.standard_error,
            )


def compare(
    campaign: Campaign,
    settings: StudySettings,
    wanted: Wanted,
    each_row: Callable[[Row], object] | None,
) -> Study:
    """Measure every market under every rule. `each_row` gets the rows, long numbers as text."""
    source = campaign.source
    total, rows = _Sum(settings, wanted, source), list[Row]()
    weights, of_graphs = source.weighted(settings.namings), needs_graphs(settings.measures)
    if wanted.keep_rows and isinstance(source.markets, AllMarkets):
        count = count_markets(source.markets, Namings.ALL) * len(settings.rules)
        require_room(_ROW_BYTES * count, "the rows, which keep_rows=False leaves out,")

    def add_with_rows(record: Record, weight: int) -> None:
        """A record may stand for millions of markets. If time runs out, means and rows agree."""
        for left in range(weight, 0, -_ROWS_AT_ONCE):
            if weight > 1:
                campaign.limits.poll()
            for row in total.add(record, min(left, _ROWS_AT_ONCE)):
                if wanted.keep_rows:
                    rows.append(_numeric(row, wanted.measures))
                if each_row:
                    each_row(row)

    printed = {key: wanted.printed.get(name, name) for key, name in wanted.names.items()}
    has_own_measure = any(x.function for x in settings.measures)  # its time counts as the rule's
    timing = Timing(printed, even_if_alone=settings.has_users_code and not has_own_measure)

    def take(record: Record) -> None:
        timing.take_from(record)
        if "overdue" in record:
            return
        all_fitted, number = not total.left_out, total.markets
        if wanted.keep_rows or each_row:
            add_with_rows(record, next(weights))
        else:
            total.add(record, next(weights))
        if of_graphs and all_fitted and total.left_out:
            log.warning("The graph of market %d is too large: %s.", number, TOO_LARGE_HINT)

    with campaign:
        stop = campaign.run(partial(measure, settings), {"kind": "study"} | settings.stored, take)
    groups = total.groups(source.sizes)
    names = [total.rule_names(auction).values() for auction in settings.auctions]
    lines = [(group, rule) for group in groups for rule in names[group.auction]]
    target, *other_targets = {auction.target_name for auction in settings.auctions}
    return Study(
        status=Status.of(violated=total.wrong, unfinished=stop or total.left_out).value,
        markets=total.markets,
        too_large=total.left_out.total(),
        step=settings.step,
        target=None if other_targets else target,
        goals={auction.name: auction.goal for auction in settings.auctions},
        goals_in_print={x.name: x.ending(x.extreme.prices) for x in settings.auctions},
        extreme=settings.auctions[0].extreme,
        endless=total.endless,
        means=tuple(total.means(*line) for line in lines),
        stopped=str(stop) if stop else None,
        too_large_markets=tuple(total.oversize),
        rows=tuple(rows),
        assumptions=tuple(campaign.assumptions),
        measures=wanted.measures,
        runs=settings.runs,
        violations=tuple(total.violations),
        paired=tuple(x for group in groups if wanted.paired for x in total.differences(group)),
        printed=wanted.printed,
        statistics=wanted.statistics,
        sizes=source.sizes,
        source=source.description,
        wrong=dict(total.wrong),
        left_out=dict(sorted(total.left_out.items())),
        distributions=tuple(total.distributions(*line) for line in lines),
        of_graphs=of_graphs,
        of_ends=tuple(x.name for x in settings.measures if x.name in OF_ENDS and not x.function),
        top=settings.top,
    )


def _numeric(row: Row, measures: tuple[str, ...]) -> Row:
    """A count stays exact. A mean is rounded already, and a data frame wants it as a float."""
    numbers: Row = {}
    for name in measures:
        if isinstance(text := row[name], str):
            is_count = name != "expected" and Decimal(text) == int(Decimal(text))
            numbers[name] = int(Decimal(text)) if is_count else float(text)
    return row | numbers
