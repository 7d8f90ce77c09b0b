"""`check_claims`, and the claims that a user's words and functions stand for."""

import difflib
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from explorer.api.names import (
    AuctionLike,
    Number,
    RuleLike,
    TargetLike,
    find_specification,
    one_or_several,
)
from explorer.api.trial import Trial
from explorer.auction.extremes import MAXIMUM
from explorer.auction.set_auction import require_an_end
from explorer.auction.specification import Specification
from explorer.auction.steps import Step
from explorer.migrations import claims_to_keep
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, require_whole
from explorer.search.rules.user_rule import UserRule
from explorer.usercode import functions
from explorer.verify.campaigns import journal, profiles, verification
from explorer.verify.campaigns.campaign import Campaign
from explorer.verify.campaigns.report import Report
from explorer.verify.checking.claim import Claim, ClaimScope, scope_of
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.settings import CheckSettings
from explorer.verify.claims.catalogue import CLAIMS, CLAIMS_OF_AUCTIONS, GROUPS, RULE_CLAIM
from explorer.verify.markets.exhaustive import AllMarkets, AllProfiles
from explorer.verify.markets.source import Markets, MarketSource

ClaimLike: TypeAlias = str | Callable[..., Any]


def check_claims(
    markets: Markets,
    claims: ClaimLike | Iterable[ClaimLike] | None = None,
    *,
    rule: RuleLike | None = None,
    step: str | None = None,
    auction: AuctionLike = "ascending",
    start: Iterable[object] | None = None,
    increment: Number | None = None,
    target: TargetLike | None = None,
    tolerance: Number | None = None,
    cells: bool = False,
    exhaustive: bool = False,
    anonymous: bool = False,
    max_states: int = verification.MAX_STATES,
    max_seconds: int | None = None,
    jobs: int | None = None,
    out: files.PathLike | None = None,
    scheduler: str | None = None,
    trust_code: bool = False,
) -> Report:
    """Check claims, by default those that are not known to be false, on each of the markets.

    The options from `rule` (by default ed) and `step` (unit) to `tolerance` say which auction
    theorem-4 and users' claims are about. On `AllProfiles`, theorem-4 settles that rule for every
    market of a size.
    With `cells`, theorem-4 and lemma-1 go by cells from the start. With `exhaustive`, a claim that
    could only be sampled is incomplete. `anonymous` declares that your code treats all bidders
    alike. A campaign in the folder `out` resumes; with `trust_code` it does so though your code has
    changed, and a rule may change its variables.

    >>> from explorer import Market
    >>> report = check_claims(Market([[1, 0], [1, 0], [1, 0]]), "any-overdemanded-set")
    >>> report.status, report.claims["any-overdemanded-set"].counterexample.prices
    ('violated', (1, 1))
    """
    require_whole("max_states", max_states)
    specification = find_specification(
        rule, step, auction, start, trust_code, increment, target, tolerance, usual_step=Step.UNIT
    )
    chosen = specification.rule
    require_an_end(chosen, specification.directions)
    by_profiles = isinstance(markets, AllProfiles)
    if by_profiles and specification.extreme is MAXIMUM:
        raise ExplorerError(
            "--all-profiles is only about p^min: for p^max, use --all-markets or random markets"
        )
    if by_profiles or cells:
        specification.require_cells("--all-profiles" if by_profiles else "--cells")
    if by_profiles and (start is not None or cells or specification.directions.is_two_way):
        raise ExplorerError(
            "profiles settle an ascending or a descending auction from its usual start: they "
            "take no start, cells or two-way auction"
        )
    if anonymous and not isinstance(markets, AllMarkets | AllProfiles):
        raise ExplorerError("--anonymous is for --all-profiles and --all-markets")
    elsewhere = auction != "ascending" or start is not None
    own_auction = elsewhere or chosen.name != "ed"
    if claims is None:
        claims = _default_claims(specification, by_profiles, own_auction, elsewhere)
    found, named = _find_claims(claims, by_profiles, with_rule=own_auction or rule is not None)
    head = None if out is None else journal.head_of(files.path_of(out))
    found = {name: found[name] for name in claims_to_keep(head, found, named)}
    renames = by_profiles and RULE_CLAIM in found and isinstance(chosen, UserRule)
    source = MarketSource(markets, specification.extreme, renames=renames)
    are_given = isinstance(source.markets, list)
    own = [claim.scope for claim in found.values() if claim.function]
    campaign = Campaign(
        source, specification.parts, jobs, out, scheduler, max_seconds, bool(trust_code)
    )
    settings = CheckSettings(
        replace(specification, start=source.start(start)),
        cells=bool(cells),
        max_states=max_states,
        exhaustive=bool(exhaustive),
        named=are_given,
        thorough=are_given or bool(exhaustive),
        lists_states=any(name not in GROUPS["numbered"] for name in found) or bool(own),
        counts_paths=bool(own),
        keeps_graph=ClaimScope.ROUND in own,
        deadline=campaign.deadline,
        anonymous=bool(anonymous),
        trust_code=bool(trust_code),
    )
    if cells and not settings.suits_cells:
        raise ExplorerError(
            "cells stand in only for unit steps of rule ed, mod, largest or your own"
        )
    return verification.check(campaign, found, settings, named)


def _default_claims(
    specification: Specification, by_profiles: bool, own_auction: bool, elsewhere: bool
) -> list[str]:
    if mechanism := specification.mechanism:
        return [RULE_CLAIM, *CLAIMS_OF_AUCTIONS.get(type(mechanism), ())]
    if specification.extreme is MAXIMUM:
        return [RULE_CLAIM, "lattice"]
    if by_profiles and own_auction:
        return [RULE_CLAIM]
    left_out = {"false", "auctions", "lattice"} | (
        set() if elsewhere or by_profiles else {"anywhere"}
    )
    return [group for group in GROUPS if group not in left_out]


def _find_claims(
    wanted: ClaimLike | Iterable[ClaimLike], by_profiles: bool, *, with_rule: bool
) -> tuple[dict[str, Claim], set[str]]:
    """The claims, and the names of those that did not just come with a group.

    On profiles a group stands for those of its claims that profiles can settle, and for theorem-4
    only `with_rule`.
    """
    found: dict[str, Claim] = {}
    named: set[str] = set()
    for claim in one_or_several(wanted):
        if isinstance(claim, str) and claim in GROUPS:
            for name, member in GROUPS[claim].items():
                settled = profiles.can_settle(member) or (with_rule and name == RULE_CLAIM)
                if settled or not by_profiles:
                    found[name] = member
            continue
        name, member = find_claim(claim)
        named.add(name)
        if found.setdefault(name, member).function != member.function:
            raise ExplorerError(f"two claims are named {name}")
    if not found:
        why = "profiles can settle none of these" if by_profiles else "none was given"
        raise ExplorerError(f"there is no claim to check: {why}")
    return found, named


def find_claim(claim: object) -> tuple[str, Claim]:
    """The claim that a name, a `FILE.py:NAME` or a function stands for, with its name."""
    if isinstance(claim, str) and functions.is_reference(claim):
        claim = functions.load(claim)
    if callable(claim):
        return functions.name_of(claim), claim_of(claim, scope_of(claim))
    if isinstance(claim, str) and claim in CLAIMS:
        return claim, CLAIMS[claim]
    close = difflib.get_close_matches(str(claim), CLAIMS, 1)
    hint = f"did you mean {close[0]}?" if close else "see verify --list"
    raise ExplorerError(f"unknown claim {brief(claim)}: {hint}")


def claim_of(function: Callable[..., Any], scope: ClaimScope) -> Claim:
    """A user's function as a claim of that scope."""
    predicate = partial(_with_a_trial, function) if scope is ClaimScope.MARKET else function
    return Claim(predicate, scope, usual_coverage=None, function=function)


def _with_a_trial(claim: Callable[..., Any], context: MarketContext) -> Any:
    return claim(Trial(context))
