"""The measures of one rule in one auction and one market, exactly."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from random import Random

from explorer.auction.auction import Auction
from explorer.auction.frozen import frozen_text
from explorer.runtime.errors import ExplorerError, TooLarge, brief
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Status, Stop, Stopped
from explorer.search.runs.run import RunTask, follow, most_kept_rounds
from explorer.search.sweep.exploration import run_sweep
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.sweep import Sweep
from explorer.usercode import functions
from explorer.usercode.numbers import number_from
from explorer.verify.studies.measures import Measure, expected_rounds, needs_graphs
from explorer.verify.studies.settings import StudySettings

_LARGEST_FIGURE = 10**1000


@dataclass
class Measurement:
    """What is known of an auction."""

    figures: dict[str, Fraction] = field(default_factory=dict)
    """By measure. Some are missing if a limit was met."""
    limit: str | None = None
    went_wrong: bool = False
    wrong_run: int | None = None
    """The seed with which `run` repeats the first run that missed p^min."""

    @property
    def status(self) -> Status:
        """The verdict on the paths that were followed."""
        return Status.of(violated=self.went_wrong, unfinished=self.limit)


def measure_auction(
    settings: StudySettings, auction: Auction, market_seed: str = ""
) -> Measurement:
    """It raises `OutOfTime`. A market has draws of its own, which are the same for each rule."""
    found = Measurement()
    settings.deadline.check_time()
    try:
        with Polling(settings.deadline.check_time):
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
    task = SweepTask(auction, count_paths=True, keep_graph=needs_arcs)
    result = run_sweep(Sweep.one_of_many(task, settings.deadline.limits(), settings.max_states))
    found.went_wrong = result.status is Status.VIOLATED
    if result.stop:
        raise Stopped(*result.stop)
    for x in measures:
        if x.function:
            seed = next(_seeds(settings, auction, market_seed))
            found.figures[x.name] = _own(x, settings.for_users(result), auction, seed)
        elif x.name == "expected":
            found.figures[x.name] = expected_rounds(result.graph())
        else:
            found.figures[x.name] = Fraction(getattr(result, x.name))


def _add_runs(
    found: Measurement, settings: StudySettings, auction: Auction, market_seed: str
) -> None:
    assert settings.runs
    measures = [x for x in settings.measures if x.of_runs]
    needs_path = any(x.function for x in measures)
    sums = {x.name: Fraction(0) for x in measures}
    for seed in islice(_seeds(settings, auction, market_seed), settings.runs):
        settings.deadline.check_time()
        task = RunTask(auction, settings.runs > 1, str(seed), needs_path)
        result = follow(task, settings.deadline.limits())
        if result.stop:
            raise Stopped(*result.stop)
        if result.status is Status.VIOLATED and found.wrong_run is None:
            found.went_wrong, found.wrong_run = True, seed
        if needs_path and result.moves is None:
            raise Stopped(*Stop.at_limit(most_kept_rounds(auction), "kept round"))
        path = result.path() if needs_path else ()
        for x in measures:
            sums[x.name] += _own(x, path, auction, seed) if x.function else result.rounds
    found.figures |= {name: total / settings.runs for name, total in sums.items()}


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
