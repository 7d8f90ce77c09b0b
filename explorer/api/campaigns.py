"""`check_claims` and `compare_rules`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from typing import Any

from explorer.api.claims import ClaimLike, find_claims
from explorer.api.names import (
    RuleLike,
    find_directions,
    find_rules,
    find_specification,
    find_step,
    one_or_several,
)
from explorer.auction.auction import Specification, require_an_end
from explorer.auction.market import Economy
from explorer.auction.steps import Directions
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, log, require_whole
from explorer.search.rules.user_rule import UserRule
from explorer.verify.campaigns import journal, verification
from explorer.verify.campaigns.campaign import Campaign
from explorer.verify.campaigns.report import Report
from explorer.verify.checking.settings import CheckSettings
from explorer.verify.claims.catalogue import GROUPS, RULE_CLAIM
from explorer.verify.forms.claim_form import Form
from explorer.verify.markets.exhaustive import AllMarkets, AllProfiles
from explorer.verify.markets.source import Markets, MarketSource
from explorer.verify.studies import study
from explorer.verify.studies.measuring import StudySettings

COMPARED = ("mod", "largest", "ed")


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
    return verification.check(campaign, found, settings)


def _default_claims(by_profiles: bool, own_auction: bool, elsewhere: bool) -> list[str]:
    if by_profiles and own_auction:
        return [RULE_CLAIM]
    left_out = {"false"} if elsewhere or by_profiles else {"false", "anywhere"}
    return [group for group in GROUPS if group not in left_out]


def _claims_of_journal(out: files.PathLike | None) -> list[str]:
    head = None if out is None else journal.head_of(files.path_of(out))
    return list(head["claims"]) if head and isinstance(head.get("claims"), dict) else []


def compare_rules(
    markets: Markets,
    rules: RuleLike | Iterable[RuleLike] = COMPARED,
    *,
    step: str = "long",
    auction: str | Iterable[str] = "ascending",
    start: Iterable[object] | None = None,
    distances: Iterable[int] | None = None,
    max_states: int = study.MAX_STATES,
    max_seconds: int | None = None,
    jobs: int | None = None,
    out: files.PathLike | None = None,
    scheduler: str | None = None,
    each_row: Callable[[dict[str, Any]], object] | None = None,
    keep_rows: bool = True,
    trust_code: bool = False,
) -> study.Study:
    """Explore every market under every rule, in one auction or several.

    Unless all have one `start`, a two-way auction starts at a guess for each of the `distances`, in
    ticks from p^min. `expected` is the mean number of rounds if each round picks one of the rule's
    sets uniformly. `each_row` gets the rows as they come, for a study too large to `keep_rows`.
    """
    require_whole("max_states", max_states)
    if isinstance(markets, AllProfiles):
        raise ExplorerError("a profile has no graph: a study needs markets")
    all_directions = tuple(dict.fromkeys(map(find_directions, _listed("auction", auction))))
    if rules is COMPARED and all_directions == (Directions.ASCENDING,):
        rules = "dgs", "sankaran", "ed"  # the same, but a plot names the authors
    found, source = find_rules(rules, trust_code), MarketSource(markets)
    for rule, directions in product(found.values(), all_directions):
        require_an_end(rule, directions)
    guessing = start is None and any(directions.is_two_way for directions in all_directions)
    if distances is not None and not guessing:
        raise ExplorerError("distances are for a two-way auction that is given no start")
    if isinstance(markets, AllMarkets) and any(isinstance(x, UserRule) for x in found.values()):
        log.warning(
            "A study takes each market under one naming, and your rule may tell them apart."
        )
    compared = tuple(found.values())
    campaign = Campaign(source, compared, jobs, out, scheduler, max_seconds, bool(trust_code))
    ticks = _distances(source, distances) if guessing else ()
    common = Specification(step=find_step(step), start=source.start(start))
    auctions = tuple(replace(common, directions=directions) for directions in all_directions)
    settings = StudySettings(auctions, found, ticks, max_states, campaign.deadline)
    return study.compare(campaign, settings, each_row, keep_rows=keep_rows)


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
