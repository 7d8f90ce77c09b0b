"""From what a bidder wants to the bids that express it, if it is a valuation of substitutes."""
