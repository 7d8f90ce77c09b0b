"""What a user's claim sees, with a watch on what it reads. Nothing is assumed of its code."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any, NoReturn, Protocol

from explorer.auction import families
from explorer.auction.demand import Items, Profile
from explorer.auction.market import Economy, Market, Prices
from explorer.auction.own_rule import Basis, WatchedMarket, WatchedState
from explorer.auction.state import State
from explorer.runtime.errors import ExplorerError
from explorer.verify.claims.case import Coverage
from explorer.verify.claims.points import Point
from explorer.verify.claims.trial import Hearing


class View(Protocol):
    """One run of a user's claim."""

    @property
    def market(self) -> Market:
        """The market, of which perhaps only the size may be read."""

    @property
    def hearing(self) -> Hearing:
        """All else about the market."""

    @property
    def states(self) -> list[State]:
        """States at feasible prices."""


class _Shown(WatchedState):
    """Its families are literal wherever those of a `State` are."""

    _LITERAL_ITEMS = families.MAX_SCANNED_ITEMS


class OneMarket:
    """A point stands for its cell only as long as the claim does not read its prices."""

    def __init__(self, hearing: Hearing, *, widest: bool = False) -> None:
        self.market, self.hearing, self._widest = hearing.market, hearing, widest

    @property
    def stands_in(self) -> bool:
        """Whether the claim took states, and those were not all that there are."""
        return "states" in vars(self) and self.hearing.sample.cells is not Coverage.ALL

    @cached_property
    def states(self) -> list[State]:
        """Those of the cover."""
        trial = self.hearing
        return self.shown(trial.tried(trial.widest if self._widest else trial.cover))

    def shown(self, points: Iterable[Point]) -> list[State]:
        """Points as the claim gets them."""
        m, seen, states = len(self.market.items), _Noted(self.hearing), list[State]()
        for x in points:
            states.append(_Shown(self.market, x.economy, x.p, Profile(x.demand, x.raised, m), seen))
            vars(states[-1])["market"] = self.market  # its values are the same in every cell
        return states


class _Noted(set[Basis]):
    def __init__(self, hearing: Hearing) -> None:
        self._hearing = hearing

    def add(self, basis: Basis) -> None:
        self._hearing.gaps.add(Coverage.PRICES)


class Profiles:
    """Profiles without a market. What is in `seen` afterwards, the claim had no right to read."""

    def __init__(self, *profiles: Profile) -> None:
        self.seen: set[Basis] = set()
        self.reads_raised = False
        self.visits, self._last = 0, None
        """How often the claim turned from one state to another."""
        blank, economy, p = _blank(len(profiles[0].demand), profiles[0].items)
        self.market: Market = WatchedMarket(blank, self.seen)
        kind = _Alone if len(profiles) == 1 else _InCompany
        self.states: list[State] = [kind(blank, economy, p, x, self.seen) for x in profiles]
        for state in self.states:
            vars(state)["_view"] = self

    @property
    def hearing(self) -> NoReturn:
        """There is none."""
        self.seen.add(Basis.PRICES)
        raise ExplorerError("a profile has no prices")

    def visit(self, state: Any) -> None:
        """Note that the claim looks at a state."""
        self.visits += state is not self._last
        self._last = state


class _Alone(_Shown):
    @property
    def above_reserve(self) -> Items:
        vars(self)["_view"].reads_raised = True
        raised: Items = vars(self)["above_reserve"]
        return raised


class _InCompany(_Shown):
    def __getattribute__(self, name: str) -> Any:
        if not name.startswith("_"):
            vars(self)["_view"].visit(self)
        return super().__getattribute__(name)


@lru_cache(maxsize=16)
def _blank(bidders: int, items: int) -> tuple[Market, Economy, Prices]:
    market = Market([[0] * items] * bidders)
    return market, Economy.of(market), (0,) * items
