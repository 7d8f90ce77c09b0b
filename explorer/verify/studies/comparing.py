"""Run a study as a campaign, and add up its records."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from explorer.runtime.errors import log
from explorer.runtime.stops import Status
from explorer.verify.campaigns.campaign import MAX_LISTED, Campaign, Oversize
from explorer.verify.campaigns.jobs import Record
from explorer.verify.campaigns.journal import stored_count
from explorer.verify.studies.means import Distribution, Means, Sums, in_millionths
from explorer.verify.studies.measures import BUILT_IN, needs_graphs
from explorer.verify.studies.measuring import measure
from explorer.verify.studies.paired import Difference, PairedSums
from explorer.verify.studies.settings import StudySettings
from explorer.verify.studies.study import Details, Row, Study, WrongEnd, cause_of

MAX_STATES = 100_000
LABEL_COLUMNS = ("market", "bidders", "items", "rule", "step", "status")
"""Of a row, before its measures. It has `auction`, `start` and `distance` too, unless all rise
from r."""
TOO_LARGE_HINT = "--runs 1 (in Python, runs=1) measures rounds without the graphs"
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

    def __init__(self, settings: StudySettings, wanted: Wanted, *, sizes_listed: bool) -> None:
        self._settings = settings
        self._wanted = wanted
        self._by_size = sizes_listed or not (settings.distances or settings.start)
        self.left_out = Counter[tuple[int, int]]()
        self.oversize: list[Oversize] = []
        self.wrong = Counter[tuple[str | None, str]]()
        self.violations: list[WrongEnd] = []
        self._sizes: set[tuple[int, int]] = set()
        self._sums: dict[tuple[_Group, str, str], Sums] = defaultdict(Sums)
        self._values: dict[tuple[_Group, str, str], Distribution] = defaultdict(Distribution)
        """Both by group, rule and measure."""
        self._pairs: dict[tuple[_Group, str], PairedSums] = defaultdict(PairedSums)

    def add(self, record: Record) -> list[Row]:
        """The rows of a record. A built-in error is raised if it is none that we write."""
        found = [*self._entries(record)]
        size = record["bidders"], record["items"]
        self._add_wrong([x.wrong for x in found if x.wrong])
        if limits := [(x.row["rule"], x.limit) for x in found if x.limit]:
            self.left_out[size] += 1
            self.oversize += [Oversize(record["market"], *x) for x in dict.fromkeys(limits)]
            del self.oversize[MAX_LISTED:]
        else:
            self._sizes.add(size)
            for name in self._wanted.measures:
                self._add_measure(name, found)
        return [x.row for x in found]

    def _add_wrong(self, ends: list[WrongEnd]) -> None:
        """A market counts once for each cause, however many starts show it."""
        by_cause: dict[tuple[str | None, str], WrongEnd] = {}
        for end in ends:
            by_cause.setdefault(cause_of(end), end)
        for cause, end in by_cause.items():
            self.wrong[cause] += 1
            if self.wrong[cause] <= MAX_LISTED:
                self.violations.append(end)

    def _add_measure(self, name: str, found: list[_Entry]) -> None:
        figures = [in_millionths(x.row[name]) for x in found]
        for (row, group, _, _), figure in zip(found, figures, strict=True):
            self._sums[group, row["rule"], name].add(figure)
            if self._wanted.keep_values:
                self._values[group, row["rule"], name].add(figure)
        if self._wanted.paired:  # the two rules take turns
            for k in range(0, len(found), 2):
                self._pairs[found[k].group, name].add(figures[k], figures[k + 1])

    def must_redo(self, record: Record) -> bool:
        """No figure of a study rested on a guess. This and the next two make a `Review`."""
        return False

    def contradicts(self, stored: Record, again: Record) -> bool:
        """Whether a graph that was finished both times has other figures now."""
        pairs = zip(self._entries(stored), self._entries(again), strict=True)
        return any(old.row != new.row and not (old.limit or new.limit) for old, new in pairs)

    def counted(self, stored: Record, again: Record | None, *, compared: bool) -> Record:
        """A study has no coverage: its assumptions say what could not be compared."""
        return stored

    def _entries(self, record: Record) -> Iterator[_Entry]:
        settings, head = self._settings, {key: record[key] for key in LABEL_COLUMNS[:3]}
        size = stored_count(record["bidders"]), stored_count(record["items"])
        starts = [record] if settings.is_the_papers else record["runs"]
        for (auction, distance), start in zip(settings.starts, starts, strict=True):
            tail: Row = {}
            if not settings.is_the_papers:
                tail["auction"] = str(auction.directions)
                tail["start"] = f"({', '.join(start['start'])})"
                tail["distance"] = stored_count(start["distance"])
            group = _Group(
                size if self._by_size else None,
                settings.auctions.index(auction),
                tail["distance"] if settings.start else distance,
            )
            for key, name in self._wanted.names.items():
                found = start["rules"][key]
                limit = self._limit(found)
                labels = {"rule": name, "step": settings.step.value, "status": found["status"]}
                figures = {x: found[x] for x in self._wanted.measures}
                wrong = None
                if found["status"] == Status.VIOLATED:
                    cause = "_wrong_side" in found, found.get("_wrong_run")
                    wrong = WrongEnd(record["market"], name, str(auction.directions), *cause)
                yield _Entry(head | labels | figures | tail, group, limit, wrong)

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
        auction = str(self._settings.auctions[group.auction].directions)
        return {"bidders": bidders, "items": items, "auction": auction, "distance": group.distance}

    def means(self, group: _Group, rule: str) -> Means:
        """One line of the table."""
        figures = self._labels(group) | {"rule": rule}
        for name in self._wanted.measures:
            sums = self._sums[group, rule, name]
            figures |= {"markets": sums.count, name: sums.mean, f"{name}_se": sums.standard_error}
            for statistic in self._wanted.statistics:
                quantile = self._values[group, rule, name].quantile(_QUANTILES[statistic])
                figures[f"{name}_{statistic}"] = quantile
        return Means.of(**figures)

    def distributions(self, group: _Group, rule: str) -> dict[str, Distribution]:
        """The values behind that line, if they were kept."""
        names = self._wanted.measures if self._wanted.keep_values else ()
        return {name: self._values[group, rule, name] for name in names}

    def differences(self, group: _Group) -> Iterator[Difference]:
        """The two rules compared, in each measure."""
        first, second = self._wanted.names.values()
        labels = self._labels(group) | {"first": first, "second": second}
        for name in self._wanted.measures:
            yield self._pairs[group, name].difference(**labels, measure=name)


def compare(
    campaign: Campaign,
    settings: StudySettings,
    wanted: Wanted,
    each_row: Callable[[Row], object] | None,
) -> Study:
    """Measure every market under every rule. `each_row` gets the rows, long numbers as text."""
    source = campaign.source
    total = _Sum(settings, wanted, sizes_listed=bool(source.sizes))
    rows: list[Row] = []
    of_graphs = needs_graphs(settings.measures)

    def take(record: Record) -> None:
        if "overdue" in record:
            return
        all_fitted = not total.left_out
        for row in total.add(record):
            if wanted.keep_rows:
                rows.append(_numeric(row, wanted.measures))
            if each_row:
                each_row(row)
        if of_graphs and all_fitted and total.left_out:
            log.warning("The graph of market %d is too large: %s.", campaign.done, TOO_LARGE_HINT)

    try:
        stored = {"kind": "study"} | settings.stored
        stop = campaign.run(partial(measure, settings), stored, take, total)
    finally:
        campaign.record_code()
    groups = total.groups(source.sizes)
    lines = [(group, rule) for group in groups for rule in wanted.names.values()]
    details = Details(
        printed=wanted.printed,
        statistics=wanted.statistics,
        sizes=source.sizes,
        source=source.description,
        wrong=dict(total.wrong),
        left_out=dict(sorted(total.left_out.items())),
        distributions=tuple(total.distributions(*line) for line in lines),
        of_graphs=of_graphs,
    )
    return Study(
        status=Status.of(violated=total.wrong, unfinished=stop or total.left_out).value,
        markets=campaign.done,
        too_large=total.left_out.total(),
        step=settings.step.value,
        means=tuple(total.means(*line) for line in lines),
        stopped=str(stop) if stop else None,
        too_large_markets=tuple(total.oversize),
        rows=tuple(rows),
        _details=details,
        assumptions=tuple(campaign.assumptions),
        measures=wanted.measures,
        runs=settings.runs,
        violations=tuple(total.violations),
        paired=tuple(x for group in groups if wanted.paired for x in total.differences(group)),
    )


def _numeric(row: Row, measures: tuple[str, ...]) -> Row:
    """A count stays exact. A mean is rounded already, and a data frame wants it as a float."""
    numbers: Row = {}
    for name in measures:
        if isinstance(text := row[name], str):
            is_count = name != "expected" and Decimal(text) == int(Decimal(text))
            numbers[name] = int(Decimal(text)) if is_count else float(text)
    return row | numbers
