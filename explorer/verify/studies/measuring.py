"""One market of a study: each rule's graph or runs, in each auction and from each start."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice
from random import Random

from explorer.auction import amounts
from explorer.auction.auction import Auction
from explorer.auction.frozen import frozen_text
from explorer.auction.market import Prices
from explorer.auction.state import ticks_of
from explorer.runtime.errors import ExplorerError, TooLarge, brief
from explorer.runtime.stops import Cause, Status, Stop, Stopped
from explorer.search import exploring
from explorer.search.cells import revealed
from explorer.search.graphs.folds import expected_rounds
from explorer.search.result import Gap
from explorer.search.runs.run import RunTask, follow, most_kept_rounds
from explorer.usercode import functions
from explorer.usercode.numbers import number_from
from explorer.verify.campaigns.batches import Record
from explorer.verify.checking.settings import OutOfTime
from explorer.verify.markets.source import SeededMarket
from explorer.verify.studies.means import rounded
from explorer.verify.studies.measures import ENDLESS, REVEALED, Measure, needs_graphs
from explorer.verify.studies.settings import StudySettings
from explorer.verify.studies.timing import timed

_LARGEST_FIGURE = 10**1000


@dataclass
class Measurement:
    """What is known of an auction."""

    figures: dict[str, Fraction] = field(default_factory=dict)
    """By measure. Some are missing if a limit was met."""
    limit: str | None = None
    went_wrong: bool = False
    wrong_run: int | None = None
    """The seed with which `run` repeats the first run that missed the target."""

    @property
    def status(self) -> Status:
        """The verdict on the paths that were followed."""
        return Status.of(violated=self.went_wrong, unfinished=self.limit)


def measure(settings: StudySettings, drawn: SeededMarket) -> Record:
    """The measures of one market, by start and by rule."""
    found, known = [], None
    times: Record = {}
    try:
        for specification, distance in settings.starts:
            auction = known = specification.apply(drawn.market, known)
            if distance is not None:
                rng = Random(f"guess {drawn.seed} {distance} {frozen_text(auction.economy)}")
                auction = replace(auction, start=guess(auction, distance, rng))
            rules = {}
            for name, variant in settings.under_each_rule(specification).items():
                under_rule = replace(variant.apply(drawn.market, auction), start=auction.start)
                with timed(times, name, specification.name):
                    rules[name] = _entry(settings, under_rule, drawn.seed)
            furthest = max(abs(s - t) for s, t in zip(auction.start, auction.goal, strict=True))
            start = [*map(amounts.text, auction.amounts(auction.start))]
            found.append({"start": start, "distance": furthest, "rules": rules})
    except OutOfTime:
        return times | {"overdue": True}
    except ExplorerError as error:
        if drawn.number is None:
            raise
        raise type(error)(f"in market {drawn.number}, {error}") from error.__cause__
    return times | ({"rules": found[0]["rules"]} if settings.is_the_papers else {"runs": found})


def guess(auction: Auction, distance: int, rng: Random) -> Prices:
    """Feasible prices drawn within `distance` of the goal, and one of them exactly that far."""
    pairs = [*zip(auction.economy.reserve, auction.goal, strict=True)]
    prices = [rng.randint(max(r, p - distance), p + distance) for r, p in pairs]
    r, p = pairs[i := rng.randrange(len(pairs))]
    prices[i] = rng.choice([x for x in (p - distance, p + distance) if x >= r])
    return tuple(prices)


def _entry(settings: StudySettings, auction: Auction, market_seed: str) -> Record:
    """One rule's part of a record. Long numbers are text, and a limit leaves no figures."""
    found = measure_auction(settings, auction, market_seed)
    entry: Record = {"status": found.status.value}
    for name in (x.name for x in settings.measures):
        entry[name] = None if found.limit else _stored(name, found.figures[name])
    if found.limit:
        entry["limit"] = found.limit
    if found.went_wrong and auction.wrong_side:
        entry["_wrong_side"] = True  # no measure's name starts like these
    elif found.wrong_run is not None:
        entry["_wrong_run"] = found.wrong_run
    return entry


def _stored(name: str, figure: Fraction) -> int | str:
    """To six places, which only `expected` has when it is whole."""
    if name in ("states", "shortest", "longest"):
        return int(figure)
    is_whole = figure.denominator == 1 and name != "expected"
    return amounts.text(int(figure) if is_whole else rounded(figure))


def measure_auction(
    settings: StudySettings, auction: Auction, market_seed: str = ""
) -> Measurement:
    """It raises `OutOfTime`. A market has draws of its own, which are the same for each rule."""
    found = Measurement()
    settings.deadline.check_time()
    try:
        with settings.deadline.polling():
            if needs_graphs(settings.measures):
                _add_graph(found, settings, auction, market_seed)
            if settings.runs:
                _add_runs(found, settings, auction, market_seed)
    except Stopped as cut:
        settings.deadline.check_time()
        found.limit = str(cut.stop)
    return found


def _add_graph(
    found: Measurement, settings: StudySettings, auction: Auction, market_seed: str
) -> None:
    measures = [x for x in settings.measures if not x.of_runs]
    needs_arcs = any(x.function or x.name == "expected" for x in measures)
    result, _ = exploring.one_of_many(
        auction,
        settings.deadline.limits(),
        settings.max_states,
        count_paths=True,
        keep_graph=needs_arcs,
    )
    found.went_wrong = result.status == Status.VIOLATED
    if result.cycle:
        raise Stopped(Cause.OTHER, ENDLESS)
    if result.stop:
        raise Stopped(*result.stop)
    for x in measures:
        if x.function:
            seed = next(_seeds(settings, auction, market_seed))
            found.figures[x.name] = _own(x, result, auction, seed)
        elif x.name == "expected":
            found.figures[x.name] = expected_rounds(result.graph())
        elif x.name == "gap":
            found.figures[x.name] = _widest(result.gap)
        elif x.name == "ends":
            found.figures[x.name] = Fraction(len(result.sinks))
        else:
            found.figures[x.name] = Fraction(getattr(result, x.name))


def _add_runs(
    found: Measurement, settings: StudySettings, auction: Auction, market_seed: str
) -> None:
    assert settings.runs
    measures = [x for x in settings.measures if x.of_runs]
    needs_path = any(x.function or x == REVEALED for x in measures)
    sums = {x.name: Fraction(0) for x in measures}
    for seed in islice(_seeds(settings, auction, market_seed), settings.runs):
        settings.deadline.check_time()
        task = RunTask(auction, settings.runs > 1, str(seed), needs_path)
        result = follow(task, settings.deadline.limits())
        if result.stop:
            raise Stopped(*result.stop)
        if result.status == Status.VIOLATED and found.wrong_run is None:
            found.went_wrong, found.wrong_run = True, seed
        if result.came_back:
            raise Stopped(Cause.OTHER, ENDLESS)
        if needs_path and result.moves is None:
            raise Stopped(*Stop.at_limit(most_kept_rounds(auction), "kept round"))
        for x in measures:
            if x.function:
                sums[x.name] += _own(x, result.path, auction, seed)
            elif x == REVEALED:
                route = map(ticks_of, result.route())
                sums[x.name] += Fraction(revealed.along(auction.market, route, settings.top).total)
            else:
                sums[x.name] += _widest(result.gap) if x.name == "gap" else result.rounds
    found.figures |= {name: total / settings.runs for name, total in sums.items()}


def _widest(gap: Gap | None) -> Fraction:
    assert gap
    return Fraction(max(gap))


def _seeds(settings: StudySettings, auction: Auction, market_seed: str) -> Iterator[int]:
    """One for each run of a market."""
    rng = Random(f"runs {settings.seed} {market_seed or frozen_text(auction.economy)}")
    while True:
        yield rng.getrandbits(32)


def _own(x: Measure, argument: object, auction: Auction, seed: int) -> Fraction:
    """A user's measure of a path or an exploration."""
    from explorer.usercode.randomness import seeded

    assert x.function
    given = "a path" if x.of_runs else "an exploration"

    def who() -> str:
        values = brief([*map(list, auction.market.values)], 60)
        return f"measure {x.name}, given {given} of the market {values},"

    try:
        with seeded(f"measure {seed}"):
            figure = number_from(x.function, (argument,), who)
    except TooLarge as limit:
        place = functions.place_of(limit)
        raise TooLarge(f"measure {x.name} met a limit{place}: {limit}") from None
    if abs(figure) >= _LARGEST_FIGURE:
        raise ExplorerError(f"{who()} returned a number past 10^1000: return its logarithm")
    return figure
