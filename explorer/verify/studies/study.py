"""Compare rules and auctions over many markets: states, paths and rounds."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any, TypeAlias

from explorer.auction import amounts
from explorer.auction.rules import BuiltInRule
from explorer.runtime.display import Displayed
from explorer.runtime.stops import Status
from explorer.runtime.wording import show_count
from explorer.verify.campaigns.campaign import MAX_LISTED, Campaign, Oversize, code_of
from explorer.verify.campaigns.jobs import Record
from explorer.verify.campaigns.journal import stored_count
from explorer.verify.studies.means import MEASURES, Means, Sums, short
from explorer.verify.studies.measuring import StudySettings, measure

MAX_STATES = 100_000
COLUMNS = ("market", "bidders", "items", "rule", "step", "status", *MEASURES)
"""Rows have `auction`, `start` and `distance` too, unless all rise from r."""
Row: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Study(Displayed):
    """What `compare_rules` found."""

    status: str
    markets: int
    too_large: int
    """Markets that some rule did not finish. They are in no rule's means."""
    step: str
    means: tuple[Means, ...]
    stopped: str | None
    too_large_markets: tuple[Oversize, ...]
    rows: tuple[Row, ...] = field(repr=False, hash=False)
    """One for each market, auction, start and rule, as `pandas.DataFrame` takes them."""
    _aliases: tuple[str, ...] = field(default=(), repr=False, compare=False)
    """Those by which the user named rules, for a figure to repeat."""
    assumptions: tuple[str, ...] = ()
    """What the figures take on trust of a rule of your own."""

    @property
    def table(self) -> list[list[str]]:
        """The head and the means as text, with standard errors in brackets."""
        labels = [x for x in ("bidders", "items", "auction", "distance") if self._tells(x)]
        lines = [[*labels, "rule", "markets", *MEASURES]]
        for row in map(Means._asdict, self.means):
            names = ["" if row[x] is None else str(row[x]) for x in (*labels, "rule", "markets")]
            lines.append([*names, *(short(row[x], row[f"{x}_se"]) for x in MEASURES)])
        return lines

    @property
    def sides(self) -> str:
        """> for each column of the table that holds numbers."""
        return "".join(" " if x in ("auction", "rule") else ">" for x in self.table[0])

    def _tells(self, label: str) -> bool:
        """Where means go by distance, all have one size, and the caption gives it."""
        if label in ("bidders", "items"):
            return not self._tells("distance")
        return any(getattr(row, label) not in (None, "ascending") for row in self.means)

    @property
    def caption(self) -> str:
        """What the table shows."""
        size = show_count(self.markets - self.too_large, "market")
        if self._tells("distance") and (first := self.means[0]).bidders and first.items:
            size += f" of {show_count(first.bidders, 'bidder')} × {show_count(first.items, 'item')}"
        return f"Means over {size} with {self.step} steps. Standard errors are in brackets."


class _Sum:
    """The records so far."""

    def __init__(self, settings: StudySettings) -> None:
        self.settings, self.too_large, self.violated = settings, 0, False
        self.oversize: list[Oversize] = []
        self._sizes: set[tuple[int, int]] = set()
        self._groups: dict[tuple[Any, ...], Sums] = defaultdict(Sums)
        self._by_distance = bool(settings.distances or settings.start)

    def add(self, record: Record) -> list[Row]:
        """The rows of a record. A built-in error is raised if it is none that we write."""
        found = [*self._rows(record)]
        size = (stored_count(record["bidders"]), stored_count(record["items"]))
        self.violated |= any(row["status"] == Status.VIOLATED for row, _, _ in found)
        if limits := [(row["rule"], limit) for row, _, limit in found if limit]:
            self.too_large += 1
            self.oversize += [Oversize(record["market"], *x) for x in dict.fromkeys(limits)]
            del self.oversize[MAX_LISTED:]
        else:
            self._sizes.add(size)
            for row, run, _ in found:
                self._groups[() if self._by_distance else size, *run, row["rule"]].add(row)
        return [row for row, _, _ in found]

    def must_redo(self, record: Record) -> bool:
        """No figure of a study rested on a guess. This and the next two make a `Review`."""
        return False

    def contradicts(self, stored: Record, again: Record) -> bool:
        """Whether a graph that was finished both times has other figures now."""
        pairs = zip(self._rows(stored), self._rows(again), strict=True)
        return any(
            old != new and not (cut or cut_now) for (old, _, cut), (new, _, cut_now) in pairs
        )

    def counted(self, stored: Record, again: Record | None, *, compared: bool) -> Record:
        """A study has no coverage: its assumptions say what could not be compared."""
        return stored

    def _rows(self, record: Record) -> Iterator[tuple[Row, tuple[int, int | None], str | None]]:
        """Each with its auction's place and the distance that groups it, and any limit met."""
        settings, head = self.settings, {key: record[key] for key in COLUMNS[:3]}
        runs = [record] if settings.is_the_papers else record["runs"]
        for (auction, distance), run in zip(settings.runs, runs, strict=True):
            tail: Row = {}
            if not settings.is_the_papers:
                tail = {"auction": str(auction.directions), "start": f"({', '.join(run['start'])})"}
                tail["distance"] = stored_count(run["distance"])
            group = (
                settings.auctions.index(auction),
                tail["distance"] if settings.start else distance,
            )
            for name in settings.rules:
                found = run["rules"][name]
                status, figures = Status(found["status"]), {x: found[x] for x in MEASURES}
                cut = found["expected"] is None
                intact = status is not (Status.VERIFIED if cut else Status.INCOMPLETE)
                if not intact or not (cut or all(Decimal(x) >= 0 for x in figures.values())):
                    raise ValueError(found)
                labels = {"rule": name, "step": settings.step.value, "status": status.value}
                limit = str(found.get("limit", "a limit was reached")) if cut else None
                yield head | labels | figures | tail, group, limit

    def means(self) -> Iterator[Means]:
        """By size, auction and distance."""
        sides = [{size[k] for size in self._sizes} for k in (0, 1)]
        common = [min(side) if len(side) == 1 else None for side in sides]
        for key in sorted(self._groups, key=lambda key: (*key[:2], key[2] or 0)):
            (size, place, distance, rule), sums = key, self._groups[key]
            n, m = size or common
            figures: Row = sums.figures() | {
                "auction": str(self.settings.auctions[place].directions)
            }
            figures |= {"bidders": n, "items": m, "rule": rule, "markets": sums.count}
            yield Means.of(**figures, distance=distance)


def compare(
    campaign: Campaign,
    settings: StudySettings,
    each_row: Callable[[Row], object] | None,
    *,
    keep_rows: bool,
) -> Study:
    """Explore every market under every rule. `each_row` gets the rows, long numbers as text."""
    total, rows = _Sum(settings), list[Row]()

    def take(record: Record) -> None:
        if "overdue" in record:
            return
        for row in total.add(record):
            if keep_rows:
                rows.append(_numeric(row))
            if each_row:
                each_row(row)

    stored = {
        "kind": "study",
        "rules": {name: code_of(rule) for name, rule in settings.rules.items()},
        "step": settings.step,
        "auctions": [str(auction.directions) for auction in settings.auctions],
        "start": None if settings.start is None else [*map(amounts.text, settings.start)],
        "distances": settings.distances,
        "max_states": settings.max_states,
    }
    try:
        stop = campaign.run(partial(measure, settings), stored, take, total)
    finally:
        campaign.record_code()
    return Study(
        Status.of(violated=total.violated, unfinished=stop or total.too_large).value,
        campaign.done,
        total.too_large,
        settings.step.value,
        tuple(total.means()),
        str(stop) if stop else None,
        tuple(total.oversize),
        tuple(rows),
        tuple(x.alias for x in settings.rules.values() if isinstance(x, BuiltInRule) and x.alias),
        tuple(campaign.assumptions),
    )


def _numeric(row: Row) -> Row:
    """A count stays exact. `expected` is rounded already, and a data frame wants it as a float."""
    if row["expected"] is None:
        return row | {}
    return row | {"paths": int(Decimal(row["paths"])), "expected": float(row["expected"])}
