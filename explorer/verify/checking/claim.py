"""A claim: a predicate, and what it is given."""

import inspect
from collections.abc import Callable, Iterable
from enum import Enum
from functools import partial
from types import FunctionType
from typing import Any, NamedTuple, TypeVar, cast

from explorer.auction.market import Market, has_quantities, is_unit_demand
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.limits import Limits
from explorer.usercode import functions
from explorer.verify.checking.case import Case, Coverage
from explorer.verify.checking.points import Point

_Function = TypeVar("_Function", bound=Callable[..., Any])
_MARK = "_explorer_form"
DECLARE = "If it is about each state by itself, write `@each_state` above `def claim(state):`"


class ClaimScope(Enum):
    """What a claim's predicate is given.

    It returns a case or a truth value, None if its premise fails, or it yields any number of them.
    `--all-profiles` can prove a claim of any scope but MARKET.
    """

    DEMAND = "demand"
    """The demand sets, the number of items, and the `Quantities`."""
    PROFILE = "profile"
    """A profile, which has I⁺(p) as well."""
    RISE = "rise"
    """A `Point`, at which the claim raises sets by one tick.

    It must hold on a whole cell if it holds both where no bidder gains an item by that tick and
    where all gain what they can.
    """
    FALL = "fall"
    """The same for a claim that lowers sets by one tick, from prices that may lie above the box."""
    STATE = "each_state"
    """A `State` at any feasible prices."""
    ROUND = "each_round"
    """A `State` of the auction, the items that move there, and the state after."""
    MARKET = "market"
    """A `MarketContext`."""


def each_state(claim: _Function) -> _Function:
    """Mark a function of one `State` as a claim about every state of a market.

    >>> from explorer import Market, check_claims
    >>> @each_state
    ... def minimal_sets_may_rise(state):
    ...     return set(state.minimal_overdemanded) <= set(state.excess_demand)
    >>> check_claims(Market([[5, 1], [4, 1], [0, 3]]), minimal_sets_may_rise).status
    'verified'
    """
    return _marked(claim, ClaimScope.STATE)


def each_round(claim: _Function) -> _Function:
    """Mark a function of `(state, items, after)` as a claim about every round of the auction.

    >>> from explorer import Market, check_claims
    >>> @each_round
    ... def prices_rise(state, items, after):
    ...     return all(after.prices[i] > state.prices[i] for i in items)
    >>> check_claims(Market([[5, 1], [4, 1], [0, 3]]), prices_rise).status
    'verified'
    """
    return _marked(claim, ClaimScope.ROUND)


def _marked(claim: _Function, scope: ClaimScope) -> _Function:
    if not callable(claim):
        raise ExplorerError(f"{scope.value} marks a function, not {brief(claim)}")
    marked: Any = claim
    if not isinstance(claim, FunctionType):  # it may take no attributes
        marked = partial(claim)
        marked.__name__ = functions.name_of(claim)
    setattr(marked, _MARK, scope.value)
    return cast(_Function, marked)


def scope_of(claim: Callable[..., Any]) -> ClaimScope:
    """That of a user's function is what its mark says, or that of the function which it binds."""
    claim = functions.resolved(claim)
    while isinstance(claim, partial) and not hasattr(claim, _MARK):
        claim = claim.func
    mark = getattr(claim, _MARK, None) or getattr(type(claim).__call__, _MARK, None)
    return ClaimScope(mark) if mark else ClaimScope.MARKET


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
    usual_coverage: Coverage | None = Coverage.PRICES
    """A record leaves its coverage out if it is this one. A new claim keeps the default.

    It never decides a verdict, but may not change: stored records are read by it.
    """
    uses_specification: bool = False
    """Whether it is about the campaign's own rule or start."""
    at_state: Callable[[Point], Iterable[Case]] | None = None
    """For a claim of the scope MARKET, a predicate of the scope RISE to prove it on profiles."""
    prepare: Callable[[Limits], None] | None = None
    """What a campaign does for it once, so that its workers need not each do that."""
    domain: Domain = Domain.ANY
    function: Callable[..., Any] | None = None
    """A user's, which `predicate` is or calls."""

    @property
    def statement(self) -> str:
        """The claim in words: the first paragraph of its docstring."""
        return " ".join((inspect.getdoc(self.predicate) or "").split("\n\n")[0].split())
