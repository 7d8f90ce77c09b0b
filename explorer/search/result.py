"""What the results of all searches have in common."""

from dataclasses import dataclass
from typing import ClassVar

from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.market import Market
from explorer.runtime.display import Displayed
from explorer.runtime.stops import Stop


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Displayed):
    """What a search found. It never changes. Its properties are in the market's own unit."""

    FIGURES: ClassVar[tuple[str, ...]]
    """The attributes that it is compared by and printed with, in the order of its JSON."""

    searched: Auction
    stop: Stop | None
    seconds: float

    @property
    def market(self) -> Market:
        """The market."""
        return self.searched.market

    @property
    def rule(self) -> str:
        """The rule's name."""
        return self.searched.rule.name

    @property
    def step(self) -> str:
        """unit or long."""
        return self.searched.step.value

    @property
    def auction(self) -> str:
        """The auction's name, such as ascending."""
        return str(self.searched.directions)

    @property
    def start(self) -> tuple[Amount, ...]:
        """The first prices."""
        return self.searched.amounts(self.searched.start)

    @property
    def p_min(self) -> tuple[Amount, ...]:
        """The minimum Walrasian prices, found without the auction."""
        return self.searched.amounts(self.searched.target)

    @property
    def stopped(self) -> str | None:
        """Why the search was cut short, if it was."""
        return str(self.stop) if self.stop else None

    def figures(self) -> dict[str, object]:
        """Its `FIGURES`, by name."""
        return {name: getattr(self, name) for name in self.FIGURES}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result):
            return NotImplemented
        return (self.market, self.figures()) == (other.market, other.figures())

    def __hash__(self) -> int:
        return hash((self.market, *self.figures().values()))

    def __repr__(self) -> str:
        shown = (f"{name}={value!r}" for name, value in self.figures().items())
        return f"{type(self).__name__}({', '.join(shown)})"
