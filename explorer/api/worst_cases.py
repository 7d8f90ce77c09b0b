"""`find_worst`."""

from collections.abc import Iterable
from dataclasses import replace

from explorer.api.measures import MeasureLike, find_measures
from explorer.api.names import RuleLike, find_rules, find_specification
from explorer.api.searches import exploration_of
from explorer.auction.auction import require_an_end
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, require_whole
from explorer.verify.campaigns.campaign import Campaign
from explorer.verify.markets.generators import RandomMarkets
from explorer.verify.markets.source import MarketSource
from explorer.verify.studies import comparing, worst_case
from explorer.verify.studies.measures import BUILT_IN, ROUNDS
from explorer.verify.studies.settings import StudySettings
from explorer.verify.studies.worst_case import WorstCase


def find_worst(
    measure: MeasureLike,
    *,
    bidders: int,
    items: int,
    max_value: int = 10,
    rule: RuleLike = "ed",
    step: str = "long",
    auction: str = "ascending",
    start: Iterable[object] | None = None,
    runs: int | None = None,
    markets: int = worst_case.TRIES,
    all_markets: bool = False,
    seed: int = 0,
    max_states: int = comparing.MAX_STATES,
    max_seconds: int | None = None,
    jobs: int | None = None,
    out: files.PathLike | None = None,
    scheduler: str | None = None,
    trust_code: bool = False,
) -> WorstCase:
    """The market with the most of a measure, among those with values from 0 to `max_value`.

    All are tried if they are no more than `markets`, or with `all_markets`. Otherwise a local
    search tries up to that many, and only the `seed` decides which. Without `runs`, "rounds" means
    those of the longest path.

    >>> worst = find_worst("rounds", bidders=3, items=2, max_value=2, rule="dgs")
    >>> worst.value, worst.coverage
    (2, 'all')
    """
    for name, number in {"bidders": bidders, "items": items, "markets": markets}.items():
        require_whole(name, 0 if number is None else number)
    require_whole("runs", runs)
    require_whole("max_states", max_states)
    found, *others = find_measures(measure, with_runs=bool(runs))
    if others:
        raise ExplorerError(f"the worst market is that of one measure, not {brief(measure)}")
    if found == ROUNDS and not runs:
        found = BUILT_IN["longest"]
    if runs and not found.of_runs:
        raise ExplorerError(f"runs do not measure {found.name}: leave out --runs")
    runs = (runs or 1) if found.of_runs else None
    (named,) = find_rules([rule], trust_code).values()
    specification = find_specification(named.rule, step, auction, start, trust_code)
    require_an_end(specification.rule, specification.directions)
    size = RandomMarkets(bidders=bidders, items=items, max_value=max_value, seed=seed)
    namings = worst_case.namings_for(specification, found, runs)
    plan = worst_case.plan(size, namings, markets, all_markets=bool(all_markets))
    source = MarketSource(plan.markets)
    pure = () if found.of_runs else (specification.rule,)
    noun = "climbs" if plan.climb_length else "markets"
    campaign = Campaign(source, pure, jobs, out, scheduler, max_seconds, bool(trust_code), noun)
    settings = StudySettings(
        auctions=(replace(specification, start=source.start(start)),),
        rules={specification.rule.name: specification.rule},
        distances=(),
        max_states=max_states,
        deadline=campaign.deadline,
        measures=(found,),
        runs=runs,
        seed=seed,
        for_users=exploration_of,
    )
    return worst_case.search(campaign, settings, plan, named.printed)
