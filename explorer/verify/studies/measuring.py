"""One market of a study: the graph of each rule, in each auction and from each start."""

from collections.abc import Iterable, Iterator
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
from explorer.search.sweep.exploration import run_sweep
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.graph import Graph
from explorer.search.sweep.sweep import Sweep
from explorer.verify.campaigns.jobs import Record
from explorer.verify.checking.settings import Deadline, OutOfTime
from explorer.verify.markets.source import SeededMarket
from explorer.verify.studies.means import MEASURES, rounded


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
    def runs(self) -> Iterator[tuple[Specification, int | None]]:
        """Each auction, with the distance of its guess if it has one."""
        for auction in self.auctions:
            guessed = self.distances if auction.directions.is_two_way else ()
            yield from ((auction, distance) for distance in guessed or [None])


def measure(settings: StudySettings, drawn: SeededMarket) -> Record:
    """The measures of one market, by run and by rule."""
    market, runs = drawn.market, []
    try:
        for specification, distance in settings.runs:
            auction = specification.apply(market)
            if distance is not None:
                rng = Random(f"guess {drawn.seed} {distance} {auction.economy}")
                auction = replace(auction, start=guess(auction, distance, rng))
            rules = {
                name: _measures(settings, auction.under(x)) for name, x in settings.rules.items()
            }
            furthest = max(abs(s - t) for s, t in zip(auction.start, auction.target, strict=True))
            start = [*map(amounts.text, auction.amounts(auction.start))]
            runs.append({"start": start, "distance": furthest, "rules": rules})
    except OutOfTime:
        return {"overdue": True}
    return {"rules": runs[0]["rules"]} if settings.is_the_papers else {"runs": runs}


def guess(auction: Auction, distance: int, rng: Random) -> Prices:
    """Feasible prices drawn within `distance` of p^min, and one of them exactly that far."""
    pairs = [*zip(auction.economy.reserve, auction.target, strict=True)]
    prices = [rng.randint(max(r, p - distance), p + distance) for r, p in pairs]
    r, p = pairs[i := rng.randrange(len(pairs))]
    prices[i] = rng.choice([x for x in (p - distance, p + distance) if x >= r])
    return tuple(prices)


def _measures(settings: StudySettings, auction: Auction) -> Record:
    settings.deadline.check_time()
    task = SweepTask(auction, count_paths=True, keep_graph=True)
    result = run_sweep(Sweep.one_of_many(task, settings.deadline.limits(), settings.max_states))
    if result.paths is None:
        settings.deadline.check_time()
        return {"status": result.status.value, **dict.fromkeys(MEASURES), "limit": str(result.stop)}
    return {
        "status": result.status.value,
        "states": result.states,
        "paths": amounts.text(result.paths),
        "shortest": result.shortest,
        "longest": result.longest,
        "expected": amounts.text(rounded(expected_rounds(result.graph()))),
    }


def expected_rounds(graph: Graph) -> Fraction:
    """The mean length of a path on which each state's arcs are equally likely."""
    left = [Fraction(0)] * len(graph)
    for k in reversed(range(len(graph))):
        if after := graph.successors(k):
            left[k] = 1 + sum((left[t] for t in after), Fraction(0)) / len(after)
    return left[0]
