"""What a study found, and the table and the notes in which people read it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.extremes import MINIMUM, Extreme
from explorer.auction.targets import P_MAX, P_MIN
from explorer.runtime.display import Displayed
from explorer.runtime.wording import at_most, show_count
from explorer.verify.campaigns.campaign import Oversize
from explorer.verify.studies.means import (
    Difference,
    Distribution,
    Means,
    places_for,
    short,
)
from explorer.verify.studies.measures import KINDS_OF_ROUNDS, REVEALED

Row: TypeAlias = dict[str, Any]
_WORDS = ("auction", "rule")
"""The columns that hold no numbers."""
_NAMED_SIZES = 8


class WrongEnd(NamedTuple):
    """A market in which some path misses the target, or never ends."""

    market: int
    rule: str | None
    """None for an auction that is a function."""
    auction: str
    wrong_side: bool
    """Whether it started on the wrong side of its goal, so that no rule could end there."""
    seed: int | None
    """If a run went wrong: the seed with which `run` repeats it."""


def cause_of(end: WrongEnd) -> tuple[str | None, str]:
    """The rule that is to blame, or None if the start is, and the auction."""
    return None if end.wrong_side else end.rule or "", end.auction


@dataclass(frozen=True, kw_only=True)
class Study(Displayed):
    """What `compare_rules` found."""

    status: str
    markets: int
    too_large: int
    """Markets that some rule did not finish. They are in no rule's means."""
    endless: int
    """Markets in which a path never ends. They are in no means either."""
    step: str | None
    """None if every auction is a function."""
    target: str | None
    """None if the auctions differ in it."""
    means: tuple[Means, ...]
    stopped: str | None
    too_large_markets: tuple[Oversize, ...]
    rows: tuple[Row, ...] = field(repr=False, hash=False)
    """One for each market, auction, start and rule, as `pandas.DataFrame` takes them."""
    assumptions: tuple[str, ...]
    """What the figures take on trust of a rule of your own."""
    measures: tuple[str, ...]
    runs: int | None
    """In each market, if some measure is of runs."""
    top: Amount | None
    """For the measure revealed, values are taken to be equally likely from 0 to this."""
    violations: tuple[WrongEnd, ...]
    """The first 100 for each rule and auction."""
    paired: tuple[Difference, ...]

    # The rest is for its tables and plots.
    printed: Mapping[str, str] = field(repr=False, compare=False)
    """The name in print of each rule, such as DGS for mod."""
    goals: Mapping[str, str] = field(repr=False, compare=False)
    """For each auction, what follows the words "every path ends"."""
    goals_in_print: Mapping[str, str] = field(repr=False, compare=False)
    """The same without symbols."""
    extreme: Extreme = field(repr=False, compare=False)
    """The prices from which gaps and distances are measured."""
    statistics: tuple[str, ...] = field(repr=False, compare=False)
    sizes: tuple[tuple[int, int], ...] = field(repr=False, compare=False)
    """Those that the user listed, in that order."""
    source: str | None = field(repr=False, compare=False)
    """What the markets are, in a sentence, unless the user named them."""
    wrong: Mapping[tuple[str | None, str], int] = field(repr=False, compare=False)
    """By `cause_of`: in how many markets it went wrong."""
    left_out: Mapping[tuple[int, int], int] = field(repr=False, compare=False)
    """By size: how many markets were too large."""
    distributions: tuple[Mapping[str, Distribution], ...] = field(repr=False, compare=False)
    """For each of the means, by measure. They are empty unless they were kept."""
    of_graphs: bool = field(repr=False, compare=False)
    of_ends: tuple[str, ...] = field(repr=False, compare=False)
    """Which of the measures gap and ends are ours."""

    @property
    def table(self) -> list[list[str]]:
        """The head and the means as text, with standard errors in brackets."""
        columns = label_columns(self, self.means)
        if self.step:
            columns["rule"] = [printed_name(self, row.rule) for row in self.means]
        columns["markets"] = [str(row.markets) for row in self.means]
        rows = [vars(row) for row in self.means]
        for name in self.measures:
            places = places_for(row[name] for row in rows)
            columns[name] = [short(row[name], row[f"{name}_se"], places) for row in rows]
            for statistic in self.statistics:
                head = statistic if len(self.measures) == 1 else f"{statistic} {name}"
                columns[head] = _statistic([row[f"{name}_{statistic}"] for row in rows], places)
        return [list(columns), *map(list, zip(*columns.values(), strict=True))]

    @property
    def sides(self) -> str:
        """> for each column of the table that holds numbers."""
        return "".join(" " if name in _WORDS else ">" for name in self.table[0])

    @property
    def caption(self) -> str:
        """What the table shows."""
        steps = with_steps(self, " with")
        return f"Means over {sample(self)}{steps}. Standard errors are in brackets."

    @property
    def notes(self) -> list[str]:
        """How the runs were made, and all that a reader must know before trusting the figures."""
        return [*method(self), *_cautions(self)]


def printed_name(study: Study, rule: str | None) -> str:
    """A rule as the user called it."""
    return study.printed.get(rule, rule) if rule else ""


def as_noun(study: Study, measure: str) -> str:
    """A measure in a title or a sentence, such as "longest rounds"."""
    if measure == REVEALED.name and study.top is not None:
        return "bits revealed"
    return f"{measure} rounds" if measure in KINDS_OF_ROUNDS else measure


def with_steps(study: Study, lead: str) -> str:
    """Its step after those words, unless it has none, and then a target of p^max."""
    steps = f"{lead} {study.step} steps" if study.step else ""
    return steps if study.extreme is MINIMUM else f"{steps}, to {study.extreme.prices}"


def culprit(study: Study, rule: str, auction: str) -> str:
    """A rule in an auction, or an auction that has none."""
    if not rule:
        return f"the auction {auction}"
    where = "" if auction == "ascending" else f" in the {auction} auction"
    return f"rule {printed_name(study, rule)}{where}"


def counted(study: Study) -> int:
    """How many markets are in the means."""
    return study.markets - study.too_large - study.endless


def is_by_distance(study: Study) -> bool:
    """Whether the means go by the distance of the start, and not by size."""
    return any(row.distance is not None for row in study.means)


def has_several_sizes(study: Study) -> bool:
    """Whether the user listed some. They are kept apart even where the means go by distance."""
    return len(study.sizes) > 1


def label_columns(study: Study, rows: Sequence[Means | Difference]) -> dict[str, list[str]]:
    """The columns that tell the groups apart. If distance alone does, the caption has the size."""
    labels = [] if is_by_distance(study) and not has_several_sizes(study) else ["bidders", "items"]
    if any(row.auction != "ascending" or not row.rule for row in study.means):
        labels.append("auction")
    if is_by_distance(study):
        labels.append("distance")
    cells = {label: [getattr(row, label) for row in rows] for label in labels}
    return {label: ["" if x is None else str(x) for x in cells[label]] for label in labels}


def has_equal_samples(study: Study) -> bool:
    """Whether each group has as many markets, so that `sample` says how many."""
    counts = {row.markets for row in study.means}
    whole = counts == {counted(study)}
    return whole or (len(counts) == 1 and has_several_sizes(study) and _one_group_a_size(study))


def _one_group_a_size(study: Study) -> bool:
    """With one start for all, a size's markets are divided by their distance from it."""
    sizes = {(row.bidders, row.items) for row in study.means}
    return bool(study.means[0].markets * len(sizes) == counted(study))


def sample(study: Study) -> str:
    """The markets that are in the means."""
    if study.means and has_equal_samples(study) and study.means[0].markets < counted(study):
        return f"{show_count(study.means[0].markets, 'market')} of each size"
    words = show_count(counted(study), "market")
    if has_several_sizes(study) or not is_by_distance(study):
        return words
    if (first := study.means[0]).bidders and first.items:
        words += f" of {show_count(first.bidders, 'bidder')} × {show_count(first.items, 'item')}"
    return words


def _statistic(figures: Sequence[Amount], places: int) -> list[str]:
    if all(figure == int(figure) for figure in figures):
        places = 0
    return [short(figure, places=places) for figure in figures]


def method(study: Study) -> Iterator[str]:
    """How the runs were made and measured, if there were any."""
    choice, choices = ("rule's first set", "sets") if study.step else ("first move", "moves")
    if study.runs == 1:
        yield f"Each market has one run, which takes the {choice} in each round."
    elif study.runs:
        yield f"A market's figure is the mean of {study.runs:,} runs with random {choices}."
    if study.top is not None:
        yield (
            "Revealed is the bits that all bidders' demand gives away, if each value is equally "
            f"likely from 0 to {amounts.text(study.top)}."
        )


def _cautions(study: Study) -> Iterator[str]:
    for (rule, auction), count in study.wrong.items():
        markets = f"{count:,} of {show_count(study.markets, 'market')}"
        if rule is None:
            yield (
                f"In {markets} the {auction} auction starts on the wrong side of "
                f"{study.extreme.prices}, and cannot reach them."
            )
            continue
        if rule and study.goals[auction] in (P_MIN.where, P_MAX.where):
            where = "" if auction == "ascending" else f" in the {auction} auction"
            name = printed_name(study, rule)
            yield f"Rule {name} went wrong{where}: it missed {study.extreme.prices} in {markets}."
        else:
            who, goal = culprit(study, rule, auction), study.goals_in_print[auction]
            yield f"In {markets}, some path of {who} does not end {goal}."
    if study.endless:
        yield f"Left out, as a path never ends: {show_count(study.endless, 'market')}."
    if study.too_large:
        by_size = (f"{count:,} of {n}×{m}" for (n, m), count in study.left_out.items())
        yield (
            f"Left out as too large: {study.too_large:,} of {show_count(study.markets, 'market')} "
            f"({', '.join(at_most(_NAMED_SIZES, by_size, '…'))}). Any figure for those sizes is of "
            "their smaller graphs only."
        )
    if study.stopped:
        yield f"The study was cut short: {study.stopped}."
