"""What the end of a path is held to. No target owes anything to the auction."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from operator import ge, le, mul

from explorer.auction import amounts, equilibrium
from explorer.auction.amounts import Amount
from explorer.auction.extremes import EXTREMES, MAXIMUM, MINIMUM, Extreme
from explorer.auction.market import Economy, Market, Prices
from explorer.auction.state import State, key_of, ticks_of


@dataclass(frozen=True)
class Target:
    """min, max, walrasian or none, or else a user's `test` of the last state under its name."""

    name: str
    tolerance: Amount = 0
    """How far each price may be off, in the market's own unit."""
    test: Callable[[State], bool] | None = None

    @property
    def extreme(self) -> Extreme:
        """The prices that ends are compared with, even if they are not held to those."""
        return MAXIMUM if self.name == MAXIMUM.name and not self.test else MINIMUM

    @property
    def is_a_point(self) -> bool:
        """Whether it is exactly p^min, or exactly p^max."""
        return self in (P_MIN, P_MAX)

    def __str__(self) -> str:
        return self.described(str(self.extreme))

    def described(self, extreme: str) -> str:
        """In words, with these for p^min or p^max."""
        if self.test:
            return f"a state where {self.name} holds"
        if self.name == NONE.name:
            return "any end"
        goal = extreme if self.name in EXTREMES else "Walrasian prices"
        return f"prices within {amounts.text(self.tolerance)} of {goal}" if self.tolerance else goal

    @property
    def where(self) -> str:
        """What follows the words "every path ends"."""
        return self.ending(str(self.extreme))

    def ending(self, extreme: str) -> str:
        """The same, with these words for p^min or p^max."""
        return "(target: none)" if self == NONE else f"at {self.described(extreme)}"


P_MIN, P_MAX, WALRASIAN, NONE = map(Target, ("min", "max", "walrasian", "none"))
TARGETS = {target.name: target for target in (P_MIN, P_MAX, WALRASIAN, NONE)}


@dataclass(frozen=True)
class RecordedTest:
    """A user's test as a result holds it: the ends that failed it, but none of its code."""

    failed: frozenset[Hashable]

    def __call__(self, state: State) -> bool:
        return key_of(state) not in self.failed


def is_met(target: Target, state: State, economy: Economy, goal: Prices) -> bool:
    """Whether a path may end at the state. The `goal` is the prices of the target's extreme."""
    if target.test:
        return target.test(state)
    if target.name == NONE.name:
        return True
    p = ticks_of(state)
    leeway = amounts.whole_ticks(target.tolerance, state.market.tick)
    low, high = (tuple([price + x for price in p]) for x in (-leeway, leeway))
    if target.name in EXTREMES:
        return _lies_between(low, goal, high)
    if not leeway:
        return all(map(ge, p, economy.reserve)) and lyapunov(economy, p) == lyapunov(economy, goal)
    least = least_walrasian_above(low, state.market, economy, goal)
    return least is not None and _lies_between(low, least, high)


def _lies_between(low: Prices, p: Prices, high: Prices) -> bool:
    return all(map(le, low, p)) and all(map(le, p, high))


def lyapunov(economy: Economy, p: Prices) -> int:
    """L(p): the worth of the supply at p, and all that the bidders gain there.

    The Walrasian prices are the p ≥ r that minimise it, and p^min is one of them.
    """
    return sum(map(mul, economy.supply, p)) + sum(equilibrium.best_surpluses(economy, p))


def least_walrasian_above(
    floor: Prices, market: Market, economy: Economy, p_min: Prices
) -> Prices | None:
    """The least Walrasian prices at or above a floor, if there are any.

    They are the p^min of the market that has the floor for its reservation prices.
    """
    floored = economy._replace(reserve=tuple(map(max, floor, economy.reserve)))
    least = equilibrium.minimum_prices(market, floored)
    return least if lyapunov(economy, least) == lyapunov(economy, p_min) else None
