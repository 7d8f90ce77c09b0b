"""An auction apart from any market. A `Specification` and a market make an `Auction`."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from explorer.auction import equilibrium
from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.extremes import MINIMUM, Extreme
from explorer.auction.market import Economy, Market, feasible_prices, prices_in_ticks
from explorer.auction.mechanisms import FunctionAuction, Mechanism
from explorer.auction.rules import ED, Rule
from explorer.auction.set_auction import SetAuction, usual_start
from explorer.auction.steps import Directions, Step
from explorer.auction.targets import P_MIN, Target
from explorer.runtime.errors import ExplorerError


@dataclass(frozen=True)
class Specification:
    """Its moves are those of a `mechanism`, or else of the rule, the step and the directions."""

    rule: Rule = ED
    step: Step = Step.LONG
    directions: Directions = Directions.ASCENDING
    start: Iterable[Any] | None = None
    """In the market's own unit. None is the `usual_start`."""
    mechanism: Mechanism | None = None
    target: Target | None = None
    tolerance: Amount | None = None
    """Where these two are None, they are the usual ones of the auction."""

    @property
    def name(self) -> str:
        """Such as ascending, or greedy."""
        return self.mechanism.name if self.mechanism else str(self.directions)

    @property
    def step_name(self) -> str | None:
        """That of its step. An auction that is a function has none."""
        return None if self.mechanism else self.step.value

    @property
    def target_name(self) -> str:
        """Such as min."""
        return self._target(self.mechanism.target if self.mechanism else P_MIN).name

    @property
    def goal(self) -> str:
        """What follows the words "every path ends", in any market."""
        return self.ending(str(self.extreme))

    def ending(self, extreme: str) -> str:
        """The same, with these words for p^min or p^max."""
        if self.mechanism and not self.target and self.tolerance is None:
            return self.mechanism.usual_ending(extreme)
        return self._target(self.mechanism.target if self.mechanism else P_MIN).ending(extreme)

    @property
    def parts(self) -> tuple[object, object]:
        """Where its moves come from, and the test of its target. A user may have written either."""
        return self.mechanism or self.rule, self.target and self.target.test

    @property
    def extreme(self) -> Extreme:
        """p^max if that is the target, and else p^min."""
        return (self.target or P_MIN).extreme

    @property
    def has_own_target(self) -> bool:
        """Whether the user has asked for more or less than exactly p^min or p^max."""
        return not self._target(P_MIN).is_a_point

    def apply(self, market: Market, known: Auction | None = None) -> Auction:
        """The auction in a market. One that is `known` there already saves finding its goal."""
        if not self.mechanism:
            return self.of_sets(market, known)
        common = self._common(market, known)
        mechanism = self.mechanism.in_market(market)
        common["target"] = self._target(mechanism.usual_target(market))
        return FunctionAuction(**common, mechanism=mechanism)

    def of_sets(self, market: Market, known: Auction | None = None) -> SetAuction:
        """The same for a specification that has no mechanism."""
        assert not self.mechanism
        common = self._common(market, known)
        common |= {
            "target": self._target(P_MIN),
            "economy": common["economy"].towards(self.extreme),
        }
        return SetAuction(**common, directions=self.directions, rule=self.rule, step=self.step)

    def require_cells(self, job: str) -> None:
        """Refuse a job that takes all prices with the same demand at once, if it cannot serve."""
        if self.mechanism:
            raise ExplorerError(
                f"{job} cannot serve the auction {self.name}, whose moves need not follow from "
                "demand alone: use explore, or verify on markets"
            )
        if self.has_own_target:
            raise ExplorerError(
                f"{job} cannot serve another target than exactly p^min or p^max: use explore, or "
                "verify on markets"
            )

    def _target(self, usual: Target) -> Target:
        target = self.target or usual
        return target if self.tolerance is None else replace(target, tolerance=self.tolerance)

    def _common(self, market: Market, known: Auction | None) -> dict[str, Any]:
        economy = known.economy.towards(MINIMUM) if known else Economy.of(market)
        if self.start is None:
            start = usual_start(economy, self.directions)
        else:
            anywhere = self.mechanism and self.mechanism.starts_anywhere
            start = (prices_in_ticks if anywhere else feasible_prices)(
                market, self.start, "starting "
            )
        p_min = known.p_min if known else equilibrium.minimum_prices(market, economy)
        if self.extreme is MINIMUM:
            goal = p_min
        elif known and known.extreme is self.extreme:
            goal = known.goal
        else:
            goal = equilibrium.maximum_prices(market)
        return {"market": market, "economy": economy, "start": start, "p_min": p_min, "goal": goal}
