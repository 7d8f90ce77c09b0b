"""`check_claims`."""

from collections.abc import Iterable
from dataclasses import replace

from explorer.api.claims import ClaimLike, find_claims
from explorer.api.names import (
    RuleLike,
    find_specification,
    one_or_several,
)
from explorer.auction.auction import require_an_end
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, require_whole
from explorer.search.rules.user_rule import UserRule
from explorer.verify.campaigns import journal, verification
from explorer.verify.campaigns.campaign import Campaign
from explorer.verify.campaigns.report import Report
from explorer.verify.checking.settings import CheckSettings
from explorer.verify.claims.catalogue import GROUPS, RULE_CLAIM
from explorer.verify.forms.claim_form import Form
from explorer.verify.markets.exhaustive import AllMarkets, AllProfiles
from explorer.verify.markets.source import Markets, MarketSource


def check_claims(
    markets: Markets,
    claims: ClaimLike | Iterable[ClaimLike] | None = None,
    *,
    rule: RuleLike | None = None,
    step: str = "unit",
    auction: str = "ascending",
    start: Iterable[object] | None = None,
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

    `rule` (by default ed), `step`, `auction` and `start` say which auction theorem-4 and users'
    claims are about. On `AllProfiles`, theorem-4 settles that rule for every market of a size.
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
        "ed" if rule is None else rule, step, auction, start, trust_code
    )
    chosen = specification.rule
    require_an_end(chosen, specification.directions)
    by_profiles = isinstance(markets, AllProfiles)
    if by_profiles and (start is not None or cells or specification.directions.is_two_way):
        raise ExplorerError(
            "profiles settle an ascending or a descending auction from its usual start: they "
            "take no start, cells or two-way auction"
        )
    if anonymous and not isinstance(markets, AllMarkets | AllProfiles):
        raise ExplorerError("--anonymous is for --all-profiles and --all-markets")
    begun_with = _claims_of_journal(out)
    elsewhere = auction != "ascending" or start is not None
    own_auction = elsewhere or chosen.name != "ed"
    if claims is None:
        claims = _default_claims(by_profiles, own_auction, elsewhere)
    claims = one_or_several(claims)
    # A group on profiles holds theorem-4 if a rule is named. A campaign goes on as it was begun.
    has_rule_claim = RULE_CLAIM in begun_with if begun_with else rule is not None
    found = find_claims(
        claims,
        by_profiles=by_profiles,
        with_rule=own_auction or has_rule_claim,
        begun_with=begun_with,
    )
    renames = by_profiles and RULE_CLAIM in found and isinstance(chosen, UserRule)
    source = MarketSource(markets, renames=renames)
    named = isinstance(source.markets, list)
    codes = [claim.code for claim in found.values() if claim.code]
    campaign = Campaign(source, (chosen,), jobs, out, scheduler, max_seconds, bool(trust_code))
    settings = CheckSettings(
        replace(specification, start=source.start(start)),
        cells=bool(cells),
        max_states=max_states,
        exhaustive=bool(exhaustive),
        named=named,
        thorough=named or bool(exhaustive),
        lists_states=bool(codes) or any(name not in GROUPS["numbered"] for name in found),
        counts_paths=bool(codes),
        keeps_graph=any(code.form is Form.EACH_ROUND for code in codes),
        deadline=campaign.deadline,
        anonymous=bool(anonymous),
        trust_code=bool(trust_code),
    )
    if cells and not settings.suits_cells:
        raise ExplorerError(
            "cells stand in only for unit steps of rule ed, mod, largest or your own"
        )
    return verification.check(campaign, found, settings, [x for x in claims if isinstance(x, str)])


def _default_claims(by_profiles: bool, own_auction: bool, elsewhere: bool) -> list[str]:
    if by_profiles and own_auction:
        return [RULE_CLAIM]
    left_out = {"false"} if elsewhere or by_profiles else {"false", "anywhere"}
    return [group for group in GROUPS if group not in left_out]


def _claims_of_journal(out: files.PathLike | None) -> list[str]:
    head = None if out is None else journal.head_of(files.path_of(out))
    return list(head["claims"]) if head and isinstance(head.get("claims"), dict) else []
