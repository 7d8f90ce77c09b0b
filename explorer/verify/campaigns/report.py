"""What came of checking claims."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from explorer.auction.amounts import Amount
from explorer.auction.auction import Path
from explorer.auction.demand import Items
from explorer.auction.market import Market
from explorer.auction.notation import show_count, show_prices, show_set
from explorer.reports.html import html_table
from explorer.verify.campaigns.campaign import Oversize
from explorer.verify.checking.case import Coverage
from explorer.verify.checking.reported import as_text

SAMPLES = {
    Coverage.UNREACHED: "prices that has every reachable cell",
    Coverage.PRICES: "prices",
    Coverage.STARTS: "starts",
    Coverage.PAIRS: "pairs of states",
    Coverage.LIES: "lies",
    Coverage.UNRECORDED: "cases that an earlier version chose",
    Coverage.ALONE: "states, each by itself",
}
"""What follows the words "a sample of"."""


@dataclass(frozen=True)
class Counterexample:
    """A shrunk market on which a claim fails, with the prices, sets and auction at fault."""

    market: Market
    prices: tuple[Amount, ...] | None
    sets: Mapping[str, Items]
    note: str
    origin: int
    """The number of the campaign's market from which it was shrunk."""
    rule: str
    step: str
    auction: str
    start: tuple[Amount, ...]
    needs_start: bool
    """Whether a replay must be given that start."""
    details: Mapping[str, object] = field(default_factory=dict)
    """What else the claim gave `holds` to report."""
    path: Path | None = None
    """For theorem-4, a path that ends at those prices."""

    @property
    def _facts(self) -> list[tuple[str, str]]:
        """What is at fault, in words."""
        market = self.market
        facts = [("start", show_prices(self.start))] if self.needs_start else []
        if self.prices:
            facts.append(("prices", show_prices(self.prices)))
        shown = {name: show_set(market, S) for name, S in self.sets.items()}
        shown |= {name: as_text(market, value) for name, value in self.details.items()}
        facts += shown.items()
        if self.path:
            facts.append(("path", as_text(market, self.path)))
        return [*facts, ("note", self.note)] if self.note else facts

    def _repr_html_(self) -> str:
        market, facts = self.market, self._facts
        auction = f"{self.auction}, rule {self.rule}, {self.step} steps"
        return market._repr_html_() + html_table("counterexample", ["auction", auction], facts)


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
    """These four count markets, or profiles."""
    counterexample: Counterexample | None
    coverage: str
    """all, if the claim is settled for every one of the markets; otherwise sampled."""
    sample_of: tuple[str, ...]
    """What was sampled within some market."""
    too_large_markets: tuple[Oversize, ...]
    note: str = ""
    """Why the claim was not settled, and the way on, where that needs saying."""

    @property
    def sample(self) -> str:
        """What was sampled, in words."""
        return " and ".join(SAMPLES[Coverage(gap)] for gap in self.sample_of)


@dataclass(frozen=True)
class Report:
    """What `check_claims` found."""

    status: str
    markets: int
    claims: Mapping[str, Finding]
    stopped: str | None
    seconds: float = field(compare=False)
    profiles: int | None = None
    """For `AllProfiles`, how many were done up to renaming. There are no markets then."""
    assumptions: tuple[str, ...] = ()
    """What the verdicts take for granted of your code."""

    @property
    def size(self) -> str:
        """How many markets or profiles were done, in words."""
        if self.profiles is None:
            return show_count(self.markets, "market")
        return show_count(self.profiles, "profile")

    def _repr_html_(self) -> str:
        head = ["claim", "status", "coverage", "premise held", "holds on", "fails on", "too large"]
        rows = [
            [name, x.status, f"a sample of {x.sample}" if x.sample_of else x.coverage]
            + [f"{count:,}" for count in (x.checked, x.held, x.violated, x.too_large)]
            for name, x in self.claims.items()
        ]
        caption = f"{self.status}: {self.size}" + (f"; {self.stopped}" if self.stopped else "")
        notes = [f"{name}: {x.note}" for name, x in self.claims.items() if x.note]
        notes += [f"assumed: {words}" for words in self.assumptions]
        *parts, last = (rows[k : k + 30] for k in range(0, len(rows), 30))  # no claim is left out
        tables = [html_table(caption, head, part) for part in parts]
        return "".join([*tables, html_table(caption, head, last, notes)])
