"""One market of a study: the graph of each rule, in each auction and from each start."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.auction import AnyRule, Auction, Directions
from explorer.auction.market import Prices, feasible_prices
from explorer.auction.rules import ED
from explorer.auction.steps import Step
from explorer.search.sweep.exploration import conclude
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.graph import Graph
from explorer.search.sweep.sweep import Sweep
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.campaign import SeededMarket
from explorer.verify.checking.context import patience
from explorer.verify.checking.settings import Deadline, OutOfTime
from explorer.verify.studies.means import MEASURES, rounded


class StudySettings(NamedTuple):
    """What a study does with every market."""

    rules: dict[str, AnyRule]
    step: Step
    all_directions: tuple[Directions, ...]
    start: tuple[Amount, ...] | None
    distances: tuple[int, ...]
    """Two-way auctions start at a guess that is so many ticks from p^min, once for each."""
    max_states: int
    deadline: Deadline

    @property
    def is_the_papers(self) -> bool:
        """Whether only rules are compared, in the auction that rises from r."""
        return self.all_directions == (Directions.ASCENDING,) and self.start is None

    @property
    def runs(self) -> Iterator[tuple[Directions, int | None]]:
        """Each auction, with the distance of its guess if it has one."""
        for directions in self.all_directions:
            guessed = self.distances if len(directions.value) > 1 else ()
            yield from ((directions, distance) for distance in guessed or [None])


def measure(plan: StudySettings, drawn: SeededMarket) -> Record:
    """The measures of one market, by run and by rule."""
    market, runs = drawn.market, []
    given = feasible_prices(market, plan.start, "starting ") if plan.start else None
    try:
        for directions, distance in plan.runs:
            auction = Auction.of(market, ED, plan.step, directions, given)
            if distance is not None:
                rng = Random(f"guess {drawn.seed} {distance} {auction.economy}")
                auction = replace(auction, start=guess(auction, distance, rng))
            rules = {name: _measures(plan, auction.under(x)) for name, x in plan.rules.items()}
            furthest = max(abs(s - t) for s, t in zip(auction.start, auction.target, strict=True))
            start = [*map(amounts.text, auction.amounts(auction.start))]
            runs.append({"start": start, "distance": furthest, "rules": rules})
    except OutOfTime:
        return {"overdue": True}
    return {"rules": runs[0]["rules"]} if plan.is_the_papers else {"runs": runs}


def guess(auction: Auction, distance: int, rng: Random) -> Prices:
    """Feasible prices drawn within `distance` of p^min, and one of them exactly that far."""
    pairs = [*zip(auction.economy.reserve, auction.target, strict=True)]
    prices = [rng.randint(max(r, p - distance), p + distance) for r, p in pairs]
    r, p = pairs[i := rng.randrange(len(pairs))]
    prices[i] = rng.choice([x for x in (p - distance, p + distance) if x >= r])
    return tuple(prices)


def _measures(plan: StudySettings, auction: Auction) -> Record:
    plan.deadline.check_time()
    task = SweepTask(auction, count_paths=True, keep_graph=True)
    result = conclude(
        Sweep(
            task,
            plan.deadline.limits(),
            1,
            plan.max_states,
            arcs_before_compiling=patience(auction),
        )
    )
    if result.paths is None:
        plan.deadline.check_time()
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
