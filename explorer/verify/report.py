"""Check claims on many markets, and report on each claim."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from time import perf_counter

from explorer import files, usercode
from explorer.auction.amounts import Amount
from explorer.auction.demand import Items
from explorer.auction.market import Market
from explorer.auction.rules import RuleLike, find_rule
from explorer.auction.steps import STEPS
from explorer.errors import ExplorerError, require_choice, require_whole
from explorer.search.exploration import INCOMPLETE, VERIFIED, verdict
from explorer.search.watch import cuts, unobserved
from explorer.verify import shrink
from explorer.verify.batches import Record
from explorer.verify.campaign import Campaign, Markets, Source
from explorer.verify.catalogue import ClaimLike, find_claims, predicate_of
from explorer.verify.claim import HELD, TOO_LARGE, UNEXERCISED, VIOLATED, judge
from explorer.verify.trial import Setting, Trial

MAX_STATES = 1_000_000


@dataclass(frozen=True)
class Counterexample:
    """A shrunk market on which a claim fails, with the prices and sets at fault."""

    market: Market
    prices: tuple[Amount, ...] | None
    sets: Mapping[str, Items]
    note: str
    origin: int
    """The number of the campaign's market from which it was shrunk."""


@dataclass(frozen=True)
class Finding:
    """What came of one claim. It is verified only if it was exercised and no market was skipped."""

    status: str
    checked: int
    """How often its premise held."""
    held: int
    violated: int
    unexercised: int
    too_large: int
    """These four count markets."""
    counterexample: Counterexample | None


@dataclass(frozen=True)
class Report:
    """What `check_claims` found."""

    status: str
    markets: int
    claims: Mapping[str, Finding]
    stopped: str | None
    seconds: float = field(compare=False)


def check_claims(
    markets: Markets,
    claims: ClaimLike | Iterable[ClaimLike] | None = None,
    *,
    rule: RuleLike = "ed",
    step: str = "unit",
    cells: bool = False,
    max_states: int = MAX_STATES,
    jobs: int | None = None,
    out: files.PathLike | None = None,
    scheduler: str | None = None,
) -> Report:
    """Check claims, by default all that are not known to be false, on each of the markets.

    `rule` and `step` say which auction theorem-4 and users' claims are about. With `cells`,
    theorem-4 and lemma-1 go by cells from the start. A campaign in the folder `out` resumes.

    >>> report = check_claims(Market([[1, 0], [1, 0], [1, 0]]), "any-overdemanded-set")
    >>> report.status, report.claims["any-overdemanded-set"].counterexample.prices
    ('violated', (1, 1))
    """
    require_choice("step", step, STEPS)
    require_whole("max_states", max_states)
    start, found = perf_counter(), find_claims(claims)
    setting = Setting(find_rule(rule), step, cells, max_states)
    if cells and not setting.suits_cells:
        raise ExplorerError("cells stand in only for unit steps of rule ed, mod or largest")
    counts = {name: Counter[str]() for name in found}
    lightest: dict[str, tuple[list[int], int]] = {}

    def take(record: Record) -> None:
        for name, count in counts.items():
            status, checked = record["claims"][name]
            count[status] += 1
            count["checked"] += checked
            if status == VIOLATED:
                this = record["weight"], record["market"]
                lightest[name] = min(this, lightest.get(name, this))

    campaign = Campaign(Source(markets), jobs, out, scheduler)
    identities = {n: c if isinstance(c, str) else usercode.fingerprint(c) for n, c in found.items()}
    settings = setting._asdict() | {"rule": setting.rule.identity, "claims": identities}
    stopped = campaign.run(partial(_try, found, setting), {"kind": "verify", **settings}, take)

    findings = {}
    for name, count in counts.items():
        example = None
        if name in lightest:
            k = lightest[name][1]
            example = _counterexample(name, found[name], setting, campaign.source.market(k), k)
        partly = stopped or count[TOO_LARGE] or not count["checked"]
        status = VIOLATED if example else INCOMPLETE if partly else VERIFIED
        tallies = {key: count[key] for key in ("checked", HELD, VIOLATED, UNEXERCISED, TOO_LARGE)}
        findings[name] = Finding(status, counterexample=example, **tallies)
    unsettled = next((name for name, f in findings.items() if f.status == INCOMPLETE), None)
    status = verdict(violated=bool(lightest), stopped=unsettled)
    return Report(status, campaign.done, findings, stopped, perf_counter() - start)


def _try(claims: dict[str, ClaimLike], setting: Setting, market: Market) -> Record:
    trial = Trial(market, setting)
    outcomes = {name: judge(name, predicate_of(c), trial)[:2] for name, c in claims.items()}
    if any(status == VIOLATED for status, _ in outcomes.values()):
        return {"claims": outcomes, "weight": [*shrink.weight(market)]}
    return {"claims": outcomes}


def _counterexample(
    name: str, claim: ClaimLike, setting: Setting, market: Market, origin: int
) -> Counterexample:
    best = Counterexample(market, None, {}, "it did not fail when it was tried again", origin)

    def fails(smaller: Market) -> bool:
        nonlocal best
        try:
            case = judge(name, predicate_of(claim), Trial(smaller, setting)).failure
        except ExplorerError:  # a user's claim need not make sense for every size
            return False
        if case:
            prices = case.state.prices if case.state else None
            sets = {key: frozenset(S) for key, S in case.sets.items()}
            best = Counterexample(smaller, prices, sets, case.note, origin)
        return case is not None

    with cuts():  # Ctrl-C leaves the smallest so far
        unobserved(lambda: fails(market) and shrink.shrink(market, fails))
    return best
