"""The graph of any auction: the search that finds it, and all that is worked out from it."""
