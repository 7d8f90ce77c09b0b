"""Check claims on many markets or profiles."""

from collections.abc import Callable, Collection, Iterator
from functools import cached_property, partial
from itertools import islice
from time import perf_counter
from typing import Any

from explorer.auction import amounts
from explorer.auction.demand import Profile
from explorer.auction.market import Economy, Market, in_unit
from explorer.auction.notation import show_prices
from explorer.runtime.errors import log
from explorer.runtime.stops import Status, Stop
from explorer.search.rules.user_code import users_code
from explorer.search.rules.user_rule import UserRule
from explorer.verify.campaigns import profiles, rounds, rule_check, shrink
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.campaign import Campaign, code_of, stored_options
from explorer.verify.campaigns.counterexamples import CounterexampleSearch
from explorer.verify.campaigns.journal import stored_count
from explorer.verify.campaigns.report import NOT_APPLICABLE, Counterexample, Finding, Report
from explorer.verify.campaigns.sums import UNDECLARED, ClaimSum, RuleSum
from explorer.verify.checking.claim import Claim, ClaimScope
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.judging import Outcome, Verdict, judge
from explorer.verify.checking.sampling import box_of
from explorer.verify.checking.settings import CheckSettings
from explorer.verify.claims.catalogue import CLAIMS, RULE_CLAIM, takes_the_step
from explorer.verify.markets import exhaustive
from explorer.verify.markets.exhaustive import AllMarkets, AllProfiles, Namings
from explorer.verify.markets.source import Renamed, SeededMarket

MAX_STATES = 1_000_000
ANONYMOUS = "your code treats all bidders alike (--anonymous)"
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
    with campaign:  # shrinking a counterexample runs the user's code too
        stored = stored_settings(claims, settings)
        stop = campaign.run(totals.job(), stored, totals.take, totals.is_decided)
        found = dict.fromkeys(claims, UNDECLARED) | totals.findings(stop)
    statuses = {finding.status for finding in found.values()}
    left_out = {name for name, finding in found.items() if finding.status == NOT_APPLICABLE}
    unfinished = "incomplete" in statuses or left_out.intersection(named) or left_out == set(found)
    status = Status.of(violated="violated" in statuses, unfinished=unfinished)
    return Report(
        status.value,
        campaign.done if totals.profiles is None else 0,
        found,
        str(stop) if stop else None,
        perf_counter() - began,
        totals.profiles,
        (*campaign.assumptions, *totals.assumptions()),
        totals.box,
        settings.specification.target_name,
        totals.of_rounds,
        settings.specification.step_name if any(map(takes_the_step, found)) else None,
    )


class _Totals:
    """The sums of a campaign's claims. On profiles, theorem-4 has one of its own."""

    def __init__(
        self, campaign: Campaign, claims: dict[str, Claim], settings: CheckSettings
    ) -> None:
        self._campaign, self._settings, self._source = campaign, settings, campaign.source.markets
        self.profiles: int | None = None
        self.of_rounds = tuple(name for name, x in claims.items() if x.scope is ClaimScope.ROUND)
        self._rule = None
        if isinstance(self._source, AllProfiles):
            self.profiles = 0
            self._rule = RuleSum(campaign.source.renames) if RULE_CLAIM in claims else None
            for name, claim in claims.items():
                if name != RULE_CLAIM and not profiles.can_settle(claim):
                    profiles.require_about_states(name, claim, settings, self._source)
            if self.of_rounds:
                rounds.require_few(self._source)
            claims = {name: x for name, x in claims.items() if profiles.can_settle(x)}
        self._renamed = self._telling_names_apart(claims)
        self.claims = claims | {x: claims[x]._replace(usual_coverage=None) for x in self._renamed}
        self._sums = {name: ClaimSum(claim) for name, claim in self.claims.items()}

    @cached_property
    def box(self) -> str:
        """The prices that the coverage box stands for."""
        if not isinstance(self._source, list) or len(self._source) > 1:
            return "prices from the reserve to one tick above each item's highest value"
        (market,) = self._source
        sides = box_of(Economy.of(market))
        low, high = (show_prices(in_unit(market, [side[k] for side in sides])) for k in (0, -1))
        return f"prices from {low} to {high}"

    def _telling_names_apart(self, claims: dict[str, Claim]) -> list[str]:
        """The claims that must be tried under every naming of what comes once up to renaming."""
        settings = self._settings
        if not isinstance(self._source, AllMarkets | AllProfiles):
            return []
        own = settings.specification
        may_read_names = users_code(*own.parts) or len(set(own.start or ())) > 1
        names = [
            name
            for name, x in claims.items()
            if x.function or (x.uses_specification and may_read_names)
        ]
        if names and isinstance(self._source, AllMarkets) and not settings.anonymous:
            exhaustive.require_few_namings(self._source)
        return names

    def job(self) -> Callable[[Any], Record]:
        """What a worker does with one market, or with one class of demand sets."""
        if self.profiles is None:
            return partial(on_market, self.claims, self._renamed, self._settings)
        return partial(_on_profiles, self.claims, self._rule is not None, self._settings)

    def take(self, record: Record) -> None:
        """Raise a built-in error if the record is none that we write."""
        if ("profiles" in record) != (self.profiles is not None):
            raise ValueError(record)
        if "renamed" not in record:
            for name in record["claims"] if "overdue" in record else self._sums:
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
        """Whether a rule or a claim about rounds is refuted, and no other waits for profiles."""
        rule, passed = self._rule, self._campaign.done >= self._campaign.source.first_pass
        if rule is None:
            refuted = (name in self.of_rounds and x.lightest for name, x in self._sums.items())
            return bool(self.profiles and self.of_rounds) and all(refuted)
        if passed:
            return bool(rule.failure or rule.illegal_move)
        return bool(rule.failure and not self._sums)

    def findings(self, stop: Stop | None) -> dict[str, Finding]:
        """Each with its counterexample, if it has one."""
        settings, campaign, found = self._settings, self._campaign, {}
        cut = bool(stop) and campaign.done < campaign.source.first_pass
        for name, total in self._sums.items():
            example = self._counterexample(name, total.lightest[1]) if total.lightest else None
            found[name] = total.finding(example, self.box, cut=cut, strict=settings.exhaustive)
        if self._rule:
            example = None
            if self._rule.failure:
                origin, market = self._rule.failure
                example = self._search(RULE_CLAIM, CLAIMS[RULE_CLAIM], origin).among([market], "")
            found[RULE_CLAIM] = self._rule.finding(example, cut=bool(stop))
        return found

    def _search(self, name: str, claim: Claim, origin: int) -> CounterexampleSearch:
        return CounterexampleSearch(name, claim, self._settings, origin, self._campaign.max_seconds)

    def _counterexample(self, name: str, origin: int) -> Counterexample:
        settings, campaign = self._settings, self._campaign
        search = self._search(name, self.claims[name], origin)
        if not isinstance(drawn := campaign.source[origin], SeededMarket):
            assert isinstance(drawn, Profile)
            return search.at_profiles(drawn)
        namings = namings_of(drawn.market, settings)
        return search.among(namings if name in self._renamed else [drawn.market], drawn.seed)

    def assumptions(self) -> list[str]:
        """What the verdicts on every market of a size take for granted of users' code."""
        rule, assumed = self._settings.specification.rule, []
        is_asked = self.profiles is not None and (self._rule is not None or self.of_rounds)
        own_rule = is_asked and isinstance(rule, UserRule)
        if own_rule:
            assumed.append(f"rule {rule.name} reads no clock, file or other outside source")
        if self._settings.anonymous and (own_rule or self._renamed):
            assumed.append(ANONYMOUS)
        if any(total.read_names for total in (*self._sums.values(), self._rule) if total):
            assumed.append("bidders and items are named 1, 2, …, since your code reads their names")
        return assumed


def stored_settings(claims: dict[str, Claim], settings: CheckSettings) -> Record:
    specification, mechanism = settings.specification, settings.specification.mechanism
    return {
        "kind": "verify",
        "rule": code_of(specification.rule),
        "step": specification.step,
        "auction": code_of(mechanism) if mechanism else specification.name,
        "start": specification.start and [*map(amounts.text, specification.start)],
        "cells": settings.cells,
        "exhaustive": settings.exhaustive,
        "anonymous": settings.anonymous,
        "max_states": settings.max_states,
        "claims": {name: x.function or name for name, x in claims.items()},
        **stored_options(specification),
    }


def _on_profiles(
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
    namings = namings_of(market, settings) if renamed else ()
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


def namings_of(market: Market, settings: CheckSettings) -> Iterator[Market]:
    return exhaustive.market_namings(
        market, Namings.OF_ITEMS if settings.anonymous else Namings.ALL
    )


def _entry(claim: Claim, outcome: Outcome) -> list[Any]:
    if outcome.limit:
        return [outcome.verdict.value, 0, *outcome.limit]
    entry = [outcome.verdict.value, outcome.checked]
    return entry if outcome.coverage is claim.usual_coverage else [*entry, outcome.coverage.value]
