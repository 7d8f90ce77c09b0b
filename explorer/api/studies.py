"""`compare_rules` and `find_worst`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from typing import Any

from explorer.api.measures import MeasureLike, Measures, find_measures
from explorer.api.names import (
    AuctionLike,
    NamedRule,
    Number,
    RuleLike,
    Rules,
    TargetLike,
    find_auctions,
    find_rules,
    find_specification,
    find_step,
    find_target,
    one_or_several,
    require_sets,
)
from explorer.auction.amounts import Amount
from explorer.auction.extremes import MINIMUM
from explorer.auction.market import Economy, Market
from explorer.auction.rules import ED, LARGEST, MOD
from explorer.auction.set_auction import require_an_end
from explorer.auction.steps import Directions
from explorer.auction.targets import P_MIN
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, log, require_choice, require_whole
from explorer.search.cells.revealed import ONLY_UNIT_DEMAND, checked_top
from explorer.verify.campaigns.campaign import Campaign
from explorer.verify.checking.settings import Deadline
from explorer.verify.markets.exhaustive import AllProfiles
from explorer.verify.markets.generators import RandomMarkets, size_range
from explorer.verify.markets.source import Markets, MarketSource
from explorer.verify.studies import comparing, worst_case
from explorer.verify.studies.means import STATISTICS
from explorer.verify.studies.measures import (
    BUILT_IN,
    OF_GRAPHS,
    ON_REQUEST,
    REVEALED,
    ROUNDS,
    Measure,
    needs_graphs,
)
from explorer.verify.studies.settings import StudySettings
from explorer.verify.studies.study import Study
from explorer.verify.studies.worst_case import WorstCase

COMPARED = ("mod", "largest", "ed")
_LARGE_MARKET = 400
"""In values. From here on a study warns at once, since even to give up on a graph is slow."""


def compare_rules(
    markets: Markets,
    rules: Rules = COMPARED,
    *,
    step: str | None = None,
    auction: AuctionLike | Iterable[AuctionLike] = "ascending",
    start: Iterable[object] | None = None,
    increment: Number | None = None,
    target: TargetLike | None = None,
    tolerance: Number | None = None,
    distances: Iterable[int] | None = None,
    runs: int | None = None,
    seed: int = 0,
    measures: Measures | None = None,
    revealed: Number | None = None,
    statistics: str | Iterable[str] = (),
    paired: bool = False,
    max_states: int = comparing.MAX_STATES,
    max_seconds: int | None = None,
    jobs: int | None = None,
    out: files.PathLike | None = None,
    scheduler: str | None = None,
    each_row: Callable[[dict[str, Any]], object] | None = None,
    keep_rows: bool = True,
    keep_values: bool = False,
    trust_code: bool = False,
) -> Study:
    """Explore or run every market under every rule, in one auction or several.

    Unless all have one `start`, a two-way auction starts at a guess for each of the `distances`, in
    ticks from p^min, or from p^max if that is the target. `expected` is the mean number of rounds
    if each round picks one of the rule's sets uniformly. An auction that is a function takes no
    rule and no step, and starts at guesses only if `distances` are given.

    With `runs`, each market is run so many times in place of its graph: once with the first sets,
    or more often with random ones, which the `seed` decides. `measures` are names, or functions of
    a path or an exploration. A dict of rules or measures names them for print. `statistics` adds
    the "median" or the "maximum", and `paired` compares two rules market by market. For the
    measure "revealed", values are equally likely up to `revealed`, by default the markets' highest.

    `each_row` gets the rows as they come, for a study too large to `keep_rows`. Such a study needs
    `keep_values` if it is to be drawn as a histogram or a box plot.

    >>> from explorer import RandomMarkets
    >>> study = compare_rules(RandomMarkets(5, sizes=[(40, 20)]), ["dgs", "sankaran"], runs=1)
    >>> [(row.rule, row.rounds > 20) for row in study.means]
    [('mod', True), ('largest', False)]
    """
    require_whole("max_states", max_states)
    require_whole("runs", runs)
    require_whole("seed", seed, least=0)
    if isinstance(markets, AllProfiles):
        raise ExplorerError("a profile has no graph: a study needs markets")
    shown = _shown_measures(measures, runs)
    runs = runs or (1 if any(measure.of_runs for measure in shown) else None)
    auctions = find_auctions(_listed("auction", auction), increment, trust_code)
    require_sets(auctions, rule=None if rules is COMPARED else rules, step=step)
    all_directions = tuple(x.directions for x in auctions if not x.mechanism)
    has_functions = len(all_directions) < len(auctions)
    if paired and has_functions:
        raise ExplorerError("a paired comparison is of two rules, and some auction here has none")
    common = find_target(target, tolerance, trust_code)
    extreme = (common["target"] or P_MIN).extreme
    if rules is COMPARED:
        by_author = all_directions == (Directions.ASCENDING,) and extreme is MINIMUM
        rules = [*(("dgs", "sankaran") if by_author else COMPARED[:2]), *(() if paired else ["ed"])]
    found = find_rules(rules, trust_code) if all_directions else {}
    compared = {key: named.rule for key, named in found.items()}
    source = MarketSource(markets, extreme)
    for rule, directions in product(compared.values(), all_directions):
        require_an_end(rule, directions)
    mechanisms_guess = has_functions and distances is not None
    guessing = start is None and (mechanisms_guess or any(x.is_two_way for x in all_directions))
    if distances is not None and not guessing:
        raise ExplorerError("distances are for a two-way auction that is given no start")
    wanted = _wanted(found, shown, statistics, bool(paired), bool(keep_rows), bool(keep_values))
    common |= {"step": find_step("long" if step is None else step), "start": source.start(start)}
    settings = StudySettings(
        auctions=tuple(replace(x, **common) for x in auctions),
        rules=compared,
        distances=_distances(source, distances) if guessing else (),
        max_states=max_states,
        deadline=Deadline(),
        measures=_recorded_measures(shown),
        runs=runs,
        seed=seed,
        mechanisms_guess=mechanisms_guess,
        top=_top(source, shown, revealed),
    )
    # Runs claim nothing of other paths, so without a graph a rule may be random or keep state.
    pure = settings.parts if needs_graphs(shown) else ()
    campaign = Campaign(source, pure, jobs, out, scheduler, max_seconds, bool(trust_code))
    settings = settings._replace(deadline=campaign.deadline)
    _warn(settings, source)
    return comparing.compare(campaign, settings, wanted, each_row)


def find_worst(
    measure: MeasureLike,
    *,
    bidders: int,
    items: int,
    max_value: int = 10,
    rule: RuleLike | None = None,
    step: str | None = None,
    auction: AuctionLike = "ascending",
    start: Iterable[object] | None = None,
    increment: Number | None = None,
    target: TargetLike | None = None,
    tolerance: Number | None = None,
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
    (named,) = find_rules(["ed" if rule is None else rule], trust_code).values()
    given = None if rule is None else named.rule
    specification = find_specification(
        given, step, auction, start, trust_code, increment, target, tolerance
    )
    require_an_end(specification.rule, specification.directions)
    size = RandomMarkets(bidders=bidders, items=items, max_value=max_value, seed=seed)
    settings = StudySettings(
        auctions=(replace(specification, start=MarketSource(size).start(start)),),
        rules={specification.rule.name: specification.rule},
        distances=(),
        max_states=max_states,
        deadline=Deadline(),
        measures=(found,),
        runs=runs,
        seed=seed,
        top=_top(MarketSource(size), (found,), None),
    )
    tried, climb_length = worst_case.plan(size, settings, markets, all_markets=bool(all_markets))
    pure = () if found.of_runs else specification.parts
    noun = "climbs" if climb_length else "markets"
    campaign = Campaign(
        MarketSource(tried), pure, jobs, out, scheduler, max_seconds, bool(trust_code), noun
    )
    settings = settings._replace(deadline=campaign.deadline)
    return worst_case.search(campaign, settings, max_value, climb_length, named.printed)


def _shown_measures(measures: Measures | None, runs: int | None) -> tuple[Measure, ...]:
    if measures is None:
        return (ROUNDS,) if runs else OF_GRAPHS
    shown = find_measures(measures, with_runs=bool(runs))
    if runs and not any(measure.of_runs for measure in shown):
        names = ", ".join(measure.name for measure in shown)
        raise ExplorerError(
            f"runs do not measure {names}, for which the graph is needed: leave out --runs, or "
            "measure rounds as well"
        )
    return shown


def _recorded_measures(shown: tuple[Measure, ...]) -> tuple[Measure, ...]:
    """Most built-in ones are always recorded, so that a finished study can be tabulated anew."""
    of_graphs = OF_GRAPHS if needs_graphs(shown) else ()
    of_runs = [ROUNDS] if any(measure.of_runs for measure in shown) else []
    return (
        *of_graphs,
        *of_runs,
        *(measure for measure in shown if measure.function or measure.name in ON_REQUEST),
    )


def _top(source: MarketSource, shown: tuple[Measure, ...], given: Number | None) -> Amount | None:
    """That of the measure revealed. Markets that it cannot serve are refused at once."""
    if REVEALED not in shown:
        if given is not None:
            raise ExplorerError("--revealed goes only with --measure revealed")
        return None
    if not isinstance(markets := source.markets, list):
        assert not isinstance(markets, AllProfiles)
        if isinstance(markets, RandomMarkets) and (
            markets.max_quantity > 1 or markets.bids != "plain"
        ):
            raise ExplorerError(ONLY_UNIT_DEMAND)
        items = max([m for _, m in source.sizes] or size_range("items", markets.items))
        markets = [Market([[markets.max_value] * items])]
    values = (x for market in markets for row in market.values for x in row if x is not None)
    top = max(values, default=0) if given is None else given
    return max(checked_top(market, top) for market in markets)


def _wanted(
    found: dict[str, NamedRule],
    shown: tuple[Measure, ...],
    statistics: str | Iterable[str],
    paired: bool,
    keep_rows: bool,
    keep_values: bool,
) -> comparing.Wanted:
    for statistic in (asked := one_or_several(statistics)):
        require_choice("statistic", statistic, STATISTICS)
    if paired and len(found) != 2:
        raise ExplorerError(
            f"a paired comparison (--paired, --differences) is of two rules, not {len(found)}"
        )
    return comparing.Wanted(
        measures=tuple(measure.name for measure in shown),
        names={key: named.name for key, named in found.items()},
        printed={named.name: named.printed for named in found.values()},
        statistics=tuple(statistic for statistic in STATISTICS if statistic in asked),
        paired=paired,
        keep_rows=keep_rows,
        keep_values=keep_values or keep_rows or bool(asked),
    )


def _warn(settings: StudySettings, source: MarketSource) -> None:
    rules = list(settings.rules.values())
    if settings.runs == 1 and ED in rules and MOD in rules:
        log.warning("The first set of ed is that of dgs, so their runs agree: try --runs 10.")
    branches = any(rule != LARGEST for rule in rules) or any(x.mechanism for x in settings.auctions)
    if needs_graphs(settings.measures) and branches and source.most_values >= _LARGE_MARKET:
        log.warning(
            "Graphs of markets this large are seldom in reach: %s.", comparing.TOO_LARGE_HINT
        )


def _listed(what: str, given: Any) -> list[Any]:
    if not (listed := one_or_several(given)):
        raise ExplorerError(f"a study needs at least one {what}, not {brief(given)}")
    return listed


def _distances(source: MarketSource, given: Iterable[int] | None) -> tuple[int, ...]:
    """By default, six from zero to the highest value."""
    if given is None:
        markets = source.markets
        if isinstance(markets, list):
            top = max(0, *(max(map(max, Economy.of(x).net_values())) for x in markets))
        else:
            assert not isinstance(markets, AllProfiles)
            top = markets.max_value
        given = [top * k // 5 for k in range(6)]
    for distance in (listed := _listed("distance", given)):
        require_whole("a distance", -1 if distance is None else distance, least=0)
    return tuple(sorted(set(listed)))
