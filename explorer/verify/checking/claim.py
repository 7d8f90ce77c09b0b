"""A claim: a predicate, and what it is given."""

import inspect
from collections.abc import Callable, Iterable
from enum import Enum, auto
from typing import Any, NamedTuple

from explorer.auction.market import Market, has_quantities, is_unit_demand
from explorer.runtime.limits import Limits
from explorer.verify.checking.case import Case, Coverage
from explorer.verify.checking.states import TickState
from explorer.verify.forms.claim_form import UserClaim


class ClaimScope(Enum):
    """What a built-in claim's predicate is given.

    It returns a case or a truth value, None if its premise fails, or it yields any number of them.
    `--all-profiles` can prove a claim of any scope but MARKET.
    """

    DEMAND = auto()
    """The demand sets, the number of items, and the `Quantities`."""
    PROFILE = auto()
    """A profile, which has I⁺(p) as well."""
    RISE = auto()
    """A `TickState`, at which the claim raises sets by one tick.

    It must hold on a whole cell if it holds both where no bidder gains an item by that tick and
    where all gain what they can.
    """
    FALL = auto()
    """The same for a claim that lowers sets by one tick, from prices that may lie above the box."""
    MARKET = auto()
    """A `MarketContext`."""


class Domain(Enum):
    """The markets that a claim is about. The value follows the words "it is only about"."""

    ANY = "markets"
    ALL_ONES = "unit demand, with one unit of each item"
    UNIT_DEMAND = "unit demand"
    SEVERAL_UNITS = "bidders who want several units, which --max-quantity draws"

    def includes(self, market: Market) -> bool:
        """Whether the market is one of them."""
        if self is Domain.ALL_ONES:
            return not has_quantities(market)
        return self is Domain.ANY or is_unit_demand(market) == (self is Domain.UNIT_DEMAND)


class Claim(NamedTuple):
    """A predicate, and how it is tried."""

    predicate: Callable[..., Any]
    scope: ClaimScope = ClaimScope.MARKET
    usual_coverage: Coverage = Coverage.PRICES
    """A record leaves its coverage out if it is this one. A new claim keeps the default.

    It never decides a verdict, but may not change: stored records are read by it.
    """
    uses_specification: bool = False
    """Whether it is about the campaign's own rule or start."""
    at_state: Callable[[TickState], Iterable[Case]] | None = None
    """For a claim of the scope MARKET, a predicate of the scope RISE to prove it on profiles."""
    prepare: Callable[[Limits], None] | None = None
    """What a campaign does for it once, so that its workers need not each do that."""
    domain: Domain = Domain.ANY
    code: UserClaim | None = None
    """A user's function, which `predicate` calls."""

    @property
    def statement(self) -> str:
        """The claim in words: the first paragraph of its docstring."""
        return " ".join((inspect.getdoc(self.predicate) or "").split("\n\n")[0].split())
