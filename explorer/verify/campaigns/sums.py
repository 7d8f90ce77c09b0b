"""Summing up the records of a campaign, claim by claim."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from explorer.auction.market import Market
from explorer.runtime.errors import ExplorerError
from explorer.runtime.stops import Status
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.campaign import MAX_LISTED, Oversize
from explorer.verify.campaigns.journal import stored_count
from explorer.verify.campaigns.report import NOT_APPLICABLE, Counterexample, Finding
from explorer.verify.checking.case import Coverage
from explorer.verify.checking.claim import DECLARE, Claim, ClaimScope
from explorer.verify.checking.judging import Verdict

_DOUBTS = Verdict.UNSETTLED, Verdict.ASTRAY
_COUNTED = [verdict for verdict in Verdict if verdict not in (Verdict.OVERDUE, *_DOUBTS)]
_REMARKS = {"checked", "names", "strays", "doubts"}


@dataclass
class ClaimSum:
    """One claim's records so far."""

    claim: Claim
    checked: int = 0
    verdicts: Counter[Verdict] = field(default_factory=Counter)
    covered: set[Coverage] = field(default_factory=set)
    oversize: list[Oversize] = field(default_factory=list)
    lightest: tuple[list[int], int] | None = None
    read_names: bool = False
    strays: bool = False
    doubts: dict[Verdict, str] = field(default_factory=dict)
    """The first round of profiles that had each of the `_DOUBTS`."""

    def add(self, record: Record, entry: Any) -> None:
        """Raise a built-in error if the entry is none that we write."""
        more: list[Any]
        if "profiles" in record:
            counts = {Verdict(x): stored_count(entry[x]) for x in entry.keys() - _REMARKS}
            checked, more = entry["checked"], [Coverage.ALL]
            self.read_names |= "names" in entry
            self.strays |= "strays" in entry
            for verdict in filter(counts.get, _DOUBTS):
                self.doubts.setdefault(verdict, str(entry["doubts"][verdict]))
        else:
            verdict, checked, *more = entry
            counts = {Verdict(verdict): 1}
        if "overdue" in record and Verdict.VIOLATED not in counts:
            return
        exercised = not counts.keys().isdisjoint([Verdict.HELD, Verdict.VIOLATED, *_DOUBTS])
        in_all = sum(counts.get(verdict, 0) for verdict in (*_COUNTED, *_DOUBTS))
        if exercised != (stored_count(checked) > 0) or in_all != record.get("profiles", 1):
            raise ValueError(entry)
        self.checked += checked
        self.verdicts.update(counts)
        if Verdict.TOO_LARGE not in counts:
            self.covered.add(Coverage(*more or [self.claim.usual_coverage]))
        elif len(self.oversize) < MAX_LISTED:
            rule, limit = more or (None, "a limit was reached")
            self.oversize.append(Oversize(record["market"], rule and str(rule), str(limit)))
        if Verdict.VIOLATED in counts:
            this = [*map(stored_count, record["weight"])], record["market"]
            self.lightest = min(this, self.lightest or this)

    def finding(
        self, example: Counterexample | None, box: str, *, cut: bool, strict: bool
    ) -> Finding:
        """`box` names the prices of that coverage. With `strict`, a sample is no pass."""
        gaps, notes = self.covered - {Coverage.ALL, Coverage.BOX}, []
        if Coverage.PRICES in gaps:
            gaps.discard(Coverage.UNREACHED)
        astray = self.doubts.get(Verdict.ASTRAY) if self.strays else None
        if (doubt := self.doubts.get(Verdict.UNSETTLED, astray)) and not example:
            notes.append(
                f"profiles cannot tell: it fails {doubt}. But the auction may never get there, and "
                "no path that does was found. Try it on markets"
            )
        skipped = cut or doubt or self.verdicts[Verdict.TOO_LARGE]
        unfinished = skipped or not self.checked or (strict and gaps)
        status = Status.of(violated=example, unfinished=unfinished).value
        if left_out := self.verdicts[Verdict.NOT_APPLICABLE]:
            notes.append(f"it is only about {self.claim.domain.value}")
            status = status if example or skipped or (strict and gaps) else NOT_APPLICABLE
        coverage = Coverage.BOX if Coverage.BOX in self.covered else Coverage.ALL
        is_whole = not (gaps or skipped or left_out)
        if is_whole and coverage is Coverage.BOX and not example:
            notes.append(f"it was tried at all {box}, and may fail at higher ones")
        takes_a_trial = self.claim.function and self.claim.scope is ClaimScope.MARKET
        if takes_a_trial and any(rule is None for _, rule, _ in self.oversize):
            notes.append(f"trial.states() gives every price vector of the box, or none. {DECLARE}")
        return Finding(
            status,
            self.checked,
            **{verdict.value: self.verdicts[verdict] for verdict in _COUNTED},
            counterexample=example,
            coverage=coverage.value if is_whole else "sampled",
            sample_of=tuple(gap.value for gap in Coverage if gap in gaps),
            too_large_markets=tuple(self.oversize),
            note="; ".join(notes),
        )


UNDECLARED = Finding(
    *(Status.INCOMPLETE.value, 0, 0, 0, 0, 0, None, "sampled", (), ()),
    note=f"it takes a trial, so it is about a whole market and not a profile. {DECLARE}",
)
"""What comes of such a claim on profiles."""


@dataclass
class RuleSum:
    """The records so far of a rule on all profiles."""

    renames: bool
    """Whether a profile is settled only once it has been tried under its other namings too."""
    checked: int = 0
    held: int = 0
    unsettled: int = 0
    fault: str = ""
    """The first at which no path that goes wrong was found."""
    illegal_move: str = ""
    failure: tuple[int, Market] | None = None
    read_bidders: bool = False
    read_names: bool = False

    def add(self, record: Record) -> None:
        """Raise a built-in error if the record is none that we write."""
        entry, last_pass = record["rule"], ("renamed" in record) == self.renames
        self.checked += stored_count(entry["checked"])
        self.read_bidders |= "bidders" in entry
        self.read_names |= "names" in entry
        match entry["verdict"]:
            case "held":
                self.held += record["profiles"] if last_pass else 0
            case "unsettled":
                self.unsettled += 1
                self.fault = self.fault or str(entry["fault"])
            case "illegal":
                self.illegal_move = self.illegal_move or str(entry["fault"])
            case "violated":
                self.failure = self.failure or (record["market"], _market(entry["values"]))
            case _:
                raise ValueError(entry)

    def finding(self, example: Counterexample | None, *, cut: bool) -> Finding:
        """A fault that no path was seen to reach is neither a proof nor a violation."""
        if self.illegal_move and not example:
            raise ExplorerError(self.illegal_move)
        status, note = Status.of(violated=example, unfinished=cut or self.unsettled), ""
        if self.unsettled and not example:
            note = (
                f"profiles cannot tell: {self.fault}, which could make a path miss p^min. But the "
                "rule may never get there, and no path that goes wrong was found. Try it on markets"
            )
        coverage = "all" if status is Status.VERIFIED else "sampled"
        counts = self.checked, self.held, int(example is not None), 0, 0
        return Finding(status.value, *counts, example, coverage, (), (), note)


def _market(values: list[list[int]]) -> Market:
    try:
        return Market(values)
    except ExplorerError:
        raise ValueError(values) from None
