"""What came of checking claims."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from explorer.auction.amounts import Amount
from explorer.auction.demand import Items
from explorer.auction.market import Market
from explorer.auction.path import Path
from explorer.runtime.display import Displayed
from explorer.runtime.wording import show_count
from explorer.verify.campaigns.campaign import Oversize
from explorer.verify.checking.case import Coverage

NOT_APPLICABLE = "not-applicable"
"""The status of a claim that is not about some of the markets. It is no pass."""

SAMPLES = {
    Coverage.UNREACHED: "prices that covers all demand that the auction can reach",
    Coverage.PRICES: "prices",
    Coverage.STARTS: "starting prices",
    Coverage.PAIRS: "pairs of states",
    Coverage.LIES: "misreported values",
}
"""What follows the words "a sample of"."""


@dataclass(frozen=True)
class Counterexample(Displayed):
    """A shrunk market on which a claim fails, with the prices, sets and auction at fault."""

    market: Market
    prices: tuple[Amount, ...] | None
    sets: Mapping[str, Items]
    note: str
    origin: int
    """The number of the campaign's market from which it was shrunk."""
    rule: str | None
    step: str | None
    """These two are None for an auction that is a function."""
    auction: str
    start: tuple[Amount, ...]
    needs_start: bool
    """Whether a replay must be given that start."""
    details: Mapping[str, object] = field(default_factory=dict)
    """What else the claim gave `holds` to report."""
    path: Path | None = None
    """For theorem-4, a path that ends at those prices, or comes back to them. For a claim about
    rounds, one whose last round is at fault."""
    memory: object = None
    """That of the state at fault."""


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
    """all: it is settled for each of the markets. box: for the prices in `note`. Else sampled."""
    sample_of: tuple[str, ...]
    """What was sampled within some market."""
    too_large_markets: tuple[Oversize, ...]
    note: str = ""
    """Why the claim was not settled, and the way on, where that needs saying."""
    not_applicable: int = 0
    """The markets that it is not about."""

    @property
    def sample(self) -> str:
        """What was sampled, in words."""
        return " and ".join(SAMPLES[Coverage(gap)] for gap in self.sample_of)


@dataclass(frozen=True)
class Report(Displayed):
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
    box: str = field(default="", repr=False)
    """The prices that the coverage box stands for, in words."""
    target: str = "min"
    """What theorem-4 holds each end to."""
    of_rounds: tuple[str, ...] = field(default=(), repr=False)
    """The claims that are about each round of the auction."""
    step: str | None = None
    """That of the auction, unless each claim is a built-in one that does not depend on it."""

    @property
    def size(self) -> str:
        """How many markets or profiles were done, in words."""
        if self.profiles is None:
            return show_count(self.markets, "market")
        return show_count(self.profiles, "profile")
