"""Check claims on many markets or profiles, and sum up each claim's records."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from time import perf_counter
from typing import Any

from explorer.auction import amounts
from explorer.auction.demand import Profile
from explorer.auction.own_rule import OwnRule
from explorer.runtime.stops import Cut, Status
from explorer.search.native import units
from explorer.verify.campaigns import exhaustive, profiles, shrink
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.campaign import MAX_LISTED, Campaign, Drawn, Oversize, code_of
from explorer.verify.campaigns.counterexamples import Search
from explorer.verify.campaigns.exhaustive import AllMarkets, AllProfiles
from explorer.verify.campaigns.journal import whole
from explorer.verify.campaigns.report import Counterexample, Finding, Report
from explorer.verify.claims.case import Coverage
from explorer.verify.claims.catalogue import NEED_KERNEL
from explorer.verify.claims.claim import Claim, Outcome, Verdict, judge
from explorer.verify.claims.setting import Setting
from explorer.verify.claims.trial import Hearing

MAX_STATES = 1_000_000
_COUNTED = (Verdict.HELD, Verdict.VIOLATED, Verdict.UNEXERCISED, Verdict.TOO_LARGE)


@dataclass
class _Sum:
    """One claim's records so far."""

    usual: Coverage
    checked: int = 0
    verdicts: Counter[Verdict] = field(default_factory=Counter)
    covered: set[Coverage] = field(default_factory=set)
    oversize: list[Oversize] = field(default_factory=list)
    lightest: tuple[list[int], int] | None = None

    def add(self, record: Record, entry: Any) -> None:
        """Raise a built-in error if the entry is none that we write."""
        if "profiles" in record:
            counts = {Verdict(key): whole(x) for key, x in entry.items() if key != "checked"}
            checked, more = entry["checked"], [Coverage.ALL]
        else:
            word, checked, *more = entry
            counts = {Verdict(word): 1}
        if "overdue" in record and Verdict.VIOLATED not in counts:
            return
        exercised = Verdict.HELD in counts or Verdict.VIOLATED in counts
        in_all = sum(counts.get(verdict, 0) for verdict in _COUNTED)
        if exercised != (whole(checked) > 0) or in_all != record.get("profiles", 1):
            raise ValueError(entry)
        self.checked += checked
        self.verdicts.update(counts)
        if Verdict.TOO_LARGE not in counts:
            self.covered.add(Coverage(*more) if more else self.usual)
        elif len(self.oversize) < MAX_LISTED:
            rule, limit = more or (None, "a limit was reached")
            self.oversize.append(Oversize(record["market"], rule and str(rule), str(limit)))
        if Verdict.VIOLATED in counts:
            this = [*map(whole, record["weight"])], record["market"]
            self.lightest = min(this, self.lightest or this)

    def finding(self, example: Counterexample | None, *, cut: bool, strict: bool) -> Finding:
        """With `strict`, a sample is no pass."""
        gaps = self.covered - {Coverage.ALL}
        gaps -= {Coverage.UNREACHED} if Coverage.PRICES in gaps else set()
        skipped = cut or self.verdicts[Verdict.TOO_LARGE]
        unfinished = skipped or not self.checked or (strict and gaps)
        return Finding(
            Status.of(violated=example, unfinished=unfinished).value,
            self.checked,
            **{verdict.value: self.verdicts[verdict] for verdict in _COUNTED},
            counterexample=example,
            coverage="sampled" if gaps or skipped else "all",
            sample_of=tuple(gap.value for gap in Coverage if gap in gaps),
            too_large_markets=tuple(self.oversize),
        )


def check(campaign: Campaign, claims: dict[str, Claim], setting: Setting) -> Report:
    """Try the claims on each market of the campaign."""
    began, source, done = perf_counter(), campaign.source.markets, Counter[str]()
    renamed = _telling_names_apart(campaign, claims, setting)
    claims = {
        name: claim._replace(usual=Coverage.UNRECORDED) if name in renamed else claim
        for name, claim in claims.items()
    }
    sums = {name: _Sum(claim.usual) for name, claim in claims.items()}

    def take(record: Record) -> None:
        if ("profiles" in record) != isinstance(source, AllProfiles):
            raise ValueError(record)
        for name in record["claims"] if "overdue" in record else sums:
            sums[name].add(record, record["claims"][name])
        done["profiles"] += 0 if "overdue" in record else whole(record.get("profiles", 0))

    job: Any = partial(_try, claims, renamed, setting)
    if isinstance(source, AllProfiles):
        job = partial(profiles.record, claims, setting.deadline)
        for name in renamed:
            profiles.require_state_by_state(
                name, claims[name], setting, *max(exhaustive.shapes(source))
            )
    if claims.keys() & NEED_KERNEL and not campaign.scheduler:
        with suppress(Cut, RuntimeError):  # within the time limit, and once for all workers
            units.LISTING.wait(setting.deadline.watch())
    stop = campaign.run(job, _settings(claims, setting), take)

    findings = {}
    for name, total in sums.items():
        example = None
        if total.lightest:
            search = Search(name, claims[name], setting, total.lightest[1], campaign.max_seconds)
            example = _counterexample(search, campaign.source[search.origin], name in renamed)
        findings[name] = total.finding(example, cut=bool(stop), strict=setting.exhaustive)
    statuses = {finding.status for finding in findings.values()}
    status = Status.of(violated="violated" in statuses, unfinished="incomplete" in statuses).value
    markets, count = (
        (0, done["profiles"]) if isinstance(source, AllProfiles) else (campaign.done, None)
    )
    return Report(
        status, markets, findings, str(stop) if stop else None, perf_counter() - began, count
    )


def _telling_names_apart(
    campaign: Campaign, claims: dict[str, Claim], setting: Setting
) -> list[str]:
    """The claims that must be tried under every naming of what comes once up to renaming."""
    if not isinstance(source := campaign.source.markets, AllMarkets | AllProfiles):
        return []
    partial_auction = isinstance(setting.rule, OwnRule) or len(set(setting.start or ())) > 1
    names = [name for name, x in claims.items() if x.code or (x.follows and partial_auction)]
    if names:
        exhaustive.require_few_namings(source)
    return names


def _settings(claims: dict[str, Claim], setting: Setting) -> Record:
    return {
        "kind": "verify",
        "rule": code_of(setting.rule),
        "step": setting.step,
        "auction": str(setting.course),
        "start": setting.start and [*map(amounts.text, setting.start)],
        "cells": setting.cells,
        "exhaustive": setting.exhaustive,
        "max_states": setting.max_states,
        "claims": {name: claim.code or name for name, claim in claims.items()},
    }


def _try(claims: dict[str, Claim], renamed: list[str], setting: Setting, drawn: Drawn) -> Record:
    market, seed = drawn
    trial = Hearing(market, setting, seed)
    outcomes = {name: judge(name, claim, trial) for name, claim in claims.items()}
    for naming in islice(exhaustive.market_namings(market), 1, None) if renamed else ():
        open_ = [
            x for x in renamed if outcomes[x].verdict not in (Verdict.VIOLATED, Verdict.OVERDUE)
        ]
        if not open_:
            break
        trial = Hearing(naming, setting, seed)
        outcomes |= {x: outcomes[x].beside(judge(x, claims[x], trial)) for x in open_}
    record: Record = {"claims": {name: _entry(claims[name], x) for name, x in outcomes.items()}}
    verdicts = {outcome.verdict for outcome in outcomes.values()}
    if Verdict.VIOLATED in verdicts:
        record["weight"] = [*shrink.weight(market)]
    return record | {"overdue": True} if Verdict.OVERDUE in verdicts else record


def _entry(claim: Claim, outcome: Outcome) -> list[Any]:
    if outcome.limit:
        return [outcome.verdict.value, 0, *outcome.limit]
    unusual = outcome.coverage is not claim.usual
    return [outcome.verdict.value, outcome.checked, *[outcome.coverage.value] * unusual]


def _counterexample(search: Search, origin: Drawn | Profile, renamed: bool) -> Counterexample:
    if isinstance(origin, Drawn):
        markets = exhaustive.market_namings(origin.market) if renamed else [origin.market]
        return search.among(markets, origin.seed)
    return profiles.counterexample(search, origin)
