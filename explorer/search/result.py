"""What the results of all searches have in common."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import sub
from typing import ClassVar, NamedTuple

from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.equilibrium import solve
from explorer.auction.extremes import MAXIMUM
from explorer.auction.market import Market, Prices
from explorer.runtime.display import Displayed
from explorer.runtime.stops import Stop


class Gap(NamedTuple):
    """How far prices lie from p^min, or from p^max if that is the target. Neither is negative."""

    above: Amount
    below: Amount


def gap_of(auction: Auction, ends: Iterable[Prices]) -> Gap:
    """The most by which a price at one of these ends is above the goal, and below it."""
    differences = [0, *(x for p in ends for x in map(sub, p, auction.goal))]
    return Gap(*auction.amounts([max(differences), -min(differences)]))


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
    def rule(self) -> str | None:
        """The rule's name. An auction that is a function has no rule and no step."""
        return self.searched.rule_name

    @property
    def step(self) -> str | None:
        """unit or long."""
        return self.searched.step_name

    @property
    def auction(self) -> str:
        """The auction's name, such as ascending."""
        return self.searched.name

    @property
    def increment(self) -> Amount | None:
        """That of bidding by increments."""
        return self.searched.increment

    @property
    def target(self) -> str:
        """What its ends are held to: min, max, walrasian, none, or the name of your function."""
        return self.searched.target.name

    @property
    def tolerance(self) -> Amount:
        """How far each price may be from that."""
        return self.searched.target.tolerance

    @property
    def start(self) -> tuple[Amount, ...]:
        """The first prices."""
        return self.searched.amounts(self.searched.start)

    @property
    def p_min(self) -> tuple[Amount, ...]:
        """The minimum Walrasian prices, found without the auction."""
        return self.searched.amounts(self.searched.p_min)

    @cached_property
    def p_max(self) -> tuple[Amount | None, ...]:
        """The maximum ones, likewise. An item of supply 0 has none."""
        if self.searched.extreme is MAXIMUM:
            return self.searched.amounts(self.searched.goal)
        return solve(self.market).p_max

    @property
    def stopped(self) -> str | None:
        """Why the search was cut short, if it was."""
        return str(self.stop) if self.stop else None

    def figures(self) -> dict[str, object]:
        """Its `FIGURES` by name, and p^max if that is the target."""
        more = ["p_max"] if self.searched.extreme is MAXIMUM else []
        return {name: getattr(self, name) for name in [*self.FIGURES, *more]}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result):
            return NotImplemented
        return (self.market, self.figures()) == (other.market, other.figures())

    def __hash__(self) -> int:
        return hash((self.market, *self.figures().values()))

    def __repr__(self) -> str:
        shown = (f"{name}={value!r}" for name, value in self.figures().items())
        return f"{type(self).__name__}({', '.join(shown)})"
