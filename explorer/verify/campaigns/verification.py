"""Check claims on many markets or profiles."""

from collections.abc import Collection
from functools import partial
from time import perf_counter

from explorer.auction import amounts
from explorer.auction.demand import Profile
from explorer.runtime.errors import log
from explorer.runtime.stops import Status, Stop
from explorer.search.rules.user_rule import UserRule
from explorer.verify.campaigns import profiles
from explorer.verify.campaigns.campaign import Campaign, code_of
from explorer.verify.campaigns.claim_jobs import on_market, on_profiles
from explorer.verify.campaigns.counterexamples import CounterexampleSearch
from explorer.verify.campaigns.earlier import EarlierClaims
from explorer.verify.campaigns.jobs import Job, Record
from explorer.verify.campaigns.journal import stored_count
from explorer.verify.campaigns.report import NOT_APPLICABLE, Counterexample, Finding, Report
from explorer.verify.campaigns.sums import ClaimSum, RuleSum
from explorer.verify.checking.case import Coverage
from explorer.verify.checking.claim import Claim
from explorer.verify.checking.settings import CheckSettings
from explorer.verify.claims.catalogue import CLAIMS, RULE_CLAIM
from explorer.verify.markets import exhaustive
from explorer.verify.markets.exhaustive import AllMarkets, AllProfiles
from explorer.verify.markets.source import SeededMarket

MAX_STATES = 1_000_000
_SLOW_NAMINGS = 10**7
"""Asking a rule so often takes minutes."""


def check(
    campaign: Campaign, claims: dict[str, Claim], settings: CheckSettings, named: Collection[str]
) -> Report:
    """Try the claims on each market or profile of the campaign.

    A claim that does not apply leaves the report incomplete if the user `named` it, and not if it
    only came with a group.
    """
    began, totals = perf_counter(), _Totals(campaign, claims, settings)
    for claim in claims.values():
        if claim.prepare and not campaign.scheduler:
            claim.prepare(settings.deadline.limits())
    review = EarlierClaims(
        totals.claims, own_rule=isinstance(settings.specification.rule, UserRule)
    )
    stored = _stored_settings(claims, settings)
    try:
        stop = campaign.run(totals.job(), stored, totals.take, review, totals.is_decided)
        found = totals.findings(stop)
    finally:
        campaign.record_code()  # shrinking a counterexample runs the user's code too
    statuses = {finding.status for finding in found.values()}
    left_out = {name for name, finding in found.items() if finding.status == NOT_APPLICABLE}
    unfinished = "incomplete" in statuses or left_out.intersection(named) or left_out == set(found)
    status = Status.of(violated="violated" in statuses, unfinished=unfinished)
    return Report(
        status.value,
        campaign.done if totals.profiles is None else 0,
        {name: found[name] for name in claims},
        str(stop) if stop else None,
        perf_counter() - began,
        totals.profiles,
        (*campaign.assumptions, *totals.assumptions()),
    )


class _Totals:
    """The sums of a campaign's claims. On profiles, theorem-4 has one of its own."""

    def __init__(
        self, campaign: Campaign, claims: dict[str, Claim], settings: CheckSettings
    ) -> None:
        self._campaign, self._settings, self._source = campaign, settings, campaign.source.markets
        self.profiles = 0 if isinstance(self._source, AllProfiles) else None
        self._rule = None
        if self.profiles is not None and RULE_CLAIM in claims:
            self._rule = RuleSum(campaign.source.renames)
            claims = {name: claim for name, claim in claims.items() if name != RULE_CLAIM}
        self._renamed = self._telling_names_apart(claims)
        self.claims = dict(claims)
        for name in self._renamed:
            self.claims[name] = claims[name]._replace(usual_coverage=Coverage.UNRECORDED)
        self._sums = {name: ClaimSum(x.usual_coverage, x.domain) for name, x in self.claims.items()}

    def _telling_names_apart(self, claims: dict[str, Claim]) -> list[str]:
        """The claims that must be tried under every naming of what comes once up to renaming."""
        settings = self._settings
        if not isinstance(self._source, AllMarkets | AllProfiles):
            return []
        rule, start = settings.specification.rule, settings.specification.start
        may_read_names = isinstance(rule, UserRule) or len(set(start or ())) > 1
        names = [
            name
            for name, x in claims.items()
            if x.code or (x.uses_specification and may_read_names)
        ]
        if names and isinstance(self._source, AllMarkets) and not settings.anonymous:
            exhaustive.require_few_namings(self._source)
        return names

    def job(self) -> Job:
        """What a worker does with one market, or with one class of demand sets."""
        if self.profiles is None:
            return partial(on_market, self.claims, self._renamed, self._settings)
        return partial(on_profiles, self.claims, self._rule is not None, self._settings)

    def take(self, record: Record) -> None:
        """Raise a built-in error if the record is none that we write."""
        if ("profiles" in record) != (self.profiles is not None):
            raise ValueError(record)
        if "renamed" not in record:
            names = record["claims"] if "overdue" in record else self._sums
            for name in names:
                self._sums[name].add(record, record["claims"][name])
            if self.profiles is not None and "overdue" not in record:
                self.profiles += stored_count(record["profiles"])
        if self._rule and "overdue" not in record:
            self._rule.add(record)
            if record["market"] + 1 == self._campaign.source.first_pass:
                self._warn_of_many_namings(self._rule)

    def _warn_of_many_namings(self, rule: RuleSum) -> None:
        assert isinstance(self._source, AllProfiles)
        count = sum(exhaustive.count_namings(n, m) for n, m in exhaustive.shapes(self._source))
        slow = rule.read_bidders and not self._settings.anonymous and count > _SLOW_NAMINGS
        if slow and not rule.failure:
            log.warning(
                "With the bidders and items in one order, no path goes wrong. But the rule reads "
                f"who demands what, so up to {count:,} reordered profiles are left to try. If it "
                "treats all bidders alike, --anonymous spares most of them."
            )

    def is_decided(self) -> bool:
        """Whether the rule is refuted, and no other claim is waiting for more profiles."""
        rule, passed = self._rule, self._campaign.done >= self._campaign.source.first_pass
        if rule is None:
            return False
        if passed:
            return bool(rule.failure or rule.illegal_move)
        return bool(rule.failure and not self._sums)

    def findings(self, stop: Stop | None) -> dict[str, Finding]:
        """Each with its counterexample, if it has one."""
        settings, campaign, found = self._settings, self._campaign, {}
        cut = bool(stop) and campaign.done < campaign.source.first_pass
        for name, total in self._sums.items():
            example = self._counterexample(name, total.lightest[1]) if total.lightest else None
            found[name] = total.finding(example, cut=cut, strict=settings.exhaustive)
        if self._rule:
            example = None
            if self._rule.failure:
                origin, market = self._rule.failure
                claim = CLAIMS[RULE_CLAIM]
                search = CounterexampleSearch(
                    RULE_CLAIM, claim, settings, origin, campaign.max_seconds
                )
                example = search.among([market], "")
            found[RULE_CLAIM] = self._rule.finding(example, cut=bool(stop))
        return found

    def _counterexample(self, name: str, origin: int) -> Counterexample:
        settings, campaign = self._settings, self._campaign
        search = CounterexampleSearch(
            name, self.claims[name], settings, origin, campaign.max_seconds
        )
        if not isinstance(drawn := campaign.source[origin], SeededMarket):
            assert isinstance(drawn, Profile)
            return profiles.counterexample(search, drawn)
        namings = exhaustive.market_namings(drawn.market, anonymous=settings.anonymous)
        return search.among(namings if name in self._renamed else [drawn.market], drawn.seed)

    def assumptions(self) -> list[str]:
        """What the verdicts on every market of a size take for granted of users' code."""
        rule, assumed = self._settings.specification.rule, []
        own_rule = self._rule is not None and isinstance(rule, UserRule)
        if own_rule:
            assumed.append(f"rule {rule.name} reads no clock, file or other outside source")
        if self._settings.anonymous and (own_rule or self._renamed):
            assumed.append("your code treats all bidders alike (--anonymous)")
        if any(total.read_names for total in (*self._sums.values(), self._rule) if total):
            assumed.append("bidders and items are named 1, 2, …, since your code reads their names")
        return assumed


def _stored_settings(claims: dict[str, Claim], settings: CheckSettings) -> Record:
    specification = settings.specification
    return {
        "kind": "verify",
        "rule": code_of(specification.rule),
        "step": specification.step,
        "auction": str(specification.directions),
        "start": specification.start and [*map(amounts.text, specification.start)],
        "cells": settings.cells,
        "exhaustive": settings.exhaustive,
        "anonymous": settings.anonymous,
        "max_states": settings.max_states,
        "claims": {name: x.code.function if x.code else name for name, x in claims.items()},
    }
