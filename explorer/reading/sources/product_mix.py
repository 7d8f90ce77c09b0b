"""The JSON of the product-mix auction: a list of bids for each bidder, and a supply."""

from collections.abc import Mapping
from typing import Any

from explorer.auction.validation import as_list, whole_number
from explorer.reading.tables.grid import ReadContext, listing
from explorer.runtime.errors import ExplorerError, brief

_USED = ("bidlists", "supply", "goods", "bidders")
_UNUSED = ("title", "date", "epsilon")
"""That program's epsilon is for its own arithmetic. Ours is exact."""


def market_fields(document: Mapping[str, Any], context: ReadContext) -> dict[str, Any]:
    """The arguments of the Market, whose bidders and items are numbered from 1."""
    if "supply" not in document:
        raise ExplorerError("the file has the bidlists of a product-mix auction, but no supply")
    supply = as_list(document["supply"], "the supply")
    lists = as_list(document["bidlists"], "bidlists")
    for key, count in (("goods", len(supply)), ("bidders", len(lists))):
        if document.get(key, count) != count:
            raise ExplorerError(f"{key} is {brief(document[key])}, but the file has {count:,}")
    if unused := [key for key in document if key not in _USED]:
        notes = context.remarks if set(unused) <= set(_UNUSED) else context.warnings
        notes.append(f"left out {listing(unused)}")
    fields: dict[str, Any] = {"values": [], "quantity": [], "bidders": [], "supply": supply}
    for bidder, bids in enumerate(lists, start=1):
        no_bid = {"weight": 0, "vector": [None] * len(supply)}
        for k, bid in enumerate(as_list(bids, f"the bids of bidder {bidder}") or [no_bid]):
            place = f"bid {k + 1} of bidder {bidder}"
            if not isinstance(bid, Mapping) or bid.keys() != no_bid.keys():
                raise ExplorerError(f"{place} must have a weight and a vector, and no other key")
            if len(vector := as_list(bid["vector"], f"the vector of {place}")) != len(supply):
                raise ExplorerError(f"{place} has {len(vector)} values for {len(supply)} goods")
            fields["values"].append(vector)
            fields["quantity"].append(whole_number(bid["weight"], place, may_be_negative=True))
            fields["bidders"].append(bidder)
    return fields
