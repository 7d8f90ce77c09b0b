"""Comparing rules and auctions over the markets of a campaign."""
