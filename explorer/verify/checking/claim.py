"""A claim: a predicate, and what it is given."""

import inspect
from collections.abc import Callable, Iterable
from enum import Enum, auto
from typing import Any, NamedTuple

from explorer.runtime.limits import Limits
from explorer.verify.checking.case import Case, Coverage
from explorer.verify.checking.states import TickState
from explorer.verify.forms.claim_form import UserClaim


class ClaimScope(Enum):
    """What a built-in claim's predicate is given.

    It returns a case or a truth value, None if its premise fails, or it yields any number of them.
    """

    DEMAND = auto()
    """The demand sets, and the number of items."""
    PROFILE = auto()
    """A profile, which has I⁺(p) as well."""
    TICK = auto()
    """A state. The claim looks one tick ahead, and holds on a cell if it holds both where no
    bidder gains an item by that tick and where all gain what they can."""
    FALL = auto()
    """The same, for a tick down from any height."""
    MARKET = auto()
    """A `MarketContext`."""


class Claim(NamedTuple):
    """A predicate, and how it is tried."""

    predicate: Callable[..., Any]
    scope: ClaimScope = ClaimScope.MARKET
    usual_coverage: Coverage = Coverage.PRICES
    """What a record that names no coverage shows, as none in a journal of format 1 does."""
    uses_specification: bool = False
    """Whether it is about the campaign's own rule or start."""
    at_state: Callable[[TickState], Iterable[Case]] | None = None
    """For a claim that has other ways too, its predicate of the scope TICK."""
    prepare: Callable[[Limits], None] | None = None
    """What a campaign does for it once, so that its workers need not each do that."""
    code: UserClaim | None = None
    """A user's function, which `predicate` calls."""

    @property
    def statement(self) -> str:
        """The claim in words: the first paragraph of its docstring."""
        return " ".join((inspect.getdoc(self.predicate) or "").split("\n\n")[0].split())
