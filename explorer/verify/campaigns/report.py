"""What came of checking claims."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from explorer.auction.amounts import Amount
from explorer.auction.demand import Items
from explorer.auction.market import Market
from explorer.auction.notation import show_count, show_prices, show_set
from explorer.runtime.markup import html_table
from explorer.verify.campaigns.campaign import Oversize
from explorer.verify.claims.case import Coverage

SAMPLES = {
    Coverage.UNREACHED: "prices that has every reachable cell",
    Coverage.PRICES: "prices",
    Coverage.STARTS: "starts",
    Coverage.PAIRS: "pairs of states",
    Coverage.LIES: "lies",
    Coverage.UNRECORDED: "cases that an earlier version chose",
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

    def _repr_html_(self) -> str:
        market = self.market
        facts = [("prices", show_prices(self.prices))] if self.prices else []
        facts += [(name, show_set(market, S)) for name, S in self.sets.items()]
        facts += [("start", show_prices(self.start))] * self.needs_start
        facts += [("note", self.note)] * bool(self.note)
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
        parts = (rows[k : k + 30] for k in range(0, len(rows), 30))  # no claim is left out
        return "".join(html_table(caption, head, part) for part in parts)
