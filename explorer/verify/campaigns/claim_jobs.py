"""The jobs of a campaign that checks claims: what a worker does with one market or profile."""

from itertools import islice
from typing import Any

from explorer.auction.demand import Profile
from explorer.verify.campaigns import profiles, rule_check, shrink
from explorer.verify.campaigns.jobs import Record
from explorer.verify.checking.claim import Claim
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.judging import judge
from explorer.verify.checking.outcome import Outcome, Verdict
from explorer.verify.checking.settings import CheckSettings
from explorer.verify.markets import exhaustive
from explorer.verify.markets.source import Renamed, SeededMarket


def on_profiles(
    claims: dict[str, Claim], with_rule: bool, settings: CheckSettings, given: Profile | Renamed
) -> Record:
    """The record of one class of demand sets. `with_rule` adds theorem-4 for the rule."""
    if isinstance(given, Renamed):
        listed = exhaustive.with_any_raised(given.demand)
        record = profiles.record({}, settings, listed) | {"renamed": True}
        return record | rule_check.record(settings, listed, every_naming=True)
    listed = exhaustive.with_any_raised(given)
    record = profiles.record(claims, settings, listed)
    return record | rule_check.record(settings, listed, every_naming=False) if with_rule else record


def on_market(
    claims: dict[str, Claim], renamed: list[str], settings: CheckSettings, drawn: SeededMarket
) -> Record:
    """The record of one market. The claims in `renamed` are tried under each of its namings."""
    market, seed = drawn.market, drawn.seed
    context = MarketContext(market, settings, seed)
    outcomes = {name: judge(name, claim, context) for name, claim in claims.items()}
    context.states.clear()  # each state refers back to it, which would keep them all for a while
    namings = exhaustive.market_namings(market, anonymous=settings.anonymous) if renamed else ()
    for naming in islice(namings, 1, None):
        undecided = [
            x for x in renamed if outcomes[x].verdict not in (Verdict.VIOLATED, Verdict.OVERDUE)
        ]
        if not undecided:
            break
        context = MarketContext(naming, settings, seed)
        outcomes |= {x: outcomes[x].combined_with(judge(x, claims[x], context)) for x in undecided}
    record: Record = {"claims": {name: _entry(claims[name], x) for name, x in outcomes.items()}}
    verdicts = {outcome.verdict for outcome in outcomes.values()}
    if Verdict.VIOLATED in verdicts:
        record["weight"] = [*shrink.weight(market)]
    return record | {"overdue": True} if Verdict.OVERDUE in verdicts else record


def _entry(claim: Claim, outcome: Outcome) -> list[Any]:
    if outcome.limit:
        return [outcome.verdict.value, 0, *outcome.limit]
    entry = [outcome.verdict.value, outcome.checked]
    return entry if outcome.coverage is claim.usual_coverage else [*entry, outcome.coverage.value]
