"""`check_claims` and `compare_rules`."""

from collections.abc import Callable, Iterable
from itertools import product
from typing import Any

from explorer.api.claims import ClaimLike, find_claims
from explorer.api.names import RuleLike, find_course, find_rule, find_rules, find_step
from explorer.auction.auction import Auction, Course
from explorer.auction.market import Economy, Market
from explorer.auction.own_rule import OwnRule
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, log, require_whole
from explorer.verify.campaigns import checking, journal, study
from explorer.verify.campaigns.campaign import Campaign, Markets, Source
from explorer.verify.campaigns.exhaustive import AllMarkets, AllProfiles
from explorer.verify.campaigns.measuring import Plan
from explorer.verify.campaigns.report import Report
from explorer.verify.claims.catalogue import GROUPS
from explorer.verify.claims.setting import Setting

COMPARED = ("mod", "largest", "ed")


def check_claims(
    markets: Markets,
    claims: ClaimLike | Iterable[ClaimLike] | None = None,
    *,
    rule: RuleLike = "ed",
    step: str = "unit",
    auction: str = "ascending",
    start: Iterable[object] | None = None,
    cells: bool = False,
    exhaustive: bool = False,
    max_states: int = checking.MAX_STATES,
    max_seconds: int | None = None,
    jobs: int | None = None,
    out: files.PathLike | None = None,
    scheduler: str | None = None,
) -> Report:
    """Check claims, by default those that are not known to be false, on each of the markets.

    `rule`, `step`, `auction` and `start` say which auction theorem-4 and users' claims are about.
    With `cells`, theorem-4 and lemma-1 go by cells from the start. With `exhaustive`, a claim that
    could only be sampled is incomplete. A campaign in the folder `out` resumes.

    >>> report = check_claims(Market([[1, 0], [1, 0], [1, 0]]), "any-overdemanded-set")
    >>> report.status, report.claims["any-overdemanded-set"].counterexample.prices
    ('violated', (1, 1))
    """
    require_whole("max_states", max_states)
    how, source = (find_rule(rule), find_step(step), find_course(auction)), Source(markets)
    Auction.of(Market([[0]]), *how)  # it refuses a rule that could loop
    by_profiles, named = isinstance(markets, AllProfiles), isinstance(source.markets, list)
    elsewhere = auction != "ascending" or start is not None
    if by_profiles and (elsewhere or cells or how[0].name != "ed"):
        raise ExplorerError("a profile has no graph, so it takes no rule, auction, start or cells")
    head = None if out is None else journal.head_of(files.path_of(out))
    if claims is None:
        claims = [
            x for x in GROUPS if x != "false" and (x != "anywhere" or elsewhere or by_profiles)
        ]
    found = find_claims(claims, by_profiles=by_profiles, old=bool(head and head["format"] == 1))
    campaign = Campaign(source, jobs, out, scheduler, max_seconds)
    setting = Setting(
        *how,
        source.start(start),
        bool(cells),
        max_states,
        bool(exhaustive),
        named,
        thorough=named or bool(exhaustive),
        lists_states=any(x.code or name not in GROUPS["numbered"] for name, x in found.items()),
        counts_paths=any(claim.code for claim in found.values()),
        deadline=campaign.deadline,
    )
    if cells and not setting.suits_cells:
        raise ExplorerError(
            "cells stand in only for unit steps of rule ed, mod, largest or your own"
        )
    return checking.check(campaign, found, setting)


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
) -> study.Study:
    """Explore every market under every rule, in one auction or several.

    Unless all have one `start`, a two-way auction starts at a guess for each of the `distances`, in
    ticks from p^min. `expected` is the mean number of rounds if each round picks one of the rule's
    sets uniformly. `each_row` gets the rows as they come, for a study too large to `keep_rows`.
    """
    require_whole("max_states", max_states)
    if isinstance(markets, AllProfiles):
        raise ExplorerError("a profile has no graph: a study needs markets")
    courses = tuple(dict.fromkeys(map(find_course, _listed("auction", auction))))
    if rules is COMPARED and courses == (Course.ASCENDING,):
        rules = "dgs", "sankaran", "ed"  # the same, but a plot names the authors
    found, source = find_rules(rules), Source(markets)
    for rule, course in product(found.values(), courses):
        Auction.of(Market([[0]]), rule, course=course)  # it refuses a pair that could loop
    guessing = start is None and any(len(course.value) > 1 for course in courses)
    if distances is not None and not guessing:
        raise ExplorerError("distances are for a two-way auction that is given no start")
    if isinstance(markets, AllMarkets) and any(isinstance(x, OwnRule) for x in found.values()):
        log.warning(
            "A study takes each market under one naming, and your rule may tell them apart."
        )
    campaign = Campaign(source, jobs, out, scheduler, max_seconds)
    ticks = _distances(source, distances) if guessing else ()
    how = find_step(step), courses, source.start(start), ticks, max_states, campaign.deadline
    return study.compare(campaign, Plan(found, *how), each_row, keep_rows=keep_rows)


def _listed(what: str, given: Any) -> list[Any]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    if not (listed := [*given] if several else [given]):
        raise ExplorerError(f"a study needs at least one {what}, not {brief(given)}")
    return listed


def _distances(source: Source, given: Iterable[int] | None) -> tuple[int, ...]:
    """By default, six from zero to the highest value."""
    if given is None:
        top = getattr(markets := source.markets, "max_value", 0)
        if isinstance(markets, list):
            top = max(0, *(max(map(max, Economy.of(x).net_values())) for x in markets))
        given = [top * k // 5 for k in range(6)]
    for distance in (listed := _listed("distance", given)):
        require_whole("a distance", -1 if distance is None else distance, least=0)
    return tuple(sorted(set(listed)))
