"""One market of a study: each rule's graph or runs, in each auction and from each start."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction, Specification
from explorer.auction.market import Prices
from explorer.auction.rules import Rule
from explorer.auction.steps import Directions, Step
from explorer.runtime.errors import TooLarge, brief
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Status, Stop, Stopped
from explorer.search.runs.run import RunTask, follow, most_kept_rounds
from explorer.search.sweep.exploration import SweepResult, run_sweep
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.sweep import Sweep
from explorer.usercode import functions
from explorer.usercode.numbers import number_from
from explorer.verify.campaigns.campaign import code_of
from explorer.verify.campaigns.jobs import Record
from explorer.verify.checking.settings import Deadline, OutOfTime
from explorer.verify.markets.source import SeededMarket
from explorer.verify.studies.means import rounded
from explorer.verify.studies.measures import Measure, expected_rounds, needs_graphs


class StudySettings(NamedTuple):
    """What a study does with every market."""

    auctions: tuple[Specification, ...]
    """They differ only in their directions."""
    rules: dict[str, Rule]
    """Each takes the place of the rule in each auction."""
    distances: tuple[int, ...]
    """Two-way auctions start at a guess that is so many ticks from p^min, once for each."""
    max_states: int
    deadline: Deadline
    measures: tuple[Measure, ...]
    """Those that a record holds."""
    runs: int | None
    """For the measures of runs. One run takes the first sets, and more take random ones."""
    seed: int
    for_users: Callable[[SweepResult], object]
    """Makes the exploration that a user's measure is given."""

    @property
    def step(self) -> Step:
        """That of every auction."""
        return self.auctions[0].step

    @property
    def start(self) -> Iterable[Amount] | None:
        """The user's start for every auction."""
        return self.auctions[0].start

    @property
    def is_the_papers(self) -> bool:
        """Whether only rules are compared, in the auction that rises from r."""
        directions = [auction.directions for auction in self.auctions]
        return directions == [Directions.ASCENDING] and self.start is None

    @property
    def stored(self) -> Record:
        """The settings as a journal keeps them. What a study of graphs lacks is None."""
        own = {x.name: x.function for x in self.measures if x.function}
        return {
            "rules": {name: code_of(rule) for name, rule in self.rules.items()},
            "step": self.step,
            "auctions": [str(auction.directions) for auction in self.auctions],
            "start": None if self.start is None else [*map(amounts.text, self.start)],
            "distances": self.distances,
            "max_states": self.max_states,
            "runs": self.runs,
            "seed_of_runs": self.seed if self.runs else None,
            "graphs": needs_graphs(self.measures) if self.runs else None,
            "measures": own or None,
        }

    @property
    def starts(self) -> Iterator[tuple[Specification, int | None]]:
        """Each auction, with the distance of its guess if it has one."""
        for auction in self.auctions:
            guessed = self.distances if auction.directions.is_two_way else ()
            yield from ((auction, distance) for distance in guessed or [None])


def measure(settings: StudySettings, drawn: SeededMarket) -> Record:
    """The measures of one market, by start and by rule."""
    found, known = [], None
    try:
        for specification, distance in settings.starts:
            auction = known = specification.apply(drawn.market, known)
            if distance is not None:
                rng = Random(f"guess {drawn.seed} {distance} {auction.economy}")
                auction = replace(auction, start=guess(auction, distance, rng))
            rules = {
                name: measure_auction(settings, auction.under(rule), drawn.seed)
                for name, rule in settings.rules.items()
            }
            furthest = max(abs(s - t) for s, t in zip(auction.start, auction.target, strict=True))
            start = [*map(amounts.text, auction.amounts(auction.start))]
            found.append({"start": start, "distance": furthest, "rules": rules})
    except OutOfTime:
        return {"overdue": True}
    return {"rules": found[0]["rules"]} if settings.is_the_papers else {"runs": found}


def guess(auction: Auction, distance: int, rng: Random) -> Prices:
    """Feasible prices drawn within `distance` of p^min, and one of them exactly that far."""
    pairs = [*zip(auction.economy.reserve, auction.target, strict=True)]
    prices = [rng.randint(max(r, p - distance), p + distance) for r, p in pairs]
    r, p = pairs[i := rng.randrange(len(pairs))]
    prices[i] = rng.choice([x for x in (p - distance, p + distance) if x >= r])
    return tuple(prices)


def measure_auction(settings: StudySettings, auction: Auction, seed: str = "") -> Record:
    """A status and each measure, or the `limit` that was met. It raises `OutOfTime`."""
    figures: Record = {}
    verdicts: list[Status] = []
    settings.deadline.check_time()
    try:
        with Polling(settings.deadline.check_time):
            if needs_graphs(settings.measures):
                figures |= _of_graph(settings, auction, verdicts)
            if settings.runs:
                figures |= _of_runs(settings, auction, seed, verdicts)
    except Stopped as cut:
        settings.deadline.check_time()
        figures = {x.name: None for x in settings.measures} | {"limit": str(cut.stop)}
    status = Status.of(violated=Status.VIOLATED in verdicts, unfinished="limit" in figures)
    return {"status": status.value, **figures}


def _of_graph(settings: StudySettings, auction: Auction, verdicts: list[Status]) -> Record:
    measures = [x for x in settings.measures if not x.of_runs]
    needs_arcs = any(x.function or x.name == "expected" for x in measures)
    task = SweepTask(auction, count_paths=True, keep_graph=needs_arcs)
    result = run_sweep(Sweep.one_of_many(task, settings.deadline.limits(), settings.max_states))
    verdicts.append(result.status)
    if result.stop:
        raise Stopped(*result.stop)
    figures: Record = {}
    for x in measures:
        if x.function:
            figures[x.name] = _text(_own(x, settings.for_users(result), auction))
        elif x.name == "expected":
            figures[x.name] = amounts.text(rounded(expected_rounds(result.graph())))
        elif x.name == "paths":
            figures[x.name] = amounts.text(result.paths or 0)
        else:
            figures[x.name] = getattr(result, x.name)
    return figures


def _of_runs(
    settings: StudySettings, auction: Auction, seed: str, verdicts: list[Status]
) -> Record:
    """Each rule has the same draws in a market, and no two markets have the same."""
    assert settings.runs
    measures = [x for x in settings.measures if x.of_runs]
    needs_path = any(x.function for x in measures)
    sums = {x.name: Fraction(0) for x in measures}
    for k in range(settings.runs):
        settings.deadline.check_time()
        run_seed = f"run {k} of {settings.seed} in {seed or auction.economy}"
        task = RunTask(auction, settings.runs > 1, run_seed, needs_path)
        result = follow(task, settings.deadline.limits())
        verdicts.append(result.status)
        if result.stop:
            raise Stopped(*result.stop)
        if needs_path and result.moves is None:
            raise Stopped(*Stop.at_limit(most_kept_rounds(auction), "kept round"))
        path = result.path() if needs_path else ()
        for x in measures:
            sums[x.name] += _own(x, path, auction) if x.function else result.rounds
    return {name: _text(total / settings.runs) for name, total in sums.items()}


def _own(x: Measure, argument: object, auction: Auction) -> Fraction:
    """A user's measure of a path or an exploration."""
    assert x.function
    given = "a path" if x.of_runs else "an exploration"

    def who() -> str:
        values = brief([*map(list, auction.market.values)], 60)
        return f"measure {x.name}, given {given} of the market {values},"

    try:
        return number_from(x.function, (argument,), who)
    except TooLarge as limit:
        raise TooLarge(
            f"measure {x.name} met a limit{functions.place_of(limit)}: {limit}"
        ) from None


def _text(number: Fraction) -> str:
    """To six places, which a whole number does without."""
    return amounts.text(number.numerator if number.denominator == 1 else rounded(number))
