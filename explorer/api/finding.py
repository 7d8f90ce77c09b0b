"""`find_markets`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from explorer.api.claims import claim_of
from explorer.api.names import AuctionLike, Number, RuleLike, TargetLike, find_specification
from explorer.auction.set_auction import require_an_end
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, require_whole
from explorer.usercode import functions
from explorer.verify.campaigns import finding, verification
from explorer.verify.campaigns.campaign import Campaign
from explorer.verify.campaigns.finding import Found
from explorer.verify.checking.claim import ClaimScope, scope_of
from explorer.verify.checking.settings import CheckSettings
from explorer.verify.markets.exhaustive import AllMarkets, AllProfiles
from explorer.verify.markets.generators import RandomMarkets
from explorer.verify.markets.source import Markets, MarketSource


def find_markets(
    markets: Markets,
    wish: str | Callable[..., Any],
    *,
    count: int = 1,
    no_ties: bool = False,
    rule: RuleLike | None = None,
    step: str | None = None,
    auction: AuctionLike = "ascending",
    start: Iterable[object] | None = None,
    increment: Number | None = None,
    target: TargetLike | None = None,
    tolerance: Number | None = None,
    anonymous: bool = False,
    max_states: int = verification.MAX_STATES,
    max_seconds: int | None = None,
    jobs: int | None = None,
    out: files.PathLike | None = None,
    scheduler: str | None = None,
    trust_code: bool = False,
) -> Found:
    """Up to `count` different markets in which a function is true, with values made small.

    The `wish` is written like a claim: of a `trial`, of a `state`, or marked `each_round`. Some
    state or round must make it true. With `no_ties`, all values of a market differ.

    >>> from explorer import RandomMarkets
    >>> markets = RandomMarkets(bidders=3, items=2)
    >>> result = find_markets(markets, lambda trial: min(trial.p_min) > 0)
    >>> result.status, len(result.found[0].bidders)
    ('found', 3)
    """
    require_whole("count", 0 if count is None else count)
    require_whole("max_states", max_states)
    if isinstance(markets, AllProfiles):
        raise ExplorerError("a profile is no market: to settle a whole size, see verify")
    if anonymous and not isinstance(markets, AllMarkets):
        raise ExplorerError("--anonymous is for --all-markets")
    function = (
        functions.load(wish) if isinstance(wish, str) and functions.is_reference(wish) else wish
    )
    if not callable(function):
        raise ExplorerError(f"give what to find as a function, FILE.py:NAME, not {brief(wish)}")
    scope = scope_of(function)
    if scope is ClaimScope.MARKET and functions.first_parameter(function) == "state":
        scope = ClaimScope.STATE
    claim = claim_of(function, scope)
    claim = claim._replace(predicate=partial(finding.never, claim.predicate))
    wanted = find_specification(
        rule, step, auction, start, trust_code, increment, target, tolerance
    )
    require_an_end(wanted.rule, wanted.directions)
    source = MarketSource(markets, wanted.extreme)
    if no_ties:
        finding.require_room_for_no_ties(source)
    campaign = Campaign(source, wanted.parts, jobs, out, scheduler, max_seconds, bool(trust_code))
    may_say_none = not isinstance(markets, RandomMarkets)
    settings = CheckSettings(
        replace(wanted, start=source.start(start)),
        cells=False,
        max_states=max_states,
        exhaustive=may_say_none,
        named=True,  # so that a two-way auction starts where it will when the user runs it
        thorough=may_say_none,
        lists_states=True,
        counts_paths=True,
        keeps_graph=scope is ClaimScope.ROUND,
        deadline=campaign.deadline,
        anonymous=bool(anonymous),
        trust_code=bool(trust_code),
    )
    name = functions.name_of(function)
    return finding.Search(campaign, name, claim, settings, count, no_ties=bool(no_ties)).run()
