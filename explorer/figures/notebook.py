"""How results show in a notebook."""

from html import escape

from explorer.auction.auction import Auction
from explorer.figures.graphs.captions import describe_auction
from explorer.runtime.wording import show_count


def summary(auction: Auction, status: str, size: int, noun: str, arcs: int) -> str:
    """One line about a graph."""
    description = "; ".join(
        sentence[0].lower() + sentence[1:] for sentence in describe_auction(auction)
    )
    return (
        f"<p><b>{status}</b>: {escape(f'{auction.market}; {description}')}; "
        f"{show_count(size, noun)}, {show_count(arcs, 'arc')}; "
        f"p<sup>{auction.extreme.name}</sup> = {auction.shown_goal}</p>"
    )
