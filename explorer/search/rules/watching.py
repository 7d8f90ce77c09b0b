"""States and markets that note what a user's code reads of them.

A call that saw only the profile would run the same way at every state that has it, so its answer
serves them all. Any road from a state to a price or a value passes one of these two classes.
"""

from dataclasses import dataclass
from typing import Any

from explorer.auction.demand import Profile
from explorer.auction.market import Economy, Market, Prices
from explorer.auction.state import State, state_at
from explorer.auction.steps import Direction


@dataclass
class Reads:
    """What some calls have read, beyond the market's size and quantities, and OD, MOD and ED."""

    prices: bool = False
    values: bool = False
    names: bool = False
    bidders: bool = False
    """Who demands what."""
    raised: bool = False
    """I⁺(p), or a family that depends on it. These three matter only in a proof on profiles."""


class WatchedMarket(Market):
    """A market that notes any reading of its values, and with `watch_names` of its names."""

    def __init__(self, market: Market, reads: Reads, *, watch_names: bool = False) -> None:
        names = {"bidders": market.bidders, "owners": market.owners, "items": market.items}
        if watch_names:
            names = {key: _Names.of(listed, reads) for key, listed in names.items()}
        object.__setattr__(self, "_watched", (market, names, reads))

    def __getattribute__(self, name: str) -> Any:
        market, names, reads = object.__getattribute__(self, "_watched")
        if name in names:
            return names[name]
        if name == "unit":
            reads.names = True
        elif name not in ("__class__", "supply", "quantity", "distinct"):
            reads.values = True
        return getattr(market, name)  # even its class, so that it equals and copies as a Market


class WatchedState(State):
    """A state that notes any reading of its prices."""

    _reads: Reads
    _hidden_p: Prices

    def __init__(
        self,
        market: Market,
        economy: Economy,
        p: Prices,
        profile: Profile,
        reads: Reads,
        direction: Direction | None = None,
    ) -> None:
        self._set(
            market=market,
            _bid_demand=profile.demand,
            above_reserve=profile.raised,
            _economy=economy,
            _hidden_p=p,
            _direction=direction,
            _reads=reads,
        )
        if not economy.rows:
            self._set(demand=profile.demand)

    @property
    def _p(self) -> Prices:  # type: ignore[override]
        self._reads.prices = True
        return self._hidden_p

    def __eq__(self, other: object) -> bool:
        """A rule's cache must not take the question of a rise for that of a fall."""
        if not (isinstance(other, State) and super().__eq__(other)):
            return False
        return {self._direction, other._direction} != {Direction.UP, Direction.DOWN}

    __hash__ = State.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return state_at, (self.market, self._economy, self._p)


class _Names(tuple[str, ...]):
    """Names, of which only the number can be read unnoticed."""

    reads: Reads

    @classmethod
    def of(cls, names: tuple[str, ...], reads: Reads) -> "_Names":
        watched = cls(names)
        watched.reads = reads
        return watched

    def _plain(self) -> tuple[str, ...]:
        self.reads.names = True
        return tuple(super().__iter__())

    def __iter__(self) -> Any:
        return iter(self._plain())

    def __getitem__(self, index: Any) -> Any:
        return self._plain()[index]

    def __contains__(self, name: object) -> bool:
        return name in self._plain()

    def __eq__(self, other: object) -> bool:
        return self._plain() == other

    def __ne__(self, other: object) -> bool:
        return self._plain() != other

    def __hash__(self) -> int:
        return hash(self._plain())

    def index(self, *arguments: Any) -> int:
        return self._plain().index(*arguments)

    def count(self, name: object) -> int:
        return self._plain().count(name)
