"""A market that notes what a user's code reads of it, as a `State` does."""

from typing import Any

from explorer.auction.market import Market
from explorer.auction.state import Reads


class WatchedMarket(Market):
    """It notes any reading of its values, and with `watch_names` of its names."""

    def __init__(self, market: Market, reads: Reads, *, watch_names: bool = False) -> None:
        names = {"bidders": market.bidders, "owners": market.owners, "items": market.items}
        if watch_names:
            names = {key: _Names.of(listed, reads) for key, listed in names.items()}
        object.__setattr__(self, "_watched", (market, names, reads))

    def __getattribute__(self, name: str) -> Any:
        market, names, reads = object.__getattribute__(self, "_watched")
        if name in names:
            return names[name]
        if name in ("__class__", "__reduce_ex__"):
            return object.__getattribute__(self, name)
        if name == "unit":
            reads.names = True
        elif name not in ("supply", "quantity", "distinct"):
            reads.values = True
        return getattr(market, name)

    def __reduce_ex__(self, _: object) -> tuple[Any, ...]:
        """A copy is a plain market, in which the values can be read unnoticed."""
        return object.__new__, (Market,), vars(self)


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
