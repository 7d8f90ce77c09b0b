"""What each row of a market demands: a set of items, or of bundles if its bids were derived."""

from collections.abc import Iterable, Iterator

from explorer.auction.market import Market
from explorer.auction.multi_unit.bundles import demanded_bundles
from explorer.auction.notation import show_bundle, show_set
from explorer.auction.quantities import Bundle
from explorer.auction.state import State, economy_and_prices

ROOM = 60
"""The characters that one bidder's bundles may take, unless the first takes more."""


def demands_bundles(market: Market) -> bool:
    """Whether its rows demand whole bundles, and not just so many units of the best items."""
    return market.distinct or market.valuations is not None


def bundles_by_bidder(state: State) -> Iterator[Iterator[Bundle]]:
    """What each demands, if the market `demands_bundles`."""
    _, p = economy_and_prices(state)
    return (demanded_bundles(state.market, b, p) for b in range(len(state.market.bidders)))


def show_demands(state: State, names: Market, comma: str = ", ", *, room: int = ROOM) -> list[str]:
    """A text for each row, with the items as they are called in `names`."""
    if not demands_bundles(state.market):
        return [show_set(names, wanted, comma) for wanted in state.demand]
    plus = "+" if comma == "," else " + "
    shown = []
    for bundles in bundles_by_bidder(state):
        texts = (show_bundle(names, bundle, plus, short=True) for bundle in bundles)
        shown.append("{" + comma.join(_within(room, texts)) + "}")
    return shown


def units_by_name(market: Market, bundle: Bundle) -> dict[str, int]:
    """A bundle for JSON, without the items of which it has none."""
    return {name: units for name, units in zip(market.items, bundle, strict=True) if units}


def _within(room: int, texts: Iterable[str]) -> Iterator[str]:
    for k, text in enumerate(texts):
        room -= len(text) + 2
        if k and room < 0:
            yield "…"
            return
        yield text
